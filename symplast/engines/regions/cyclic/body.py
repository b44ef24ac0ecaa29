"""What a cycle needs to know of the thing that is cycled.

The level of the load is dimensionless. All stresses are in proportion to it, so all points cover
the same share of their range at the same time, and the body has a loop of the material's shape.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import sympy

from symplast.derivation import Step
from symplast.engines.regions.cyclic.forms import by_powers
from symplast.engines.regions.cyclic.law import CyclicLaw


class Split(NamedTuple):
    """Parts of a quantity, in its `unit`. In a loop the elastic one follows the load.

    `both` is their sum, in a form of its own, since terms may cancel.
    """

    unit: sympy.Expr
    elastic: sympy.Expr
    plastic: sympy.Expr
    both: sympy.Expr

    @classmethod
    def of(cls, unit: sympy.Expr, elastic: sympy.Expr, plastic: sympy.Expr) -> "Split":
        return cls(unit, *map(by_powers, (elastic, plastic, elastic + plastic)))

    @property
    def whole(self) -> sympy.Expr:
        return self.unit * self.both

    def replaced(self, values: Mapping[sympy.Expr, sympy.Expr]) -> "Split":
        return Split(*(part.xreplace(values) for part in self))


class Region(NamedTuple):
    """A stretch of a beam in one state, and its deflection."""

    state: str
    start: sympy.Expr
    end: sympy.Expr
    deflection: Split


@dataclass(frozen=True)
class Tip:
    """The body at the tip of a loop, in the level and in the keys of `borders`.

    `strain` is the largest plastic strain, which decides the life.
    """

    outputs: Mapping[str, Split]
    strain: sympy.Expr
    borders: Mapping[sympy.Symbol, sympy.Expr] = field(default_factory=dict)
    regions: tuple[Region, ...] = ()
    steps: tuple[Step, ...] = ()


class Phase(NamedTuple):
    """A range of levels with one set of formulas, which begins with an `event`."""

    start: sympy.Expr
    event: str
    flat: bool = False


class Body(Protocol):
    """`load` is `unit` times the level, which is written as `letter`. It works on `conjugate`."""

    law: CyclicLaw
    title: str
    load: str
    conjugate: str
    letter: str
    unit: sympy.Expr
    phases: tuple[Phase, ...]
    opening: tuple[Step, ...]
    notes: tuple[str, ...]

    def tip(self, phase: int) -> Tip:
        """The formulas of a phase in which the skeleton is not `flat`."""


def corner_event(number: int, who: str) -> str:
    """What happens where an arc of the skeleton begins."""
    return f"{who} begins to yield" if number == 1 else f"{who} reaches corner {number} of the law"
