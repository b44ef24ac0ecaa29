"""A stage in which all is linear, up to the next section that reaches yield."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from flint import arb

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field, generic
from symplast.algebra.tidy import Writer
from symplast.algebra.univariate import closed_root
from symplast.engines.hinges.block import Line, block_of
from symplast.engines.hinges.records import Departure, Passage, Point
from symplast.engines.hinges.sections import Hinge, Span, Surface
from symplast.engines.hinges.superposition import Form, Snapshot, combined


@dataclass(frozen=True)
class Event:
    """`distance` of the argument ahead, at the sample. `solve` finds the argument in symbols."""

    distance: arb
    solve: Callable[[], Exact]


def straight(
    write: Writer, departure: Departure, surfaces: Sequence[Surface], spans: Sequence[Span]
) -> Passage:
    field, course, start, line = write.field, departure.course, departure.start, departure.line
    direction, end = course.direction or 1, course.target
    for surface in departure.flowing:
        field.require(line.rate(surface.amount) * direction)
    event = _nearest(field, line, start, direction, surfaces, spans)
    if event and (end is None or event.distance < (end.value - start.value) * direction):
        end = event.solve()
    reach = direction * (abs(start.value) + 1)
    if end is not None and end - start:
        field.require((end - start) * direction)
        reach = end.value - start.value
    # A value within the stage makes each bracket of its formulas come out positive there.
    variable = field.running(course.argument, start.value + reach * generic("argument"))
    return Passage(
        course=course,
        variable=course.argument,
        start=start,
        end=end,
        direction=direction,
        formula=lambda form: write.line(line.base(form), line.rate(form), variable),
        parts=(line.base, line.rate),
        flowing=departure.flowing,
        positions={s.span.member: s.position for s in departure.flowing if isinstance(s, Hinge)},
        reached=end,
        last=None if end is None else Point(line.at(end), course.controlled(end)),
        free_motions=_free_motions(field, departure),
    )


def first_event(
    field: Field, line: Line, direction: int, surfaces: Sequence[Surface], spans: Sequence[Span]
) -> Exact | None:
    """The argument, from zero on, at which a further section reaches yield."""
    if (event := _nearest(field, line, field.zero, direction, surfaces, spans)) is None:
        return None
    field.require((end := event.solve()) * direction)
    return end


def _nearest(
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


def _free_motions(field: Field, departure: Departure) -> list[Snapshot]:
    """A neutral section could flow too. It does not, as long as that would not shorten the flow."""
    course, own = departure.course, departure.line.free_motions
    motions = [*own]
    for surface in departure.neutral:
        wider, free = block_of(departure.state, course, [*departure.flowing, surface])
        if len(free) > len(own):
            rate = course.rigidity.leading(wider.rate()(surface.amount))
            field.require(-rate * course.direction)
            motions += free
    return motions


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
