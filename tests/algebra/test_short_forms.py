"""Each rewriting keeps the value of a formula and does not lengthen it."""

import pytest
import sympy
from flint import arb
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import Rational, cos, cosh, sin, sinh, sqrt, tan

from symplast.algebra.angles import joined, with_tangents
from symplast.algebra.balls import precision
from symplast.algebra.compact import collected, compact, size
from symplast.algebra.compiled import BITS, compiled

k, x, y, n = sympy.symbols("k x y n")
POINT = {k: Rational(7, 5), x: Rational(3, 11), y: Rational(13, 7), n: Rational(5, 2)}
WAVES = [f(angle) for f in (sin, cos, sinh, cosh) for angle in (k, k * x, k * (1 - x), k * (x - 1))]
LEAVES = [k, x, y, sympy.S.One, Rational(-2, 3), sqrt(y - x), sqrt(1 + sqrt(y)), x ** (n + 1)]


def combined(parts):
    pairs = st.tuples(parts, parts)
    return st.one_of(
        pairs.map(lambda p: p[0] + p[1]),
        pairs.map(lambda p: p[0] - p[1]),
        pairs.map(lambda p: p[0] * p[1]),
        pairs.map(lambda p: p[0] / (1 + p[1] ** 2)),
    )


FORMULAS = st.recursive(st.sampled_from([*LEAVES, *WAVES]), combined, max_leaves=10)


def number(formula):
    with precision(BITS):
        return compiled(formula)({s.name: arb(v.p) / v.q for s, v in POINT.items()})


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(FORMULAS)
def test_values_are_kept(formula):
    wanted = formula.evalf(60, subs=POINT)
    assume(abs(wanted) > 1e-20)
    for change in (lambda same: same, compact, collected, joined, with_tangents):
        assert abs(sympy.Float(number(change(formula)).str(60, radius=False), 60) - wanted) < 1e-45
    assert size(compact(formula)) <= size(formula)


@pytest.mark.parametrize(
    ("change", "formula", "short"),
    [
        (compact, (x**2 - y**2) / (x + y), x - y),
        (compact, (sqrt(y) - 1) * (sqrt(y) + 1), y - 1),
        (compact, x ** (n + 2) / x**2 - x**n, 0),
        (joined, sin(k * x) * cos(k * (1 - x)) + cos(k * x) * sin(k * (1 - x)), sin(k)),
        (joined, y * cosh(k) ** 2 - y * sinh(k) ** 2, y),
        (with_tangents, y * cos(k) / sin(k), y / tan(k)),
    ],
)
def test_short_forms(change, formula, short):
    assert change(formula) == short


def test_the_square_of_a_rounding_error():
    assert abs(number((11 * x - 3) ** 2)) < 1e-200


def test_what_is_not_real_has_no_number():
    assert not number(sqrt(x - y)).is_finite()


def test_an_integral_that_ends_near_a_pole():
    t = sympy.Symbol("t")
    assert float(number(sympy.Integral(t**-2, (t, Rational(1, 10**9), 1)))) == 10**9 - 1


def test_an_integral_with_a_square_root_at_its_end():
    t = sympy.Symbol("t")
    quarter = number(sympy.Integral(sqrt(y**2 - t**2), (t, 0, y)))
    assert float(quarter) == pytest.approx(float(sympy.pi * POINT[y] ** 2 / 4), rel=1e-15)
