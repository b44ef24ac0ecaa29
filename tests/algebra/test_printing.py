import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, cos, sqrt

from symplast.algebra.printing import as_text

A, E, I, M_p, W, a, c, l, sigma_y = SYMBOLS = sympy.symbols("A E I M_p W a c l sigma_y")


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (sigma_y * A * (sqrt(2) + 1), "(1 + sqrt(2))*A*sigma_y"),
        (M_p * (2 * l - a) / (a * (l - a)), "M_p*(2*l - a)/(a*(l - a))"),
        (W * l / (A * E * (2 * c**3 + 1)), "W*l/(A*E*(1 + 2*c**3))"),
        (-3 * W * l**3 / (16 * E * I), "-3*W*l**3/(16*E*I)"),
        (sqrt(2) * (2 + sqrt(3)) * l / 2, "sqrt(2)*(2 + sqrt(3))*l/2"),
        (sqrt(22) - Rational(11, 2), "sqrt(22) - 11/2"),
        (a**2 - 4 * a * l + 2 * l**2, "a**2 - 4*a*l + 2*l**2"),
        (-(a**2) + 4 * a * l - 2 * l**2, "4*a*l - a**2 - 2*l**2"),
        (-a - l, "-a - l"),
        (-M_p - W * (-a - l), "W*(a + l) - M_p"),
        ((sqrt(2) - 2) * W / (-a - l) ** 2, "-(2 - sqrt(2))*W/(a + l)**2"),
        (1 / sqrt(a + l), "1/sqrt(a + l)"),
        (l * (a + l) ** Rational(-3, 2) * cos(c) ** 2, "l*cos(c)**2/(a + l)**(3/2)"),
        (sympy.E * E, "exp(1)*E"),
        (sympy.Symbol("lambda") * sympy.Symbol("σ_y"), "lambda*σ_y"),
        (a < (2 - sqrt(2)) * l, "a < (2 - sqrt(2))*l"),
        (sympy.Eq(a, l / 2), "Eq(a, l/2)"),
        (-sympy.oo, "-oo"),
    ],
)
def test_textbook_forms(formula, text):
    assert as_text(formula) == text


def grow(parts):
    pairs = st.tuples(parts, parts)
    powers = st.sampled_from([2, -1, -2, Rational(1, 2), Rational(-3, 2), c, -c])
    return st.one_of(
        pairs.map(lambda pair: pair[0] - pair[1]),
        pairs.map(lambda pair: pair[0] * pair[1]),
        pairs.map(lambda pair: sympy.Mul(*pair, evaluate=False)),
        pairs.map(lambda pair: sympy.Add(*pair, evaluate=False)),
        st.tuples(parts.filter(lambda base: base.expand() != 0), powers).map(
            lambda p: p[0] ** p[1]
        ),
        parts.map(cos),
    )


LEAVES = st.sampled_from([a, l, -l, E, sqrt(2), Rational(-2, 3), sympy.S(5), sympy.pi])


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.recursive(LEAVES, grow, max_leaves=8))
def test_the_text_reads_back_as_the_same_formula(formula):
    point = {symbol: Rational(3 + 2 * k, 7) for k, symbol in enumerate(SYMBOLS)}
    read = sympy.parse_expr(as_text(formula), {symbol.name: symbol for symbol in SYMBOLS})
    assert complex(read.subs(point)) == pytest.approx(complex(formula.subs(point)), rel=1e-12)
