"""The check of a design fails each kind of wrong one."""

from dataclasses import replace

import pytest

from symplast import State, derive, verify
from tests.engines.direct.design.structures import H, V, X, Y, h, l, portal


@pytest.fixture(scope="module")
def design():
    return derive(portal())


def failed(derivation, points=0):
    return {failure.where for failure in verify(derivation, points=points).failures}


def with_sizes(derivation, beam, columns):
    sizes = {"M_b": beam, "M_c": columns, "weight": l * beam + 2 * h * columns}
    return replace(derivation, results={"design": State(sizes)})


def test_a_design_that_is_too_weak_collapses_early(design):
    sizes = design.results["design"]
    weak = with_sizes(design, sizes["M_b"] * 999_999 / 10**6, sizes["M_c"])
    assert "design, pushover" in failed(weak)


def test_a_wrong_sum_fails(design):
    sizes = dict(design.results["design"])
    wrong = State(sizes | {"weight": 2 * sizes["weight"]})
    assert failed(replace(design, results={"design": wrong})) == {"design, least weight"}


def test_a_safe_design_with_nothing_to_spare_fails_if_another_is_lighter(design):
    # The design for squat frames. Its forces are admissible here too, and it is just at collapse.
    squat = derive(portal(h=2))
    heavier = replace(squat, conditions=(), sample=design.sample, model=design.model)
    assert "design, least weight" in (failures := failed(heavier))
    assert failures.isdisjoint({"design, pushover", "design, admissible forces"})


def test_a_design_without_a_mechanism_is_not_proved(design):
    finding = replace(design.findings["design"], mechanisms={})
    assert failed(replace(design, findings={"design": finding})) == {"design, least weight"}


@pytest.mark.parametrize("dropped", range(3))
def test_a_dropped_condition_fails(design, dropped):
    kept = design.conditions[:dropped] + design.conditions[dropped + 1 :]
    assert failed(replace(design, conditions=kept), points=4)


def test_a_case_that_does_not_govern_must_be_carried_too():
    mild = derive(portal(cases=[{X: H, Y: V}, {X: -H}]))
    assert not failed(mild)
    severe = portal(cases=[{X: H, Y: V}, {X: -3 * H}])
    (failure, *_) = verify(replace(mild, model=severe), points=0).failures
    assert str(failure).endswith("times the loads in case 2")
