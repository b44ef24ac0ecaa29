"""What a user states. Nothing is checked or solved here."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import sympy

from symplast.model.quantities import Quantity, exact


@dataclass(frozen=True)
class Region:
    """A stretch of the body, from `start` to `end`, in one `state` such as "elastic".

    An end that is a symbol without a sample is a border, which the conditions must fix. There are
    as many `equations` as fields in them. The inequalities that `hold` must be true all over the
    region, and the `growing` formulas, such as a plastic strain, must not fall anywhere in it.
    """

    state: str
    start: Quantity
    end: Quantity
    equations: Sequence[sympy.Basic]
    _: KW_ONLY
    hold: Sequence[sympy.Basic] = ()
    growing: Sequence[sympy.Expr] = ()


@dataclass(frozen=True)
class Phase:
    """One arrangement of `regions`, in the order of the coordinate, within the `leg` of a history.

    The `conditions` are equations and inequalities in values at points and in integrals. Each
    `continuous` formula has one value where two regions meet. The phase lasts until the leg ends,
    an inequality is about to fail or a region vanishes; `event` puts the last two in words.
    """

    regions: Sequence[Region]
    conditions: Sequence[sympy.Basic]
    _: KW_ONLY
    continuous: Sequence[sympy.Expr] = ()
    leg: int = 1
    event: str = ""


class Previous(sympy.Function):
    """Its argument, as it was when the phase began."""

    nargs = 1

    def _eval_derivative(self, symbol: sympy.Symbol) -> sympy.Expr:
        return Previous(self.args[0].diff(symbol))


def previous(formula: Quantity) -> sympy.Expr:
    """A formula in fields, loads and borders, with the values that the phase before left."""
    return Previous(exact(formula))
