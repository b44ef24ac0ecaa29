"""Quantities as rational functions of a running variable: calculus, substitution and roots."""

from collections.abc import Callable, Mapping
from functools import reduce

from flint import arb, arb_poly, fmpz_mpoly

from symplast.algebra.exact import Exact, quotient
from symplast.algebra.field import Field
from symplast.algebra.relations import simplest
from symplast.algebra.ring import Generator, Ring


def depends(quantity: Exact, *variables: Generator) -> bool:
    found = quantity.ring.generators_in(quantity.numerator, quantity.denominator)
    return any(variable in found for variable in variables)


def coefficients(ring: Ring, polynomial: fmpz_mpoly, variable: Generator) -> list[Exact]:
    """The coefficients, lowest first, up to the last that is not zero."""
    found = [ring.whole(part) for part in ring.coefficients(polynomial, variable)]
    while found and not found[-1]:
        found.pop()
    return found


def horner(ring: Ring, lowest_first: list[Exact], point: Exact) -> Exact:
    return reduce(lambda total, term: total * point + term, reversed(lowest_first), ring.zero)


def substitute(quantity: Exact, point: Mapping[Generator, Exact]) -> Exact:
    ring = quantity.ring
    for variable, value in point.items():
        if depends(quantity, variable):
            parts = quantity.numerator, quantity.denominator
            above, below = (horner(ring, coefficients(ring, p, variable), value) for p in parts)
            quantity = above / below
    return quantity


def derivative(quantity: Exact, variable: Generator) -> Exact:
    ring, above, below = quantity.ring, quantity.numerator, quantity.denominator
    slot = ring.slot(variable)
    return quotient(ring, above.derivative(slot) * below - above * below.derivative(slot), below**2)


def evaluator(quantity: Exact, x: Generator, y: Generator) -> Callable[[arb, arb], arb]:
    """The value at the sample, as a function of two running variables."""
    ring = quantity.ring
    above, below = (
        [
            arb_poly([ring.evaluate(entry) for entry in ring.coefficients(row, x)])
            for row in ring.coefficients(polynomial, y)
        ]
        for polynomial in (quantity.numerator, quantity.denominator)
    )

    def value(at_x: arb, at_y: arb) -> arb:
        top, bottom = (arb_poly([row(at_x) for row in rows])(at_y) for rows in (above, below))
        result: arb = top / bottom
        return result

    return value


def closed_root(field: Field, lowest_first: list[Exact], branch: int) -> Exact:
    """The root of a linear or quadratic polynomial at which its slope has the sign `branch`."""
    if len(lowest_first) == 2:
        return simplest(-lowest_first[0] / lowest_first[1])
    c, b, a = lowest_first
    return simplest((branch * field.sqrt(b**2 - 4 * a * c) - b) / (2 * a))
