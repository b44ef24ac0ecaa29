"""Where a formula with roots and functions in it may change its sign along a line.

Ball arithmetic proves that none is missed. A scan is the fallback, and proves nothing.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, reduce
from itertools import pairwise
from operator import add, mul

import flint
import sympy
from flint import arb, arb_series

from symplast.derivation.arithmetic import (
    CANCELLED,
    CANCELLED_IN_TRIAL,
    calculate,
    to_ball,
    to_real,
)
from symplast.derivation.bracketing import Function, Real, mp, narrow
from symplast.regimes.search.box import Line

BITS, MOST_BALLS, STEPS = 600, 1500, 48
SERIES = ("sin", "cos", "tan", "asin", "acos", "atan", "exp", "log")
EXPONENTIAL = (sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth)


class Unsettled(Exception):
    """Balls did not settle the sign of a formula within the bound on the work."""


def zeros(formula: sympy.Expr, line: Line, known: Mapping[str, arb], *, prove: bool) -> list[Real]:
    """The zeros and singular points on the line. `known` has the values of all other symbols."""
    found: list[Real] = []
    for part in dict.fromkeys([*_guards(formula, line.axis), formula]):

        def function(x: Real, part: sympy.Expr = part) -> Real:
            at = {**known, line.axis.name: to_ball(x)}
            with flint.ctx.workprec(mp.prec):
                return to_real(calculate(part, at, CANCELLED_IN_TRIAL))

        for low, high in pairwise(sorted({line.low, *found, line.high})):
            low, high = low + line.resolution / 2, high - line.resolution / 2
            if low < high and mp.isfinite(function((low + high) / 2)):
                if prove:
                    found += _isolated(function, _expansion(part, line, known), low, high, line)
                else:
                    found += _scanned(function, low, high)
    return found


def _guards(formula: sympy.Expr, variable: sympy.Symbol) -> Iterator[sympy.Expr]:
    """The parts at whose zeros the formula may stop being smooth, the innermost first."""
    for term in sympy.postorder_traversal(formula):
        if not term.args or not term.args[0].has(variable):
            continue
        inner = term.args[0]
        if term.is_Pow and not (term.exp.is_Integer and term.exp > 0):
            yield inner
        elif isinstance(term, sympy.tan | sympy.sec):
            yield sympy.cos(inner)
        elif isinstance(term, sympy.cot | sympy.csc):
            yield sympy.sin(inner)
        elif isinstance(term, sympy.asin | sympy.acos):
            yield 1 - inner**2
        elif isinstance(term, sympy.log | sympy.coth):
            yield inner


def _crossing(function: Function, low: Real, high: Real) -> list[Real]:
    first, last = function(low), function(high)
    if first * last < 0:
        root = narrow(function, *((low, high) if first > 0 else (high, low)))
        return [root] if mp.isfinite(root) else []
    return [x for x, height in ((low, first), (high, last)) if height == 0]


def _scanned(function: Function, low: Real, high: Real) -> list[Real]:
    function, inset = cache(function), (high - low) * 1e-12
    grid = mp.linspace(low + inset, high - inset, STEPS + 1)
    return [root for step in pairwise(grid) for root in _crossing(function, *step)]


def _isolated(
    function: Function, expansion: Callable[[arb], list[arb]], low: Real, high: Real, line: Line
) -> list[Real]:
    """Halve until Taylor's formula shows that a piece has no zero, or that it is monotonic."""
    found, pending = list[Real](), [(low, high)]
    for _ in range(MOST_BALLS):
        if not pending:
            return found
        low, high = pending.pop()
        middle = (low + high) / 2
        with flint.ctx.workprec(BITS):
            step = arb(0, to_ball(max(middle - low, high - middle)))
            height, slope, _ = expansion(to_ball(middle))
            whole, _, bend = expansion(to_ball(middle) + step)
            bounds = whole, height + step * (slope + bend * step), slope + 2 * bend * step
        clear, close, monotonic = (bound > 0 or bound < 0 for bound in bounds)
        if clear or close:
            continue
        if monotonic:
            found += _crossing(function, low, high)
        elif high - low < line.resolution / 4:
            found.append(middle)
        else:
            pending += [(low, middle), (middle, high)]
    raise Unsettled


def _expansion(
    formula: sympy.Expr, line: Line, known: Mapping[str, arb]
) -> Callable[[arb], list[arb]]:
    """The first three Taylor coefficients, each enclosed for all points of a ball."""

    @cache
    def constant(term: sympy.Expr) -> arb_series | None:
        return (
            None if term.has(line.axis) else arb_series([calculate(term, known, CANCELLED)], prec=3)
        )

    def coefficients(ball: arb) -> list[arb]:
        @cache
        def series(term: sympy.Expr) -> arb_series:
            if term.is_Symbol and term == line.axis:
                return arb_series([ball, 1], prec=3)
            fixed = constant(term)
            return _composed(term, series) if fixed is None else fixed

        try:
            result = series(formula)
        except (ValueError, ZeroDivisionError):
            return [arb.nan()] * 3
        return [result[k] for k in range(3)]

    return coefficients


def _composed(term: sympy.Expr, series: Callable[[sympy.Expr], arb_series]) -> arb_series:
    if term.is_Add or term.is_Mul:
        return reduce(add if term.is_Add else mul, map(series, term.args))
    if term.is_Pow and term.exp.is_Integer and abs(term.exp) < 100:
        power = reduce(mul, [series(term.base)] * abs(int(term.exp)))
        return power if term.exp > 0 else power.inv()
    if term.is_Pow:
        return (series(term.base).log() * series(term.exp)).exp()
    if isinstance(term, EXPONENTIAL):
        return series(term.rewrite(sympy.exp, deep=False))
    if type(term).__name__ not in SERIES:
        raise Unsettled
    result: arb_series = getattr(series(term.args[0]), type(term).__name__)()
    return result
