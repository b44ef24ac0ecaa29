"""The entries of the catalogue and the example of the manual."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
import sympy
from sympy import Eq, Rational, log, symbols

from symplast import InputError, OutOfReach, catalogue, evaluate, to_json, to_latex, verify
from symplast.export.python import Emitted
from symplast.verification import without_solver
from symplast.verification.published import compare_published
from tests.engines.regions.problem.problems import derived

a, b, nu, r, sigma_y, p_1 = symbols("a b nu r sigma_y p_1")


def sphere(**sample):
    return catalogue()["thick_sphere"].with_sample(sample).derive()


@pytest.mark.parametrize("name", ["thick_tube", "thick_sphere", "round_bar_torsion"])
def test_an_entry_has_the_classical_formulas(name):
    rows = compare_published(derived(name))
    assert len(rows) == 5
    assert all(row.ok for row in rows)


def test_the_conditions_of_the_tube_are_yield_no_reverse_yield_and_no_collapse():
    first = sigma_y * (b**2 - a**2) / (2 * b**2)
    expected = {
        p_1 >= first,
        p_1 <= 2 * first,
        p_1 <= sigma_y * log(b / a),
        a < b,
        nu <= Rational(1, 2),
    }
    assert set(derived("thick_tube").conditions) == expected


def test_the_steps_give_the_equation_its_general_solution_and_each_condition():
    result, radial = derived("thick_tube"), sympy.Function("sigma_r")(r)
    A, B, c, p = symbols("A_2II B_2II c p")
    pairs = [(e.left, e.right) for step in result.steps for e in step.equations]
    assert (radial.diff(r, 2) + 3 * radial.diff(r) / r, 0) in pairs
    assert (radial, A + B / r**2) in pairs
    assert (radial.subs(r, a), -p) in pairs
    assert (sympy.Symbol("A_2I") + sigma_y * log(c / a), A + B / c**2) in pairs
    assert sum(step.text.startswith("The residual fields") for step in result.steps) == 2
    assert "<t >" not in to_latex(result) + str(to_json(result))


def test_verify_compares_the_fields_of_the_code(monkeypatch):
    result = replace(derived("round_bar_torsion"), published=())
    assert verify(result, points=1).ok

    class Wrong(Emitted):
        def fields(self, *arguments):
            return {name: 1.000001 * x for name, x in super().fields(*arguments).items()}

    monkeypatch.setattr(without_solver, "Emitted", Wrong)
    assert {f.where for f in verify(result, points=0).failures} == {
        f"fields of stage {k}" for k in (1, 2, 3)
    }


def test_units_do_not_matter():
    result = sphere(a=5e-5, b=1e-4, E=2e11, sigma_y=6e8, p_1=6.4e8)
    assert result.residual == derived("thick_sphere").residual


def test_a_pressure_below_yield_skips_the_plastic_phase():
    result = sphere(p_1=100)
    assert len(result.stages) == 2
    assert result.first_yield is None
    assert result.residual is None
    assert set(result.ends[2].values()) == {0}


def test_samples_on_a_border_or_at_zero():
    assert evaluate(sphere(p_1=350, nu=0.5))["u_a"] == pytest.approx(50 * 600 / 200_000 / 2)
    assert Eq(nu, 0) in sphere(p_1=100, nu=0).conditions


def test_reverse_yield_ends_the_derivation_and_keeps_the_stages():
    with pytest.raises(OutOfReach, match=r"leg 2, at p = 612\.5, .* at r = a, and no phase") as out:
        sphere(b=200, p_1=1400)
    assert len(out.value.partial.stages) == 3
    assert out.value.partial.residual is None


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ({"p_1": 900}, r"beyond the collapse load, p = 2\*sigma_y\*log\(b/a\) = 831\.77"),
        ({"nu": 0.6}, r"2\*nu <= 1 fails"),
        ({"b": 20}, "not in rising order"),
        ({"p_1": -500}, "phase 2: it cannot start from p = -350"),
    ],
)
def test_a_sample_that_makes_no_sense(sample, message):
    with pytest.raises(InputError, match=message):
        sphere(**sample)


def test_the_example_of_the_manual_holds():
    page = (Path(__file__).parents[4] / "docs/regions.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names := {})
    assert len(names["result"].stages) == 3
