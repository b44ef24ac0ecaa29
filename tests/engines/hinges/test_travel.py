"""Hinges that travel with the peak of the moment."""

import pytest
from sympy import Rational, oo, sqrt, symbols

from symplast import (
    Beam,
    Force,
    Leg,
    Model,
    OutOfReach,
    Rise,
    UniformLoad,
    derive,
    evaluate,
    rz,
    ux,
    verify,
)
from symplast.derivation import Root
from tests.structures import EI, H, M_p, a, beam, conditions, events, l, same, w

w_1 = symbols("w_1")
END_SPAN = (6 + 4 * sqrt(2)) * M_p / l**2


def continuous(lengths, loaded, history=None, sample=()):
    supports = dict.fromkeys("ABCDEF"[: len(lengths) + 1], "roller") | {"A": "pinned"}
    loads = [UniformLoad(member, qy=-w) for member in loaded]
    return beam(lengths, supports, loads, history or [Rise(w)], sample)


def portal(loads, history, sample=(), supports="fixed"):
    return Model(
        nodes={"A": (0, 0), "B": (0, l), "C": (l, l), "D": (l, 0)},
        members={
            i + j: Beam(i, j, (4 if i == "B" else 1) * EI, M_p) for i, j in ("AB", "BC", "CD")
        },
        supports={"A": supports, "D": supports},
        loads=[UniformLoad("BC", qy=-w), *loads],
        outputs={"u": ux("B")},
        sample={l: 6, EI: 20_000, M_p: 100, **dict(sample)},
        history=history,
    )


def checked(model):
    result = derive(model)
    assert (verification := verify(result, points=2)).ok, verification
    return result


def test_the_hinge_travels_to_the_true_collapse_load():
    result = checked(continuous([l, l], ["AB"]))
    assert result.first_yield.positions["x(AB)"] == 7 * l / 16
    assert same(result, result.collapse[w], END_SPAN)
    assert result.conditions == ()
    # With the peak at M_p, statics gives the support moment at any load.
    moment = evaluate(result, 1, ("w", 11 * M_p / l**2))["M_B"]
    assert moment == pytest.approx(150 * (22**0.5 - 5.5), rel=1e-14)


def test_a_leg_that_ends_on_the_way_is_bounded_by_the_two_events():
    model = continuous([l, l], ["AB"], [Leg({w: w_1}), Leg({w: 0})], {w_1: 105})
    assert conditions(checked(model)) == {
        "w_1 >= 512*M_p/(49*l**2)",
        "w_1 <= 2*(3 + 2*sqrt(2))*M_p/l**2",
    }


def test_a_node_in_its_way_changes_nothing():
    supports = {"A": "pinned", "C": "roller", "D": "roller"}
    loads = [UniformLoad(member, qy=-w) for member in ("AB", "BC")]
    split = checked(beam([43 * l / 100, 57 * l / 100, l], supports, loads, [Rise(w)]))
    assert events(split)[1] == "the travelling hinge reaches B; the hinge at B moves into AB"
    assert split.collapse["theta"] == derive(continuous([l, l], ["AB"])).collapse["theta"]


def test_unequal_end_spans_travel_at_once():
    result = checked(continuous([l, l, a], ["AB", "CD"], sample={a: Rational(405, 100)}))
    assert len(result.stages[-1].formulas.positions) == 2
    assert same(result, result.collapse[w], END_SPAN * l**2 / a**2)


def test_an_event_without_a_closed_form_is_a_root_and_collapse_is_still_closed():
    result = checked(portal([Force("B", Fx=w * l / 20)], [Rise(w)]))
    assert result.stages[1].variable != w
    assert any(isinstance(entry, Root) for entry in result.where)
    assert result.collapse[w] == 16 * M_p / l**2


def test_a_hinge_at_rest_sets_off_when_the_frame_sways():
    result = checked(portal([Force("B", Fx=H)], [Leg({w: w_1}), Rise(H)], {w_1: 34}))
    # Virtual work on the combined mechanism, least where the hinge is 2*sqrt(M_p/w) from C.
    assert same(result, result.collapse[H], 2 * M_p / l + 2 * sqrt(M_p * w_1) - w_1 * l / 2)


def test_a_driven_output_ends_at_a_root():
    checked(continuous([l, l], ["AB"], [Leg({"theta": -a}, by=w), Leg({w: 0})], {a: 0.0125}))


def test_a_collapse_load_can_be_only_approached():
    # The line of thrust from A to D crosses the beam, and a hinge there would make a mechanism.
    model = Model(
        nodes={"A": (0, -2 * l), "B": (0, 0), "C": (l, 0), "D": (l, 3 * l)},
        members={"AB": Beam("A", "B", EI), "BC": Beam("B", "C", EI, M_p), "CD": Beam("C", "D", EI)},
        supports={"A": "pinned", "D": "pinned"},
        loads=[UniformLoad("BC", qy=-w)],
        outputs={"theta": rz("B")},
        sample={l: 4, EI: 20_000, M_p: 150},
        history=[Rise(w)],
    )
    result = checked(model)
    assert result.collapse[w] == 25 * M_p / (3 * l**2)
    assert result.collapse.positions["x(BC)"] == 2 * l / 5
    assert result.collapse["theta"] == -oo


def test_coupled_hinges_are_out_of_reach_and_the_stages_so_far_are_kept():
    model = continuous([3 * l, l, 3 * l, Rational(101, 100) * l, 4 * l], ["BC", "DE"])
    with pytest.raises(OutOfReach, match="travel at once") as error:
        derive(model)
    assert error.value.partial.first_yield is not None
    assert error.value.partial.unfinished == str(error.value)
