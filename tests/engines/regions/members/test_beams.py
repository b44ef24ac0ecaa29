"""Beams in first order: against results worked by hand, the hinge engine and the solver."""

from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import S

import symplast as sp
from symplast.derivation import Root
from symplast.export.python import Emitted
from tests.engines.regions.members import arrangements as beams
from tests.engines.regions.members.arrangements import RISE
from tests.engines.regions.members.lines import (
    SOLVER,
    A,
    E,
    W,
    a,
    alpha,
    b,
    d,
    gap_to_solver,
    l,
    push,
    sy,
    u1,
    unfolded,
)

M_Y, EI = A * d * sy / 2, E * A * d**2 / 4  # of the sandwich


def equal(derivation, found, wanted):
    return sympy.simplify(unfolded(derivation, found) - wanted) == 0


@pytest.mark.parametrize(
    ("beam", "load"),
    [
        (beams.cantilever_uniform, 2 / l),
        (beams.simple_point, l / (a * (l - a))),
        (beams.four_point, 1 / a),
        (beams.overhang, 1 / (l - a)),
        (beams.propped_point, 16 / (3 * l)),
        (beams.fixed_uniform, 12 / l),
        (beams.two_spans, 64 / (13 * l)),
    ],
)
def test_first_yield_is_that_of_elastic_theory(beam, load):
    result = sp.derive(beam(RISE, "sandwich", "perfect"))
    assert equal(result, result.first_yield[W], load * M_Y)


@pytest.mark.parametrize("beam", [beams.propped_point, beams.fixed_off_centre, beams.two_spans])
def test_flanges_without_hardening_give_the_formulas_of_plastic_hinges(beam):
    model = beam(RISE, "sandwich", "perfect")
    members = {k: sp.Beam(m.first, m.second, EI, M_Y) for k, m in model.members.items()}
    spread, hinged = sp.derive(model), sp.derive(replace(model, members=members))
    assert len(spread.stages) == len(hinged.stages)
    for name in (W, "v"):
        assert equal(spread, spread.collapse[name], unfolded(hinged, hinged.collapse[name]))


def test_a_hardening_cantilever_by_the_moment_area_method():
    result = sp.derive(beams.cantilever(RISE))
    x = sympy.Symbol("x")
    plastic = sympy.integrate((1 / alpha - 1) * (W * x - M_Y) * x, (x, M_Y / W, l))
    assert result.stages[1].variable == W
    assert equal(result, result.stages[1].formulas["v"], (W * l**3 / 3 + plastic) / EI)
    assert equal(result, result.stages[1].zones[0].end, 1 - M_Y / (W * l))
    assert result.conditions == (alpha < 1,)


def test_a_rectangle_under_a_constant_moment_never_reaches_its_plastic_moment():
    result = sp.derive(beams.cantilever_moment(RISE, "rectangle", "perfect"))
    assert equal(result, result.collapse[W], b * d**2 * sy / (4 * l))
    assert result.collapse["v"] == sympy.oo
    curvature = 2 * 250 / (200_000 * 60) / np.sqrt(3 - 2 * 1.4)
    assert sp.evaluate(result, 1, (W, 1.4 * 3000))["v"] == pytest.approx(curvature * 1000**2 / 2)


def test_an_indeterminate_beam_is_parametric_with_a_side_equation():
    result = sp.derive(beams.propped_point(push(1)))
    last = result.stages[-1]
    assert [zone.state.endswith("elastic") for zone in last.zones] == [0, 1, 0, 0, 1]
    sides = [e for e in result.where if isinstance(e, Root) and e.equation.has(last.variable)]
    assert len(sides) == 1
    assert gap_to_solver(result) < SOLVER


@pytest.mark.parametrize("up", [1, -1])
def test_the_load_on_a_driven_rigid_beam_jumps_before_it_moves(up):
    model = beams.cantilever(push(1, -1), law="rigid hardening", outputs={"v": up * sp.uy("B")})
    result = sp.derive(model)
    assert equal(result, result.first_yield[W], -up * M_Y / l)
    assert [stage.formulas["v"].has(stage.variable) for stage in result.stages] == [0, 1, 0, 1]
    assert sp.verify(result, points=0).ok


def test_a_driven_rigid_beam_without_hardening_moves_at_its_collapse_load():
    result = sp.derive(beams.simple_point(push(1), law="rigid"))
    assert equal(result, result.collapse[W], M_Y * l / (a * (l - a)))
    assert sp.verify(result, points=0).ok


def test_symmetry_leaves_a_built_in_beam_with_one_border():
    stage = sp.derive(beams.fixed_uniform(push(0.1))).stages[1]
    assert [zone.end for zone in stage.zones] == [stage.variable, S.Half, 1 - stage.variable, 1]
    assert [x.name for x in stage.formulas["v"].free_symbols if "_2" in x.name] == ["lambda_2a"]


def test_a_reversal_follows_the_first_curve_at_twice_its_size():
    emitted = Emitted(sp.derive(beams.simple_point(push(1, -1), "rectangle", "kinematic")))
    v = np.linspace(0, 20, 9)
    first, back = emitted("leg_1", v, at={})["W"], emitted("leg_2", 20 - 2 * v, at={})["W"]
    assert back == pytest.approx(first[-1] - 2 * first, rel=1e-11, abs=1e-7)


def test_unloading_leaves_moments_in_equilibrium_with_no_load():
    result = sp.derive(beams.propped_point([*push(0.3), sp.Leg({W: 0})]))
    left = {key: float(sp.value(result, x)) for key, x in result.residual.forces.items()}
    assert left["M(AB, A)"] > 1000
    assert left["M(AB, B)"] == pytest.approx(left["M(AB, A)"] / 2)


def test_the_fields_meet_the_supports_and_join_at_the_borders():
    emitted = Emitted(sp.derive(beams.cantilever_uniform(push(1), "rectangle", "kinematic")))
    (border,) = {float(z["end"]) for z in emitted.zones(1, 18.0, {}) if 0 < z["end"] < 1}
    x = np.array([0, border - 1e-9, border + 1e-9, 1])
    fields = emitted.fields(1, 18.0, x, {})
    assert fields["deflection"][[0, 3]] == pytest.approx([0, -18], abs=1e-9)
    assert fields["moment"][[1, 3]] == pytest.approx([-3e6, 0], abs=0.1)
    for name in ("deflection", "slope", "curvature"):
        assert fields[name][1] == pytest.approx(fields[name][2], rel=1e-6)


def test_the_way_in_which_a_member_is_drawn_does_not_matter():
    model = beams.cantilever(push(1), "rectangle", "kinematic")
    upright = replace(
        model,
        nodes={"A": (0, 0), "B": (0, l)},
        members={"BA": replace(model.members["AB"], first="B", second="A")},
        loads=[sp.Force("B", Fx=W)],
        outputs={"v": sp.ux("B")},
    )
    first, second = (sp.evaluate(sp.derive(each))["W"] for each in (model, upright))
    assert first == pytest.approx(second, rel=1e-13)


def test_a_target_beyond_the_conditions_gives_no_number():
    emitted = Emitted(sp.derive(beams.propped_point(push(0.11))))
    loads = emitted("results", at={u1.name: np.array([10.0, 20.0, 200.0])})["end_1"]["W"]
    assert np.isnan(loads).tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("beam", "history", "section", "law"),
    [
        (beams.cantilever_uniform, RISE, "sandwich", "kinematic"),
        (beams.fixed_point, push(0.5), "sandwich", "kinematic"),
        (beams.fixed_uniform, push(0.2), "sandwich", "kinematic"),
        (beams.simple_couple, push(0.3), "sandwich", "multilinear"),
        (beams.four_point, push(0.4, 0), "I", "perfect"),
        (beams.cantilever, push(1.5, -1), "sandwich", "isotropic"),
        (beams.cantilever, push(1), "circle", "perfect"),
        (beams.cantilever, push(1), "rectangle", "power"),
        (beams.cantilever, push(1, 0), "sandwich", "ramberg"),
        (beams.simple_uniform, RISE, "sandwich", "rigid hardening"),
    ],
)
def test_against_the_solver(beam, history, section, law):
    assert gap_to_solver(sp.derive(beam(history, section, law))) < SOLVER


@settings(max_examples=6, derandomize=True, deadline=None, database=None)
@given(
    beam=st.sampled_from([beams.cantilever_uniform, beams.simple_point, beams.overhang]),
    section=st.sampled_from(["sandwich", "rectangle"]),
    targets=st.lists(st.integers(-20, 20).filter(bool), min_size=1, max_size=3, unique=True),
    hardening=st.integers(2, 40),
)
def test_random_histories_of_determinate_beams(beam, section, targets, hardening):
    history = push(*(sympy.Rational(k, 10) for k in targets))
    model = beam(history, section, sample={alpha: sympy.Rational(hardening, 100)})
    assert gap_to_solver(sp.derive(model)) < SOLVER
