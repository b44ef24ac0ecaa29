"""Problems that are in no entry, against results that were found in another way."""

import numpy as np
import pytest
import sympy
from scipy.integrate import quad, solve_bvp
from scipy.optimize import brentq
from sympy import Eq, Rational, oo, pi, sqrt, tanh

from symplast import Leg, Phase, Region, Rise, derive_regions, evaluate, value
from symplast.derivation import Root
from symplast.export.python import Emitted
from tests.engines.regions.problem import problems
from tests.engines.regions.problem.problems import (
    BAR,
    EA,
    EI,
    M_0,
    T_1,
    G,
    H,
    N,
    P,
    T,
    W,
    a,
    b,
    c,
    k,
    l,
    n,
    nu,
    p,
    p_1,
    q,
    r,
    sigma_y,
    t_y,
    tau_y,
    theta,
    u,
    v_1,
    x,
)

PILE = {l: 10, EA: 2e5, k: 8000, t_y: 40}


def same(first, second):
    return sympy.simplify(first - second) == 0


@pytest.mark.parametrize("leg", [Rise(T), Rise(theta, by=T)])
def test_a_shaft_only_approaches_its_collapse(leg):
    result = problems.shaft([leg])
    assert dict(result.collapse) == {"T": 2 * pi * a**3 * tau_y / 3, "theta": oo}
    assert Emitted(result)("results", at={})["collapse"]["T"] == pytest.approx(8e5 * np.pi)


def test_a_torque_as_the_target_makes_the_border_the_running_variable():
    result = problems.shaft([Leg({T: T_1})], BAR | {T_1: 2.3e6})
    assert result.stages[1].variable == c
    first = pi * a**3 * tau_y / 2
    assert set(result.conditions) == {sympy.Ge(T_1, first), sympy.Le(T_1, 4 * first / 3)}
    core = (4 * 20**3 - 6 * 2.3e6 / (150 * np.pi)) ** (1 / 3)
    assert evaluate(result)["theta"] == pytest.approx(150 / 80_000 / core, rel=1e-13)


def test_a_power_law_against_quadrature():
    law = tau_y * (G * r * theta / tau_y) ** n
    result = problems.shaft([Rise(theta, by=T)], BAR | {n: 0.2}, law)

    def moment(radius):
        ratio = 80_000 * radius * 3e-4 / 150
        return 2 * np.pi * radius**2 * 150 * min(ratio, ratio**0.2)

    torque = quad(moment, 0, 20, points=[6.25])[0]
    assert evaluate(result, 1, (theta, 3e-4))["T"] == pytest.approx(torque, rel=1e-10)
    assert result.collapse is None


def test_a_softening_shaft_has_a_peak():
    result = problems.shaft([Rise(theta, by=T)], BAR, tau_y * c / r)
    assert same(result.peak[theta], sqrt(Rational(3, 2)) * tau_y / (G * a))
    assert result.collapse is None


def pulled(force, back=0.0):
    """The pile's displacement, by collocation on its nonlinear equation."""

    def rates(_, y):
        return [y[1], np.minimum(8000 * y[0], 40) / 2e5]

    def ends(first, last):
        return [first[1] + back * force / 2e5, last[1] - force / 2e5]

    grid = np.linspace(0, 10, 400)
    found = solve_bvp(rates, ends, grid, np.zeros((2, 400)), tol=1e-10, max_nodes=20_000)
    assert found.success
    return found.sol


def test_a_pile_is_pulled_to_a_displacement():
    result = problems.pile([Leg({"v": v_1}, by=P)], PILE | {v_1: 0.012})
    wave = result.where[0]
    assert wave.formula == sqrt(k / EA)
    assert result.stages[1].formulas[P] == t_y * (l - c + tanh(c * wave.symbol) / wave.symbol)
    assert pulled(evaluate(result)["P"])(10)[0] == pytest.approx(0.012, rel=1e-7)


def test_a_border_passes_the_point_of_an_output():
    result = problems.pile([Leg({P: 380})], PILE, at=l / 2)
    assert [stage.event for stage in result.stages[1:]] == ["c passes l/2", "end of the leg"]
    for force in (300, 380):
        assert evaluate(result, 1, (P, force))["v"] == pytest.approx(pulled(force)(5)[0], rel=1e-7)


def test_two_borders_need_a_side_equation():
    result = problems.pile([Leg({P: p_1})], PILE | {p_1: 205}, back=Rational(9, 10))
    assert any(isinstance(entry, Root) and entry.value is None for entry in result.where)
    found = Emitted(result).along(1, [100.0, 160.0, 190.0, 205.0], {})["v"]
    assert found == pytest.approx([pulled(f, 0.9)(10)[0] for f in (100, 160, 190, 205)], rel=1e-7)


def test_rigid_plastic_plates():
    assert problems.plate(clamped=False).collapse[p] == 6 * M_0 / a**2
    ratio = brentq(lambda s: 3 * s**2 - 2 * np.log(s) - 5, 1, 2)
    result = problems.plate(clamped=True)
    factor = float(value(result, result.collapse[p] * a**2 / M_0))
    assert factor == pytest.approx(6 * ratio**2, rel=1e-10)
    assert round(factor, 2) == 11.26


def test_yield_starts_within_a_region_and_opens_two_borders():
    result = problems.beam({l: 4, EI: 2e4, H: 2e3, M_0: 100, p_1: 70})
    assert result.first_yield[q] == 8 * M_0 / l**2

    def work(s):
        moment = 35 * s * (4 - s)
        return s * (min(moment, 100) / 2e4 + max(moment - 100, 0) / 2e3)

    deflection = quad(work, 0, 2, points=[2 - np.sqrt(8 / 7)])[0]
    assert evaluate(result)["v"] == pytest.approx(deflection, rel=1e-10)


def test_a_beam_on_an_elastic_bed():
    number = (5000 / (4 * 2000)) ** 0.25
    whole = 6 * number
    shape = (np.cosh(whole) + np.cos(whole) + 2) / (np.sinh(whole) + np.sin(whole))
    expected = 100 * number / (2 * 5000) * shape
    assert evaluate(problems.bedded_beam())["v"] == pytest.approx(expected, rel=1e-13)


def test_a_solid_disc_yields_from_its_centre():
    result = problems.disc([Rise(W)])
    assert same(result.first_yield[W], 8 * sigma_y / ((3 + nu) * b**2))
    assert result.collapse[W] == 3 * sigma_y / b**2
    assert any(step.text.startswith("The fields are finite at r = 0") for step in result.steps)


def test_a_force_jumps_at_a_point():
    assert same(problems.stepped_bar().stages[0].formulas["v"], P * a * (l - a) / (EA * l))


def test_two_loads_move_together_and_then_one_alone():
    laws = [Eq(N(x).diff(x), -q), Eq(N(x), EA * u(x).diff(x))]
    phases = [Phase([Region("elastic", 0, l, laws)], [u(0), Eq(N(l), P)], leg=j) for j in (1, 2)]
    history = [Leg({P: p_1, q: t_y}), Leg({q: 0})]
    result = derive_regions(
        [u(x), N(x)], phases, PILE | {p_1: 7}, history=history, outputs={"v": u(l)}
    )
    assert same(result.ends[1]["v"], (p_1 * l + t_y * l**2 / 2) / EA)
    assert result.ends[2]["v"] == p_1 * l / EA


def test_a_border_drives_the_leg():
    law = Eq(N(x), EA * u(x).diff(x))
    regions = [
        Region("sliding", 0, c, [law, Eq(N(x).diff(x), -t_y)], growing=[-u(x)]),
        Region("stuck", c, l, [law, u(x)]),
    ]
    phase = Phase(regions, [Eq(N(0), P)], continuous=[u(x), N(x)])
    result = derive_regions(
        [u(x), N(x)], [phase], PILE, history=[Leg({c: l}, by=P)], outputs={"c": c, "v": -u(0)}
    )
    assert dict(result.ends[1]) == {"P": l * t_y, "c": l, "v": l**2 * t_y / (2 * EA)}


def test_the_equation_of_a_root_among_waves_is_stated_for_the_target():
    law, ends = Eq(N(x), EA * u(x).diff(x)), [N(0), Eq(N(l), P)]
    laws = [law, Eq(N(x).diff(x), k * u(x))]
    soft = Region("softening", c, l, [law, Eq(N(x).diff(x), t_y - H * (u(x) - t_y / k))])
    phases = [
        Phase([Region("held", 0, l, laws, hold=[k * u(x) <= t_y])], ends),
        Phase([Region("held", 0, c, laws), soft], [*ends, k * u(c) - t_y], continuous=[u(x), N(x)]),
    ]
    sample, history = PILE | {H: 2000, v_1: 0.012}, [Leg({"v": v_1}, by=P)]
    result = derive_regions([u(x), N(x)], phases, sample, history=history, outputs={"v": u(l)})
    (root,) = (entry for entry in result.where if isinstance(entry, Root))
    assert root.equation.diff(v_1) == 1
    assert not any(power.base.func is sympy.sin for power in root.equation.atoms(sympy.Pow))
    assert evaluate(result)["P"] == pytest.approx(333.71881, rel=1e-7)  # By shooting
