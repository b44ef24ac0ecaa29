"""Bars of every law."""

from dataclasses import replace
from functools import cache
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symplast.incremental import simulate
from symplast.model import (
    Bar,
    Leg,
    Multilinear,
    PowerLaw,
    RambergOsgood,
    RigidPlastic,
    Rise,
)
from tests.incremental.random_models import P, cycles, truss
from tests.incremental.statics import Statics
from tests.incremental.textbook import NY, SIGMA_Y, VY, A, E, H, W, hanger, l, three_bars

seeded = settings(max_examples=5, derandomize=True, deadline=None, database=None)
# Each law, and its strain for a stress, both in units of yield.
SKELETONS = {
    Multilinear(E, ((SIGMA_Y, E // 10), (1.5 * SIGMA_Y, E // 50))): lambda s: (
        s + 9 * max(s - 1, 0) + 40 * max(s - 1.5, 0)
    ),
    PowerLaw(E, SIGMA_Y, 4): lambda s: max(s, s**4),
    RambergOsgood(E, SIGMA_Y, 0.5, 5): lambda s: s + 0.5 * s**5,
}
laws = pytest.mark.parametrize("law", SKELETONS, ids=lambda law: type(law).__name__)


@laws
def test_masings_rule_remembers_and_forgets_its_loops(law):
    f = SKELETONS[law]
    run = simulate(hanger(law), [Leg({W: s * NY}) for s in (2, -1.8, 1.4, -1, 1.9, 2.1, -2.2)])
    low = f(2) - 2 * f(1.9)
    inner = low + 2 * f(1.6)
    expected = [f(2), low, inner, inner - 2 * f(1.2), low + 2 * f(1.85), f(2.1), -f(2.2)]
    assert [end["v"] / VY for end in run.ends.values()] == pytest.approx(expected, rel=1e-10)
    if isinstance(law, RambergOsgood):
        assert run.first_yield is None
    else:
        assert run.first_yield[W] == pytest.approx(NY, rel=1e-12)


@laws
def test_three_bars_on_the_skeleton(law):
    f = SKELETONS[law]
    end = simulate(three_bars(law), [Leg({"v": f(1.8) * VY}, W)]).ends[1]
    assert end["N_C"] == pytest.approx(1.8 * NY, rel=1e-10)
    assert f(end.forces["N(B)"] / NY) == pytest.approx(f(1.8) / 2, rel=1e-10)
    assert end.plastic["epsilon_p(C)"] == pytest.approx((f(1.8) - 1.8) * VY / l, rel=1e-10)


@laws
def test_a_bar_that_turns_within_a_leg_does_not_depend_on_the_steps(law):
    history = [Leg({W: 3.5 * NY}), Leg({H: 2 * NY, W: 4.6 * NY}), Leg({H: -2 * NY, W: 0})]
    first, second = (simulate(three_bars(law), history, steps=k).ends[3] for k in (8, 30))
    assert (first["u"], first["v"]) == pytest.approx((second["u"], second["v"]), rel=1e-10)


@pytest.mark.parametrize(("hardening", "back"), [("kinematic", -1), ("isotropic", 1)])
def test_rigid_plastic_bar(hardening, back):
    law, unit = RigidPlastic(SIGMA_Y, 5000, hardening), l * SIGMA_Y / 5000
    run = simulate(hanger(law), [Leg({W: 2 * NY}), Leg({W: 0}), Leg({W: -2 * NY})])
    expected = [1, 1, back]
    assert [end["v"] / unit for end in run.ends.values()] == pytest.approx(expected, rel=1e-10)
    assert run.first_yield[W] == pytest.approx(NY, rel=1e-12)


def test_rigid_plastic_truss_moves_at_its_collapse_load():
    run = simulate(three_bars(RigidPlastic(SIGMA_Y)), [Leg({"v": 10}, W), Leg({"v": -10}, W)])
    limit = (1 + 2**0.5) * NY
    assert (run.collapse[W], run.ends[1][W], -run.ends[2][W]) == pytest.approx(
        (limit,) * 3, rel=1e-10
    )
    assert run.collapse["v"] == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    "law", [RigidPlastic(SIGMA_Y), Multilinear(E, ((SIGMA_Y, E // 10), (2 * SIGMA_Y, 0)))]
)
@pytest.mark.parametrize("drop", [101.3, 137.7, 170.9])
def test_three_bars_that_all_flow_keep_their_symmetry(law, drop):
    ends = simulate(three_bars(law), [Leg({"v": x}, W) for x in (drop, -drop)], steps=8).ends
    assert [end["u"] for end in ends.values()] == pytest.approx([0, 0], abs=1e-10 * drop)


def test_a_bar_unloads_elastically_from_a_huge_strain():
    ends = simulate(hanger(PowerLaw(E, SIGMA_Y, 12)), [Leg({W: x * NY}) for x in (5.5, 4.5)]).ends
    assert ends[1]["v"] == pytest.approx(5.5**12 * VY, rel=1e-10)
    assert ends[1]["v"] - ends[2]["v"] == pytest.approx(VY, rel=1e-5)


@seeded
@given(seed=st.integers(0, 10**6), hardening=st.booleans())
def test_random_trusses_agree_with_the_solver_for_hinges(seed, hardening):
    """An idle bar of another law sends the same truss to the fibre solver."""
    random = Random(seed)
    model = truss(random, hardening)
    history = cycles(random, cache(Statics(model).limit)) + [Rise(P)] * (not hardening)
    idle = Bar("a0", "b0", A, PowerLaw(E, SIGMA_Y, 3))
    expected = simulate(model, history)
    found = simulate(replace(model, members={**model.members, "idle": idle}), history)
    for read in (lambda p, _: [p["v"]], lambda p, q: [p.forces[key] for key in q.forces]):
        first, second = (
            np.array([read(run.ends[leg], end) for leg, end in expected.ends.items()])
            for run in (expected, found)
        )
        assert abs(first - second).max() <= 1e-9 * abs(first).max()
