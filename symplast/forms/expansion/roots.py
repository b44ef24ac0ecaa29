"""The series of a root of F(x, t) = 0.

Its first term is a root of the leading coefficient of F, in closed form where that has a linear
factor. Each further term is one step of Newton's method with the slope of that coefficient.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import sympy

from symplast.algebra.compact import factors, symbols_in
from symplast.derivation import Root
from symplast.derivation.bracketing import Real, mp
from symplast.errors import OutOfReach
from symplast.forms.expansion.coefficients import Coefficient
from symplast.forms.expansion.series import Series
from symplast.forms.rates.chain import differential
from symplast.forms.tidying import linear_parts

if TYPE_CHECKING:
    from symplast.forms.expansion.expander import Expander

# A root close to the limit lies this near to its own limit, in parts of its range.
NEAR = 1e-2


def root_series(root: Root, expander: Expander) -> Series:
    """The series of a root that is a simple one in the limit, if need be over a power of t."""
    far, close = (values(root.symbol) for values in expander.near)
    if not mp.isfinite(close):
        raise OutOfReach(f"near the limit, no root was found of the equation for {root.symbol}")
    try:
        return _Limit(root, expander, close, Fraction(0)).series()
    except _Degenerate:
        if not far * close > 0:
            raise
        measured = mp.log(close / far) / mp.log(expander.value(expander.setting.ratio))
        if not (scale := Fraction(float(measured)).limit_denominator(4)):
            raise
    distance = expander.near[-1](expander.setting.approach.distance)
    return _Limit(root, expander, close / distance ** float(scale), scale).series()


class _Degenerate(OutOfReach):
    """The leading coefficient of an equation does not settle its root."""


class _Limit:
    """With x = unknown*t**scale, F is `equation*t**power` to first order.

    That is zero where the unknown is `first`, which the number `close` is near to.
    """

    def __init__(self, root: Root, expander: Expander, close: Real, scale: Fraction) -> None:
        self.root, self.expander, self.setting = root, expander, expander.setting
        self.close, self.scale = close, scale
        self.ends = [self._end(end) for end in (root.start, root.stop)]
        sizes = [abs(expander.value(end)) for end in self.ends if not end.is_infinite]
        self.range = max([abs(self.close), *sizes]) or mp.one
        self.unknown = self.setting.trial(root.symbol)
        # Off the root, where the equation would be zero by its value.
        self.setting.numbers[self.unknown] = self.close + self.range * mp.mpf("1.2345e-9")
        trial = Series({scale: expander.read(self.unknown)})
        self.power, leading = expander.given(root.symbol, trial)(root.equation).leading()
        self.equation = self.setting.tidy.briefly(leading.formula())
        if self.unknown not in symbols_in(self.equation):
            raise self.degenerate()
        formula = self._solved()
        formula = self._named() if formula is None else formula
        self.first = expander.read(formula)
        self.slope = self._slope(formula)

    def series(self) -> Series:
        series, step, last = Series({self.scale: self.first}), -(self.slope**-1), Fraction(0)
        while True:
            residual = self.expander.given(self.root.symbol, series)(self.root.equation)
            power = residual.lowest - self.power
            if not residual.terms or power >= self.expander.depth:
                return Series(series.terms, self.scale + power)
            if power <= last:
                raise self.degenerate()
            last = Fraction(power)
            series += Series({self.scale + last: residual.leading()[1] * step})

    def degenerate(self) -> OutOfReach:
        return _Degenerate(f"the equation for {self.root.symbol} has no simple root in the limit")

    def _end(self, end: sympy.Expr) -> sympy.Expr:
        if end.is_infinite:
            return end
        series = self.expander(end).scaled(self.expander.ring.number(1), -self.scale)
        if series.lowest < 0 or series.error <= 0:
            return int(mp.sign(series.leading()[1].value)) * sympy.oo
        first = series.terms.get(Fraction(0))
        return self.setting.tidy.briefly(first.formula()) if first else sympy.S.Zero

    def _is_close(self, number: Real) -> bool:
        return bool(abs(number - self.close) <= NEAR * self.range)

    def _solved(self) -> sympy.Expr | None:
        """The zero of a linear factor, if the others vanish only at the ends of the range."""
        value, setting = self.expander.value, self.setting
        parts = (factors(self.equation) or (0, [(self.equation, 1)]))[1]
        inside = [base for base, power in parts if power > 0 and self.unknown in symbols_in(base)]
        lines = [linear_parts(base, self.unknown) for base in inside]
        zeros = [setting.tidy.briefly(-line[0] / line[1]) for line in lines if line is not None]
        if not zeros or len(zeros) < len(lines):
            return None
        found, *others = sorted(zeros, key=lambda zero: abs(value(zero) - self.close))
        ends = [end for end in self.ends if not end.is_infinite]
        if not all(any(value(zero - end) == 0 for end in ends) for zero in others):
            return None
        if not self._is_close(value(found)):
            raise self.degenerate()
        for end in ends:
            setting.rely(int(mp.sign(value(found - end))) * (found - end))
        return found

    def _named(self) -> sympy.Symbol:
        """A new root, of the equation in the limit."""
        setting, value, unknown = self.setting, self.expander.value, self.unknown
        if outer := (symbols_in(self.equation) & setting.trials.keys()) - {unknown}:
            names = f"{self.root.symbol} and {setting.trials[min(outer, key=str)]}"
            raise OutOfReach(f"the roots {names} need each other in the limit too")

        def height(x: Real) -> Real:
            setting.numbers[unknown] = x
            return value(self.equation)

        try:
            guesses = self.close, self.close + self.range * 1e-9
            number = mp.findroot(height, guesses, verify=False, tol=mp.mpf(10) ** -100)
        except (ValueError, ZeroDivisionError):
            raise self.degenerate() from None
        if not self._is_close(number):
            raise self.degenerate()
        return setting.root(self.root.symbol, unknown, self.equation, self.ends, number)

    def _slope(self, first: sympy.Expr) -> Coefficient:
        slope = differential(self.equation, {self.unknown: sympy.S.One})
        if (slope := slope.xreplace({self.unknown: first})).has(sympy.zoo, sympy.nan):
            raise self.degenerate()
        if not (found := self.expander.read(slope)):
            raise self.degenerate()
        return found
