"""General solutions, against numerical integration."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from sympy import Eq, cos, cosh, exp, log, sin, sqrt

from symplast import OutOfReach, evaluate
from symplast.engines.regions.problem import setting
from symplast.engines.regions.problem.budget import within_budget
from tests.engines.regions.problem import problems
from tests.engines.regions.problem.problems import P, a, b, k, single, u, w, x

SAMPLE = {a: 1, b: 2, k: 2}
U = u(x)


def check(coefficients, forcing):
    """From rest at x = a, with the forcing times P, to x = b."""
    order = len(coefficients)
    equation = U.diff(x, order) + sum(each * U.diff(x, j) for j, each in enumerate(coefficients))
    at_rest = [U.diff(x, j).subs(x, a) for j in range(order)]
    found = evaluate(single([Eq(equation, P * forcing)], at_rest, SAMPLE))["v"]
    terms = sympy.lambdify(x, [sympy.S(each).subs(SAMPLE) for each in (*coefficients, forcing)])

    def rates(s, y):
        *factors, right = terms(s)
        return [*y[1:], right - np.dot(factors, y)]

    path = solve_ivp(rates, (1, 2), np.zeros(order), "DOP853", rtol=1e-12, atol=1e-14)
    assert found == pytest.approx(path.y[0, -1], rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(
    ("coefficients", "forcing"),
    [
        ([k, 0], x * sin(sqrt(k) * x)),
        ([-(k**2), 0], cosh(k * x)),
        ([k**2, 2 * k], exp(-k * x)),
        ([k / x**2, 1 / x], log(x / a) / x**2),
        ([-k / x**2, 1 / x], 1),
        ([0, 1 / x**3, -1 / x**2, 2 / x], 1),
        ([2 * x], x),
        ([0], 1 / (k + x)),
        ([0, 1 / (k + x)], 1),
        ([0], x * sqrt(k + x**2)),
    ],
)
def test_linear_equations(coefficients, forcing):
    check(coefficients, forcing)


@settings(max_examples=12, derandomize=True, deadline=None)
@given(
    numbers=st.lists(st.integers(-3, 3), min_size=1, max_size=2),
    euler=st.booleans(),
    forcing=st.sampled_from([1, x**2, x * exp(x), cos(x)]),
)
def test_any_constant_coefficients_or_eulers(numbers, euler, forcing):
    if euler:
        check([each / x ** (len(numbers) - j) for j, each in enumerate(numbers)], log(x / a) * x)
    else:
        check(numbers, forcing)


def test_a_system_in_which_no_field_stands_alone():
    slopes = U.diff(x), w(x).diff(x)
    equations = [Eq(slopes[0] + slopes[1], U), Eq(slopes[0] - slopes[1], w(x))]
    result = single(equations, [u(a), Eq(w(a), P)], SAMPLE, fields=[U, w(x)])
    assert evaluate(result)["v"] == pytest.approx(np.sinh(0.5**0.5) * 0.5**0.5, rel=1e-13)


def test_a_nonlinear_equation():
    result = single([Eq(U.diff(x), -(U**2))], [Eq(u(a), 1 + P)], SAMPLE)
    assert sympy.simplify(result.stages[0].formulas["v"] - 1 / (1 / (1 + P) + b - a)) == 0


def test_the_sign_of_a_discriminant_is_a_condition():
    equation = Eq(U.diff(x, 2) + 2 * U.diff(x) + k * U, P)
    assert (k > 1) in single([equation], [u(a), u(b)], SAMPLE).conditions


def test_a_sample_at_which_two_roots_meet_has_formulas_of_its_own():
    equation = Eq(U.diff(x, 2) + 2 * U.diff(x) + k * U, P)
    result = single([equation], [u(a), U.diff(x).subs(x, a)], SAMPLE | {k: 1})
    assert Eq(k, 1) in result.conditions
    assert evaluate(result)["v"] == pytest.approx(1 - 2 / np.e, rel=1e-13)


def test_each_form_is_solved_once(monkeypatch):
    solved, solve = [], setting.general_solution
    monkeypatch.setattr(setting, "general_solution", lambda *x: solved.append(x) or solve(*x))
    problems.shaft([problems.Rise(problems.T)])
    assert len(solved) == 2  # Of three regions


@pytest.mark.parametrize(
    ("equation", "conditions", "message"),
    [
        (U.diff(x, 2) + U.diff(x) / x + U, [u(a), u(b) - P], "no general solution of"),
        (U.diff(x, 2) + P * U - 1, [u(a), u(b)], "depends on a load"),
        (U.diff(x) - P / (x - 1.3), [u(a)], r"infinite or not real near x = 1\.3"),
        (U.diff(x) - P, [u(a) - 1 / (1 - 2 * P)], r"without bound as it nears P = 0\.5"),
        (U**2 - P * x - 1, [], "not linear in u"),
    ],
)
def test_what_has_no_closed_form(equation, conditions, message):
    with pytest.raises(OutOfReach, match=message):
        single([equation], conditions, SAMPLE)


def test_the_budget_stops_work_that_would_not_end():
    def endless():
        while True:
            sympy.Integer(1) + 1

    assert within_budget(endless, 10_000) is None
    assert within_budget(lambda: x + 1, 10_000) == x + 1
