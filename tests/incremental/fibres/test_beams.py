"""Beams in first order, against classical results."""

import math
from dataclasses import replace

import numpy as np
import pytest

from symplast.errors import InputError
from symplast.incremental import simulate
from symplast.model import (
    Beam,
    Box,
    Circle,
    ElasticPlastic,
    Force,
    ISection,
    Leg,
    PowerLaw,
    Rigid,
    RigidPlastic,
    Rise,
    Settlement,
    Stack,
    Strain,
    TSection,
    Tube,
    UniformLoad,
)
from tests.incremental.fibres.beams import (
    EI,
    FLANGES,
    MP,
    MY,
    SIGMA_Y,
    B,
    D,
    E,
    L,
    T,
    W,
    cantilever,
    span,
)

VY = MY * L**2 / (3 * EI)
PROPPED, FIXED = {"A": "fixed", "C": "roller"}, {"A": "fixed", "C": "fixed"}
UNIFORM = [UniformLoad(name, qy=-W / L) for name in ("AB", "BC")]
# Second moment, distance of the farther face from the centroid, and plastic modulus.
SECTIONS = {
    Circle(60): (math.pi * 60**4 / 64, 30, 60**3 / 6),
    Tube(60, 5): (math.pi * (60**4 - 50**4) / 64, 30, (60**3 - 50**3) / 6),
    ISection(40, 60, 5, 4): ((40 * 60**3 - 36 * 50**3) / 12, 30, (40 * 60**2 - 36 * 50**2) / 4),
    Box(40, 60, 5, 4): ((40 * 60**3 - 32 * 50**3) / 12, 30, (40 * 60**2 - 32 * 50**2) / 4),
    TSection(50, 60, 10, 10): (1_000_000 / 3, 40, 15_000),
    Stack(((10, 50), (50, 10))): (1_000_000 / 3, 40, 15_000),
}


def test_rectangular_cantilever_converges_on_its_curve_and_its_collapse():
    runs = [simulate(cantilever(), [Rise(W)], at={1: [1.4 * MY / L]}, refinement=k) for k in (1, 3)]
    for run in runs:
        assert (run.first_yield[W], run.first_yield["v"]) == pytest.approx((MY / L, VY), rel=1e-12)
        assert run.collapse[W] == pytest.approx(MP / L, rel=1e-8)
        assert (run.peak, run.asymptotic) == (None, False)
    assert runs[1].at[1][0]["v"] == pytest.approx(VY * (5 - 4.4 * 0.2**0.5) / 1.96, rel=1e-5)
    coarse, fine = (1 - run.collapse["v"] / (20 / 9 * VY) for run in runs)
    assert 0 < fine < coarse / 3.5 < 2e-3


@pytest.mark.parametrize("section", SECTIONS, ids=lambda section: type(section).__name__)
def test_stiffness_first_yield_and_plastic_moment_are_exact_on_any_mesh(section):
    inertia, face, modulus = SECTIONS[section]
    run = simulate(cantilever(section), [Rise(T)], refinement=0)
    assert run.first_yield[T] == pytest.approx(SIGMA_Y * inertia / face, rel=1e-11)
    assert run.first_yield["theta"] == pytest.approx(SIGMA_Y * L / (E * face), rel=1e-11)
    assert run.collapse[T] == pytest.approx(SIGMA_Y * modulus, rel=1e-8)
    assert run.asymptotic


def test_the_axis_of_a_tee_lengthens_as_its_neutral_axis_moves_to_the_flange():
    """The plastic axis lies 10 above the centroid, and is known to the distance between fibres."""
    model, history = cantilever(TSection(50, 60, 10, 10)), [Leg({"theta": x}, T) for x in (5, 6)]
    for refinement in (0, 2):
        ends = simulate(model, history, steps=4, refinement=refinement).ends
        assert ends[2]["u"] - ends[1]["u"] == pytest.approx(10, abs=1.6 / 2**refinement)


def test_fields_between_the_stations_of_an_elastic_cantilever():
    xi, end = np.array([0, 0.123, 0.5, 0.77, 1]), simulate(cantilever(), [Leg({W: 100})]).ends[1]
    expected = {
        "deflection": -100 * L**3 / EI * xi**2 * (3 - xi) / 6,
        "slope": -100 * L**2 / EI * xi * (2 - xi) / 2,
        "curvature": -100 * L / EI * (1 - xi),
        "moment": -100 * L * (1 - xi),
    }
    for name, found in end.along("AB", xi).items():
        assert found == pytest.approx(expected[name], abs=1e-10 * abs(expected[name]).max())
    with pytest.raises(InputError, match="BC is not a beam"):
        end.along("BC", 0.5)
    with pytest.raises(InputError, match="from 0 to 1"):
        end.along("AB", L)


def test_springback():
    steel, turn = ElasticPlastic(E, SIGMA_Y, E / 20), 3 * MY * L / EI
    ends = simulate(cantilever(material=steel), [Leg({"theta": turn}, T), Leg({T: 0})]).ends
    moment = 0.95 * (3 / 2 - 1 / 18) + 3 / 20
    assert ends[1][T] == pytest.approx(moment * MY, rel=2e-5)
    assert ends[2]["theta"] == pytest.approx(turn * (1 - moment / 3), rel=2e-5)


def test_power_law_in_pure_bending_follows_masing_in_reverse():
    turn = 4 * MY * L / EI
    history = [Leg({"theta": x * turn}, T) for x in (1, -1)]
    ends = simulate(cantilever(material=PowerLaw(E, SIGMA_Y, 3)), history, steps=4).ends
    moment = MY * (1 / 16 + 9 / 7 * (4 ** (1 / 3) - 1 / 16))
    assert (ends[1][T], ends[2][T]) == pytest.approx((moment, -moment), rel=1e-6)


def test_propped_sandwich_goes_on_with_a_hinge_at_the_wall():
    run = simulate(span(PROPPED, [Force("B", Fy=-W)], FLANGES), [Rise(W), Leg({W: 0})])
    assert run.first_yield[W] == pytest.approx(16 * MP / (3 * L), rel=1e-11)
    assert run.collapse[W] == pytest.approx(6 * MP / L, rel=1e-8)
    assert run.collapse["v"] == pytest.approx(MP * L**2 / (16 * 1.5 * EI), rel=1e-7)
    assert run.ends[2].forces["M(AB, A)"] == pytest.approx(MP / 8, rel=1e-7)


def test_uniform_load_on_a_propped_rectangle_only_approaches_collapse():
    run = simulate(span(PROPPED, UNIFORM), [Rise(W)], refinement=1)
    assert run.collapse[W] == pytest.approx((6 + 4 * 2**0.5) * MP / L, rel=5e-4)
    assert run.asymptotic


def test_rigid_plastic_beam_stands_still_and_then_follows_its_plateau():
    model = span(FIXED, UNIFORM, FLANGES, RigidPlastic(SIGMA_Y))
    run = simulate(model, [Leg({"v": 10}, W)], steps=4)
    assert (run.collapse[W], run.ends[1][W]) == pytest.approx((16 * MP / L,) * 2, rel=1e-8)
    assert run.collapse["v"] == pytest.approx(0, abs=1e-4)


def test_settlement_and_heat_yield_a_beam_without_collapse():
    sunk = simulate(span(PROPPED, [Settlement("C", uy=-W)], FLANGES), [Leg({W: 50})], refinement=0)
    assert (sunk.ends[1]["M_A"], sunk.collapse) == (pytest.approx(-MP, rel=1e-10), None)
    heated = span(FIXED, [Strain("AB", W), Strain("BC", W)])
    ends = simulate(heated, [Leg({W: 0.002}), Leg({W: 0})], refinement=0).ends
    forces = [ends[leg].forces["N(AB)"] / (B * D) for leg in (1, 2)]
    assert forces == pytest.approx([-SIGMA_Y, 0.002 * E - SIGMA_Y], rel=1e-10)


@pytest.mark.parametrize(
    ("outer", "extra"), [(Rigid("B", "C"), 0), (Beam("B", "C", EI, release="C"), 1)]
)
def test_rigid_and_elastic_members_in_the_line(outer, extra):
    model = span({"A": "pinned", "C": "roller"}, [Force("B", Fy=-W)])
    run = simulate(replace(model, members={**model.members, "BC": outer}), [Rise(W)], refinement=0)
    assert run.first_yield["v"] == pytest.approx((1 + extra) * MY * L**2 / (24 * EI), rel=1e-11)
    assert run.collapse[W] == pytest.approx(4 * MP / L, rel=1e-8)


def test_an_endless_leg_that_hardens_goes_to_the_farthest_wanted_value():
    model = cantilever(material=ElasticPlastic(E, SIGMA_Y, E / 20))
    run = simulate(model, [Rise(W)], at={1: [5 * MP / L, 1]}, refinement=0)
    assert (run.ends[1][W], run.collapse) == (pytest.approx(5 * MP / L), None)
    assert np.all(np.diff(run["v"]) > 0)


def test_refusals():
    with pytest.raises(InputError, match=r"beyond the collapse load, W = 4(500|499.99)"):
        simulate(cantilever(), [Leg({W: 5000})], refinement=0)
    with pytest.raises(InputError, match="u cannot be driven, as W does not move it"):
        simulate(cantilever(), [Leg({"u": 1}, W)], refinement=0)
    with pytest.raises(InputError, match="mechanism from the start"):
        simulate(replace(cantilever(), supports={"A": "pinned"}), [Rise(W)])
    with pytest.raises(InputError, match="refinement must be from 0 to 7"):
        simulate(cantilever(), [Rise(W)], refinement=-1)
