"""The strips that a section is made of. Each integrates y**power over its own area."""

from dataclasses import dataclass
from typing import TypeAlias

import sympy


@dataclass(frozen=True)
class Slab:
    """A rectangle between the edges `first` and `last`. A hole has a negative width."""

    first: int
    last: int
    width: sympy.Expr

    def width_at(self, y: sympy.Expr) -> sympy.Expr:
        return self.width

    def integral(
        self, power: sympy.Expr, low: sympy.Expr, high: sympy.Expr, dummy: sympy.Symbol
    ) -> sympy.Expr:
        upper, lower = (y ** (power + 1) if y != 0 else y for y in (high, low))
        return self.width * (upper - lower) / sympy.together(power + 1)


@dataclass(frozen=True)
class Disc:
    """A circle about y = 0, between the edges `first` and `last`. A hole has the `sign` -1."""

    first: int
    last: int
    radius: sympy.Expr
    sign: int = 1

    def width_at(self, y: sympy.Expr) -> sympy.Expr:
        return 2 * self.sign * sympy.sqrt(self.radius**2 - y**2)

    def integral(
        self, power: sympy.Expr, low: sympy.Expr, high: sympy.Expr, dummy: sympy.Symbol
    ) -> sympy.Expr:
        if not power.is_Integer:
            integrand = dummy**power * sympy.sqrt(self.radius**2 - dummy**2)
            return 2 * self.sign * sympy.Integral(integrand, (dummy, low, high))
        upper, lower = (self._primitive(int(power), y) for y in (high, low))
        return 2 * self.sign * (upper - lower)

    def _primitive(self, power: int, y: sympy.Expr) -> sympy.Expr:
        """That of y**power*sqrt(radius**2 - y**2), by parts."""
        radius = self.radius
        share = sympy.cancel(y / radius) if y.is_Add or radius.is_Add else y / radius
        chord = sympy.S.Zero if share in (1, -1) else sympy.sqrt(radius**2 - y**2)
        chord = radius if y == 0 else chord
        if power == 0:
            return (y * chord + radius**2 * sympy.asin(share)) / 2
        rest = (power - 1) * radius**2 * self._primitive(power - 2, y) if power > 1 else 0
        return (rest - y ** (power - 1) * chord**3) / (power + 2)


@dataclass(frozen=True)
class Lump:
    """An area that is concentrated at one edge."""

    edge: int
    area: sympy.Expr


Strip: TypeAlias = Slab | Disc | Lump
