"""The end of a stage in which all is linear: the next section to reach yield."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from flint import arb

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.univariate import closed_root
from symplast.engines.hinges.block import Line
from symplast.engines.hinges.sections import Span, Surface
from symplast.engines.hinges.superposition import Form, combined


@dataclass(frozen=True)
class Event:
    """`distance` of the argument ahead, at the sample. `solve` finds the argument in symbols."""

    distance: arb
    solve: Callable[[], Exact]


def next_event(
    field: Field,
    line: Line,
    start: Exact,
    direction: int,
    surfaces: Sequence[Surface],
    spans: Sequence[Span],
) -> Event | None:
    events = [_zero_of(surface.slack, line, start, direction) for surface in surfaces]
    events += [_peak_at_yield(field, span, line, start, direction) for span in spans]
    return min(filter(None, events), key=lambda event: event.distance.mid(), default=None)


def _zero_of(slack: Form, line: Line, start: Exact, direction: int) -> Event | None:
    base, rate = line.base(slack), line.rate(slack)
    if rate.sign * direction >= 0:
        return None
    return Event((-base.value / rate.value - start.value) * direction, lambda: -base / rate)


def _peak_at_yield(
    field: Field, span: Span, line: Line, start: Exact, direction: int
) -> Event | None:
    """The peak reaches yield where 4*a*b = (k - a - b)**2 and k >= a + b."""
    (a, b, k), (da, db, dk) = span.slacks(line.base), span.slacks(line.rate)
    if not (a or da) or not (b or db):
        # One end stays at yield, and the peak comes in through it.
        return _zero_of(combined((1, span.a), (1, span.b), (-1, span.k)), line, start, direction)
    excess, growth = k - a - b, dk - da - db
    quadratic = [
        4 * a * b - excess**2,
        4 * (a * db + b * da) - 2 * excess * growth,
        4 * da * db - growth**2,
    ]
    while quadratic and not quadratic[-1]:
        quadratic.pop()
    values = [coefficient.value for coefficient in quadratic]
    if len(values) == 2 and values[1] * direction < 0:
        root = -values[0] / values[1]
    elif len(values) == 3 and (discriminant := values[1] ** 2 - 4 * values[0] * values[2]) > 0:
        root = (-direction * discriminant.sqrt() - values[1]) / (2 * values[2])
    else:
        return None
    distance = (root - start.value) * direction
    if not distance > 0 or excess.value + growth.value * root < 0:
        return None
    if len(values) == 3 and (values[1] / values[2] + root + start.value).contains(0):
        return Event(distance, lambda: -quadratic[1] / quadratic[2] - start)
    return Event(distance, partial(closed_root, field, quadratic, -direction))
