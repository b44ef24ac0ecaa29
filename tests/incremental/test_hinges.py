from dataclasses import replace
from math import sqrt

import pytest
import sympy

from symplast.incremental import simulate
from symplast.model import (
    Beam,
    Force,
    Leg,
    Model,
    N,
    Rise,
    Rx,
    Ry,
    Settlement,
    Strain,
    UniformLoad,
    ux,
    uy,
)
from tests.incremental.textbook import EI, MP, W, beam, l, propped_cantilever, w

V, THETA = MP * l**2 / EI, MP * l / EI


def exactly(value):
    return pytest.approx(value, rel=1e-12, abs=1e-14)


def test_propped_cantilever():
    run = simulate(propped_cantilever(), [Rise(W), Leg({W: 0})])
    assert run.first_yield[W] == exactly(16 * MP / (3 * l))
    assert (run.collapse[W], run.collapse["v"]) == exactly((6 * MP / l, V / 16))
    assert run.collapse.plastic["theta_p(AB, A)"] == exactly(-THETA / 24)
    assert run.ends[2]["M_A"] == exactly(MP / 8)


@pytest.mark.parametrize(("ends", "sign"), [("BC", 1), ("CB", -1)])
def test_equal_ends_share_the_rotation_of_their_joint(ends, sign):
    model = propped_cantilever()
    model = replace(model, members={**model.members, "BC": Beam(*ends, EI, MP)})
    plastic = simulate(model, [Leg({"v": V / 16 + l / 100}, by=W)]).ends[1].plastic
    assert plastic == exactly(
        {
            "theta_p(AB)": 0,
            "theta_p(AB, A)": -THETA / 24 - 0.02,
            "theta_p(AB, B)": 0.02,
            "theta_p(AB, B, BC)": 0.04,
            "theta_p(BC)": 0,
            "theta_p(BC, B)": sign * 0.02,
            "theta_p(BC, B, AB)": sign * 0.04,
            "theta_p(BC, C)": 0,
        }
    )


def test_two_spans_that_collapse_together_move_together():
    supports = {"A": "pinned", "C": "roller", "E": "roller"}
    loads, outputs = [Force(n, Fy=-W) for n in "BD"], {"v": -uy("B"), "other": -uy("D")}
    model = beam([0, 0.5, 1, 1.5, 2], supports, loads, outputs)
    end = simulate(model, [Leg({"v": V}, by=W)]).ends[1]
    # The undriven span could stay still, but that takes more flow for the same work.
    assert (end[W], end["other"]) == exactly((6 * MP / l, V))
    model = replace(model, outputs={**outputs, "mean": -(uy("B") + uy("D")) / 2})
    end = simulate(model, [Leg({"mean": V}, by=W)]).ends[1]
    assert (end["v"], end["other"]) == exactly((V, V))


def test_a_whole_member_at_the_plastic_moment_turns_at_its_ends():
    loads = [Force(node, Fy=-W) for node in "BC"]
    model = beam([0, 1, 2, 3], {"A": "pinned", "D": "roller"}, loads, {"v": -uy("B") - uy("C")})
    run = simulate(model, [Leg({"v": 5 * V / 3 + l / 10}, by=W)])
    assert (run.collapse[W], run.collapse["v"]) == exactly((MP / l, 5 * V / 3))
    plastic = run.ends[1].plastic
    assert [plastic[f"theta_p({key})"] for key in ("BC", "BC, B", "CD, C")] == exactly(
        [0, 0.025, 0.025]
    )


def test_a_mechanism_inside_one_member():
    model = beam([0, 1], {"A": "fixed", "B": "fixed"}, [UniformLoad("AB", qy=-w)])
    run = simulate(model, [Rise(w)])
    assert (run.first_yield[w], run.collapse[w]) == exactly((12 * MP / l**2, 16 * MP / l**2))
    assert run.collapse.plastic["theta_p(AB, B)"] == exactly(-THETA / 6)


def test_the_last_hinge_forms_at_the_peak_of_the_moment():
    loads = [UniformLoad(name, qy=-w) for name in ("AB", "BC")]
    model = beam([0, 0.5, 1], {"A": "fixed", "C": "roller"}, loads, {"v": -uy("B")})
    collapse = simulate(model, [Rise(w)]).collapse
    assert collapse[w] == exactly((6 + 4 * sqrt(2)) * MP / l**2)
    assert collapse["v"] == exactly((3 + 10 * sqrt(2)) * V / 192)


def test_settlement_moves_first_yield_but_not_collapse():
    model = propped_cantilever()
    model = replace(model, loads=[*model.loads, Settlement("C", uy=-V / 6)])
    run = simulate(model, [Rise(W)], at={0: [0.5]})
    assert (run.at[0][0]["M_A"], run.ends[0]["M_A"]) == exactly((-MP / 4, -MP / 2))
    assert (run.first_yield[W], run.collapse[W]) == exactly((8 * MP / (3 * l), 6 * MP / l))


def test_an_inclined_beam_between_pins_splits_its_axial_load():
    model = Model(
        nodes={"A": (0, 0), "B": (4, 3)},
        members={"AB": Beam("A", "B", 1000, 50)},
        supports={"A": "pinned", "B": "pinned"},
        loads=[UniformLoad("AB", qx=w, qy=-3 * w)],
        outputs={"N": N("AB"), "Rx": Rx("A"), "Ry": Ry("B")},
        history=[Rise(w)],
    )
    expected = {"w": 16 / 3, "N": 0, "Rx": -40 / 3, "Ry": 40}
    assert simulate(model).collapse.quantities == exactly(expected)


def test_a_load_on_a_released_end_counts_once():
    model = Model(
        nodes={name: (i * l, 0) for i, name in enumerate("ABCD")},
        members={
            "AB": Beam("A", "B", EI, MP),
            "BC": Beam("B", "C", EI, MP, release=("C",)),
            "CD": Beam("C", "D", EI, release=("C",)),
        },
        supports={"A": "pinned", "B": "roller", "D": "roller"},
        loads=[Force("C", Fy=-W)],
        outputs={"R": Ry("B")},
        history=[Rise(W)],
    )
    collapse = simulate(model).collapse
    assert collapse.quantities == exactly({"W": MP / l, "R": 2 * MP / l})
    assert "M(BC, C)" not in collapse.forces


def portal(loads, EA=None):
    M_b = sympy.Symbol("M_b")
    return Model(
        nodes={"A": (0, 0), "B": (0, 4), "C": (3, 4), "D": (6, 4), "E": (6, 0)},
        members={name: Beam(*name, 20000, 100, EA=EA) for name in ("AB", "ED")}
        | {name: Beam(*name, 40000, M_b, EA=EA) for name in ("BC", "CD")},
        supports={"A": "fixed", "E": "fixed"},
        loads=loads,
        sample={M_b: 160},
        outputs={"u": ux("B"), "v": -uy("C")},
        history=[Rise(W)],
    )


@pytest.mark.parametrize("EA", [None, 10**6, 10**13])
def test_portal_collapses_by_the_least_of_its_mechanisms(EA):
    model = portal([Force("B", Fx=W / 2), Force("C", Fy=-W)], EA)
    assert simulate(model).collapse[W] == exactly((4 * 100 + 2 * 160) / (3 + 4 / 2))
    assert simulate(model.with_sample({"M_b": 900})).collapse[W] == exactly(4 * 100 / 2)


def test_strain_lengthens_a_member_that_cannot_stretch():
    model = portal([Strain("BC", W), Strain("CD", W)])
    assert simulate(model, [Leg({W: 0.001})]).ends[1]["u"] == exactly(-0.003)
