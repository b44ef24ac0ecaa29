"""Right data pass and wrong data fail. The data come from the incremental solver."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symplast
from symplast import InputError, Leg, OutOfReach, Rise, assert_agrees, compare
from tests.verification.data.trusses import (
    COLLAPSE,
    CYCLE,
    H,
    W,
    cycle,
    only,
    pushed,
    rise,
    rows,
    solved,
    truss,
)

EXACT = 1e-9


def said(comparison):
    assert not comparison.ok
    return " ".join((*comparison.failures, *comparison.notes))


def test_a_cycle_agrees_in_every_stage():
    derivation, data = cycle()
    found = assert_agrees(derivation, data, tolerance=EXACT, complete=True)
    assert found.points == len(data["W"]) == sum(row.points for row in found.table)
    assert [(row.leg, row.stage) for row in found.table if row.points] == [
        (stage.leg, k) for k, stage in enumerate(derivation.stages, 1)
    ]


@pytest.mark.parametrize(
    "which",
    [slice(1, None, 7), slice(30), slice(30, None), [30], np.repeat(range(60), 2), [5, 26, 28, 55]],
    ids=["coarse", "start", "end", "one row", "repeats", "no turning point"],
)
def test_a_part_of_the_rows_agrees(which):
    derivation, data = cycle()
    assert_agrees(derivation, rows(data, which), tolerance=EXACT)


def test_a_row_shows_a_reversal_although_the_load_only_rises():
    model = truss([Leg({W: 50_000}), Leg({W: 0}), Rise(W)])
    at = {1: [10_000], 2: [25_000], 3: [55_000]}
    points = [point for (point,) in symplast.simulate(model, at=at).at.values()]
    data = {name: [point[name] for point in points] for name in "Wv"}
    found = assert_agrees(symplast.derive(model), data, tolerance=EXACT)
    assert [row.leg for row in found.table if row.points] == [1, 2, 3]


@pytest.mark.parametrize(("names", "control"), [("Wv", "v"), ("WS", "S"), ("vS", None)])
def test_any_column_can_locate_the_rows(names, control):
    derivation, data = cycle()
    assert_agrees(derivation, only(data, *names), tolerance=EXACT, control=control)
    spoiled = only(data, *names) | {names[1]: 1.01 * data[names[1]]}
    assert not compare(derivation, spoiled, control=control).ok


def test_the_error_is_a_share_of_the_largest_value_and_lies_in_its_stage():
    derivation, data = cycle()
    v = data["v"].copy()
    v[40] += 0.02 * np.abs(v).max()
    found = compare(derivation, data | {"v": v})
    assert found.max_error == pytest.approx(0.02)
    assert [(x.leg, x.stage, x.line) for x in found.table if x.max_error > EXACT] == [(2, 5, 40)]
    assert compare(derivation, data | {"v": v}, tolerance=0.021).ok
    with pytest.raises(AssertionError, match="largest at index 40, in leg 2: v is"):
        assert_agrees(derivation, data | {"v": v}, tolerance=0.019)


SPOILED = {
    "scaled": (lambda x: x | {"v": 1.01 * x["v"]}, "--factor v=0.9901"),
    "kilonewtons": (lambda x: x | {"W": x["W"] / 1000}, "--factor W=1000"),
    "sign": (lambda x: x | {"v": -x["v"]}, "--factor v=-1"),
    "offset": (lambda x: x | {"v": x["v"] + 0.02}, "v is"),
    "a step late": (lambda x: {"W": x["W"][1:], "v": x["v"][:-1]}, "v is"),
    "backwards": (lambda x: rows(x, slice(None, None, -1)), "past the tolerance"),
    "sorted": (lambda x: rows(x, np.argsort(x["W"])), "past the tolerance"),
    "twice": (lambda x: rows(x, np.r_[0:66, 0:66]), "once more than in the history"),
    "retraced": (lambda x: rows(x, np.r_[0:23, 22:-1:-1]), "past the tolerance"),
    "the origin": (lambda x: rows(x, [0, 0]), "No row tests"),
    "isotropic": (lambda _: solved(truss(CYCLE, 10_000, "isotropic")), "v is"),
    "turns early": (
        lambda _: solved(truss([Leg({W: 68_000}), Leg({W: 0})], 10_000)),
        "only get to 68000",
    ),
    "turns late": (
        lambda _: solved(truss([Leg({W: 72_000}), Leg({W: 0})], 10_000)),
        "go on to 72000",
    ),
}


@pytest.mark.parametrize(("spoil", "cause"), SPOILED.values(), ids=SPOILED)
def test_wrong_data_fail_with_a_cause(spoil, cause):
    derivation, data = cycle()
    assert cause in said(compare(derivation, spoil(data)))


def test_data_that_never_unload_miss_the_reversal_unless_they_name_their_legs():
    derivation = symplast.derive(truss([Leg({W: 50_000}), Leg({W: 0}), Rise(W)]))
    data = rise()[1]
    assert "miss a reversal: in leg 2" in said(compare(derivation, data))
    legs = np.where(data["W"] <= 50_000, 1, 3)
    assert_agrees(derivation, data | {"leg": legs}, tolerance=EXACT)
    assert "no row lies in leg 2" in said(compare(derivation, data | {"leg": legs}, complete=True))
    for wrong, message in ((legs[::-1], "leg goes back to 1"), (legs + 1, "the legs are 1, 2, 3")):
        with pytest.raises(InputError, match=message):
            compare(derivation, data | {"leg": wrong})


def test_complete_data_reach_the_end():
    derivation, data = cycle()
    assert "the history at 0" in said(compare(derivation, rows(data, slice(-2)), complete=True))
    derivation, data = rise()
    assert "before stage 2" in said(compare(derivation, rows(data, slice(4)), complete=True))
    assert_agrees(derivation, rows(data, slice(9)), complete=True)


def test_the_plateau_after_collapse_agrees():
    found = assert_agrees(*rise(), tolerance=EXACT)
    assert (found.table[-1].stage, found.table[-1].points) == (None, 12)


@pytest.mark.parametrize(
    ("load", "deflection", "cause"),
    [
        (1.005, 4, "W is above collapse"),
        (0.995, 4, "should be 60355.34"),
        (1, 2.3, "past the tolerance"),
        (1, -30, "past the tolerance"),
        (1, 1e12, "diverged"),
    ],
)
def test_a_wrong_collapse_fails(load, deflection, cause):
    derivation, data = rise()
    data = {"W": [*data["W"][:5], load * COLLAPSE], "v": [*data["v"][:5], deflection]}
    assert cause in said(compare(derivation, data))


def test_a_deflection_that_no_load_pushes_may_turn_at_collapse(derived):
    derivation = derived("three_bar_truss_unsymmetric")
    data = solved(derivation.model, [Leg({"v": 10}, by="W")])
    assert data["u"].min() < 0 < data["u"][-1]
    found = assert_agrees(derivation, data, tolerance=EXACT)
    assert "do not fix u" in " ".join(found.notes)
    assert_agrees(derivation, only(data, "W", "u"), tolerance=EXACT)


def test_dead_load_and_two_load_variables():
    history = [Leg({H: 10_000}), Leg({W: 30_000}), Leg({H: 0, W: 10_000}), Rise(W)]
    model = truss(history, Fx=H, Fy=-W - 5000)
    derivation, data = symplast.derive(model), solved(model, steps=4)
    found = assert_agrees(derivation, data, tolerance=EXACT, complete=True)
    assert {row.leg for row in found.table if row.points} == {0, 1, 2, 3, 4}
    assert_agrees(derivation, rows(data, slice(6, None)), tolerance=EXACT)
    assert not compare(derivation, data | {"v": data["v"] - data["v"][6]}).ok
    # While W rises, H is held and says nothing about v.
    held = rows(only(data, "H", "v"), (data["H"] == 10_000) & (data["W"] > 0))
    assert "No row tests" in said(compare(derivation, held | {"v": 0.9 * held["v"]}))


def test_softening_past_a_peak(derived):
    derivation = derived("nakamura_column_mechanism")
    data = solved(derivation.model, refinement=1)
    peak = data["q"].argmax()
    assert data["q"][-1] < 0.9 * data["q"][peak]
    assert_agrees(derivation, data, tolerance=1e-4, complete=True)
    assert not compare(derivation, data | {"q": np.maximum.accumulate(data["q"])}).ok
    by_load = symplast.derive(replace(derivation.model, history=[Rise("q")], published=()))
    assert_agrees(by_load, rows(data, slice(peak + 1)), tolerance=1e-4)
    assert "formulas end at the peak" in said(compare(by_load, data))


def test_a_curve_is_exact_between_the_points_of_its_grid(derived):
    derivation = derived("rectangle_under_axial_force")
    states = [symplast.evaluate(derivation, at=("kappa", k * 1e-6)) for k in (5, 15, 22, 31)]
    data = {name: [float(state[name]) for state in states] for name in ("M", "epsilon_0")}
    assert_agrees(derivation, data, tolerance=EXACT)


def test_rows_past_an_unfinished_derivation_are_out_of_reach():
    whole, data = cycle()
    part = replace(
        whole, stages=whole.stages[:4], ends={1: whole.ends[1]}, results={}, unfinished="Too hard."
    )
    assert_agrees(part, rows(data, slice(30)))
    with pytest.raises(OutOfReach, match=r"formulas stop there.*Too hard"):
        compare(part, rows(data, slice(40)))
    assert not compare(part, rows(data | {"v": 1.01 * data["v"]}, slice(40))).ok


LEGS = st.one_of(
    st.integers(-55, 55).map(lambda k: Leg({W: 1300 * k + 7})),
    st.integers(-60, 60).map(lambda k: pushed(k / 10 + 0.01)[0]),
)


@settings(max_examples=6, derandomize=True, deadline=None, database=None)
@given(st.lists(LEGS, min_size=2, max_size=4), st.integers(1, 4))
def test_random_histories(history, stride):
    model = truss(history, Et=10_000)
    derivation, data = symplast.derive(model), only(solved(model, steps=8), "W", "v")
    data = rows(data, slice(None, None, stride))
    assert_agrees(derivation, data, tolerance=1e-7)
    assert not compare(derivation, data | {"v": 1.01 * data["v"]}).ok
