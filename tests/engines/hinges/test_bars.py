"""Trusses, against results that statics and compatibility give by hand."""

import pytest
from sympy import Rational, Symbol, cos, pi, sin, sqrt, symbols, tan

from symplast import Bar, ElasticPlastic, Fall, Force, Leg, N, Rise, Strain, derive, ux, uy, verify
from symplast.algebra.printing import as_text
from tests.structures import (
    STEEL,
    A,
    E,
    W,
    a,
    alpha,
    conditions,
    events,
    fan,
    l,
    same,
    sigma_y,
)

theta, T, W_1, v_1 = symbols("theta T W_1 v_1")
N_y = A * sigma_y


def test_three_bars_read_as_in_a_textbook_and_need_no_condition():
    result = derive(fan())
    assert as_text(result.collapse[W]) == "(1 + sqrt(2))*A*sigma_y"
    assert result.collapse["v"] == 2 * l * sigma_y / E
    assert result.conditions == ()
    assert events(result) == [
        "bar_C yields in tension",
        "bar_B and bar_D yield in tension; collapse",
    ]


def test_results_are_in_the_users_own_symbols():
    area = Symbol("A_0", positive=True)
    members = {name: Bar("tip", name, area, STEEL) for name in "BCD"}
    result = derive(fan(members=members, sample={area: 5}))
    assert result.collapse[W] == (1 + sqrt(2)) * area * sigma_y


@pytest.mark.parametrize("angle", [Rational(1, 2), Rational(-1, 2), pi / 4])
def test_an_angle_stays_a_symbol(angle):
    model = fan((-l * tan(theta), 0, l * tan(theta)), sample={theta: angle})
    result = derive(model, [Rise(W), Leg({W: 0})])
    stiffness = 1 + 2 * cos(theta) ** 3
    assert result.first_yield[W] == N_y * stiffness
    assert result.residual["v"] == l * sigma_y * sin(theta) ** 2 / (E * cos(theta) ** 2 * stiffness)
    assert conditions(result) == {"cos(theta) > 0"}


def test_a_length_with_a_root_gets_a_name():
    result = derive(fan((-a, 0, a), sample={a: 700}))
    (length,) = result.where
    assert length.formula == sqrt(a**2 + l**2)
    assert result.collapse[W] == N_y * (length.symbol + 2 * l) / length.symbol
    assert result.conditions == ()


def test_residual_forces_are_a_self_stress_and_come_with_the_plastic_strain():
    result = derive(fan(), [Rise(W), Leg({W: 0})])
    forces = result.residual.forces
    assert same(result, forces["N(bar_C)"], (1 - sqrt(2)) * N_y)
    assert same(result, forces["N(bar_B)"], -forces["N(bar_C)"] / sqrt(2))
    assert result.residual.plastic == {"epsilon_p(bar_C)": sigma_y / E}


@pytest.mark.parametrize(
    ("hardening", "reversal"), [("kinematic", W_1 - 2 * N_y), ("isotropic", -W_1)]
)
def test_the_hardening_rule_decides_where_reversed_yield_begins(hardening, reversal):
    material = ElasticPlastic(E, sigma_y, alpha * E, hardening)
    bar = fan((0,), material, {alpha: 0.1, W_1: 30_000}, supports={"B": "pinned", "tip": ["ux"]})
    result = derive(bar, [Leg({W: W_1}), Fall(W)])
    assert same(result, result.stages[2].end, reversal)
    assert (result.stages[3].end, result.collapse) == (None, None)
    assert conditions(result) == {"alpha < 1", "W_1 >= A*sigma_y"}


def test_strengths_differ_in_tension_and_compression():
    members = {name: Bar("tip", name, A, STEEL, Nc=N_y / 3) for name in "BCD"}
    result = derive(fan(members=members), [Fall(W)])
    assert same(result, result.collapse[W], -(1 + sqrt(2)) * N_y / 3)


def test_unloading_bars_without_compressive_strength_is_no_collapse():
    members = {name: Bar("tip", name, A, STEEL, Nc=0) for name in "BCD"}
    result = derive(fan(members=members, sample={W_1: 55_000}), [Leg({W: W_1}), Leg({W: 0})])
    assert result.collapse is None
    assert verify(result, points=2).ok


def test_heat_yields_a_bar_and_never_collapses():
    result = derive(fan(loads=[Strain("bar_C", T)], outputs={"n": N("bar_C")}, history=[Rise(T)]))
    # The outer bars carry 1/sqrt(2) of the middle one's force, and stretch half as far as it moves.
    assert same(result, result.first_yield[T], (1 + sqrt(2)) * sigma_y / E)
    assert result.stages[-1].formulas["n"] == -N_y
    assert result.collapse is None


def test_a_plateau_keeps_the_symmetry_and_says_that_it_need_not():
    model = fan(sample={v_1: 5}, outputs={"u": ux("tip"), "v": -uy("tip")})
    result = derive(model, [Leg({"v": v_1}, by=W)])
    assert result.stages[-1].formulas["u"] == 0
    assert result.ends[1][W] == result.collapse[W]
    (note,) = result.notes
    assert "does not fix u" in note


def test_dead_load_can_yield_before_the_first_leg():
    result = derive(fan(loads=[Force("tip", Fy=-2 * N_y - W)]))
    assert [stage.leg for stage in result.stages] == [0, 0, 1]
    assert result.first_yield[W] == 0
    assert same(result, result.collapse[W], (sqrt(2) - 1) * N_y)
