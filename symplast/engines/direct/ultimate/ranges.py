"""How far a strength can grow before one of several margins is used up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symplast.algebra.conditions.sides import sides
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field, vanishes_at_sample
from symplast.algebra.relations import factored
from symplast.engines.hinges.sections import Span, Surface

# The least of more bounds than this, or of longer ones, tells a reader nothing.
MOST_BOUNDS = 6
MOST_TERMS = 40


class Margin(NamedTuple):
    """`reserve + slope*increase` must not be negative. Without a `surface`, it parts two events."""

    reserve: Exact
    slope: Exact
    surface: Surface | None


class Peak(NamedTuple):
    """The slacks a, b and k of a span, and their slopes."""

    reserves: tuple[Exact, Exact, Exact]
    slopes: tuple[Exact, Exact, Exact]
    span: Span


@dataclass(frozen=True)
class Range:
    """The range ends at the least of the `bounds`, which are None if there is no short list.

    At the sample it ends at `value`, where `cause` yields; with no cause, two events meet there.
    """

    bounds: Sequence[Exact] | None
    value: float = math.inf
    cause: Surface | Span | None = None


def keeps_sign(quantity: Exact) -> bool:
    """Whether it plainly has the same sign, or is zero, wherever the conditions so far hold."""
    field = quantity.ring
    assert isinstance(field, Field)
    return all(
        exponent % 2 == 0
        or factor in field.required
        or (all(g.known for g in factor.generators) and not sides(field, factor)[1])
        for factor, exponent in factored(quantity).powers.items()
    )


def range_of(margins: Sequence[Margin], peaks: Sequence[Peak]) -> Range:
    falling = [margin for margin in margins if margin.slope.sign < 0]
    ends: list[tuple[float, Surface | Span | None]]
    ends = [(float(-m.reserve.value / m.slope.value), m.surface) for m in falling]
    ends += [(_end_of(peak), peak.span) for peak in peaks]
    value, cause = min(ends, key=lambda end: end[0], default=(math.inf, None))
    return Range(_bounds(margins) if all(map(_is_safe, peaks)) else None, value, cause)


def _bounds(margins: Sequence[Margin]) -> list[Exact] | None:
    """A list that serves for all the parameters. It never adds a condition on a sign."""
    bounds: list[Exact] = []
    for reserve, slope, _ in margins:
        if not keeps_sign(slope) or (slope.sign < 0 and vanishes_at_sample(slope)):
            return None
        if slope.sign < 0 and not any(_is_below(x, -reserve / slope) for x in bounds):
            bound = -reserve / slope
            bounds = [*(x for x in bounds if not _is_below(bound, x)), bound]
            if bound.size > MOST_TERMS or len(bounds) > 2 * MOST_BOUNDS:
                return None
    return bounds if len(bounds) <= MOST_BOUNDS else None


def _is_below(low: Exact, high: Exact) -> bool:
    return not low.value > high.value and keeps_sign(high - low)


def _is_safe(peak: Peak) -> bool:
    """Whether a span plainly cannot come to yield: it is bent the other way, or only gains."""
    (_, _, k), (da, db, dk) = peak.reserves, peak.slopes
    return any(
        all(x.sign >= 0 and keeps_sign(x) for x in option) for option in ((-k, -dk), (da, db, -dk))
    )


def _end_of(peak: Peak) -> float:
    """Where the peak reaches yield at the sample: 4*a*b = (k - a - b)**2 with k >= a + b."""
    (a, b, k), (da, db, dk) = peak.reserves, peak.slopes
    excess, growth = (k - a - b).value, (dk - da - db).value
    if not (a or da) or not (b or db):
        return float(-excess / growth) if growth > 0 else math.inf
    quadratic = np.array(
        [
            float(4 * da.value * db.value - growth**2),
            float(4 * (a.value * db.value + b.value * da.value) - 2 * excess * growth),
            float(4 * a.value * b.value - excess**2),
        ]
    )
    roots = (float(x.real) for x in np.roots(quadratic) if x.imag == 0 and x.real >= 0)
    falling = (x for x in roots if 2 * quadratic[0] * x + quadratic[1] < 0)
    return min((x for x in falling if excess + growth * x > 0), default=math.inf)
