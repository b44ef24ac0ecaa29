"""Numbers as balls: a midpoint of some 1,500 digits, and a bound on its error."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from functools import reduce
from operator import add, mul
from typing import Any

import flint
import sympy
from flint import arb

from symplast.errors import InputError, OutOfReach

PRECISION = 5000
TRUSTED_BITS = 4000

FUNCTIONS = {
    *("sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "coth", "asinh", "acosh", "atanh", "exp", "log"),
}


def precision(bits: int = PRECISION) -> AbstractContextManager[Any]:
    """The context in which all work on balls is done."""
    return flint.ctx.workprec(bits)


def power_of_two(exponent: int) -> arb:
    return arb(2) ** exponent


def sign(number: arb) -> int:
    """1 or -1, or 0 for a ball that holds zero."""
    return 1 if number > 0 else -1 if number < 0 else 0


def ball(formula: sympy.Expr, values: Mapping[sympy.Symbol, arb]) -> arb:
    """Evaluate a formula. Where it is not real, the ball is not finite."""
    if formula.is_Symbol:
        return values[formula]
    if formula.is_Rational:
        return arb(formula.p) / formula.q
    if formula is sympy.pi:
        return arb.pi()
    if formula is sympy.E:
        return arb.const_e()
    if formula.is_Pow and formula.exp.is_Integer:
        base, power = ball(formula.base, values), int(formula.exp)
        # In python-flint, a power of a ball that is centred on zero is NaN.
        return reduce(mul, [base] * power) if power > 0 and base.contains(0) else base**power
    parts = [ball(part, values) for part in formula.args]
    name = type(formula).__name__
    if name in FUNCTIONS:
        result: arb = getattr(parts[0], name)()
        return result
    match name:
        case "Add":
            return reduce(add, parts)
        case "Mul":
            return reduce(mul, parts)
        case "Pow":
            return parts[0] ** parts[1]
        case "Abs":
            return abs(parts[0])
        case "atan2":
            return arb.atan2(*parts)
    raise InputError(f"{formula} is not a real formula that Symplast can evaluate")


def refine_root(function: Callable[[arb], arb], before: arb, after: arb) -> arb:
    """The simple zero of a function that is positive at `before` and not at `after`."""
    # Halving goes far enough to part zeros that coincide at the sample; secants do the rest.
    with precision(900):
        for _ in range(330):
            middle = ((before + after) / 2).mid()
            before, after = (middle, after) if function(middle) > 0 else (before, middle)
    low, high = function(before).mid(), function(after).mid()
    for _ in range(40):
        step = (high * (after - before) / (high - low)).mid()
        before, low, after = after, high, (after - step).mid()
        value = function(after)
        if value.contains(0) or abs(step) < abs(after) * power_of_two(400 - PRECISION):
            return arb(after, (abs(after) * power_of_two(500 - PRECISION)).upper())
        high = value.mid()
    raise OutOfReach("an event is a multiple root of its equation, and cannot be located")
