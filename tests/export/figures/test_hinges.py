from dataclasses import replace

import numpy as np
import pytest
import sympy

from symplast import InputError, derive
from symplast.export import to_figure
from symplast.export.figures.track import Track
from symplast.export.figures.yielding import spells
from symplast.incremental import simulate
from symplast.model import Force, Leg, Model, RigidPlastic, Sandwich, SectionBeam, catalogue, uy


def numbers(figure):
    bold = (text for text in figure.axes[0].texts if text.get_fontweight() == "bold")
    return {text.get_text(): np.array(text.get_position()) for text in bold}


def strokes(figure, kind):
    lines = (line for line in figure.axes[0].lines if line.get_label().startswith(kind))
    return {line.get_label().split()[1]: line.get_xydata() for line in lines}


def test_the_portals_hinges_are_numbered_as_the_solver_finds_them(derived):
    portal = derived("portal_frame")
    order = {}
    for point in simulate(portal.model, steps=50).points:
        for name, node, strength in [("AB", "A", 100), ("AB", "B", 100), ("BC", "C", 160)] + [
            ("DE", node, 100) for node in "DE"
        ]:
            if abs(point.forces[f"M({name}, {node})"]) > strength - 1e-6:
                order.setdefault(node, str(len(order) + 1))
    figure = to_figure(portal, kind="hinges")
    members = strokes(figure, "member").items()
    nodes = {node: end for name, ends in members for node, end in zip(name, ends, strict=True)}
    nearest = {
        min(nodes, key=lambda node: np.hypot(*(nodes[node] - place))): text
        for text, place in numbers(figure).items()
    }
    assert len(order) == 4
    assert nearest == order
    # The hinge at the knee lies in the weaker member.
    knee = next(x for x in spells(Track(portal)) if x.node == "D")
    assert (knee.member, knee.shared) == ("DE", False)


@pytest.mark.parametrize("name", ["nakamura_three_bar", "nakamura_eight_bar_alternating"])
def test_a_bar_is_marked_in_the_stages_and_the_sense_in_which_the_solver_lets_it_flow(
    derived, name
):
    track = Track(derived(name))
    at = {leg: [x for s in own for x in s.argument[[20, 60]]] for leg, own in track.legs.items()}
    points = [p for own in simulate(track.model, at=at).at.values() for p in own]
    flowing = {
        (k, key, np.sign(change))
        for k, (early, late) in enumerate(zip(points[::2], points[1::2], strict=True), 1)
        for key in late.plastic
        if abs(change := late.plastic[key] - early.plastic[key]) > 1e-9
    }
    marked = {
        (k, f"epsilon_p({spell.member})", spell.sense)
        for spell in spells(track)
        for k in range(spell.first + 1, (spell.last or len(track.stretches)) + 1)
    }
    assert len(flowing) == 3
    assert marked == flowing


def test_a_hinge_travels_from_the_elastic_peak_to_its_place_at_collapse(derived):
    derivation = derived("travelling_hinge")
    figure = to_figure(derivation, kind="hinges")
    (left, _), (right, _) = strokes(figure, "member")["loaded"]
    rest = strokes(figure, "rest")["loaded"][0, 0]
    assert (rest - left) / (right - left) == pytest.approx(np.sqrt(2) - 1)
    assert spells(Track(derivation))[0].path[0] == pytest.approx(7 / 16)
    assert np.diff(strokes(figure, "travel")["loaded"][:, 0]) < 0


def test_the_hinge_of_a_real_section_closes_and_forms_again_the_other_way():
    W = sympy.Symbol("W")
    model = Model(
        nodes={"A": (0, 0), "B": (1, 0)},
        members={"AB": SectionBeam("A", "B", Sandwich(2, 1), RigidPlastic(1))},
        supports={"A": "fixed"},
        loads=[Force("B", Fy=-W)],
        outputs={"v": -uy("B")},
        sample={},
        history=[Leg({"v": 1}, by=W), Leg({"v": -1}, by=W)],
    )
    assert list(numbers(to_figure(derive(model), kind="hinges"))) == ["1− (2) 3+"]


def test_bars_of_a_curved_law_are_read_from_the_events(derived):
    found = spells(Track(derived("three_bar_truss_power_law")))
    expected = [("middle", 1, 1, None), ("left", 1, 2, None), ("right", 1, 2, None)]
    assert [(x.member, x.sense, x.first, x.last) for x in found] == expected


def test_an_elastic_history_has_no_such_figure():
    model = replace(catalogue()["two_bar_truss"], history=[Leg({"W": 1})], published=())
    with pytest.raises(InputError, match="no hinge forms"):
        to_figure(derive(model), kind="hinges")
