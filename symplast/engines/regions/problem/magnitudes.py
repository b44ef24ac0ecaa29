"""Questions about numbers that carry the user's units, and so have no size to be compared with."""

from collections.abc import Iterable

import sympy
from flint import arb

from symplast.algebra.printing import as_text
from symplast.engines.regions.matching.ledger import Ledger, Values
from symplast.engines.regions.matching.tracing import Place

IDENTICAL = arb(2) ** -170


def extent(formula: sympy.Expr, values: Values) -> arb:
    """The size that the formula would have if none of its terms cancelled."""
    if formula.is_Add:
        return sum((extent(term, values) for term in formula.args), arb(0))
    total = arb(1)
    for factor in sympy.Mul.make_args(formula):
        base, power = factor.as_base_exp()
        if base.is_Add and power.is_Integer and power > 0:
            total *= extent(base, values) ** int(power)
        else:
            total *= abs(values(factor))
    return total.mid()


def is_zero(formula: sympy.Expr, values: Values, share: arb = IDENTICAL) -> bool:
    """Whether the terms cancel at these values."""
    return bool(abs(values(formula)) <= share * extent(formula, values) < arb.pos_inf())


def vanishes(ledger: Ledger, formula: sympy.Expr) -> bool:
    """Whether a formula is zero for all values of the parameters."""
    return formula == 0 or (ledger.is_constant(formula) and is_zero(formula, ledger.at({})))


def rate_of(place: Place, formula: sympy.Expr) -> arb:
    """How fast a formula changes along the path."""
    return place.rate(lambda values: values(formula))


def largest(numbers: Iterable[arb]) -> arb:
    """The largest magnitude among those that are numbers."""
    return max((abs(x).mid() for x in numbers if x.is_finite()), default=arb(0))


def unless_zero(number: arb, otherwise: arb) -> arb:
    """A ball is true even where it is zero, so `or` will not do."""
    return otherwise if number.is_zero() else number


def stated(name: sympy.Expr | str, number: arb) -> str:
    """Such as "p = 120.5", for a message."""
    return f"{name if isinstance(name, str) else as_text(name)} = {float(number):.7g}"
