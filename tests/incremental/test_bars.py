from dataclasses import replace
from math import sqrt

import pytest
import sympy

from symplast.incremental import simulate
from symplast.model import (
    Bar,
    ElasticPlastic,
    Fall,
    Leg,
    Model,
    N,
    Rigid,
    Rise,
    Strain,
    UniformLoad,
    uy,
)
from tests.incremental.textbook import NY, SIGMA_Y, STEEL, VY, A, E, H, W, hanger, l, three_bars

COLLAPSE = (1 + sqrt(2)) * NY


def exactly(value):
    return pytest.approx(value, rel=1e-12, abs=1e-14)


@pytest.mark.parametrize("steps", [1, 7, 50])
def test_three_bars_yield_and_collapse(steps):
    run = simulate(three_bars(), [Rise(W)], steps=steps)
    assert (run.first_yield[W], run.first_yield["v"]) == exactly(((1 + sqrt(0.5)) * NY, VY))
    assert (run.collapse[W], run.collapse["v"]) == exactly((COLLAPSE, 2 * VY))
    assert run.collapse.plastic == exactly(
        {"epsilon_p(B)": 0, "epsilon_p(C)": SIGMA_Y / E, "epsilon_p(D)": 0}
    )
    assert run.collapse is run.ends[1] is run.points[-1]
    assert not run.asymptotic


def test_unloading_from_collapse_leaves_residual_forces():
    end = simulate(three_bars(), [Rise(W), Leg({W: 0})]).ends[2]
    outer = (1 - sqrt(0.5)) * NY
    assert end.forces == exactly({"N(B)": outer, "N(C)": (1 - sqrt(2)) * NY, "N(D)": outer})
    assert end["v"] == exactly((2 - sqrt(2)) * VY)


def test_symmetric_bars_flow_equally_on_the_plateau():
    end = simulate(three_bars(), [Leg({"v": 5 * VY}, by=W)]).ends[1]
    assert end["u"] == pytest.approx(0, abs=1e-12)
    assert end.plastic["epsilon_p(B)"] == exactly(1.5 * SIGMA_Y / E)


def test_a_sideways_mechanism_without_work_is_not_collapse():
    model = three_bars()
    members = {**model.members, "C": Bar("tip", "C", A, ElasticPlastic(E))}
    model = replace(model, members=members)
    run = simulate(model, [Leg({W: (5 + sqrt(2)) * NY}), Rise(H)])
    assert run.ends[1]["v"] == exactly(5 * VY)
    assert run.ends[1]["u"] == pytest.approx(0, abs=1e-12)
    assert "epsilon_p(C)" not in run.ends[1].plastic
    assert (run.collapse.leg, run.collapse[H]) == (2, exactly(sqrt(2) * NY))


@pytest.mark.parametrize(("hardening", "onset"), [("kinematic", -0.5), ("isotropic", -1.5)])
def test_hardening_moves_or_widens_the_elastic_range(hardening, onset):
    model = hanger(ElasticPlastic(E, SIGMA_Y, E / 10, hardening))
    run = simulate(model, [Leg({W: 1.5 * NY}), Leg({W: -2 * NY})], steps=1)
    assert run.ends[1]["v"] == exactly(6 * VY)
    assert run.ends[2]["v"] == exactly((6 - (1.5 - onset) - 10 * (onset + 2)) * VY)
    assert run.collapse is None


def test_a_rise_without_collapse_ends_at_the_last_wanted_value_or_past_yield():
    model = hanger(ElasticPlastic(E, SIGMA_Y, E / 10))
    assert simulate(model, [Rise(W)], at={1: [7 * NY]}).ends[1]["v"] == exactly(61 * VY)
    assert simulate(model, [Rise(W)]).ends[1][W] == exactly(2 * NY)


def test_strengths_in_tension_and_compression_differ():
    run = simulate(hanger(Nc=NY / 4), [Rise(W), Fall(W)])
    assert (run.ends[1][W], run.ends[2][W]) == exactly((NY, -NY / 4))


def test_a_cable_yields_only_when_it_goes_slack():
    cable = hanger(ElasticPlastic(E), Nc=0)
    run = simulate(cable, [Leg({W: 9 * NY}), Leg({W: 0})])
    assert run.first_yield is run.collapse is None
    run = simulate(cable, [Leg({W: 9 * NY}), Leg({"v": -VY}, by=W)])
    assert (run.first_yield.leg, run.first_yield["v"]) == (2, exactly(0))
    assert run.ends[2].plastic["epsilon_p(bar)"] == exactly(-SIGMA_Y / E)


def test_heating_a_held_bar_leaves_tension():
    heat = sympy.Symbol("heat")
    model = Model(
        nodes={"A": (0, 0), "B": (l, l)},
        members={"bar": Bar("A", "B", A, STEEL)},
        supports={"A": "pinned", "B": "pinned"},
        loads=[Strain("bar", heat * SIGMA_Y / E)],
        history=[Leg({heat: 1.75}), Leg({heat: 0})],
    )
    assert simulate(model).ends[2].forces == exactly({"N(bar)": 0.75 * NY})


def test_a_rigid_beam_under_uniform_load_on_hangers():
    model = Model(
        nodes={"O": (0, 0), "A": (l, 0), "B": (2 * l, 0), "a": (l, l), "b": (2 * l, l)},
        members={
            "OA": Rigid("O", "A"),
            "AB": Rigid("A", "B"),
            "near": Bar("A", "a", A, STEEL),
            "far": Bar("B", "b", A, STEEL),
        },
        supports=dict.fromkeys("Oab", "pinned"),
        loads=[UniformLoad("AB", qy=-W / l)],
        outputs={"v": -uy("B"), "share": N("far") / W},
        history=[Rise(W)],
    )
    run = simulate(model)
    assert run.first_yield.quantities == exactly({"W": 5 * NY / 3, "v": VY, "share": 0.6})
    assert run.collapse.quantities == exactly({"W": 2 * NY, "v": 2 * VY, "share": 0.5})
    assert run.collapse.forces["M(AB, A)"] / (NY * l) == exactly(0)
