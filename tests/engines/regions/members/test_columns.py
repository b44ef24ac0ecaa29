"""Members whose axial force acts on the deflection."""

from functools import cache

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symplast as sp
from symplast.export.python import Emitted
from tests.benchmarks.regions import column as column_cycle
from tests.engines.regions.members import arrangements as columns
from tests.engines.regions.members.lines import (
    SOLVER,
    A,
    P,
    V,
    W,
    alpha,
    d,
    e,
    gap_to_solver,
    l,
    push,
    u1,
    unfolded,
)

EI, M_Y, SQUASH, LENGTH, FORCE = 1.08e11, 4.5e6, 150_000, 1000, 30_000  # at the sample
K = LENGTH * np.sqrt(FORCE / EI)


@cache
def pushed(side=-1):
    return sp.derive(columns.cantilever_column(push(1), force=side * P))


@pytest.mark.parametrize(("side", "tangent"), [(-1, np.tan), (1, np.tanh)])
def test_first_yield_has_the_moment_of_the_axial_force(side, tangent):
    state = pushed(side).first_yield
    load = M_Y * (1 - FORCE / SQUASH) * K / (LENGTH * tangent(K))
    deflection = load * LENGTH * abs(tangent(K) - K) / (FORCE * K)
    found = [float(sp.value(pushed(side), state[name])) for name in (W, "v")]
    assert found == pytest.approx([load, deflection], rel=1e-13)


def test_an_eccentric_column_first_yields_by_the_secant_formula():
    result = sp.derive(columns.eccentric_column(push(0.5)))
    load = float(sp.value(result, result.first_yield[W]))
    moment = load * 10 / np.cos(LENGTH * np.sqrt(load / EI))
    assert load / SQUASH + moment / M_Y == pytest.approx(1, rel=1e-13)
    assert gap_to_solver(result) < SOLVER


def test_the_peak_is_the_top_of_the_curve_and_the_branch_falls_beyond_it():
    result = sp.derive(columns.cantilever_column(push(4), sample={alpha: 0.02}))
    load, at = (float(sp.value(result, result.peak[name])) for name in (W, "v"))
    curve = Emitted(result)("leg_1", np.array([0.99 * at, at, 1.01 * at, 80]), at={})["W"]
    assert curve[1] == pytest.approx(load, rel=1e-12)
    assert curve[0] < load > curve[2] > curve[3]


def test_no_peak_is_given_for_a_leg_that_stops_before_it():
    result = sp.derive(columns.cantilever_column(push(2), sample={alpha: 0.01}))
    before = 0.98 * float(sp.value(result, result.peak["v"])) / 2
    peaks = Emitted(result)("results", at={u1.name: np.array([20, before])})["peak"]["W"]
    assert np.isnan(peaks).tolist() == [False, True]


def test_no_peak_is_given_where_an_endless_curve_has_none():
    emitted = Emitted(sp.derive(columns.cantilever_column([sp.Rise("v", by=W)])))
    peaks = emitted("results", at={"A": np.array([600, 2200])})["peak"]["W"]
    assert np.isnan(peaks).tolist() == [False, True]


@pytest.mark.parametrize(
    "model",
    [
        columns.eccentric_strut(push(0.4)),
        columns.eccentric_column(push(1.5), sample={alpha: 0.01, l: 700, e: 3}),
    ],
    ids=["after a broad peak", "after a very narrow one"],
)
def test_a_load_that_falls_below_its_value_at_first_yield(model):
    result = sp.derive(model)
    assert sp.evaluate(result)["W"] < sp.value(result, result.first_yield[W])
    assert gap_to_solver(result) < SOLVER


def test_a_nearly_perfect_strut_stays_below_eulers_load():
    """Its first yield has a pole just behind it, and another branch lies beyond that."""
    result = sp.derive(columns.eccentric_strut(push(3), sample={e: 0.01, l: 4000}))
    peak = Emitted(result)("results", at={})["peak"]["W"]
    assert 0.999 < peak / (np.pi**2 * EI / 4000**2) < 1
    assert gap_to_solver(result) < SOLVER


def test_an_eccentric_strut_without_end():
    model = columns.eccentric_strut([sp.Rise("v", by=W)], sample={alpha: 0.1, l: 1300, e: 100})
    assert gap_to_solver(sp.derive(model)) < SOLVER


def test_a_beam_column_is_two_cantilevers():
    whole = sp.derive(columns.beam_column(push(1), sample={l: 2000}))
    assert sp.evaluate(whole)["W"] == pytest.approx(2 * sp.evaluate(pushed())["W"], rel=1e-13)


@pytest.mark.parametrize("force", [1e-3, 1e-9])
def test_the_formulas_keep_their_digits_as_the_axial_force_vanishes(force):
    """Both flanges must yield, as they do at once without an axial force."""
    column = Emitted(sp.derive(columns.cantilever_column(push(2), sample={P: 3000})))
    beam, v = Emitted(sp.derive(columns.cantilever(push(2)))), np.array([5.0, 25, 40])
    found = column("leg_1", v, at={P.name: force})["W"]
    assert found == pytest.approx(beam("leg_1", v, at={})["W"], rel=1e-12 + force / 1e4)


def test_the_formulas_tend_to_the_mechanism_as_the_hardening_vanishes():
    loads = Emitted(pushed())("leg_1", 20.0, at={alpha.name: np.array([1e-6, 1e-10])})["W"]
    mechanism = (M_Y * (1 - FORCE / SQUASH) - FORCE * 20) / LENGTH
    gaps = loads / mechanism - 1
    assert gaps[0] / gaps[1] == pytest.approx(100, rel=0.01)  # as the square root


def test_a_cycle_has_numbers_right_up_to_the_ends_of_its_stages():
    result = sp.derive(column_cycle())
    emitted, shares = Emitted(result), np.array([1e-9, 1e-4, 1 - 1e-4, 1 - 1e-9])
    borders = emitted("borders", 3, at={})
    loads = emitted("leg_3", borders[:-1, None] + np.diff(borders)[:, None] * shares, at={})["q"]
    assert loads[1:, 0] == pytest.approx(loads[:-1, -1], rel=1e-7)
    assert np.isfinite(loads).all()
    assert gap_to_solver(result) < SOLVER


def test_the_axial_force_is_given_where_it_is_zero_too():
    result = sp.derive(columns.changing_column([*push(0.5), sp.Leg({V: P})]))
    forces = [unfolded(result, stage.formulas.forces["N(AB)"]) for stage in result.stages[:2]]
    assert forces == [0, -V]


@pytest.mark.parametrize(("target", "side"), [(2, 1), (0.4, -1)])
def test_a_deflection_is_driven_by_an_axial_force_that_starts_at_zero(target, side):
    result = sp.derive(columns.changing_column([sp.Leg({W: 3000}), *push(target, by=V)]))
    assert side * sp.evaluate(result, leg=2)["V"] > 0
    assert gap_to_solver(result) < SOLVER


def test_the_axial_force_changes_while_a_flange_yields_in_reverse():
    """The wave number sets off from that of the past, so the constants start out infinite."""
    history = [sp.Leg({V: P}), *push(6, 2.5), sp.Leg({V: 1.1 * P, "v": 2.5 * u1}, by=W)]
    sample = {A: 100, d: 100, P: 7500, alpha: 0.02}
    assert gap_to_solver(sp.derive(columns.changing_column(history, sample=sample))) < SOLVER


def test_an_axial_force_that_changes_sign_between_legs():
    history = [sp.Leg({V: P}), *push(1), sp.Leg({W: 0}), sp.Leg({V: -P}), *push(-0.5)]
    result = sp.derive(columns.changing_column(history))
    assert any("the axial force is zero" in stage.event for stage in result.stages)
    assert gap_to_solver(result) < SOLVER


@pytest.mark.parametrize(
    ("column", "more"),
    [
        (columns.beam_column, {"force": P}),
        (columns.beam_column_uniform, {}),
        (columns.fixed_column, {"law": "perfect"}),
    ],
)
def test_against_the_solver(column, more):
    assert gap_to_solver(sp.derive(column(push(0.4), **more))) < SOLVER


@settings(max_examples=3, derandomize=True, deadline=None, database=None)
@given(
    force=st.integers(-6, 6).filter(bool),
    hardening=st.integers(2, 30),
    targets=st.tuples(st.integers(8, 25), st.integers(-15, 5)),
)
def test_random_reversals(force, hardening, targets):
    sample = {P: 10_000 * force, alpha: sympy.Rational(hardening, 100)}
    history = push(*(sympy.Rational(k, 10) for k in targets))
    assert gap_to_solver(sp.derive(columns.cantilever_column(history, sample=sample))) < SOLVER
