"""Conditions are few, and they imply every sign that was required."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, cos, sqrt, symbols

from symplast.algebra.conditions import Degenerate, state_conditions
from symplast.algebra.field import Field
from symplast.algebra.printing import as_text
from symplast.algebra.tidy import Writer

a, l, M, w, theta = symbols("a l M w theta")
SAMPLE = {a: Rational(2), l: Rational(5), M: Rational(7), w: Rational(3), theta: Rational(1)}


def stated(required, strict=()):
    write = Writer(Field(SAMPLE))
    for formula in (*required, *strict):
        write.field.require(write.field.read(formula), strict=formula in strict)
    return state_conditions(write)


@pytest.mark.parametrize(
    ("required", "strict", "expected"),
    [
        ([a + l, (a - l) ** 2, a**2 - a * l + l**2], [], set()),
        ([a**2 - 4 * a * l + 2 * l**2, 2 * l - a], [l - a], {"a <= (2 - sqrt(2))*l"}),
        ([(1 + sqrt(2)) * l - a, l - (sqrt(2) - 1) * a], [], {"a <= (1 + sqrt(2))*l"}),
        ([M - w * a, w * l - M], [l - a], {"a < l", "M >= a*w", "M <= l*w"}),
        ([M - w * a, w * l - M, l - a], [], {"M >= a*w", "M <= l*w"}),
        ([1 - cos(theta) ** 3], [], {"cos(theta) > 0"}),
        ([sqrt(a**2 + l**2) - a], [], set()),
        ([l * sqrt(w * M) - 2 * M], [], {"M <= l**2*w/4"}),
    ],
)
def test_examples(required, strict, expected):
    assert set(map(as_text, stated(required, strict))) == expected


def test_a_denominator_that_vanishes_at_the_sample_names_the_special_case():
    with pytest.raises(Degenerate) as case:
        stated([], [(5 * a - 2 * l) ** 2])
    assert (case.value.symbol, case.value.formula) == (a, 2 * l / 5)


monomials = st.sampled_from([1, a, l, w, M, a * l, a**2, l**2, w * a, M * l, a**3, sqrt(a * l)])
polynomials = st.lists(st.tuples(st.integers(-6, 6), monomials), min_size=2, max_size=4).map(
    lambda terms: sympy.Add(*(c * m for c, m in terms))
)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(polynomials, min_size=1, max_size=4),
    st.lists(st.tuples(monomials, monomials), max_size=3),
)
def test_wherever_the_conditions_hold_all_that_was_required_holds(drawn, multipliers):
    required = [p * sympy.sign(p.subs(SAMPLE)) for p in drawn if p.subs(SAMPLE) != 0]
    # Combinations give the prover something to drop; their differences, something to get wrong.
    for first, second in multipliers if len(required) > 1 else ():
        for mixed in (
            first * required[0] + second * required[1],
            required[0] - first * required[1],
        ):
            required += [mixed * sympy.sign(mixed.subs(SAMPLE))] if mixed.subs(SAMPLE) != 0 else []
    write = Writer(Field(SAMPLE))
    for formula in required:
        write.field.require(write.field.read(formula))
    found = state_conditions(write)
    names = write.definitions(found)
    spread = np.exp(
        np.random.default_rng(5).normal(size=(5, 20_000)) * np.linspace(0.01, 3, 20_000)
    )
    points = np.array([float(x) for x in SAMPLE.values()])[:, None] * spread

    def at_points(formula):
        for symbol, meaning in reversed(names.items()):
            formula = formula.xreplace({symbol: meaning})
        return np.broadcast_to(sympy.lambdify(list(SAMPLE), formula)(*points), len(points[0]))

    inside = np.all([at_points(c.gts - c.lts) > 0 for c in found] + [points[0] > 0], axis=0)
    assert inside.any()
    for formula in required:
        assert (at_points(formula)[inside] > 0).all(), (formula, found)
