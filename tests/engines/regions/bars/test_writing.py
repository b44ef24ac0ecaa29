"""Shorter formulas and fewer conditions must say what the longer ones did."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Add, Rational, cos, sqrt, symbols

from symplast.algebra.balls import precision
from symplast.algebra.compiled import BITS
from symplast.engines.regions.bars.conditions import thin_out
from symplast.engines.regions.bars.powers import tidy, with_lengths
from symplast.engines.regions.matching.ledger import Ledger

x, y, n, L, theta = symbols("x y n L theta")
SAMPLE = {x: Rational(7, 3), y: Rational(5, 4), n: Rational(9, 2), theta: Rational(1, 2)}


@pytest.mark.parametrize(
    ("formula", "short"),
    [
        ((x ** (1 / n)) ** n, x),
        ((2 ** (1 / n) * x) ** n, 2 * x**n),
        (x * x ** (2 / n), x ** (1 + 2 / n)),
        (y / (Rational(1, 2) + x**n) / 2, y / (1 + 2 * x**n)),
        (sqrt(x**2), sqrt(x**2)),
    ],
)
def test_powers_are_tidied(formula, short):
    assert tidy(formula) == short


def test_a_length_gets_its_name_back():
    total = x**2 + y**2
    assert with_lengths(sqrt(total) / total, {total: L}) == 1 / L


def _grown(parts):
    return st.one_of(
        st.builds(Add, parts, parts),
        st.builds(lambda a, b: a * b, parts, parts),
        st.builds(pow, parts, st.sampled_from([n, 1 / n, 2 / n, -1, Rational(1, 2)])),
    )


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.recursive(st.sampled_from([x, y, sqrt(2), Rational(2, 3)]), _grown, max_leaves=7))
def test_tidying_keeps_the_value(formula):
    assert abs((tidy(formula) / formula).evalf(40, subs=SAMPLE) - 1) < 1e-30


def thinned(*formulas):
    with precision(BITS):
        ledger = Ledger(SAMPLE)
        ledger.assume(n - 1)
        ledger.require(cos(theta), strict=True)
        for formula in formulas:
            ledger.require(formula)
        thin_out(ledger)
    return set(ledger.requirements) - {n - 1, cos(theta)}


def test_what_is_evident_is_dropped():
    assert thinned(1 + 2 * cos(theta) ** 3, 1 - cos(theta) ** 2, x**n + y) == set()


def test_what_may_fail_is_kept_once():
    assert thinned(x**n - y, sqrt(2) * (x**n - y) * cos(theta)) == {x**n - y}
    assert thinned(2 * cos(theta) - 1) == {2 * cos(theta) - 1}
    assert thinned(x ** (1 / n) - y ** (1 / n)) == {x - y}
