"""Turn what a user passes as a quantity into an exact SymPy expression."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias

import sympy

from symplast.errors import InputError

Quantity: TypeAlias = sympy.Expr | int | float | Fraction


def exact(quantity: Quantity) -> sympy.Expr:
    """Return the quantity with each decimal read as it was written: 0.1 is 1/10."""
    try:
        expression = sympy.sympify(quantity, strict=True)
    except sympy.SympifyError:
        expression = None
    if not isinstance(expression, sympy.Expr):
        raise InputError(f"{quantity!r} is neither a number nor a SymPy expression")
    if expression.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        raise InputError(f"{quantity} is not finite")
    decimals = expression.atoms(sympy.Float)
    return expression.xreplace({x: sympy.Rational(repr(float(x))) for x in decimals})


def exact_pairs(
    pairs: Iterable[tuple[Quantity, Quantity]], each: str
) -> tuple[tuple[sympy.Expr, sympy.Expr], ...]:
    """Apply `exact` to a list of pairs. `each` says what a pair holds."""
    try:
        unpacked = [(first, second) for first, second in pairs]
    except (TypeError, ValueError):
        raise InputError(f"expected a list of pairs, each of {each}") from None
    return tuple((exact(first), exact(second)) for first, second in unpacked)


def make_exact(description: object, *fields: str) -> None:
    """Apply `exact` to those fields of a frozen dataclass that are not None."""
    for field in fields:
        if (quantity := getattr(description, field)) is not None:
            object.__setattr__(description, field, exact(quantity))
