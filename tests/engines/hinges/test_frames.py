"""Beams and frames whose hinges stay where they form."""

from sympy import Rational, cos, sin, sqrt, symbols

from symplast import (
    Beam,
    Force,
    Leg,
    M,
    Model,
    N,
    Rise,
    Rx,
    Settlement,
    UniformLoad,
    derive,
    ux,
    uy,
    verify,
)
from symplast.algebra.printing import as_text
from tests.structures import (
    EI,
    H,
    M_b,
    M_c,
    M_p,
    W,
    a,
    beam,
    beta,
    conditions,
    events,
    frame,
    h,
    l,
    same,
    w,
)

s, theta, v_1, W_1 = symbols("s theta v_1 W_1")
PROPPED = {"A": "fixed", "C": "roller"}
AT_B = [Force("B", Fy=-W)]


def test_the_condition_of_a_propped_cantilever_is_solved_for_the_loads_place():
    model = beam([a, l - a], PROPPED, AT_B, [Rise(W)], {a: 2})
    near, far = derive(model), derive(model.with_sample({a: 3}))
    assert as_text(near.collapse[W]) == as_text(far.collapse[W]) == "M_p*(2*l - a)/(a*(l - a))"
    assert conditions(near) == {"a <= (2 - sqrt(2))*l"}
    assert conditions(far) == {"a >= (2 - sqrt(2))*l", "a < l"}


def test_a_hinge_forms_inside_a_member():
    result = derive(beam([l], {"A": "fixed", "B": "roller"}, [UniformLoad("AB", qy=-w)], [Rise(w)]))
    assert same(result, result.collapse[w], (6 + 4 * sqrt(2)) * M_p / l**2)
    assert same(result, result.collapse.positions["x(AB)"], (2 - sqrt(2)) * l)


def test_the_portal_has_few_conditions_and_the_combined_mechanism():
    result = derive(frame())
    assert same(result, result.collapse[W], (4 * M_c + 2 * M_b) / (l + beta * h))
    assert len(result.conditions) <= 5
    assert "M_b >= M_c" in conditions(result)


def test_a_partial_mechanism_is_collapse():
    result = derive(frame().with_sample({beta: 0.05}))
    assert same(result, result.collapse[W], 2 * (M_b + M_c) / l)
    assert not any("n0_" in key for key in result.collapse.plastic)


def test_a_hinge_closes_under_a_rising_load():
    # A settlement opens a sagging hinge over the support, and the load then closes it.
    loads = [Settlement("C", uy=-s), Force("B", Fy=-W), Force("D", Fy=-W)]
    supports = {"A": "pinned", "C": "roller", "E": "roller"}
    result = derive(beam([l / 2] * 4, supports, loads, [Rise(W)], {s: 0.1}))
    opened = result.ends[0].plastic["theta_p(BC, C, CD)"]
    assert same(result, opened, 2 * s / l - 2 * M_p * l / (3 * EI))
    assert result.stages[2].formulas.plastic["theta_p(BC, C, CD)"] == opened
    assert result.collapse[W] == 6 * M_p / l


def test_an_event_reports_the_hinge_that_it_closes():
    girders = {
        "g1_1": Beam("n1_0", "n1_1", EI / 4, M_b),
        "g1_2": Beam("n1_1", "n1_2", EI / 4, M_b),
    }
    result = derive(frame(members=frame().members | girders).with_sample({beta: 0.25, M_b: 201}))
    assert events(result)[3] == "a hinge forms at n0_0; the hinge at n1_0 in c1_0 closes"
    assert verify(result, points=2).ok


def test_a_target_that_is_the_collapse_load_reaches_it():
    result = derive(beam([l / 2, l / 2], PROPPED, AT_B, [Leg({W: 6 * M_p / l}), Leg({W: 0})]))
    assert result.collapse["v"] == M_p * l**2 / (16 * EI)
    assert result.residual.forces["M(AB, A)"] == M_p / 8
    assert result.conditions == ()


def test_a_driven_rise_goes_on_along_the_plateau():
    result = derive(beam([l / 2, l / 2], PROPPED, AT_B, [Rise("v", by=W)]))
    plateau = result.stages[-1]
    assert (plateau.end, plateau.formulas[W]) == (None, 6 * M_p / l)
    assert plateau.start == result.collapse["v"]


def test_spans_that_collapse_together_move_together():
    supports = {"A": "pinned", "C": "roller", "E": "roller"}
    loads, outputs = [Force(n, Fy=-W) for n in "BD"], {"v": -uy("B"), "other": -uy("D")}
    model = beam([l / 2] * 4, supports, loads, [Leg({"v": v_1}, by=W)], {v_1: 1}, outputs=outputs)
    assert derive(model).ends[1]["other"] == v_1


def test_an_output_is_held_while_a_load_rises():
    loads = [Force("n1_0", Fx=H), Force("n1_1", Fy=-W)]
    result = derive(frame(loads=loads, history=[Leg({W: "rise", "u": 0}, by=H)]))
    assert same(result, result.collapse[W], 2 * (M_b + M_c) / l)
    assert result.collapse[H] == 0


def test_several_loads_move_in_proportion_and_a_leg_may_stand_still():
    loads = [*AT_B, Force("C", Mz=H)]
    history = [Leg({W: 0, H: 0}), Leg({H: M_p / 5, W: M_p / l})]
    still, moving = derive(beam([l / 2, l / 2], PROPPED, loads, history)).stages
    assert still.start == still.end
    assert (moving.argument, moving.formulas[W]) == ("H", 5 * H / l)


def test_a_pitched_roof_of_any_angle():
    across, up = l * cos(theta), l * sin(theta)
    nodes = {
        "A": (0, 0),
        "B": (0, h),
        "C": (across, h + up),
        "D": (2 * across, h),
        "F": (2 * across, 0),
    }
    model = Model(
        nodes=nodes,
        members={i + j: Beam(i, j, EI, M_p) for i, j in ("AB", "BC", "CD", "DF")},
        supports={"A": "pinned", "F": "pinned"},
        loads=[Force("C", Fy=-W)],
        outputs={"u": ux("B"), "thrust": Rx("A")},
        sample={l: 5, h: 3, theta: Rational(3, 10), EI: 20_000, M_p: 100},
    )
    result = derive(model, [Rise(W)])
    assert result.collapse["thrust"] == M_p / h
    assert same(result, result.collapse[W], 2 * M_p * (2 * h + up) / (h * across))


def test_an_axial_force_that_no_stiffness_could_change_is_given():
    outputs = {"n": N("AB"), "size": sqrt(M("AB", "A") ** 2 + M("AB", "B") ** 2)}
    model = beam([l / 2, l / 2], {"A": "fixed", "C": "fixed"}, AT_B, [Rise(W)], outputs=outputs)
    result = derive(model)
    assert result.collapse["n"] == 0
    assert same(result, result.collapse["size"], sqrt(2) * M_p)
