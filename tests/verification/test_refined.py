"""Members with real sections: refinement must converge on the formulas."""

import json
from dataclasses import replace

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, S

from symplast.derivation import Derivation, Stage, State
from symplast.export import to_latex
from symplast.export.python import Emitted
from symplast.model import Bar, Force, Leg, Model, RambergOsgood, uy
from symplast.verification import verify
from symplast.verification.order import observed_order
from symplast.verification.refined.criterion import converges
from tests.verification.by_hand import cantilever, column, elastic_bending, pure_bending

OFF = Rational(1001, 1000)
seeded = settings(max_examples=50, derandomize=True, deadline=None, database=None)


def scaled(state, key):
    return replace(state, quantities={**state.quantities, key: OFF * state[key]})


def failing(derivation, points=0):
    return {f.where.partition(", at ")[0] for f in verify(derivation, points=points).failures}


@pytest.mark.parametrize("derive", [cantilever, pure_bending, column])
def test_right_formulas_pass(derive):
    verification = verify(derive(), points=2)
    assert (verification.ok, verification.points, verification.tolerance) == (True, 3, 1e-4)


def test_the_order_of_convergence_is_reported():
    derivation = column()
    verification = verify(derivation, points=0)
    rows = {row.where: row for row in verification.convergence}
    assert rows["first yield"].levels == (2, 3, 4)
    assert rows["first yield"].order == pytest.approx(2, abs=0.01)
    assert rows["end of leg 0"].order is None
    document = json.loads(json.dumps(verification.to_json(), allow_nan=False))
    assert [row["errors"] for row in document["convergence"]] == [
        list(row.errors) for row in rows.values()
    ]
    assert "level 4" in str(verification)
    assert "Level 4" in to_latex(derivation, verification=document)


@pytest.mark.parametrize(
    ("derive", "number", "key"),
    [
        (cantilever, 1, "v"),
        (cantilever, 2, "v"),
        (cantilever, 3, "v"),
        (pure_bending, 2, "theta"),
        (column, 3, "q"),
    ],
)
def test_a_stage_that_is_off_by_a_thousandth_fails(derive, number, key):
    derivation = derive()
    stages = list(derivation.stages)
    stages[number - 1] = replace(
        stages[number - 1], formulas=scaled(stages[number - 1].formulas, key)
    )
    assert f"stage {number}" in failing(replace(derivation, stages=tuple(stages)))


def test_a_coefficient_that_is_off_in_all_formulas_alike_fails():
    assert "stage 2" in failing(cantilever(five=5 * OFF))
    assert "stage 3" in failing(column(slip=OFF))


@pytest.mark.parametrize(
    ("derive", "name", "key"),
    [
        (cantilever, "first_yield", "W"),
        (cantilever, "collapse", "W"),
        (cantilever, "collapse", "v"),
        (cantilever, "residual", "v"),
        (pure_bending, "collapse", "T"),
        (column, "peak", "q"),
    ],
)
def test_a_result_that_is_off_by_a_thousandth_fails(derive, name, key):
    derivation = derive()
    results = {**derivation.results, name: scaled(derivation.results[name], key)}
    (where,) = failing(replace(derivation, results=results))
    assert where.startswith(name.replace("_", " "))


def test_a_peak_that_lies_on_the_curve_but_beside_its_top_fails():
    assert failing(column(peak_at=OFF)) == {"peak"}


def test_a_missing_peak_fails():
    derivation = column()
    results = {"first_yield": derivation.first_yield}
    assert failing(replace(derivation, results=results)) == {"peak"}


def test_a_bounded_deflection_that_is_given_as_unbounded_fails():
    derivation = cantilever()
    collapse = State({**derivation.collapse.quantities, "v": sympy.oo})
    results = {**derivation.results, "collapse": collapse}
    assert failing(replace(derivation, results=results)) == {"collapse"}


@pytest.mark.parametrize("guard", ["condition", "zone", "nothing"])
def test_random_points_keep_to_conditions_and_margins_and_show_their_lack(guard):
    assert verify(elastic_bending(guard), points=0).ok
    assert verify(elastic_bending(guard), points=4).ok == (guard != "nothing")


def test_a_dropped_condition_of_the_column_fails():
    """Without the last, the formulas go on where the base unloads."""
    derivation = column()
    failures = verify(replace(derivation, conditions=derivation.conditions[:-1]), points=3).failures
    assert failures
    assert not any(Emitted(derivation)("holds", at=failure.parameters) for failure in failures)


def test_small_errors_that_the_mesh_does_not_change_have_no_order():
    assert observed_order([2, 3, 4], [9e-8] * 3) is None
    assert observed_order([2, 3, 4], [9e-5] * 3) == pytest.approx(0, abs=1e-9)


def test_bars_of_a_curved_law_agree_without_refinement():
    W, W_1, r = sympy.symbols("W W_1 r")
    model = Model(
        nodes={"tip": (0, 0), "top": (0, 1)},
        members={"bar": Bar("tip", "top", 1, RambergOsgood(100, 1, r, 3))},
        supports={"top": "pinned", "tip": ["ux"]},
        loads=[Force("tip", Fy=-W)],
        sample={W_1: 2, r: 0.5},
        outputs={"v": -uy("tip")},
        history=[Leg({W: W_1})],
    )
    along, end = (State({"W": x, "v": (x + r * x**3) / 100}, {"N(bar)": x}) for x in (W, W_1))
    derivation = Derivation(
        sample=model.sample,
        load_variables=("W",),
        outputs=("v",),
        stages=(Stage(1, "W", W, S.Zero, W_1, 1, "", along),),
        ends={1: end},
        model=model,
    )
    verification = verify(derivation, points=3)
    assert (verification.ok, verification.tolerance, verification.convergence) == (True, 1e-9, ())


@seeded
@given(order=st.floats(1, 4), last=st.floats(1e-8, 5e-5), sign=st.sampled_from([-1, 1]))
def test_the_criterion_tells_convergence_on_a_formula_from_convergence_beside_it(order, last, sign):
    deviations = [sign * last * 2 ** (order * k) for k in (2, 1, 0)]
    assert converges(deviations, 4)
    assert not converges([x + 1e-3 for x in deviations], 4)
    assert not converges([x / 1000 + 5e-5 for x in deviations], 4)
    assert observed_order([2, 3, 4], [abs(x) for x in deviations]) == pytest.approx(order)
