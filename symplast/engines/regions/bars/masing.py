"""Curved laws, reversed by Masing's rule.

The skeleton is strain = f(x) at the stress x. From a reversal on, the stress changes by 2*x and the
strain by 2*f(x). A branch that gets as far as the one before it did has closed a loop, and the bar
goes on as if that loop had never been. So all that a bar remembers is how far each branch got.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import sympy

from symplast.engines.regions.bars.piece import SENSES, Limit, Piece, is_zero, yielding
from symplast.engines.regions.matching.ledger import Ledger
from symplast.model import PowerLaw, RambergOsgood

ZERO, ONE = sympy.S.Zero, sympy.S.One
NAMED = 24


@dataclass(frozen=True)
class Masing:
    """`reaches` holds x on the skeleton, which has the sense `first`, and on each open branch."""

    ledger: Ledger
    law: PowerLaw | RambergOsgood
    first: int = 1
    reaches: tuple[sympy.Expr, ...] = (ZERO,)
    compliance: sympy.Expr = ONE

    @property
    def stress(self) -> sympy.Expr:
        return self._total(lambda x: x, len(self.reaches))

    @property
    def strain(self) -> sympy.Expr:
        return self._total(self._skeleton, len(self.reaches))

    @property
    def _sense(self) -> int:
        return self.first if len(self.reaches) % 2 else -self.first

    def _weight(self, branch: int) -> int:
        return self.first * (2 if branch else 1) * (-1 if branch % 2 else 1)

    def _total(self, function: Callable[[sympy.Expr], sympy.Expr], count: int) -> sympy.Expr:
        parts = enumerate(self.reaches[:count])
        return sympy.Add(*(self._weight(k) * function(x) for k, x in parts if x != 0))

    def _curve(self, x: sympy.Expr) -> sympy.Expr:
        law = self.law
        return x + law.r * x**law.n if isinstance(law, RambergOsgood) else x**law.n

    def _skeleton(self, x: sympy.Expr) -> sympy.Expr:
        return x if self._is_elastic(x) else self._curve(x)

    def _is_elastic(self, x: sympy.Expr) -> bool:
        return isinstance(self.law, PowerLaw) and (x == 1 or bool(self.ledger.number(x) < 1))

    def piece(self, unknown: sympy.Symbol, sense: int) -> Piece:
        x = self.reaches[-1]
        if self.reaches == (ZERO,):
            memory = replace(self, first=sense)
        elif sense == self._sense or self._is_elastic(x):
            memory = self
        else:
            memory, x = replace(self, reaches=(*self.reaches, ZERO)), ZERO
        if self._is_elastic(x) and not (x == 1 and sense == self._sense):
            return memory._elastic(unknown)
        return memory._curved(unknown)

    def _along(self, unknown: sympy.Symbol, strain: sympy.Expr, state: str) -> Piece:
        branch = len(self.reaches) - 1
        origin = self.ledger.name("e", self._total(self._skeleton, branch), NAMED)
        return Piece(
            unknown=unknown,
            start=self.reaches[-1],
            stress=self._total(lambda x: x, branch) + self._weight(branch) * unknown,
            strain=origin + self._weight(branch) * strain,
            state=state,
            after=partial(Masing._after, self),
        )

    def _elastic(self, unknown: sympy.Symbol) -> Piece:
        back = yielding(-ONE if len(self.reaches) == 1 else ZERO, -1, -self._sense)
        limits = yielding(ONE, 1, self._sense), back
        return replace(self._along(unknown, unknown, "elastic"), limits=limits)

    def _curved(self, unknown: sympy.Symbol) -> Piece:
        state, limits = f"on the skeleton curve {SENSES[self._sense]}", []
        if len(self.reaches) > 1:
            state = f"on a Masing branch, {'lengthening' if self._sense > 0 else 'shortening'}"
            words = ("closes a loop", "close a loop")
            if len(self.reaches) == 2:
                words = ("rejoins the skeleton curve", "rejoin the skeleton curve")
            limits = [Limit(self.reaches[-2], 1, *words)]
        return replace(
            self._along(unknown, self._curve(unknown), state),
            limits=tuple(limits),
            flows=True,
            fresh=self.reaches[-1] == 0,
            bounds=(ONE if isinstance(self.law, PowerLaw) else ZERO, sympy.oo),
        )

    def _after(self, x: sympy.Expr) -> "Masing":
        ledger, earlier, first = self.ledger, self.reaches[:-1], self.first
        x = next((plain for plain in (ZERO, ONE, -ONE) if is_zero(ledger, x - plain)), x)
        if not earlier:
            side = -1 if ledger.number(x) < 0 else 1
            return replace(self, first=first * side, reaches=(side * x,))
        if x == 0:
            return replace(self, reaches=earlier)
        if not is_zero(ledger, x - earlier[-1]):
            return replace(self, reaches=(*earlier, x))
        if len(earlier) == 1:
            return replace(self, first=-first, reaches=earlier)
        return replace(self, reaches=earlier[:-1])
