"""Second-order effects, against classical results."""

import math
from dataclasses import replace

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symplast.incremental import simulate
from symplast.model import (
    Beam,
    ElasticPlastic,
    Force,
    Leg,
    Model,
    Rigid,
    Rise,
    SectionBeam,
    UniformLoad,
    rz,
    ux,
    uy,
)
from tests.incremental.fibres.beams import EI, PLATE, SIGMA_Y, B, D, E, L, W, column, n, q, span

seeded = settings(max_examples=5, derandomize=True, deadline=None, database=None)
SIMPLE = {"A": "pinned", "C": "roller"}
ELASTIC = ElasticPlastic(E)


def drive(delta):
    return Leg({"delta": delta}, q)


def test_first_yield_of_the_column():
    root = math.sqrt(0.3 * 0.00125)
    run = simulate(column(axial=-0.3), [drive(0.01)])
    assert run.first_yield[q] == pytest.approx(0.7 * root / math.tan(20 * root), rel=1e-7)
    assert run.ends[1]["shear"] == pytest.approx(-run.ends[1][q], rel=1e-11)


def test_cycle_of_the_column():
    """The expected values are from a separate fine-grid solution of Nakamura's problem."""
    run = simulate(column(axial=-0.3), [drive(0.04), drive(-0.04), drive(0.04)], refinement=4)
    found = [run.ends[leg][q] for leg in (1, 2, 3)]
    assert found == pytest.approx([0.03915959, -0.04657392, 0.04922756], rel=1e-6)
    assert run.peak[q] == pytest.approx(max(point[q] for point in run.points if point.leg == 1))
    assert (run.peak.leg, run.collapse) == (1, None)


def test_the_deflection_is_held_while_the_axial_force_changes():
    held = Leg({n: -0.4, "delta": 0.033}, q)
    ends = simulate(column(), [Leg({n: -0.3}), drive(0.04), drive(0.033), held, drive(-0.04)]).ends
    found = [ends[leg][q] for leg in (3, 4, 5)]
    assert found == pytest.approx([-0.00031859, -0.00396667, -0.03736255], abs=1e-7)


def test_a_perfectly_plastic_column_goes_down_its_mechanism_line():
    run = simulate(column(alpha=0, axial=-0.3), [drive(0.2)], at={1: [0.05]}, refinement=1)
    assert run.peak[q] == pytest.approx(run.first_yield[q], rel=1e-7)
    for point in (run.at[1][0], run.ends[1]):
        assert point[q] == pytest.approx(0.7 / 20 - 0.3 * point["delta"], rel=1e-10)


def test_raising_the_load_stops_at_the_peak_that_driving_passes():
    model = column(axial=-0.3)
    driven, raised = (simulate(model, [leg], refinement=2) for leg in (Rise("delta", q), Rise(q)))
    assert raised.peak == raised.collapse == raised.ends[1]
    assert raised.peak[q] == pytest.approx(driven.peak[q], rel=1e-9)
    assert driven.ends[1][q] < 0.99 * driven.peak[q]


@seeded
@given(ratio=st.floats(0.05, 0.9), tension=st.booleans())
def test_elastic_beam_column_under_uniform_load(ratio, tension):
    u, sign = math.pi / 2 * ratio**0.5, 1 if tension else -1
    loads = [Force("C", Fx=sign * EI * (2 * u / L) ** 2)]
    loads += [UniformLoad(name, qy=-W) for name in ("AB", "BC")]
    model = span(SIMPLE, loads, material=ELASTIC, second_order=True)
    end = simulate(model, [Leg({W: 1})], steps=1, refinement=3).ends[1]
    secant = 1 / (math.cosh(u) if tension else math.cos(u))
    assert end.forces["M(AB, B)"] == pytest.approx(
        sign * (1 - secant) * L**2 / (4 * u**2), rel=2e-4
    )
    assert end["R_A"] == pytest.approx(L / 2, rel=1e-11)


def test_an_eccentric_elastic_column_approaches_eulers_load():
    loads = [Force("A", Mz=-W / 100), Force("C", Fx=-W, Mz=W / 100)]
    run = simulate(
        span(SIMPLE, loads, material=ELASTIC, second_order=True), [Rise(W)], refinement=1
    )
    assert run.collapse[W] == pytest.approx(math.pi**2 * EI / L**2, rel=2e-4)
    assert run.asymptotic


def test_a_column_buckles_under_its_own_weight_at_greenhills_load():
    loads = [UniformLoad(name, qx=-W / L) for name in ("AB", "BC")]
    model = span({"A": "fixed"}, loads, material=ELASTIC, second_order=True)
    assert simulate(model, [Rise(W)], refinement=1).collapse[W] == pytest.approx(
        7.837347 * EI / L**2, rel=2e-4
    )


def test_an_eccentric_column_first_yields_by_the_secant_formula():
    loads = [Force("A", Mz=-W * D / 6), Force("C", Fx=-W, Mz=W * D / 6)]
    run = simulate(span(SIMPLE, loads, second_order=True), [Rise(W)], refinement=2)
    force = run.first_yield[W]
    secant = 1 / math.cos(L / 2 * math.sqrt(force / EI))
    assert force / (B * D) * (1 + secant) == pytest.approx(SIGMA_Y, rel=1e-5)
    assert force < run.peak[W] == run.collapse[W]


def test_a_rigid_post_on_an_elastic_beam():
    model = Model(
        nodes={"A": (0, 0), "B": (L, 0), "top": (0, L)},
        members={"AB": Beam("A", "B", EI), "post": Rigid("A", "top")},
        supports={"A": "pinned", "B": "roller"},
        loads=[Force("top", Fx=1, Fy=-W)],
        outputs={"u": ux("top")},
        second_order=True,
    )
    end = simulate(model, [Leg({W: 2 * EI / L**2})], refinement=0).ends[1]
    assert end["u"] == pytest.approx(L**3 / EI, rel=1e-10)


@pytest.mark.parametrize("degrees", [30, 180, 250])
def test_the_direction_of_the_line_does_not_matter(degrees):
    def tip(angle):
        c, s = sympy.cos(sympy.rad(angle)), sympy.sin(sympy.rad(angle))
        model = replace(
            column(),
            nodes={"base": (0, 0), "top": (L * c, L * s)},
            members={"column": SectionBeam("base", "top", PLATE, ElasticPlastic(E, 250, 4000))},
            loads=[
                Force("top", Fx=-50_000 * c, Fy=-50_000 * s),
                UniformLoad("column", -q * s, q * c),
            ],
            outputs={"delta": uy("top") * c - ux("top") * s, "theta": rz("top")},
        )
        end = simulate(model, [drive(40), drive(-10)], refinement=0).ends[2]
        return end[q], end["theta"]

    assert tip(degrees) == pytest.approx(tip(0), rel=1e-8)
