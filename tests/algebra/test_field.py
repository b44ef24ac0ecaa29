"""Exact quantities: arithmetic, roots, linear systems and the way back to SymPy."""

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Rational, cos, pi, sin, sqrt, symbols, tan

from symplast.algebra.field import Field
from symplast.algebra.linear import Inconsistent, LinearSystem
from symplast.algebra.printing import as_text
from symplast.algebra.tidy import Writer

a, b, n, theta = symbols("a b n theta")
SAMPLE = {a: Rational(3), b: Rational(5), n: Rational(-2, 7), theta: Rational(1, 2)}
seeded = settings(max_examples=150, derandomize=True, deadline=None)

leaves = st.sampled_from(
    [a, b, n, sqrt(2), sqrt(6), sqrt(a**2 + b**2), sqrt(a * b), tan(theta), sin(2 * theta), pi]
) | st.integers(-9, 2**40).map(sympy.Integer)
formulas = st.recursive(
    leaves,
    lambda parts: st.tuples(parts, parts).flatmap(
        lambda xy: st.sampled_from([xy[0] + xy[1], xy[0] * xy[1], xy[0] / (1 + xy[1] ** 2)])
    ),
    max_leaves=5,
)


def written(formula):
    write = Writer(Field(SAMPLE))
    result = write(write.field.read(formula))
    for symbol, meaning in reversed(write.definitions([result]).items()):
        result = result.xreplace({symbol: meaning})
    return result


@seeded
@given(formulas)
def test_tidying_never_changes_a_value(formula):
    elsewhere = {
        a: Rational(31, 10),
        b: Rational(47, 10),
        n: Rational(-1, 3),
        theta: Rational(5, 9),
    }
    before, after = (x.subs(elsewhere).evalf(80) for x in (formula, written(formula)))
    assert abs(after - before) <= 1e-50 * abs(before)


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (a / (sqrt(2) - 1), "(1 + sqrt(2))*a"),
        (sqrt((a - b) ** 2), "b - a"),
        (Abs(n), "-n"),
        (sqrt(n**2 * a**2), "-a*n"),
        (sqrt(6 + 4 * sqrt(2)), "2 + sqrt(2)"),
        (sqrt(a**2 + a**2 * tan(theta) ** 2), "a/cos(theta)"),
        (sin(theta) ** 2 + cos(theta) ** 2 - 1, "0"),
        ((a**2 - 2 * b**2) / (a + sqrt(2) * b) - a + sqrt(2) * b, "0"),
        (((1 + sqrt(2)) * a + (2 + sqrt(2)) * b) / (a + sqrt(2) * b), "1 + sqrt(2)"),
    ],
)
def test_relations_are_used(formula, text):
    assert as_text(written(formula)) == text


def test_a_coincidence_at_the_sample_is_no_identity():
    difference = Field(SAMPLE).read(5 * a - 3 * b)
    ((factor, _),) = difference.ring.factor(difference.numerator)[1]
    assert difference
    assert factor.vanishes


def test_long_coefficients_factor():
    product = (a + 2**40 * b) * (a + 2**41 * b)
    assert written(product.expand()) == product


def test_a_name_is_never_one_of_the_users():
    field = Field({symbols("L_1"): Rational(1)}, taken=["L_2"])
    assert field.fresh("L").name == "L_3"


@seeded
@given(
    st.lists(
        st.lists(st.sampled_from([0, 0, 1, -2, a, b, a - b]), min_size=4, max_size=4),
        min_size=1,
        max_size=5,
    )
)
def test_a_linear_system_agrees_with_sympy(entries):
    field, matrix = Field(SAMPLE), sympy.Matrix(entries)
    rows = [dict(enumerate(map(field.read, matrix.row(i)))) for i in range(matrix.rows)]
    system = LinearSystem(field, rows, range(4))

    def times(vector):
        return [sum((entry * vector[j] for j, entry in row.items()), field.zero) for row in rows]

    assert len(system.free) == 4 - matrix.to_DM().to_field().rank()
    assert not any(entry for vector in system.null_vectors() for entry in times(vector))
    right = times(dict(enumerate(map(field.read, (a, n, sqrt(2), a * b)))))
    found = times(system.solve(dict(enumerate(right))))
    assert not any(x - y for x, y in zip(found, right, strict=True))


def test_contradicting_equations_are_refused():
    field = Field(SAMPLE)
    with pytest.raises(Inconsistent):
        LinearSystem(field, [{0: field.one}, {0: field.read(a)}], [0]).solve({0: field.one})
