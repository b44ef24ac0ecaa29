from dataclasses import replace

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Integral, Rational, S, sin, sqrt, tan

from symplast.derivation import Abbreviation, CoupledRoot, Root, Stage, State, evaluate, value
from symplast.derivation.dependence import Dependence
from symplast.export.python.runtime.roots import _root
from tests.implicit import W, a, b, column, coupled, nested, one_leg, t, x

r, p, q = sympy.symbols("r p q")


@pytest.fixture(autouse=True)
def _sixty_digits():
    with mpmath.workdps(60):
        yield


def sides(at, a=2):
    first = mpmath.findroot(lambda r: r + r**3 - a * at, 1)
    return first, mpmath.findroot(lambda s: s * mpmath.cosh(s) - first, 1)


def test_a_root_reaches_its_symbol_through_later_entries():
    dependence = Dependence(nested().where)
    assert dependence.loop["t_1"] == ["r_1", "s_1", "w_1"]
    assert dependence.inputs["t_1"] == ["a", "b"]
    assert dependence.of(r) == {"r", "u", "a", "t"}
    names = [entry.symbol.name for entry in dependence.needed(sympy.Symbol("t_1"))]
    assert names == ["t_1", "r_1", "u_1", "s_1", "p_1", "w_1"]
    assert not dependence.varies("t_1", ["s_1", "t"])


@pytest.mark.parametrize("single", [True, False])
def test_an_event_whose_equation_needs_side_equations(single):
    end = mpmath.findroot(lambda at: sides(at, 3)[1] + at - 5, 4)
    assert abs(value(nested(single), sympy.Symbol("r_1"), {"a": 3}) - sides(end, 3)[0]) < 1e-39


def test_a_given_value_is_polished():
    case = nested()
    end = mpmath.findroot(lambda at: sides(at)[1] + at - 5, 4)
    where = [
        replace(e, value=sympy.Float(end, 40)) if e.symbol.name == "t_1" else e for e in case.where
    ]
    assert value(replace(case, where=tuple(where)), sympy.Symbol("w_1") - b) == 0


@settings(derandomize=True, deadline=None, max_examples=10)
@given(st.floats(1e-30, 5))
def test_a_parametric_stage_with_side_equations(load):
    with mpmath.workdps(60):
        at = mpmath.findroot(lambda at: sides(at)[1] + at - load, load / 2)
        assert evaluate(nested(), 1, ("W", load))["v"] == pytest.approx(sides(at)[0], rel=1e-15)


@pytest.mark.parametrize("single", [True, False])
@pytest.mark.parametrize(
    ("equation", "stop", "solution"),
    [
        (-r, 1, 0),
        (-(r**2), 1, 0),
        (r * (1 - r), 3, 1),
        (a - r**2, sqrt(a), sqrt(a)),
        (1 - r, 0, 0),
        (a / 10**30 - r, 1, a / 10**30),
        (3 - 1 / (1 - r), 1, Rational(2, 3)),
        (10**9 - r, sympy.oo, 10**9),
    ],
)
def test_roots_at_the_ends_and_next_to_them(equation, stop, solution, single):
    case = one_leg([], [Root(r, equation, S(0), S(stop), None, single)])
    assert abs(value(case, r) - value(case, solution)) <= 1e-39 * value(case, solution)


def searched(equation, stop, single=False):
    """The first zero after 0, in high precision and by the emitted code."""
    case = one_leg([], [Root(r, equation, S(0), S(stop), None, single)])
    with np.errstate(all="ignore"):
        emitted = _root(sympy.lambdify(r, equation), 0.0, float(stop), single=single)
    return [float(value(case, r)), float(emitted)]


@pytest.mark.parametrize(
    ("equation", "stop", "around"),
    [
        (3 - 3 * r - tan(3 * r) / 10, sympy.oo, (0.4, 0.52)),
        (8 - 3 * r - tan(3 * r) / 10, 4, (0.4, 0.523)),
        (3 - r - 1 / (107 - 100 * r), 4, (1, 1.069)),
        (((r - sqrt(2)) ** 2 - S(10) ** -8) * (3 - r), 4, (1, 2**0.5)),
        (S(23) / 20 - sin(r / 10**5) - r / 10**6, sympy.oo, (1e5, 1.6e5)),
        (S(7) / 10 - sin(r * 10**8) - r * 10**7, sympy.oo, (0, 1e-8)),
    ],
)
def test_a_root_with_a_pole_or_another_root_just_behind_it(equation, stop, around):
    function = sympy.lambdify(r, equation, "mpmath")
    expected = float(mpmath.findroot(function, around, "bisect", verify=False))
    assert searched(equation, stop) == pytest.approx([expected] * 2, rel=1e-11, abs=0)


@pytest.mark.parametrize("single", [True, False])
def test_a_pole_is_no_root(single):
    assert np.isnan(searched(1 / (sqrt(2) - r), 3, single)).all()


def test_each_point_of_an_array_has_its_own_dip():
    centre, depth = np.linspace(0.3, 2.5, 300), np.resize([1e-8, -1e-8, 1e-2], 300)
    with np.errstate(all="ignore"):
        found = _root(lambda s: ((s - centre) ** 2 - depth) * (3 - s), 0.0, 4.0)
    assert found == pytest.approx(np.where(depth > 0, centre - abs(depth) ** 0.5, 3), rel=1e-12)


def test_no_root_is_nan():
    assert mpmath.isnan(value(one_leg([], [Root(r, 2 - r, S(0), S(1), None, True)]), r))
    group = [CoupledRoot(p, p**2 + 1, (p, q), S(1), None), CoupledRoot(q, q, (p, q), S(1), None)]
    assert mpmath.isnan(value(one_leg([], group), q))


def test_coupled_roots():
    expected = mpmath.findroot(lambda p: p**2 + (p + p**2) ** 2 - 18, 1)
    assert abs(value(coupled(), p, {W: 3}) - expected) < 1e-39
    assert value(coupled(), q, {W: 0}) == 0


def test_newton_steps_back_from_what_is_not_real():
    group = [
        CoupledRoot(p, sqrt(p) - q, (p, q), S(4), None),
        CoupledRoot(q, 10 * q - 1, (p, q), S(2), None),
    ]
    assert abs(100 * value(one_leg([], group), p) - 1) < 1e-39


@pytest.mark.parametrize(
    ("integrand", "exact"),
    [
        (sqrt(p**2 - x**2), sympy.pi * p**2 / 4),
        (1 / sqrt(p - x), 2 * sqrt(p)),
        ((x**3 - p**3) / (x - p), 11 * p**3 / 6),
        (x**a, p ** (a + 1) / (a + 1)),
    ],
)
def test_integrals(integrand, exact):
    case = one_leg([], [Abbreviation(p, sqrt(a))])
    assert abs(value(case, Integral(integrand, (x, 0, p)) / exact) - 1) < 1e-20


def test_a_long_chain():
    links = sympy.symbols("c:1500")
    where = [Abbreviation(c, d + 1) for c, d in zip(links, (t, *links), strict=False)]
    stage = Stage(1, "W", t, S(0), S(1), 1, "", State({"W": links[-1] - 1500, "v": b * t}))
    assert evaluate(one_leg([stage], where), 1, (W, 0.5)) == {"W": 0.5, "v": 2.5}


@pytest.mark.parametrize(
    ("end", "load", "at"), [(S(1), t / (1 - t), 0.999), (None, t**2, 999**0.5)]
)
def test_a_stage_that_is_singular_at_its_far_end(end, load, at):
    stage = Stage(1, "W", t, S(0), end, 1, "", State({"W": load, "v": t}))
    assert evaluate(one_leg([stage], []), 1, (W, 999))["v"] == pytest.approx(at, rel=1e-15)


def test_forty_digits_as_the_axial_force_vanishes():
    case = column(-Rational(1, 10**24))
    flexibility = value(case, case.stages[0].formulas["v"], {W: 1})
    assert abs(flexibility - (mpmath.mpf(1) / 6 + mpmath.mpf(10) ** -24 / 30)) < 1e-40


def test_the_column_is_continuous_at_first_yield():
    case = column()
    first = float(value(case, case.stages[0].formulas["v"], {W: case.stages[0].end}))
    below, above = (evaluate(case, 1, ("v", first * (1 + k * 1e-9)))["W"] for k in (-1, 1))
    assert above / below == pytest.approx(1 + 2e-9, abs=1e-13)


@pytest.mark.parametrize(("stop", "single"), [(S(9), True), (S(9), False), (sympy.oo, False)])
def test_a_zero_behind_the_start_is_not_taken_for_the_start(stop, single):
    case = one_leg([], [Root(r, t - r**3, S(2), stop, None, single)])
    assert value(case, r, {t: 8}) == 2
    assert mpmath.isnan(value(case, r, {t: Rational(799, 100)}))
    cubes = np.array([27, 8, 8 - 2e-15, 7.99])
    with np.errstate(all="ignore"):
        found = _root(lambda root: cubes - root**3, 2.0, float(stop), single=single)
    assert found == pytest.approx([3, 2, 2, np.nan], nan_ok=True)


def test_the_end_of_the_real_numbers_is_a_root_only_if_the_function_vanishes_there():
    case = one_leg([], [Root(r, t + sqrt(2 - r), S(0), S(3), None)])
    assert abs(value(case, r, {t: 0}) - 2) < 1e-30
    assert mpmath.isnan(value(case, r, {t: 1}))
    shifts = np.array([0, 1])
    with np.errstate(all="ignore"):
        found = _root(lambda root: shifts + np.sqrt(2 - root), 0.0, 3.0)
    assert found == pytest.approx([2, np.nan], nan_ok=True)
