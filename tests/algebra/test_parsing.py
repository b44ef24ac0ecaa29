import time

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, Symbol

from symplast.algebra.parsing import parse_formula
from symplast.errors import InputError

a, b, c = sympy.symbols("a b c")
CALLS = {
    "N": lambda member: Symbol(f"force in {member}"),
    "M": lambda member, node: Symbol(f"moment in {member} at {node}"),
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.1", Rational(1, 10)),
        ("0.12345678901234567890123", Rational(12345678901234567890123, 10**23)),
        ("2.5e-3 + .5 + 1.", Rational(601, 400)),
        ("200_000", 200000),
        ("007", 7),
        ("a - b - c", a - b - c),
        ("a/b/c", a / (b * c)),
        ("a/b*c", a * c / b),
        ("-a^2", -(a**2)),
        ("2*a^2", 2 * a**2),
        ("2^3^2", 512),
        ("a**-b*c", c / a**b),
        ("a*-b", -a * b),
        ("--a", a),
        ("4^0.5", 2),
        (" sqrt (a)\n+\tabs(b) ", sympy.sqrt(a) + sympy.Abs(b)),
        ("tan(pi/4) + atan(a) + cosh(b)", 1 + sympy.atan(a) + sympy.cosh(b)),
        ("exp(a)*log(b)", sympy.exp(a) * sympy.log(b)),
        ("−a·b×c – 1", -a * b * c - 1),
        ("a\xa0—\u2009b÷c\u200b", a - b / c),
        ("a²b⁻¹ + (a + b)¹⁰", a**2 / b + (a + b) ** 10),
        ("2.1·10⁵ + 2×10^3 + 1e−1", Rational(2120001, 10)),
        ("200\u202f000", 200000),
        ("1.0D+03", 1000),
        ("2a", 2 * a),
        ("-2 a^2/3", -2 * a**2 / 3),
        ("b/c*0.5a", a * b / c / 2),
        ("2e3a", 2000 * a),
        ("2E", 2 * Symbol("E")),
        ("2E - 3", 2 * Symbol("E") - 3),
        ("2d+2a", 2 * Symbol("d") + 2 * a),
        ("2(a + b)(a - b)c", sympy.Mul(2, a + b, a - b, c)),
        ("(1/2)a + 1/(2b)", a / 2 + 1 / (2 * b)),
        ("2π + 3SQRT(a)", 2 * sympy.pi + 3 * sympy.sqrt(a)),
    ],
)
def test_reads(text, expected):
    assert parse_formula(text) == expected


@pytest.mark.parametrize(
    "name", ["E", "I", "N", "S", "e", "oo", "lambda", "gamma", "None", "sin", "σ_y", "ϵ", "µ", "ℓ"]
)
def test_every_name_is_a_plain_symbol_spelt_as_typed(name):
    assert parse_formula(f"2*{name}") == 2 * Symbol(name)


def test_a_parameter_named_pi_wins_over_the_constant():
    assert parse_formula("pi") == sympy.pi
    assert parse_formula("pi", ["pi"]) == Symbol("pi")


@pytest.mark.parametrize(
    ("text", "name", "number"),
    [("2E-3", "E", Rational(1, 500)), ("2e+1", "e", 20), ("2e3", "e3", 2000)],
)
def test_an_exponent_that_could_be_a_name_is_refused(text, name, number):
    assert parse_formula(text, [name.swapcase()]) == number
    with pytest.raises(InputError, match="could be a number or a product"):
        parse_formula(text, [name])


def test_an_exponent_with_one_reading_stands_beside_a_parameter_e():
    assert parse_formula("2E3 + 1E+02", ["E"]) == 2100


def test_a_unit_is_a_factor_where_it_is_a_name_and_touches_the_number():
    assert parse_formula("3m", ["m"]) == 3 * Symbol("m")
    with pytest.raises(InputError, match="no units"):
        parse_formula("3 m", ["m"])


def test_another_letter_case_never_takes_the_place_of_a_users_name():
    assert parse_formula("n(a)", [], CALLS) == Symbol("force in a")
    with pytest.raises(InputError, match="for a product write n"):
        parse_formula("n(a)", ["n"], CALLS)
    with pytest.raises(InputError, match="did you mean Sin"):
        parse_formula("SIN(a)", defined=["Sin"])


def test_a_name_in_a_call_keeps_its_dash():
    assert parse_formula("−N(“A–B”) ", calls=CALLS) == -Symbol("force in A–B")


def test_calls_take_names_and_coexist_with_parameters():
    formula = parse_formula("N*N(lambda) + M( left-1 , 01 )", ["N"], CALLS)
    assert formula == Symbol("N") * Symbol("force in lambda") + Symbol("moment in left-1 at 01")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "expected a number"),
        ("a +", "at its end"),
        ("a b", "expected an operator"),
        ("2 1/2", "expected an operator"),
        ("a²2", "expected an operator"),
        ("0x10", "expected an operator"),
        ("0.3(3)", "expected an operator"),
        ("1/2l", "two readings"),
        ("1/2 l", "two readings"),
        ("1/(a)(b)", "two readings"),
        ("1/a²b", "two readings"),
        ("a^2b", "two readings"),
        ("2·5", "a decimal or a product"),
        ("2d+3", r"write 2\*10\^3 or 2\*d\+3"),
        ("2.1 E+5", "a number or a product"),
        ("10kN", "no units"),
        ("3 m", "no units"),
        ("30°", "radians"),
        ("2%", "per cent"),
        ("√2", "sqrt"),
        ("sin²(a)", "power after the brackets"),
        ("(a", r"expected an operator or \)"),
        ("a)", "expected an operator"),
        ("a***2", "expected a number"),
        ("a//2", "expected a number"),
        ("1,5", "decimal mark"),
        ("a.real", "expected an operator"),
        ("a[0]", "expected an operator"),
        ("print(a)", "print is not a function"),
        ("sqr(2)", "did you mean sqrt"),
        ("a(b + c)", r"write a\*\("),
        ("M(left)", r"write M\(member, node\)"),
        ("N()", r"write N\(member\)"),
        ("1/(a - a)", "divides by zero"),
        ("1/tan(pi/2)", "infinite"),
        ("sqrt(-1)", "not real"),
        ("0^((-8)^pi)", "not real"),
    ],
)
def test_refuses(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_formula(text, ["a"], CALLS)


@pytest.mark.parametrize(
    "text",
    [
        "9**9**9",
        "(" * 10_000 + "1" + ")" * 10_000,
        "(" * 1000 + "1" + ")" * 1000,
        "a" + "^a" * 1000,
        "1e999999999",
        "a" + "⁹" * 4500,
        "9" * 4000,
        "((9**99)**99)**99",
        "((a + b)**99)**99",
        "12**0.999999999",
        "0.999**1e-199",
        "cos(pi*" * 40 + "1/7" + ")" * 40,
        "atan(asinh(99)/log(tanh(1e199)))",
        "exp(1e50*log(2))",
        "exp(exp(exp(100)))",
        "*".join(["1e200"] * 800),
    ],
    ids=lambda text: text[:20],
)
def test_refuses_absurd_input_quickly(text):
    start = time.process_time()
    with pytest.raises(InputError) as refusal:
        parse_formula(text)
    assert time.process_time() - start < 2
    assert len(str(refusal.value)) < 200


expressions = st.recursive(
    st.sampled_from([a, b, Symbol("E"), Symbol("σ"), sympy.pi, Rational(3, 7), Rational(-2)]),
    lambda parts: st.one_of(
        st.builds(sympy.Add, parts, parts),
        st.builds(sympy.Mul, parts, parts),
        st.builds(lambda x, y: x / (1 + y**2), parts, parts),
        st.builds(lambda x: sympy.sqrt(1 + x**2), parts),
        st.builds(sympy.cos, parts),
    ),
    max_leaves=8,
)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(expressions)
def test_reads_back_what_sympy_prints(expression):
    point = {symbol: Rational(ord(symbol.name), 101) for symbol in expression.free_symbols}
    found = parse_formula(str(expression))
    assert float(found.xreplace(point)) == pytest.approx(float(expression.xreplace(point)))


pieces = [*"a10.e+-*/^(), _σ²", "**", "sqrt(", "log(", "exp(", "tan(", "acos(", "pi", "N(", "99"]


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.lists(st.sampled_from(pieces), max_size=12).map("".join) | st.text(max_size=12))
def test_any_text_is_a_formula_or_an_input_error(text):
    try:
        formula = parse_formula(text, calls=CALLS)
    except InputError:
        return
    assert isinstance(formula, sympy.Expr)
    assert not formula.has(sympy.Float, sympy.nan, sympy.zoo)
