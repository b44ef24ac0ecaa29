import json
from dataclasses import replace

import pytest
import sympy
from sympy import Rational, S

from symplast.export.python import history
from symplast.model import Leg, Published
from symplast.verification import verify

a, b, EA, N_p, W = sympy.symbols("a b EA N_p W")
OFF = 1 + Rational(1, 10**8)


def altered(state, part, key, change):
    table = dict(getattr(state, part))
    table[key] = change(table[key])
    return replace(state, **{part: table})


def with_second_stage(derivation, formulas):
    first, second = derivation.stages
    return replace(derivation, stages=(first, replace(second, formulas=formulas)))


def test_right_formulas_pass(two_bars):
    verification = verify(two_bars, points=5)
    assert (verification.ok, verification.points, verification.tolerance) == (True, 6, 1e-9)
    assert verification.max_error < 1e-12
    assert str(verification).startswith("Verified")
    places = [row["where"] for row in verification.to_json()["table"]]
    assert places == ["stage 1", "stage 2", "end of leg 1", "first yield", "collapse"]
    assert verify(two_bars, points=5) == verification != verify(two_bars, points=5, seed=1)


@pytest.mark.parametrize(
    ("part", "key"), [("quantities", "v"), ("forces", "N(lower)"), ("plastic", "epsilon_p(upper)")]
)
def test_a_wrong_coefficient_fails(two_bars, part, key):
    wrong = altered(two_bars.stages[1].formulas, part, key, lambda formula: OFF * formula)
    verification = verify(with_second_stage(two_bars, wrong), points=0)
    assert not verification.ok
    assert verification.max_error == pytest.approx(1e-8, rel=0.01)
    assert all(f.where.startswith(("stage 2", "end")) for f in verification.failures)
    assert f"{key} is " in str(verification)


@pytest.mark.parametrize("name", ["first_yield", "collapse"])
def test_a_wrong_or_missing_result_fails(two_bars, name):
    wrong = altered(two_bars.results[name], "quantities", "W", lambda formula: OFF * formula)
    others = {key: state for key, state in two_bars.results.items() if key != name}
    for results in (others | {name: wrong}, others):
        (failure,) = verify(replace(two_bars, results=results), points=0).failures
        assert failure.where == name.replace("_", " ")


def test_a_formula_that_is_right_only_at_the_sample_fails(two_bars):
    wrong = altered(two_bars.stages[1].formulas, "quantities", "v", lambda v: v.subs(b, 2 * a))
    assert verify(with_second_stage(two_bars, wrong), points=0).ok
    assert verify(with_second_stage(two_bars, wrong)).failures[0].parameters.keys() >= {"a", "b"}


def test_a_forgotten_plastic_strain_fails(two_bars):
    forgetful = replace(two_bars.stages[1].formulas, plastic={})
    assert not verify(with_second_stage(two_bars, forgetful), points=0).ok


@pytest.mark.parametrize(("share", "ok"), [(10**-12, True), (10**-7, False)])
def test_a_zero_is_measured_against_its_kind(two_bars, share, ok):
    noisy = altered(two_bars.stages[1].formulas, "quantities", "u", lambda _: share * N_p * b / EA)
    assert verify(with_second_stage(two_bars, noisy), points=0).ok == ok


@pytest.mark.parametrize("conditions", [(), (a < Rational(11, 10) * b,)])
@pytest.mark.parametrize("seed", range(3))
def test_a_dropped_or_loose_condition_fails(two_bars, conditions, seed):
    assert not verify(replace(two_bars, conditions=conditions), seed=seed).ok


def test_nan_inside_the_conditions_fails(two_bars):
    broken = altered(two_bars.stages[1].formulas, "quantities", "v", lambda v: v + sympy.sqrt(-W))
    verification = verify(with_second_stage(two_bars, broken), points=0)
    assert not verification.ok
    assert json.loads(json.dumps(verification.to_json(), allow_nan=False))["max_error"] is None


def test_emitted_conditions_that_are_too_narrow_fail(two_bars, monkeypatch):
    monkeypatch.setattr(history.comparisons, "test", lambda *_: "np.abs(b/a - 2) < 0.01")
    assert "gives NaN inside" in str(verify(two_bars))


def test_a_history_that_the_solver_refuses_fails(two_bars):
    model = replace(two_bars.model, history=[Leg({W: 3 * N_p})])
    assert "beyond the collapse load" in str(verify(replace(two_bars, model=model), points=0))


def test_an_equality_is_kept_by_the_random_points(two_bars):
    special = altered(two_bars.stages[1].formulas, "quantities", "v", lambda v: v.subs(b, 2 * a))
    tied = replace(with_second_stage(two_bars, special), conditions=(sympy.Eq(b, 2 * a),))
    verification = verify(tied)
    assert (verification.ok, verification.points) == (True, 9)


def test_too_few_points_are_reported(two_bars):
    verification = verify(
        replace(
            two_bars,
            conditions=(
                a**2 <= 1,
                a**3 >= 1,
                b <= 2,
                b >= 2,
                EA * N_p <= 3000,
                EA >= 1000,
                N_p >= 3,
            ),
        )
    )
    assert not verification.ok
    assert "only 0 of 8 random points" in str(verification)


def test_an_unfinished_derivation_is_checked_as_far_as_it_goes(two_bars):
    parts = {"stages": two_bars.stages[:1], "ends": {}, "results": {}, "unfinished": "too hard"}
    verification = verify(replace(two_bars, **parts))
    assert verification.ok
    assert "only the stages that were derived: too hard" in str(verification)


@pytest.mark.parametrize("factor", [2, 3])
def test_the_source_is_compared_too(two_bars, factor):
    printed = Published("collapse load", W, S(factor) * N_p, state="collapse")
    model = replace(two_bars.model, published=[printed])
    verification = verify(replace(two_bars, model=model), points=0)
    assert verification.ok == (factor == 2)
    assert f"collapse load: printed {3 * factor}, derived 6" in str(verification)


def test_without_a_model_no_solver_is_involved(two_bars):
    verification = verify(replace(two_bars, model=None), points=2)
    assert verification.ok
    assert "No solver was involved" in str(verification)
