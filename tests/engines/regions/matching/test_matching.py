"""The mathematics under the regions, on equations that are no mechanics."""

import pytest
import sympy
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

from symplast.algebra.balls import precision
from symplast.algebra.compiled import BITS
from symplast.derivation import Root
from symplast.engines.regions.matching.blocks import blocks_of
from symplast.engines.regions.matching.conditions import state_conditions
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.orientation import oriented
from symplast.engines.regions.matching.waves import Wave, Waves, X, particular

a, k, q, x, y, z = sympy.symbols("a k q x y z")
SAMPLE = {a: Rational(1, 3), k: Rational(7, 5), q: Rational(2, 3)}
FUNCTIONS = st.sampled_from(["cos", "sin", "cosh", "sinh"])
POWERS = st.integers(0, 2)
WAVES = POWERS.map(Wave) | st.builds(Wave, POWERS, FUNCTIONS, st.sampled_from([k, q]), st.just(a))


@pytest.fixture(autouse=True, scope="module")
def _precision():
    with precision(BITS):
        yield


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    terms=st.dictionaries(WAVES, st.sampled_from([sympy.S.One, -a, 2 * q]), min_size=1, max_size=4),
    factor=st.sampled_from([sympy.S.Zero, k**2, -(k**2)]),
)
def test_a_particular_solution_solves_its_equation_also_at_resonance(terms, factor):
    ledger, forcing = Ledger(SAMPLE), Waves(terms)
    solution = ledger.unfolded(particular(ledger, ledger.at({}), forcing, factor).formula)
    residual = solution.diff(X, 2) - factor * solution - forcing.formula
    assert abs(residual.xreplace(SAMPLE | {X: Rational(9, 10)}).evalf(40, chop=1e-35)) < 1e-30


def test_equations_are_ordered_into_the_smallest_blocks():
    blocks = blocks_of([x + y * z, y + z - a, y - z + sympy.sin(z)], [x, y, z])
    assert [(set(b.unknowns), b.is_explicit) for b in blocks] == [({y, z}, False), ({x}, True)]
    assert blocks_of([x - a, x**2 - k], [x, y]) is None


def test_brackets_are_turned_to_be_positive():
    assert oriented((a - 1) / (q - k), Ledger(SAMPLE).at({})) == (1 - a) / (k - q)


@pytest.mark.parametrize(("start", "listed"), [(1, [x >= k]), (-1, [x * (x - k) >= 0])])
def test_a_condition_loses_a_factor_only_if_its_bracket_fixes_the_sign(start, listed):
    ledger = Ledger(SAMPLE)
    ledger.enter(Root(x, a * x - sympy.cos(x) - 1, sympy.Integer(start), sympy.oo, None))
    ledger.settle({"x": arb(2)})
    ledger.require(x * (x - k))
    assert list(state_conditions(ledger)) == listed
