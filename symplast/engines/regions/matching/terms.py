"""Formulas as sums of shapes in the coordinate, each with a coefficient that does not hold it."""

from dataclasses import dataclass
from functools import lru_cache
from math import prod

import sympy

from symplast.algebra.balls import FUNCTIONS
from symplast.algebra.compact import compact, symbols_in
from symplast.errors import OutOfReach

WAVES = (sympy.sin, sympy.cos, sympy.sinh, sympy.cosh)
HIGHEST_POWER, MOST_SHAPES = 12, 400
Terms = dict[sympy.Expr, sympy.Expr]


def split(formula: sympy.Expr, x: sympy.Symbol | frozenset[sympy.Symbol]) -> Terms:
    """The coefficient of each shape in one symbol, or in several."""
    if symbols_in(formula).isdisjoint(x if isinstance(x, frozenset) else [x]):
        return {sympy.S.One: formula}
    if formula.is_Add:
        return _summed([pair for part in formula.args for pair in split(part, x).items()])
    if formula.is_Mul:
        parts = list(formula.args)
    elif formula.is_Pow and formula.exp.is_Integer and 1 < formula.exp <= HIGHEST_POWER:
        parts = [formula.base] * int(formula.exp)
    else:
        return {formula: sympy.S.One}
    total = {sympy.S.One: sympy.S.One}
    for part in parts:
        terms = split(part, x).items()
        total = _summed([(s * t, a * b) for s, a in total.items() for t, b in terms])
    return total


def _summed(pairs: list[tuple[sympy.Expr, sympy.Expr]]) -> Terms:
    total: Terms = {}
    for shape, coefficient in pairs:
        total[shape] = total.get(shape, 0) + coefficient
    if len(total) > MOST_SHAPES:
        raise OutOfReach(f"a field has more than {MOST_SHAPES} terms")
    return total


def gathered(formula: sympy.Expr, x: sympy.Symbol) -> sympy.Expr:
    """The formula with one term for each shape."""
    return sympy.Add(*(compact(value) * shape for shape, value in split(formula, x).items()))


def is_elementary(formula: sympy.Basic) -> bool:
    """Whether it is real arithmetic on symbols and the functions that every exporter knows."""
    if formula.is_Atom:
        return bool(formula.is_Symbol or formula.is_real)
    known = formula.is_Add or formula.is_Mul or formula.is_Pow
    known = known or (isinstance(formula, sympy.Function) and type(formula).__name__ in FUNCTIONS)
    return bool(known and all(map(is_elementary, formula.args)))


@dataclass(frozen=True)
class Shape:
    """`growth * wave * clock**degree`, with respect to a derivative D.

    D(growth) = rate*growth, D(D(wave)) = square*wave and D(clock) = 1. Where the shape has no such
    factor, `wave` and `clock` are None.
    """

    growth: sympy.Expr
    rate: sympy.Expr
    wave: sympy.Expr | None
    square: sympy.Expr
    clock: sympy.Expr | None
    degree: int


@lru_cache(maxsize=2**12)
def shape_of(shape: sympy.Expr, x: sympy.Symbol, weight: sympy.Expr) -> Shape | None:
    """The parts of a shape, where D is `weight` times the derivative; None if it has others."""
    growth, rate, square = sympy.S.One, sympy.S.Zero, sympy.S.Zero
    wave, clock, degree = None, None, 0
    for factor in sympy.Mul.make_args(shape):
        base, power = factor.as_base_exp()
        if power.is_Integer and power > 0 and clock is None and weight * base.diff(x) == 1:
            clock, degree = base, int(power)
        elif isinstance(factor, WAVES) and wave is None:
            number = compact(weight * factor.args[0].diff(x))
            wave, square = factor, number**2 * (-1 if isinstance(factor, WAVES[:2]) else 1)
        else:
            growth, rate = growth * factor, rate + compact(weight * factor.diff(x) / factor)
    if x in symbols_in(rate) | symbols_in(square):
        return None
    return Shape(growth, rate, wave, square, clock, degree)


def without_number(shape: sympy.Expr, x: sympy.Symbol) -> sympy.Expr:
    """The factors that hold the coordinate: a constant of integration takes up the others."""
    return prod((f for f in sympy.Mul.make_args(compact(shape)) if f.has(x)), start=sympy.S.One)
