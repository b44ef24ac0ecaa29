"""The mpmath code, which the other languages are measured by, against the derivation itself."""

import ast
import csv
from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Integral, Rational, S, sqrt

from symplast.derivation import Root, evaluate
from symplast.derivation.values import Values
from symplast.export.code import code_files, to_code
from symplast.export.legs import is_parametric
from tests.export.code.running import explicit, load_mpmath
from tests.implicit import W, a, column, coupled, x

r = sympy.Symbol("r")


def assert_digits(derivation, digits):
    """In each stage, the code meets the derivation's own evaluation, which has 115 digits."""
    module, values = load_mpmath(derivation), Values(derivation)
    for stage in derivation.stages:
        start, stop = values.span(stage)
        there = values.at(stage.variable, (2 * start + stop) / 3)
        argument = stage.formulas[stage.argument] if is_parametric(stage) else stage.variable
        with mpmath.workdps(digits):
            found = getattr(module, f"leg_{stage.leg}")(there(argument))
            for name, number in found.items():
                exact = mpmath.mpf(there(stage.formulas[name]))
                assert abs(number - exact) <= 10**-digits * abs(exact), (stage.event, name)


@pytest.mark.parametrize("name", ["nakamura_three_bar", "fritsche_column", "nakamura_column"])
def test_fifty_digits_in_the_catalogue(derived, name):
    assert_digits(derived(name), 50)


@pytest.mark.parametrize("case", [coupled, column])
def test_fifty_digits_with_roots(case):
    assert_digits(case(), 50)


def test_hundreds_of_digits_of_a_root_and_an_integral():
    where = [Root(r, a - r**3, S(0), S(2), None)]
    module = load_mpmath(explicit(r * W / 3 + Integral(sqrt(1 - x**2), (x, 0, 1)), where))
    with mpmath.workdps(120):
        exact = mpmath.cbrt("0.7") / 30 + mpmath.pi / 4
        assert abs(module.leg_1("0.1", a=Fraction(7, 10))["v"] - exact) < 1e-119


def test_a_sample_is_exact_at_any_precision():
    case = explicit(a * W, growing=())
    for sample in (sympy.pi / 6, Rational(1, 10), 1 + sqrt(2) / 3):
        module = load_mpmath(replace(case, sample={a: sample}))
        with mpmath.workdps(80):
            assert abs(module.leg_1(1)["v"] - mpmath.mpf(sample.evalf(90))) < 1e-79


def test_there_is_no_float_in_the_code(derived):
    tree = ast.parse(to_code(derived("nakamura_column"), "mpmath"))
    numbers = [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    assert {int, str} <= set(map(type, numbers))
    assert float not in map(type, numbers)


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.integers(1, 150))
def test_cancellation_costs_no_digits(power):
    module = load_mpmath(explicit(W * (sympy.tan(a) - a) / a**3))
    with mpmath.workdps(500):
        small = mpmath.mpf(10) ** -power
        exact = (mpmath.tan(small) - small) / small**3
    assert module.leg_1(1, a=small)["v"] == pytest.approx(exact, rel=3e-16)


def test_the_callers_mpmath_is_left_alone(cycle):
    with mpmath.workdps(30):
        borders = load_mpmath(cycle).borders(1, b=6)
        assert mpmath.mp.dps == 30
    assert borders == [0, 2, 6]
    assert type(borders[0]) is mpmath.mpf
    with pytest.raises(ZeroDivisionError):
        mpmath.mpf(1) / 0


def test_a_complex_parameter_is_refused(cycle):
    with pytest.raises(TypeError, match="not a real number"):
        load_mpmath(cycle).leg_1(1, a=2j)


@pytest.mark.parametrize("name", ["nakamura_three_bar", "nakamura_column"])
def test_the_reference_values_are_the_derivations_own(derived, name):
    derivation = derived(name)
    rows = list(csv.DictReader(code_files(derivation)["reference.csv"].splitlines()[1:]))
    for k, stage in enumerate(derivation.stages, 1):
        own = [row for row in rows if row["stage"] == str(k)]
        assert len(own) >= 4
        if stage.leg:
            exact = evaluate(
                derivation, stage.leg, (stage.argument, Rational(own[-2][stage.argument]))
            )
            assert {key: float(own[-2][key]) for key in exact} == pytest.approx(exact, rel=3e-16)


def test_the_reference_values_have_twenty_digits(cycle):
    exact = ((1 + sqrt(2)) * sqrt(Rational(7, 4))).evalf(20)
    assert f"1,2,3.5,{exact}".rstrip("0") in code_files(cycle)["reference.csv"].splitlines()
