"""The way back from a state, event by event, and the proof that it is the way there.

Each state on it is found from its load alone. Read forwards, it is the true history just if every
state is admissible and no plastic deformation ever shrinks.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from symplast.algebra.conditions import Either
from symplast.algebra.exact import Exact
from symplast.algebra.tidy import Writer
from symplast.engines.direct.ultimate.energy import STEP, Energy
from symplast.engines.hinges.admissibility import require_admissible
from symplast.engines.hinges.block import Line, line_from
from symplast.engines.hinges.course import Course
from symplast.engines.hinges.rates import flow_at
from symplast.engines.hinges.records import Departure
from symplast.engines.hinges.sections import Hinge, Span, Surface
from symplast.engines.hinges.straight import straight
from symplast.engines.hinges.superposition import Snapshot, combined
from symplast.errors import OutOfReach


class Irregular(Exception):
    """The history is not one in which sections yield where they are, and stay at yield."""


@dataclass(frozen=True, eq=False)
class Stretch:
    """The states between two events, among `surfaces` of which some are `flowing`."""

    course: Course
    start: Exact
    end: Exact
    line: Line
    flowing: Sequence[Surface]
    surfaces: Sequence[Surface]

    @cached_property
    def first(self) -> Snapshot:
        return self.line.at(self.start)

    @cached_property
    def last(self) -> Snapshot:
        return self.line.at(self.end)

    @cached_property
    def at_yield(self) -> list[Surface]:
        """At the end."""
        return [surface for surface in self.surfaces if not self.last(surface.slack)]

    @cached_property
    def held(self) -> list[Surface]:
        """At yield throughout."""
        return [surface for surface in self.at_yield if not self.line.rate(surface.slack)]

    @property
    def arrivals(self) -> list[Surface]:
        return [surface for surface in self.at_yield if surface not in self.held]


def fixed_hinges(
    spans: Sequence[Span], positions: Mapping[tuple[str, int], Exact], state: Snapshot
) -> Iterator[Hinge]:
    """The one place in each span where a hinge could stay: that in the mechanism, or midspan."""
    for span in spans:
        x = positions.get((span.section.name, span.sign))
        x = x if x and 1 - x else span.field.one / 2
        shares = zip(span.modes, (1 - x, x), strict=True)
        yield Hinge(
            section=span.section,
            sign=span.sign,
            slack=combined((1 - x, span.a), (x, span.b), (x * (x - 1), span.k)),
            flow=state.like({mode: share * span.sign for mode, share in shares}),
            amount=combined((span.sign, span.section.deformation)),
            strength=span.strength,
            span=span,
            position=x,
        )


def retraced(
    origin: Snapshot,
    course: Course,
    surfaces: Sequence[Surface],
    guess: Collection[tuple[str, int]] = (),
) -> list[Stretch]:
    """The stretches of a course in their order, found from its target back to its start.

    `origin` has the other loads, and the plastic deformation from which the amounts are counted.
    """
    assert course.target is not None
    elastic = line_from(origin, course, [])
    ends = elastic.at(course.start), elastic.at(course.target)
    surfaces = [
        surface
        for surface in surfaces
        if not isinstance(surface, Hinge) or any(state(surface.span.k).sign > 0 for state in ends)
    ]
    energy, end = Energy(surfaces, elastic.base, elastic.rate), course.target
    stretches: list[Stretch] = []
    while end - course.start:
        flowing = energy.yielded(end.value - STEP * course.direction, guess)
        line = line_from(origin, course, flowing)
        start = course.start
        for surface in surfaces:
            form = surface.amount if surface in flowing else surface.slack
            if (rate := line.rate(form)).sign == course.direction:
                base = line.base(form) - (origin(form) if surface in flowing else 0)
                if (-base.value / rate.value - start.value) * course.direction > 0:
                    start = -base / rate
        if (end - start).sign != course.direction:
            raise OutOfReach("the order of events cannot be settled at this sample")
        stretches.append(Stretch(course, start, end, line, flowing, surfaces))
        end, guess = start, {surface.identity for surface in flowing}
    return stretches[::-1]


def regular(stretches: Sequence[Stretch], spans: Sequence[Span]) -> list[Stretch]:
    """The stretches as a history at the sample. Raises `Irregular` at the first fault."""
    open_flow = any(s.line.free_motions or len(s.held) > len(s.flowing) for s in stretches)
    history: list[Stretch] = []
    flowed: list[Surface] = []
    for each in _joined(stretches) if open_flow else stretches:
        stretch = _least(each, history[-1].last if history else each.first) if open_flow else each
        rate, direction = stretch.line.rate, stretch.course.direction
        flowed += stretch.flowing
        for surface in flowed:
            if rate(surface.amount).sign == -direction or stretch.last(surface.slack):
                raise Irregular(f"{_subject(surface)} unloads {_from(stretch)}")
        if any(stretch.last(surface.slack).sign < 0 for surface in stretch.surfaces):
            raise Irregular(f"a section unloads {_from(stretch)}")
        for span in spans:
            a, b, k = (slack.value for slack in span.slacks(stretch.last))
            if k > a + b and (k - a - b) ** 2 > 4 * a * b:
                raise Irregular(f"a hinge travels along {span.member}")
        history.append(stretch)
    return history


def _joined(stretches: Sequence[Stretch]) -> list[Stretch]:
    """Where no section reaches or leaves yield, only a choice among plastic flows has changed."""
    joined = [stretches[0]]
    for stretch in stretches[1:]:
        before = joined[-1]
        if before.course is stretch.course and before.at_yield == before.held == stretch.held:
            joined[-1] = replace(before, end=stretch.end)
        else:
            joined.append(stretch)
    return joined


def _least(stretch: Stretch, state: Snapshot) -> Stretch:
    """Share a flow that is not unique as a history does: its rates are least, not its totals."""
    flow = flow_at(state, stretch.course, stretch.held, stretch.flowing)
    if flow is None or flow.unbounded:
        raise Irregular(f"a section unloads {_from(stretch)}")
    line = line_from(state, stretch.course, flow.surfaces)
    return replace(stretch, line=line, flowing=flow.surfaces)


def _subject(surface: Surface) -> str:
    section = surface.section
    return f"the hinge {section.label}" if is_hinge(surface) else section.label


def _from(stretch: Stretch) -> str:
    start = f"{float(stretch.start.value):.6g}"
    if not stretch.course.number:
        return f"from {start} times the dead load on"
    return f"from {stretch.course.argument} = {start} on"


def is_hinge(surface: Surface) -> bool:
    return isinstance(surface, Hinge) or bool(surface.section.ends)


def require_history(
    write: Writer, history: Sequence[Stretch], spans: Sequence[Span]
) -> tuple[list[Either], list[Snapshot]]:
    """Require all that makes it the history. Also returns the motions that it leaves open."""
    eithers, motions = list[Either](), list[Snapshot]()
    for stretch in history:
        departure = Departure(
            course=replace(stretch.course, target=stretch.end),
            start=stretch.start,
            state=stretch.first,
            line=stretch.line,
            flowing=stretch.flowing,
            neutral=[surface for surface in stretch.held if surface not in stretch.flowing],
        )
        motions += straight(write, departure, (), ()).free_motions
        at_nodes = [surface for surface in stretch.surfaces if not isinstance(surface, Hinge)]
        eithers += require_admissible(write, stretch.last, at_nodes, spans)
    return eithers, motions
