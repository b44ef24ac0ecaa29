"""All five languages give the same numbers, and the same NaN."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose
from sympy import Integral, Rational, S, sqrt

from symplast.derivation import Abbreviation, CoupledRoot, Root, Stage, State, Zone, value
from symplast.export.legs import legs_of
from symplast.export.python import Emitted
from tests.export.code.running import PROGRAMS, explicit, in_mpmath
from tests.implicit import W, a, b, column, coupled, nested, one_leg, t, x

OK, OUTSIDE, FAILS, LOST = range(4)
p, q, r = sympy.symbols("p q r")


def along(derivation, at):
    """Calls at each border and inside each stage, and last one that is before the first leg."""
    emitted, calls = Emitted(derivation), []
    for leg in legs_of(derivation):
        borders = emitted.finite_borders(leg.number, at)
        inside = [0.4 * start + 0.6 * stop for start, stop in pairwise(borders)]
        calls += [(leg.number, float(point), at) for point in (*borders, *inside)]
    return [*calls, (calls[0][0], -calls[1][1], at)]


@pytest.mark.parametrize(
    "name",
    [
        "nakamura_three_bar",
        "portal_frame",
        "fritsche_column",
        "rectangular_cantilever",
        "nakamura_column",
    ],
)
def test_the_catalogue_at_the_sample_and_off_it(derived, agreed, name):
    derivation = derived(name)
    sample = {symbol.name: float(value(derivation, symbol)) for symbol in derivation.sample}
    moved = {key: number * (1 + 0.004 * k) for k, (key, number) in enumerate(sample.items(), 1)}
    first = next(iter(sample))
    here, there = along(derivation, {}), along(derivation, moved)
    rows, statuses = agreed(derivation, [*here, *there, (1, here[-2][1], {first: -sample[first]})])
    assert statuses == 2 * [*[OK] * (len(here) - 1), OUTSIDE] + [FAILS]
    assert np.isnan(rows).any(axis=1).tolist() == [status != OK for status in statuses]


def test_a_cycle_with_a_parametric_stage_and_each_of_its_conditions(cycle, agreed):
    failing = [{"b": 1.9}, {"b": 8.1}, {"a": 400, "b": 1000}, {"a": 0}]
    calls = [(1, 3, {}), (2, 0, {}), (2, 5.1, {}), (1, 2, {"b": 2})]
    rows, statuses = agreed(cycle, calls + [(1, 1, at) for at in failing])
    assert statuses == [OK, OK, OUTSIDE, OK, FAILS, FAILS, FAILS, FAILS]
    assert_allclose(rows[0], [3, (1 + 2**0.5) * 1.5**0.5], rtol=1e-15)


def test_roots_within_roots(agreed):
    rows, statuses = agreed(nested(), [(1, load, {}) for load in (0, 1e-9, 1, 5, 5.1)])
    assert statuses == [OK] * 4 + [OUTSIDE]
    assert rows[1, 1] == pytest.approx(2e-9 / 3, rel=1e-9)


def test_coupled_roots(agreed):
    rows, _ = agreed(coupled(), [(1, load, {}) for load in (0, 0.1, 1, 3)])
    assert_allclose(rows[:, 1] ** 2 * (1 + (1 + rows[:, 1]) ** 2), 2 * rows[:, 0] ** 2, rtol=1e-14)


def test_roots_that_do_not_exist(agreed):
    where = [
        CoupledRoot(p, p**2 + 3 - 2 * a, (p, q), a, None),
        CoupledRoot(q, q - p, (p, q), a, None),
        Root(r, b - r**2, S(0), S(3), None),
    ]
    rows, statuses = agreed(
        explicit(q * r, where), [(1, 0.5, at) for at in ({}, {"a": 1}, {"b": 10})]
    )
    assert statuses == [OK, FAILS, FAILS]
    assert rows[0, 1] == pytest.approx(5**0.5, rel=1e-15)


def table(formulas, where=(), **parts):
    """A stage with an output for each formula."""
    outputs = {f"v_{k}": S(formula) for k, formula in enumerate(formulas)}
    stage = Stage(1, "W", W, S(0), S(1), 1, "", State({"W": W, **outputs}), **parts)
    return replace(one_leg([stage], where), outputs=tuple(outputs))


def test_the_first_root_wherever_it_lies(agreed):
    cases = [
        (lambda r: a * W / 10**12 - sympy.sinh(r), 1, sympy.asinh(2 * W / 10**12)),
        (lambda r: r * (W / 10**12 - r), 1, W / 10**12),
        (lambda r: W - r**2, sqrt(W), sqrt(W)),
        (lambda r: (W / 2 - r) * (1 - r), 1, W / 2),
        (lambda r: (W / 2 - r) * (W / 2 + Rational(1, 300) - r), 1, W / 2),
        (lambda r: W - r / (1 - r), 1, W / (1 + W)),
        (lambda r: 10**6 * W - r, sympy.oo, 10**6 * W),
        (lambda r: W + r, -2, -W),
    ]
    roots = sympy.symbols(f"r:{len(cases)}")
    where = [
        Root(r, f(r), S(0), S(stop), None) for r, (f, stop, _) in zip(roots, cases, strict=True)
    ]
    rows, _ = agreed(table(roots, where), [(1, load, {}) for load in (0.01, 0.3, 1)])
    expected = [[float(root.subs(W, load)) for *_, root in cases] for load in rows[:, 0]]
    assert_allclose(rows[:, 1:], expected, rtol=1e-14)


def test_every_function_and_kind_of_number(agreed):
    names = "exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth asinh atanh Abs"
    formulas = [getattr(sympy, name)((1 + W) / b) for name in names.split()]
    formulas += [sympy.acosh(a + W), sympy.Max(W, 1 / a, 1 / b), sympy.Min(W, 1 / a), sympy.pi * W]
    formulas += [-(a**-W), 2 ** (W / 3), (a + W) ** Rational(-2, 3), Rational(1, 3), 7, -W / a**2]
    formulas += [W * 3**40 / S(7) ** 20, W * Rational(3**99 + 1, 2**155), sympy.E * 2 ** (S(1) / 3)]
    formulas.append(sum(W**k * a / k for k in range(1, 60)))
    rows, _ = agreed(table(formulas), [(1, 0.25, {}), (1, 0.75, {})])
    at = {W: Rational(1, 4), a: 2, b: 5}
    assert_allclose(rows[0, 1:], [float(S(f).subs(at)) for f in formulas], rtol=1e-15)


@pytest.mark.parametrize("language", PROGRAMS)
def test_what_is_not_real_is_nan(results_in, language):
    case = table([sqrt(a - 1), (a - 1) ** Rational(1, 3), sympy.log(a - 1), sympy.asin(1 / a)])
    calls = [(1, 0.5, {}), (1, 0.5, {"a": 0.5})]
    rows, statuses = results_in(language, case, calls)
    assert statuses.tolist() == [OK, LOST]
    assert_allclose(rows[:, 1:], in_mpmath(case, calls)[:, 1:], rtol=1e-15)
    assert np.isnan(rows[1, 1:]).all()


def test_integrals(agreed):
    integrals = [Integral(sqrt(p**2 - x**2), (x, 0, p)), Integral(p * sympy.sin(W) / W, (W, 0, 1))]
    rows, _ = agreed(table(integrals, [Abbreviation(p, a * W)]), [(1, 0, {}), (1, 0.5, {})])
    assert_allclose(rows[1, 1:], [np.pi / 4, 0.946083070367183], rtol=1e-15)


def zone(end=1, margins=(), growing=()):
    return {"zones": (Zone("bar", "elastic", x, S(0), S(end), {}, margins, growing),)}


def test_what_a_stage_demands_is_a_condition(agreed):
    """Each demand holds if its own parameter is at least 2."""
    c = sympy.symbols("c:7")
    demands = [
        zone(margins=(c[0] - 2 * W * x,)),
        zone(margins=(c[1] - 2 * sympy.sin(2 * x),)),
        zone(end=c[2] - W / 2),
        zone(end=W, growing=(x * W * (c[3] - W / 5),)),
        {"growing": (W * (c[4] - W / 6),)},
        {"throughout": (c[5] >= 2 * sympy.sin(W - 5),)},
    ]
    ends = [0, 1, 2, 4, 5, 6, 7]
    stages = [
        Stage(1, "W", W, S(start), S(stop), 1, "", State({"W": W, "v": W}), **parts)
        for (start, stop), parts in zip(pairwise(ends), demands, strict=True)
    ]
    turning = State({"W": 7 + t * (c[6] - t), "v": t})
    stages.append(Stage(1, "W", t, S(0), S(1), 1, "", turning, growing=(t,)))
    derivation = one_leg(stages, [], dict.fromkeys(c, S(2)))
    _, statuses = agreed(derivation, [(1, 0.5, at) for at in ({}, *({k.name: 1.99} for k in c))])
    assert statuses == [OK] + [FAILS] * 7


@pytest.mark.parametrize(
    ("end", "load", "past"),
    [
        (S(1), sympy.tan(t) / t / (1 - t), OK),
        (None, 1 + 3 * t / (1 + t), LOST),
        (S(1), 1 + t * (1 - t**2) / (1 - t), OUTSIDE),
    ],
)
def test_a_stage_that_is_singular_at_its_ends(agreed, end, load, past):
    stages = [
        Stage(1, "W", W, S(0), S(1), 1, "", State({"W": W, "v": W - 1})),
        Stage(1, "W", t, S(0), end, 1, "", State({"W": load, "v": t}), growing=(t,)),
    ]
    _, statuses = agreed(one_leg(stages, []), [(1, load, {}) for load in (1, 1.1, 2.9, 100)])
    assert statuses == [OK, OK, OK, past]


def test_a_leg_of_no_length_and_no_parameters(agreed):
    top = State({"W": S(1), "v": S(1) / 3})
    derivation = replace(explicit(W / 3, growing=()), sample={}, ends={1: top, 2: top})
    rows, statuses = agreed(derivation, [(1, 0.5, {}), (2, 1, {}), (2, 0.9, {})])
    assert statuses == [OK, OK, OUTSIDE]
    assert rows[1].tolist() == [1, 1 / 3]


@pytest.mark.parametrize("language", PROGRAMS)
def test_digits_that_cancel_give_nan_and_no_wrong_number(results_in, language):
    derivation = column()
    calls = [(1, 0.001, {"n": -(10.0**-k)}) for k in (1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 30)]
    rows, statuses = results_in(language, derivation, calls)
    good = statuses == OK
    assert good[0]
    assert not good[-4:].any()
    assert np.isnan(rows[~good, 0]).all()
    exact = in_mpmath(derivation, [call for call, kept in zip(calls, good, strict=True) if kept])
    assert_allclose(rows[good], exact, rtol=1e-12)


def test_an_integrand_that_cancels_at_an_end(results_in):
    case = explicit(Integral((1 - sympy.cos(x)) / x**2, (x, 0, W)))
    loads = [Rational(k, 64) for k in range(1, 65)]
    exact = np.array([float((sympy.Si(w) + (sympy.cos(w) - 1) / w).evalf(30)) for w in loads])
    assert in_mpmath(case, [(1, 1, {})])[0, 1] == pytest.approx(exact[-1], rel=3e-16)
    rows, statuses = results_in("c", case, [(1, load, {}) for load in loads])
    assert (statuses == OK).sum() > 32
    assert_allclose(rows[statuses == OK, 1], exact[statuses == OK], rtol=0, atol=1e-12 * exact[-1])
