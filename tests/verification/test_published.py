"""The derivation here is written out, so that these tests judge the comparison and no engine."""

import math
from dataclasses import replace

import pytest
import sympy

from symplast.derivation import Abbreviation, Derivation, Stage, State
from symplast.model import Beam, Force, Leg, Model, Published, Rise, uy
from symplast.verification.published import compare_published

l, EI, M_p, W_1, W, v, f = sympy.symbols("l EI M_p W_1 W v f")
CANTILEVER = Model(
    nodes={"wall": (0, 0), "tip": (l, 0)},
    supports={"wall": "fixed"},
    members={"arm": Beam("wall", "tip", EI, M_p)},
    loads=[Force("tip", Fy=-W)],
    outputs={"v": -uy("tip")},
    sample={l: 2, EI: 100, M_p: 6, W_1: 2},
    history=[Leg({W: W_1}), Rise(W)],
)


def state(load):
    return State({"W": load, "v": f * load})


def compare(quantity, printed, conditions=(M_p / l > W_1,), **details):
    entry = Published("the value", quantity, printed, reference="eq. 5", **details)
    derivation = Derivation(
        model=replace(CANTILEVER, published=[entry]),
        sample=CANTILEVER.sample,
        load_variables=("W",),
        outputs=("v",),
        where=(Abbreviation(f, l**3 / (3 * EI)),),
        conditions=conditions,
        stages=(
            Stage(1, "W", W, sympy.S.Zero, W_1, 1, "the leg ends", state(W)),
            Stage(2, "W", W, W_1, M_p / l, 1, "collapse", state(W)),
        ),
        results={"collapse": state(M_p / l)},
        ends={1: state(W_1)},
    )
    (comparison,) = compare_published(derivation)
    return comparison


def test_a_formula_in_a_named_state():
    comparison = compare(v, M_p * l**2 / (3 * EI), state="collapse")
    assert (comparison.what, comparison.reference) == ("the value", "eq. 5")
    assert (comparison.ok, comparison.misprint, comparison.note) == (True, False, "")
    assert comparison.printed == comparison.derived == 0.08


def test_a_wrong_coefficient_fails():
    comparison = compare(W, 1.000001 * M_p / l, state="collapse")
    assert not comparison.ok
    assert (comparison.printed, comparison.derived) == (3.000003, 3)


@pytest.mark.parametrize("coincidence", [3, M_p / 2, M_p / W_1, 2 * M_p / l**2])
def test_a_formula_that_is_right_at_the_sample_alone_fails(coincidence):
    comparison = compare(W, coincidence, state="collapse")
    assert comparison.printed == comparison.derived
    assert not comparison.ok
    assert "not as a formula" in comparison.note


def test_the_end_of_a_leg_and_a_point_within_one():
    assert compare(v, W_1 * l**3 / (3 * EI), leg=1).ok
    assert compare(W, M_p / l, leg=2).ok
    assert compare(W, 3 * EI / (100 * l**2), leg=1, at=("v", l / 100)).ok
    assert not compare(W, 1.5 * EI / (100 * l), leg=1, at=("v", l / 100)).ok


def test_a_rounded_number_is_held_to_its_tolerance():
    assert compare(v, 0.0533, leg=1, tolerance=1e-3).ok
    assert not compare(v, 0.0533, leg=1, tolerance=5e-4).ok


def test_a_rounded_formula_moves_only_the_parameters_that_it_names():
    assert compare(v, 0.02667 * W_1, leg=1, tolerance=2e-4).ok
    assert not compare(v, 0.02667 * l, leg=1, tolerance=2e-4).ok


def test_a_misprint_must_differ_and_its_correction_agree():
    misprint = compare(W, M_p * l, corrected=M_p / l, state="collapse", note="Inverted.")
    assert (misprint.ok, misprint.misprint, misprint.note) == (True, True, "Inverted.")
    assert (misprint.printed, misprint.derived) == (12, 3)
    assert not compare(W, M_p * l, corrected=M_p / (2 * l), state="collapse").ok
    assert not compare(W, M_p / l, corrected=M_p / l, state="collapse").ok


@pytest.mark.parametrize("point", [{"state": "residual"}, {"leg": 1, "at": ("W", 50)}])
def test_a_point_that_is_not_reached_fails(point):
    comparison = compare(W, 0, **point)
    assert not comparison.ok
    assert math.isnan(comparison.derived)
    assert "does not reach" in comparison.note


def test_neighbours_keep_to_the_conditions():
    while_longer = M_p / (2 + abs(l - 2))
    assert compare(W, while_longer, conditions=(l >= 2,), state="collapse").ok
    assert not compare(W, while_longer, conditions=(l <= 2,), state="collapse").ok


def test_neighbours_keep_to_a_special_case():
    special = (sympy.Eq(W_1, l),)
    comparison = compare(W, M_p / W_1, conditions=special, state="collapse")
    assert (comparison.ok, comparison.note) == (True, "")
    assert not compare(W, M_p / 2, conditions=special, state="collapse").ok


def test_says_so_if_the_conditions_leave_no_room():
    comparison = compare(W, M_p / l, conditions=(l >= 2, l <= 2), state="collapse")
    assert comparison.note == "Compared at the sample only."
