"""A formula, typeset and broken into lines, still says the same."""

import mpmath
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symplast.algebra.tex.breaking import lines
from symplast.algebra.tex.measure import width
from symplast.algebra.typesetting import Typesetter
from symplast.derivation import Abbreviation
from tests.algebra.tex.reader import value_of

LETTERS = sympy.symbols("a b c d", positive=True)
FUNCTIONS = (sympy.sin, sympy.cos, sympy.tan, sympy.log, sympy.exp, sympy.atan, sympy.sqrt, abs)


def grown(parts):
    several = st.lists(parts, min_size=2, max_size=4)
    return st.one_of(
        several.map(lambda terms: sympy.Add(*terms)),
        several.map(lambda factors: sympy.Mul(*factors)),
        st.builds(lambda x, y: x - y, parts, parts),
        st.builds(lambda x, y: x / y, parts, parts),
        st.builds(pow, parts, st.sampled_from([2, 3, -2, sympy.Rational(-3, 2), LETTERS[0]])),
        st.builds(lambda f, x: f(x), st.sampled_from(FUNCTIONS), parts),
    )


formulas = st.recursive(
    st.sampled_from([*LETTERS, *LETTERS, sympy.S(2), sympy.S(-3), sympy.Rational(2, 7), sympy.pi]),
    grown,
    max_leaves=16,
)


def assert_same(formula, room, flat=False):
    symbols = sorted(formula.free_symbols, key=str)
    values = [sympy.Rational(17 + 7 * k, 53 + 2 * k) for k in range(len(symbols))]
    tex = Typesetter({s.name: f"s_{{{k}}}" for k, s in enumerate(symbols)}, room=room, flat=flat)
    broken = lines(tex(formula), room + 3)
    for part, letter in reversed(tex.aside.copy().items()):
        broken = [line.replace(letter, f"({Typesetter(tex.symbols)(part)})") for line in broken]
    expected = complex(formula.evalf(30, subs=dict(zip(symbols, values, strict=True))))
    with mpmath.workdps(60):
        read = value_of(broken, [mpmath.mpf(x.p) / x.q for x in values])
    assert complex(read) == pytest.approx(expected, rel=1e-12, abs=1e-25), broken


@settings(max_examples=250, derandomize=True, deadline=None, database=None)
@given(formulas, st.sampled_from([8, 16, 40]), st.booleans())
def test_a_random_formula_reads_as_it_is_meant(formula, room, flat):
    assume(
        not formula.has(
            sympy.I,
            sympy.oo,
            -sympy.oo,
            sympy.zoo,
            sympy.nan,
            sympy.AccumBounds,
            sympy.re,
            sympy.arg,
        )
    )
    assert_same(formula, room, flat)


@pytest.mark.parametrize("name", ["portal_frame", "nakamura_column", "travelling_hinge"])
@pytest.mark.parametrize("room", [16, 38])
def test_derived_formulas_read_as_they_are_meant(derived, name, room):
    derivation = derived(name)
    found = [entry.formula for entry in derivation.where if isinstance(entry, Abbreviation)]
    found += [x for stage in derivation.stages for x in stage.formulas.values()]
    assert len(found) > 5
    for formula in found:
        assert_same(formula, room)


@pytest.mark.parametrize("text", [r"s_{0}/2\,s_{0}", r"\sin s_{0}\,s_{0}", r"(s_{0}]", r"2\,3"])
def test_the_reader_refuses_what_is_unclear(text):
    with pytest.raises(AssertionError):
        value_of([text], [mpmath.mpf(1)])


def test_a_sum_breaks_before_its_signs_and_not_within_a_term():
    a, b, c, _ = LETTERS
    broken = lines(Typesetter({}, room=16)(sympy.expand((a + 2 * b - c) ** 4)), 19)
    assert len(broken) > 2
    assert all(line.startswith((r"\quad {}+", r"\quad {}-")) for line in broken[1:])
    assert max(map(width, broken)) <= 19
