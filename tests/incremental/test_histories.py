"""Legs, wanted values, and what is refused."""

from dataclasses import replace
from math import sqrt

import numpy as np
import pytest
import sympy

from symplast.errors import InputError
from symplast.incremental import simulate
from symplast.model import Fall, Force, Leg, Rise, Strain, ux, uy
from tests.incremental.textbook import NY, VY, H, W, beam, three_bars

COLLAPSE = (1 + sqrt(2)) * NY
EXACT_COLLAPSE = (1 + sympy.sqrt(2)) * NY


def exactly(value):
    return pytest.approx(value, rel=1e-12, abs=1e-10)


def test_wanted_values_come_back_in_the_order_given():
    wanted = [2 * NY, -1, 0, 3 * NY, NY, COLLAPSE * (1 + 1e-12), NY]
    run = simulate(three_bars(), [Rise(W)], at={1: wanted})
    assert [point and point.argument for point in run.at[1]] == [
        None if value in (-1, 3 * NY) else value for value in wanted
    ]
    assert run.at[1][0]["v"] == exactly(sqrt(2) * VY)
    assert run.at[1][5] is run.collapse
    assert (np.diff(run["v"]) > 0).all()


def test_the_argument_is_the_first_target_that_moves():
    history = [Leg({W: NY}), Leg({W: NY, H: NY / 2}), Leg({W: NY, H: NY / 2})]
    run = simulate(three_bars(), history, at={2: [NY / 4]})
    assert (run.at[2][0][W], run.at[2][0][H]) == exactly((NY, NY / 4))
    assert [end.argument for end in run.ends.values()] == [NY, NY / 2, NY]


def test_variables_rise_and_fall_at_equal_rates():
    collapse = simulate(three_bars(), [Leg({H: "fall", W: "rise"})]).collapse
    load = (1 + sqrt(2)) * NY / 2
    assert (collapse.argument, collapse[H], collapse[W]) == exactly((-load, -load, load))


@pytest.mark.parametrize(
    "leg",
    [Leg({W: EXACT_COLLAPSE}), Rise("v", W), Leg({"v": 2 * VY}, W), Leg({"v": 9 * VY}, W)],
)
def test_collapse_is_the_first_state_at_the_collapse_load(leg):
    run = simulate(three_bars(), [leg, Leg({W: 0})], steps=3)
    assert (run.collapse.leg, run.collapse[W], run.collapse["v"]) == exactly((1, COLLAPSE, 2 * VY))


def test_only_a_last_driven_rise_follows_the_plateau():
    at = {1: [4 * VY]}
    assert simulate(three_bars(), [Rise("v", W)], at=at).at[1][0][W] == exactly(COLLAPSE)
    run = simulate(three_bars(), [Rise("v", W), Fall("v", W)], at=at)
    assert run.at[1] == (None,)
    assert (run.ends[2][W], run.ends[2]["v"]) == exactly((-COLLAPSE, -2 * VY))


def test_an_output_is_held_while_another_load_moves():
    run = simulate(three_bars(), [Leg({"v": VY / 2}, W), Leg({"v": VY / 2, H: "rise"}, W)])
    assert np.array([p["v"] for p in run.points if p.leg == 2]) == exactly(VY / 2)
    assert (run.ends[2][H], run.ends[2][W]) == exactly((sqrt(2) * NY, NY / 2))


def test_a_force_is_driven():
    model = three_bars(outputs={"rest": W - three_bars().outputs["N_C"] + NY})
    assert simulate(model, [Leg({"rest": 2 * NY}, W)]).ends[1][W] == exactly(2 * NY)
    assert simulate(model, [Rise("rest", W)]).collapse[W] == exactly(COLLAPSE)


def test_an_output_may_be_nonlinear():
    model = three_bars(outputs={"r": sympy.sqrt(ux("tip") ** 2 + uy("tip") ** 2) / W})
    run = simulate(model, [Rise(W)])
    assert np.isnan(run["r"][0])
    assert run.collapse["r"] == pytest.approx(2 * VY / COLLAPSE, rel=1e-12)
    with pytest.raises(InputError, match="not linear"):
        simulate(model, [Rise("r", W)])


@pytest.mark.parametrize(
    ("leg", "message"),
    [
        (Leg({W: COLLAPSE * (1 + 1e-8)}), "beyond the collapse load, W = 60355.339"),
        (Leg({"u": 1}, W), "u cannot be driven, as W does not move it"),
        (Leg({"N_C": 2 * NY}, W), "cannot be driven by W past N_C = 25000"),
        (Leg({"v": 1, H: "rise"}, W), "cannot be in proportion"),
        (Leg({"v": 1}), "v is an output"),
        (Leg({"X": 1}), "X is neither"),
        (Leg({"v": 1, "u": 1}, W), "exactly one output"),
        (Leg({"v": 1, W: 1}, W), "without a target"),
    ],
)
def test_a_leg_is_refused(leg, message):
    with pytest.raises(InputError, match=message):
        simulate(three_bars(), [leg])


def test_too_much_dead_load_is_refused():
    model = replace(three_bars(), loads=[Force("tip", Fy=-2 * EXACT_COLLAPSE)])
    with pytest.raises(InputError, match=r"collapses under 0\.5 of its dead load"):
        simulate(model)


def test_a_mechanism_is_refused():
    with pytest.raises(InputError, match=r"mechanism from the start: nothing resists ux"):
        simulate(beam([0, 1], {"A": "roller", "B": "roller"}, [Force("A", Mz=W)]), [Rise(W)])


def test_a_strain_that_constraints_forbid_is_refused():
    with pytest.raises(InputError, match="would deform AB"):
        simulate(beam([0, 1], {"A": "pinned", "B": "pinned"}, [Strain("AB", 0.001)]))
