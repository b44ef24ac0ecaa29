"""Small derivations written by hand, and a comparison of formulas."""

import sympy
from sympy import S

from symplast import State
from symplast.derivation import Stage
from tests.implicit import W, one_leg


def explicit(formula, where=(), end=S.One, **parts):
    """One stage in which v is this formula, as W rises from 0. The sample is a = 2 and b = 5."""
    stage = Stage(1, "W", W, S.Zero, end, 1, "", State({"W": W, "v": formula}))
    return one_leg([stage], where, **parts)


def equal(found, expected):
    """Whether two formulas agree to 25 digits at a point where no symbol is a round number."""
    expected = sympy.sympify(expected)
    symbols = sorted(found.free_symbols | expected.free_symbols, key=str)
    point = {x: sympy.Rational(101 + 17 * k, 97 + 29 * k) for k, x in enumerate(symbols)}
    first, second = (x.xreplace(point).evalf(40) for x in (found, expected))
    return abs(first - second) <= 1e-25 * abs(second)
