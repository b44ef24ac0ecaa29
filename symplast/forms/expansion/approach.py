"""Read where a parameter is to go, and from which side."""

import math

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.errors import InputError, OutOfReach
from symplast.forms.parts import Approach, Side
from symplast.forms.request import Formula, Name, formula_of, free_parameter, require_derivation
from symplast.model.messages import located

HIGHEST_ORDER = 6
INFINITE = {"oo": sympy.oo, "inf": sympy.oo, "∞": sympy.oo}


def approach_of(
    derivation: Derivation, name: Name, point: Formula, side: Side | None, order: int | None
) -> Approach:
    """Without a `side`, the parameter comes from that of its sample; from above if it is there."""
    require_derivation(derivation)
    parameter, values = free_parameter(derivation, name), Values(derivation)
    if side not in (None, "above", "below"):
        raise InputError(f'the side is "above" or "below", not {side!r}')
    with located(f"the limit of {parameter}"):
        if (target := _infinity(point)) is None:
            target = formula_of(derivation, point)
        if parameter in target.free_symbols:
            raise InputError(f"it cannot hold {parameter} itself")
    own: Side = "below" if values(parameter - target) < 0 else "above"
    if target.is_infinite and side not in (None, "below" if target > 0 else "above"):
        raise InputError(f"nothing lies {side} {as_text(target)}")
    sign = values(parameter) > 0
    if values(target) * values(parameter) < 0 or (values(target) == 0 and side not in (None, own)):
        raise OutOfReach(
            f"the formulas hold for {'positive' if sign else 'negative'} {parameter}, as in the "
            f"sample; for this limit, derive again with a sample of the other sign"
        )
    return Approach(parameter, target, side or own, order)


def checked_order(order: object) -> int:
    """The highest power that a series is to keep."""
    if not isinstance(order, int) or isinstance(order, bool) or order < 0:
        raise InputError(f"the order of a series is a whole number from 0 up, not {order!r}")
    if order > HIGHEST_ORDER:
        raise OutOfReach(f"a series goes to the order {HIGHEST_ORDER} at most, not to {order}")
    return order


def _infinity(point: Formula) -> sympy.Expr | None:
    if isinstance(point, str):
        text = point.strip().replace("−", "-")
        found = INFINITE.get(text.removeprefix("+").removeprefix("-"))
        return -found if found is not None and text[0] == "-" else found
    if point in (math.inf, -math.inf):
        return sympy.oo if point == math.inf else -sympy.oo
    return None
