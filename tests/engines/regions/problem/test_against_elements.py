"""The emitted functions of thick walls against finite elements."""

from functools import cache

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symplast import Leg, Rise
from symplast.export.python import Emitted
from tests.engines.regions.problem.elements import Wall
from tests.engines.regions.problem.problems import SPHERE, H, b, derived, p, p_1, sphere

STEEL = {"a": 50.0, "b": 100.0, "E": 200_000.0, "nu": 0.3, "sigma_y": 600.0}
ENTRIES = [("thick_tube", False, 360.0), ("thick_sphere", True, 640.0)]


@cache
def code_of(name):
    return Emitted(derived(name))


def gap(code, leg, wall, at):
    """The largest difference in the stresses and in the widening, relative to their sizes."""
    fields = code.fields(leg, wall.p, wall.r, at)
    stresses = np.stack([fields["sigma_r"], fields["sigma_theta"]], 1)
    widening = code.along(leg, wall.p, at)["u_a"]
    size = max(abs(widening), wall.sigma_y / wall.C[0, 0] * wall.r[0])
    return max(
        np.abs(stresses - wall.stress[:, :2]).max() / wall.sigma_y, abs(widening - wall.u[0]) / size
    )


@pytest.mark.parametrize(("name", "spherical", "top"), ENTRIES)
def test_elements_converge_on_an_entry_under_load_and_after_it(name, spherical, top):
    gaps = []
    for count in (100, 1600):
        wall = Wall(spherical, **STEEL, count=count)
        path = [(1, top / 2), (1, 0.9 * top), (1, top), (2, top / 2), (2, 0.0)]
        gaps.append(max(gap(code_of(name), leg, wall.go(load), {}) for leg, load in path))
    assert gaps[1] < 1e-6
    assert gaps[1] < gaps[0] / 100  # Second order would give 256.


@pytest.mark.parametrize(("name", "spherical", "top"), ENTRIES)
@settings(max_examples=8, derandomize=True, deadline=None)
@given(ratio=st.floats(1.2, 4), nu=st.floats(0.05, 0.45), share=st.floats(0.05, 0.9))
def test_the_formulas_hold_just_where_nothing_yields_in_reverse(
    name, spherical, top, ratio, nu, share
):
    steel = STEEL | {"b": 50 * ratio, "nu": nu}
    collapse = (1 + spherical) * 600 * np.log(ratio)
    first = 600 * (2 / 3 * (1 - ratio**-3) if spherical else (1 - ratio**-2) / 2)
    at = steel | {"p_1": first + share * (collapse - first)}
    assume(abs(at["p_1"] / first - 2) > 0.02)
    wall = Wall(spherical, **steel).go(at["p_1"])
    loaded = wall.flow.copy()
    reverses = np.abs(wall.go(0.0).flow - loaded).max() > 1e-9
    assert bool(code_of(name)("holds", at=at)) is not bool(reverses)
    assert reverses or gap(code_of(name), 2, wall, at) < 2e-5


def test_a_sphere_that_yields_in_reverse():
    history = [Leg({p: p_1}), Leg({p: 0})]
    result = sphere(history, SPHERE | {b: 200, p_1: 1400}, reverse=True)
    assert [zone.state for zone in result.stages[-1].zones] == [
        "I: reversed",
        "II: unloading",
        "II: unloading",
    ]
    code, wall = Emitted(result), Wall(True, **STEEL | {"b": 200.0}, count=1600).go(1400.0)
    assert max(gap(code, 2, wall.go(load), {}) for load in (800.0, 400.0, 0.0)) < 2e-5


def test_a_sphere_that_hardens_through_its_whole_wall():
    code = Emitted(sphere([Rise(p)], SPHERE | {H: 10_000}, hardening=H))
    wall = Wall(True, **STEEL, H=10_000.0, count=1600)
    assert max(gap(code, 1, wall.go(load), {}) for load in (300.0, 700.0, 1500.0)) < 2e-6
