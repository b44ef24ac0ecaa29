import math

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, S, sqrt

from symplast.derivation import Abbreviation, Derivation, Root, Stage, State, evaluate, value
from symplast.errors import InputError, OutOfReach

a, b, c, r, x, W, v = sympy.symbols("a b c r x W v")
SAMPLE = {a: S(2), b: Rational(1, 3)}


def stage(variable, start, end, load, deflection, leg=1, direction=1):
    formulas = State({"W": S(load), "v": S(deflection)})
    return Stage(
        leg, "W", variable, S(start), None if end is None else S(end), direction, "", formulas
    )


def derivation(*stages, **parts):
    return Derivation(sample=SAMPLE, load_variables=("W",), outputs=("v",), stages=stages, **parts)


def root(equation, start, stop, solution):
    return Root(r, equation, S(start), S(stop), solution.subs(SAMPLE).evalf(40))


def test_value_keeps_forty_digits_through_abbreviations():
    found = value(derivation(where=(Abbreviation(c, b + sqrt(a)),)), c / 7)
    assert mpmath.mp.dps == 15
    with mpmath.workdps(50):
        assert abs(found - (mpmath.mpf(1) / 3 + mpmath.sqrt(2)) / 7) < 1e-40


def test_value_of_an_exact_zero_an_infinity_and_a_number_that_is_not_real():
    assert value(derivation(), (1 + sqrt(a)) * (sqrt(a) - 1) - 3 * b) == 0
    assert value(derivation(), sympy.sin(sympy.pi * a)) == 0
    assert value(derivation(), -sympy.oo) == -mpmath.inf
    assert mpmath.isnan(value(derivation(), sqrt(b - a)))
    with pytest.raises(InputError, match="x has no value"):
        value(derivation(), x)


@pytest.mark.parametrize(
    ("equation", "start", "stop", "solution"),
    [
        (a - r**2, 0, 10, sqrt(a)),
        (r + a, 0, -10, -a),
        ((a - r) * (4 - r), 0, 10, a),
        (sqrt(a - r), 0, 10, a),
        ((r - 1) * sqrt(1 + a / 10**12 - r), 1, 10, 1 + a / 10**12),
        (1000 * a - r, 0, sympy.oo, 1000 * a),
    ],
)
@pytest.mark.parametrize("sample", [{}, {"a": 3}])
def test_a_root_is_the_first_zero_at_any_sample(equation, start, stop, solution, sample):
    case = derivation(where=(root(equation, start, stop, solution),))
    with mpmath.workdps(50):
        assert abs(value(case, r, sample) / value(case, solution, sample) - 1) < 1e-39


CYCLE = derivation(
    stage(W, 0, a, W, W),
    stage(v, a, 2 * a, a, v),
    stage(x, 1, 2, a * x**2, 2 * a * x),
    stage(W, 4 * a, 0, W, W * sqrt(a) - 4 * a * (sqrt(a) - 1), leg=2, direction=-1),
    ends={1: State({"W": 4 * a, "v": 4 * a}), 2: State({"W": S(0), "v": 4 * a * (1 - sqrt(a))})},
)


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        (None, (8, 8)),
        (("W", 0), (0, 0)),
        (("W", a), (2, 2)),
        (("W", 2 + 1e-15), (2, 2)),
        ((v, 3), (2, 3)),
        (("W", 4.5), (4.5, 6)),
        (("v", 8 + 1e-14), (8, 8)),
    ],
)
def test_the_first_point_with_the_value(at, expected):
    assert tuple(evaluate(CYCLE, 1, at).values()) == expected


def test_zeros_stay_zero():
    assert evaluate(CYCLE, 2, ("v", 0))["v"] == 0
    assert evaluate(CYCLE, 2, ("W", 0)) == evaluate(CYCLE, 2)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.fractions(0, 1, max_denominator=10**6))
def test_an_output_that_rises_and_falls_is_met_on_the_way_up(height):
    hump = derivation(stage(W, 0, Rational(17, 10), W, W * (2 - W)))
    found = evaluate(hump, at=("v", height))
    assert found["W"] == pytest.approx(1 - math.sqrt(1 - height), abs=1e-11)


def test_the_top_of_a_hump_is_met():
    hump = derivation(stage(W, 0, Rational(17, 10), W, W * (2 - W)))
    assert evaluate(hump, at=("v", 1)) == {"W": pytest.approx(1, abs=1e-15), "v": 1}


def test_an_endless_leg():
    endless = stage(v, 0, None, a * v / (1 + v), v)
    assert evaluate(derivation(endless), at=("v", 1e9))["W"] == pytest.approx(2 - 2e-9, abs=1e-15)
    assert evaluate(derivation(endless), at=("W", 1.5))["v"] == 3
    with pytest.raises(InputError, match="never takes the value 2 "):
        evaluate(derivation(endless), at=("W", 2))
    with pytest.raises(InputError, match="between 0 and inf"):
        evaluate(derivation(endless), at=("v", -1))
    with pytest.raises(InputError, match="has no end"):
        evaluate(derivation(endless))
    limit = {"collapse": State({"W": a, "v": sympy.oo})}
    assert evaluate(derivation(endless, results=limit)) == {"W": 2, "v": math.inf}


def test_the_collapse_of_an_earlier_leg_is_not_the_end_of_an_endless_one():
    stages = stage(W, 0, a, W, W), stage(W, a, None, W, W, leg=2, direction=-1)
    with pytest.raises(InputError, match="has no end"):
        evaluate(derivation(*stages, results={"collapse": State({"W": a, "v": a})}), 2)


def test_bad_requests_name_the_cause():
    with pytest.raises(InputError, match="value 9 in leg 1, where it lies between 0 and 8"):
        evaluate(CYCLE, 1, ("W", 9))
    with pytest.raises(InputError, match="no leg 3; the legs are 1, 2"):
        evaluate(CYCLE, 3)
    with pytest.raises(InputError, match="u is not a load variable or an output: use W, v"):
        evaluate(CYCLE, 1, ("u", 1))


@pytest.mark.parametrize("request_", [(1, None), (1, ("W", 3)), (2, None)])
def test_a_point_past_an_unfinished_derivation_is_out_of_reach(request_):
    with pytest.raises(OutOfReach, match="two hinges travel"):
        evaluate(derivation(stage(W, 0, a, W, W), unfinished="two hinges travel"), *request_)
