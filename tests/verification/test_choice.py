"""With its default number of points, verification finds each condition that is dropped."""

from dataclasses import replace

import pytest
import sympy

from symplast import derive
from symplast.model import Force, Leg, UniformLoad, catalogue
from symplast.verification import verify


def cycle():
    truss = catalogue()["three_bar_truss"]
    alpha, W_1, W_2 = sympy.symbols("alpha W_1 W_2")
    members = {
        name: replace(bar, material=replace(bar.material, Et=alpha * bar.material.E))
        for name, bar in truss.members.items()
    }
    sample = {**truss.sample, alpha: 0.05, W_1: 70_000, W_2: 65_000}
    history = [Leg({"W": W_1}), Leg({"W": -W_2}), Leg({"W": 0})]
    return replace(truss, members=members, sample=sample, history=history, published=())


@pytest.mark.parametrize(
    "model",
    [
        catalogue()["propped_cantilever_point_load"],
        catalogue()["portal_frame"],
        cycle(),
    ],
    ids=["propped cantilever", "portal", "cycle"],
)
def test_each_dropped_condition_fails(model):
    derivation = derive(model)
    assert verify(derivation).ok
    # Beyond alpha = 1 there is no model to compare with.
    needed = [c for c in derivation.conditions if set(map(str, c.free_symbols)) != {"alpha"}]
    assert needed
    for dropped in needed:
        others = tuple(c for c in derivation.conditions if c is not dropped)
        assert not verify(replace(derivation, conditions=others)).ok, dropped


def test_the_tolerance_widens_only_once_a_hinge_travels():
    verification = verify(derive(catalogue()["travelling_hinge"]))
    tolerances = {row.where: row.tolerance for row in verification.table}
    assert verification.ok
    assert tolerances["stage 1"] == tolerances["first yield"] == 1e-9
    assert tolerances["stage 2"] == tolerances["collapse"] == 1e-6


def test_a_tie_between_two_strengths_leaves_the_split_of_a_hinge_open():
    verification = verify(derive(catalogue()["portal_frame"].with_sample({"M_b": 100})))
    assert verification.ok
    assert "border of a condition" in str(verification)


def test_a_collapse_load_that_is_only_approached():
    spans = catalogue()["travelling_hinge"]
    l, M_p, w = sympy.symbols("l M_p w")
    loads = [
        UniformLoad("loaded", qy=-7 * M_p / (2 * l**2)),
        Force(spans.members["loaded"].first, Mz=-w),
    ]
    derivation = derive(replace(spans, loads=loads, published=()))
    assert verify(derivation, points=2).ok
    limit = derivation.collapse
    for name, wrong in {"theta": -limit["theta"], "M_middle": 1.00001 * limit["M_middle"]}.items():
        state = replace(limit, quantities={**limit.quantities, name: wrong})
        results = {**derivation.results, "collapse": state}
        assert not verify(replace(derivation, results=results), points=0).ok
