"""Sets of points on a line, as sorted lists of spans. A span may be open, closed or one point."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from symplast.derivation.bracketing import Real

if TYPE_CHECKING:
    from symplast.regimes.search.conditions import Condition

BEFORE, AFTER = -1, 1


@dataclass(frozen=True, order=True)
class Cut:
    """The place just before or just after a point, and the `condition` that changes there.

    One that is not `exact` was found by bisection in floats.
    """

    at: Real
    side: int
    condition: "Condition | None" = field(default=None, compare=False)
    exact: bool = field(default=True, compare=False)


class Span(NamedTuple):
    low: Cut
    high: Cut

    @property
    def width(self) -> Real:
        return self.high.at - self.low.at

    def has(self, point: Real) -> bool:
        return self.low < Cut(point, 0) < self.high


def common(first: Iterable[Span], second: list[Span]) -> list[Span]:
    """The points in both sets."""
    overlaps = (Span(max(a.low, b.low), min(a.high, b.high)) for a in first for b in second)
    return [span for span in overlaps if span.low < span.high]


def without(first: Iterable[Span], second: Iterable[Span]) -> list[Span]:
    """The points in the first set alone."""
    rest = list(first)
    for hole in second:
        parts = (
            part
            for low, high in rest
            for part in (Span(low, min(high, hole.low)), Span(max(low, hole.high), high))
        )
        rest = [span for span in parts if span.low < span.high]
    return rest


def joined(spans: Iterable[Span]) -> list[Span]:
    """The same points, with spans that touch made one."""
    found: list[Span] = []
    for span in sorted(spans):
        if found and found[-1].high >= span.low:
            found[-1] = Span(found[-1].low, max(found[-1].high, span.high))
        else:
            found.append(span)
    return found
