"""Record that a state violates no yield condition.

Every yield condition is convex. So a linear stage is admissible throughout if its two ends are,
and an admissible history with the right signs of flow is the solution.
"""

from collections.abc import Sequence

import sympy

from symplast.algebra.conditions import Either
from symplast.algebra.exact import Exact
from symplast.algebra.field import vanishes_at_sample
from symplast.algebra.relations import factored
from symplast.algebra.tidy import Writer
from symplast.engines.hinges.sections import Span, Surface
from symplast.engines.hinges.superposition import Snapshot
from symplast.errors import OutOfReach


def require_admissible(
    write: Writer, state: Snapshot, surfaces: Sequence[Surface], spans: Sequence[Span]
) -> list[Either]:
    """Require what is a plain sign, and return the rest. Given a rate, this covers a whole ray."""
    field, eithers = write.field, []
    for surface in surfaces:
        field.require(state(surface.slack))
    for span in spans:
        a, b, k = span.slacks(state)
        if not (a and b):
            field.require(a + b - k)
        elif k.sign > 0 and _is_square(a * b):
            field.require(a + b + 2 * field.sqrt(a * b) - k)
        elif k.sign > 0 and span.hinge(state):
            eithers.append(_peak_inside(write, a, b, k))
        elif k:
            eithers.append(_peak_below_yield(write, a, b, k))
    return eithers


def _is_square(quantity: Exact) -> bool:
    """Whether it is a square but for a number."""
    powers = factored(quantity).powers.items()
    return all(n % 2 == 0 or all(g.is_number for g in f.generators) for f, n in powers)


def _peak_inside(write: Writer, a: Exact, b: Exact, k: Exact) -> Either:
    """The parabola touches the plastic moment within the beam, and not on its extension."""
    options = [k - a - b], [k - a, k - b], [k - a, a - b], [k - b, b - a], [k + a - b, k - a + b]
    return Either(options, lambda: sympy.Ge(write(k), write(a + b), evaluate=False))


def _peak_below_yield(write: Writer, a: Exact, b: Exact, k: Exact) -> Either:
    options = [-k, a + b - k, *([4 * a * b - (k - a - b) ** 2] if k.sign > 0 else [])]
    if all(option.sign < 0 for option in options):
        raise OutOfReach("a hinge jumps from the ends of a beam to its inside")
    return Either([[option] for option in options], lambda: peak_condition(write, a, b, k))


def peak_condition(write: Writer, a: Exact, b: Exact, k: Exact) -> sympy.Rel:
    """The exact condition that the moment inside a span stays below the plastic moment."""

    def root(slack: Exact) -> sympy.Expr:
        # Rounding must not make the root of a slack that is zero at the sample imaginary.
        formula = write(slack)
        return sympy.sqrt(
            sympy.Abs(formula, evaluate=False) if vanishes_at_sample(slack) else formula
        )

    return sympy.Le(write(k), (root(a) + root(b)) ** 2, evaluate=False)
