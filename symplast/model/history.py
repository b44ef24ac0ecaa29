"""The legs of a load history."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy

from symplast.model.quantities import Quantity, exact

Name: TypeAlias = str | sympy.Symbol
Endless: TypeAlias = Literal["rise", "fall"]
DIRECTIONS = {"rise": 1, "fall": -1}


@dataclass(frozen=True, init=False)
class Leg:
    """Move load variables to their targets, together and in proportion. The others stay.

    A target is a formula in the parameters, or "rise" or "fall" to go on to collapse; several of
    those move at the same rate. With `by`, one target is an output, and the load variable `by`
    takes whatever value that needs.
    """

    targets: Mapping[str, sympy.Expr | Endless]
    by: str | None

    def __init__(self, targets: Mapping[Name, Quantity | Endless], by: Name | None = None) -> None:
        read = {
            str(name): target if isinstance(target, str) and target in DIRECTIONS else exact(target)
            for name, target in targets.items()
        }
        object.__setattr__(self, "targets", read)
        object.__setattr__(self, "by", None if by is None else str(by))


def Rise(quantity: Name, by: Name | None = None) -> Leg:
    """Raise a load variable, or an output `by` a load variable, to collapse or without end."""
    return Leg({quantity: "rise"}, by)


def Fall(quantity: Name, by: Name | None = None) -> Leg:
    """Lower a load variable, or an output `by` a load variable, to collapse or without end."""
    return Leg({quantity: "fall"}, by)
