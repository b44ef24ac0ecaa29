"""Multilinear and rigid-plastic bars."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from sympy import sqrt, symbols

from symplast import Fall, Leg, Multilinear, RigidPlastic, Rise, derive, ux, uy, verify
from tests.structures import A, E, W, conditions, events, fan, l, same, sigma_y

E_1, E_2, sigma_2, W_1, W_2, v_1 = symbols("E_1 E_2 sigma_2 W_1 W_2 v_1")
TRILINEAR = Multilinear(E, ((sigma_y, E_1), (sigma_2, E_2)))
SLOPES = {E_1: 50_000, E_2: 5000, sigma_2: 300}
HANGER = {"B": "pinned", "tip": ["ux"]}
SKEW = (-3 * l / 4, 0, 4 * l / 3)


def test_each_slope_adds_its_strain():
    result = derive(fan((0,), TRILINEAR, SLOPES | {W_1: 35_000}, supports=HANGER), [Leg({W: W_1})])
    strain = sigma_y / E + (sigma_2 - sigma_y) / E_1 + (W_1 / A - sigma_2) / E_2
    assert same(result, result.ends[1]["v"], l * strain)
    assert events(result)[:2] == ["bar_B yields in tension", "bar_B passes corner 2 in tension"]
    assert conditions(result) == {"E > E_1", "E_1 > E_2", "sigma_2 > sigma_y", "W_1 >= A*sigma_2"}


def test_a_reversal_meets_the_corners_at_twice_their_stress():
    bar = fan((0,), TRILINEAR, SLOPES | {W_1: 35_000}, supports=HANGER)
    result = derive(bar, [Leg({W: W_1}), Fall(W)])
    first, second = (stage.end for stage in result.stages[3:5])
    assert same(result, first, W_1 - 2 * A * sigma_y)
    assert same(result, second, W_1 - 2 * A * sigma_2)


def test_a_closed_loop_is_forgotten():
    bar = fan((0,), TRILINEAR, SLOPES | {W_1: 35_000, W_2: 20_000}, supports=HANGER)
    result = derive(bar, [Leg({W: W_1}), Leg({W: -W_2}), Leg({W: W_1})])
    assert same(result, result.ends[3]["v"], result.ends[1]["v"])


def test_a_last_slope_of_zero_sets_the_collapse_load():
    law = Multilinear(E, ((sigma_y, E_1), (sigma_2, 0)))
    result = derive(fan(material=law, sample={E_1: 80_000, sigma_2: 300}))
    assert same(result, result.collapse[W], (1 + sqrt(2)) * A * sigma_2)
    assert verify(result, points=2).ok


def test_a_rigid_plastic_truss_stands_still_up_to_collapse():
    result = derive(fan(material=RigidPlastic(sigma_y)))
    assert same(result, result.collapse[W], (1 + sqrt(2)) * A * sigma_y)
    assert all(stage.formulas["v"] == 0 for stage in result.stages)
    assert any("limit of one modulus" in note for note in result.notes)
    assert verify(result, points=2).ok


@pytest.mark.parametrize("hardening", ["kinematic", "isotropic"])
def test_a_rigid_plastic_bar_keeps_all_its_strain(hardening):
    law = RigidPlastic(sigma_y, E_1, hardening)
    bar = fan((0,), law, {E_1: 10_000, W_1: 30_000}, supports=HANGER)
    result = derive(bar, [Leg({W: W_1}), Leg({W: 0})])
    assert same(result, result.residual["v"], l * (W_1 / A - sigma_y) / E_1)
    assert verify(result, points=2).ok


@pytest.mark.parametrize("law", [TRILINEAR, RigidPlastic(sigma_y, E_2)], ids=["corners", "rigid"])
@settings(max_examples=2, derandomize=True, deadline=None, phases=[Phase.generate])
@given(reach=st.integers(3, 30), seed=st.integers(0, 99))
def test_a_driven_cycle_agrees_with_the_solver(law, reach, seed):
    model = fan(SKEW, law, SLOPES | {v_1: reach}, outputs={"u": ux("tip"), "v": -uy("tip")})
    result = derive(model, [Leg({"v": v_1}, by=W), Leg({"v": -v_1}, by=W), Rise("v", by=W)])
    verification = verify(result, points=2, seed=seed)
    assert verification.ok, verification
