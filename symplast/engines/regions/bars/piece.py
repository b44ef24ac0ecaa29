"""What the truss asks of a bar's law. Stress and strain are in the bar's own units."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import ZERO, sign

SENSES = {1: "in tension", -1: "in compression"}


@dataclass(frozen=True)
class Limit:
    """An end of a piece, which its unknown reaches from below (`side` 1) or from above.

    `one` and `many` say what a bar, or several, do there.
    """

    value: sympy.Expr
    side: int
    one: str
    many: str
    yields: bool = False


@dataclass(frozen=True, kw_only=True)
class Piece:
    """A smooth part of a law, in an unknown that sets off from `start`.

    If the bar `flows`, the unknown may only grow. The stress is linear in it. A `fresh` piece
    leaves its start with the elastic slope, and is not real before it. `after` gives the memory
    that a value of the unknown leaves.
    """

    unknown: sympy.Symbol
    start: sympy.Expr
    stress: sympy.Expr
    strain: sympy.Expr
    state: str
    after: Callable[[sympy.Expr], "Memory"]
    limits: tuple[Limit, ...] = ()
    flows: bool = False
    fresh: bool = False
    bounds: tuple[sympy.Expr, ...] = ()

    @property
    def is_perfectly_plastic(self) -> bool:
        return not self.stress.has(self.unknown)

    def margin(self, limit: Limit) -> sympy.Expr:
        return limit.side * (limit.value - self.unknown)

    def counted_from(self, ledger: Ledger, stress: sympy.Expr, strain: sympy.Expr) -> "Piece":
        """An elastic piece that passes through this state, with its unknown zero there."""
        x, slope = self.unknown, self.stress.diff(self.unknown)
        if self.flows:
            return self
        offset = compact((stress - self.stress.xreplace({x: 0})) / slope)
        if is_zero(ledger, offset) or not is_zero(
            ledger, self.strain.xreplace({x: offset}) - strain
        ):
            return self
        return replace(
            self,
            start=sympy.S.Zero if is_zero(ledger, self.start - offset) else self.start - offset,
            stress=stress + slope * x,
            strain=strain + self.strain.diff(x) * x,
            limits=tuple(replace(limit, value=limit.value - offset) for limit in self.limits),
            after=lambda end: self.after(compact(end + offset)),
        )


class Memory(Protocol):
    """A law with what the past has left in it."""

    @property
    def stress(self) -> sympy.Expr: ...

    @property
    def strain(self) -> sympy.Expr: ...

    @property
    def compliance(self) -> sympy.Expr:
        """The elastic strain for a unit of stress."""

    def piece(self, unknown: sympy.Symbol, sense: int) -> Piece:
        """The piece on which the bar goes on, as it lengthens (`sense` 1) or shortens."""


def yielding(value: sympy.Expr, side: int, sense: int) -> Limit:
    return Limit(value, side, f"yields {SENSES[sense]}", f"yield {SENSES[sense]}", yields=True)


def is_zero(ledger: Ledger, constant: sympy.Expr) -> bool:
    """Whether it vanishes beside the sample, and so identically."""
    return not sign(ledger.number(constant), ZERO**0.75)
