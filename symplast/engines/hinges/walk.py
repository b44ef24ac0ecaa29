"""Follow a history from event to event."""

from collections.abc import Sequence
from dataclasses import replace

from symplast.algebra.conditions import Either
from symplast.algebra.exact import Exact
from symplast.algebra.field import generic
from symplast.algebra.linear import Inconsistent
from symplast.algebra.tidy import Writer
from symplast.engines.hinges.admissibility import require_admissible
from symplast.engines.hinges.block import Line, line_from, mechanism_of
from symplast.engines.hinges.course import (
    Control,
    Course,
    course_of,
    dead_course,
    linear_quantities,
)
from symplast.engines.hinges.elastic import Elastic
from symplast.engines.hinges.events import next_event
from symplast.engines.hinges.impasse import beyond_collapse, cannot_drive
from symplast.engines.hinges.rates import Flow, flow_at
from symplast.engines.hinges.records import Collapse, Passage, Point
from symplast.engines.hinges.sections import Hinge, Surface, yield_conditions
from symplast.engines.hinges.superposition import ARGUMENT, ONE, Snapshot
from symplast.engines.hinges.travel import Departure, travel, travelling
from symplast.errors import InputError, OutOfReach
from symplast.model import Model

# A frozen amplitude with more terms than this gets a name, or formulas would grow with each cycle.
# Beside a travelling hinge it comes to be squared and integrated, so it gets one sooner.
MOST_TERMS = 60
MOST_TERMS_IN_TRAVEL = 8
MOST_STAGES_IN_A_LEG = 500


class Walk:
    """The one mutable thing in the engine: the present state, and the record of the way there."""

    def __init__(self, model: Model, write: Writer) -> None:
        self.write, self.field = write, write.field
        self.elastic = Elastic(model, self.field)
        self.surfaces, self.spans = yield_conditions(self.elastic)
        self.forms = linear_quantities(self.elastic)
        self.point = Point(self.elastic.snapshot({ONE: self.field.one}))
        self.passages: list[Passage] = []
        self.arrivals: list[list[Surface]] = []
        self.ends: dict[int, Point] = {}
        self.eithers: list[Either] = []
        self.first_yield: Point | None = None
        self.collapse: Collapse | None = None
        self.collapsed_after: set[int] = set()

    def run(self) -> None:
        history = self.elastic.model.history
        if self.elastic.has_dead_load():
            self._follow(dead_course(self.elastic), last=not history)
        elif not history:
            raise InputError("[[history]]: there is no leg and no dead load to follow")
        for number, leg in enumerate(history, 1):
            course = course_of(self.elastic, self.forms, number, leg, self.point.state)
            self._follow(course, last=number == len(history))
            if number not in self.ends and number < len(history):
                raise InputError(
                    f"{course.place}, {course.argument}: this leg never ends, since no state of "
                    f"collapse is reached, so leg {number + 1} cannot follow; give it a target"
                )

    def _follow(self, course: Course, *, last: bool) -> None:
        argument, flowing = course.start, list[Surface]()
        if not course.direction:
            self._record(self._pause(course))
        for _ in range(MOST_STAGES_IN_A_LEG):
            arrived = course.target is not None and not course.target - argument
            peaks = [hinge for span in self.spans if (hinge := span.hinge(self.point.state))]
            at_yield = self._at_yield(peaks)
            flow = (
                flow_at(self.point.state, course, at_yield, flowing) if course.direction else None
            )
            # Bars without strength are at yield under no load. Unloading them is no collapse.
            idle = arrived and not any(self.point.state(s.strength) for s in at_yield)
            collapsed = not idle and self._collapses(course, flow, at_yield)
            stuck = flow is None or flow.unbounded
            if arrived or (course.target is None and collapsed and (stuck or not last)):
                self.ends[course.number] = self.point
                return
            if collapsed and course.by is None:
                raise beyond_collapse(self.write, course, argument)
            if flow is None or stuck:
                raise cannot_drive(self.write, course, collapsed=collapsed)
            passage = self._advance(course, argument, flow.surfaces, at_yield, peaks)
            self._record(passage)
            if passage.last is None or passage.reached is None:
                return
            if passage.last.unbounded is not None:
                if course.target is not None:
                    raise beyond_collapse(self.write, course, passage.reached)
                return
            argument, flowing = passage.reached, [*passage.flowing, *self.arrivals[-1]]
        raise OutOfReach(f"leg {course.number} has more than {MOST_STAGES_IN_A_LEG} stages")

    def _at_yield(self, peaks: Sequence[Hinge]) -> list[Surface]:
        inside = [peak for peak in peaks if peak.end is None]
        return [s for s in self.surfaces if not self.point.state(s.slack)] + inside

    def _collapses(self, course: Course, flow: Flow | None, at_yield: Sequence[Surface]) -> bool:
        """Whether the loads can go no further. A driven leg asks that of the load that follows."""
        state, field = self.point.state, self.field
        trials = [(course, flow)]
        # A leg that starts at collapse and leads away from it has not collapsed.
        begun = bool(self.passages) and self.passages[-1].course is course
        if course.by is not None and (begun or flow is None or flow.surfaces):
            control = {course.by.name: Control({course.by: field.one}, field.zero, field.one)}
            pushes = [
                replace(course, controls=control, loads=(course.by,), direction=d) for d in (1, -1)
            ]
            trials[:0] = [(push, flow_at(state, push, at_yield, at_yield)) for push in pushes]
        for push, found in trials:
            if found is not None and found.unbounded:
                mechanism = mechanism_of(state, push, found.surfaces)
                for surface in found.surfaces:
                    field.require(mechanism(surface.amount))
                self._note_collapse(
                    Collapse(self.point, len(self.passages), found.surfaces, mechanism)
                )
                return True
        return False

    def _note_collapse(self, collapse: Collapse) -> None:
        self.collapsed_after.add(collapse.stages)
        self.first_yield = self.first_yield or collapse.point
        self.collapse = self.collapse or collapse

    def _advance(
        self,
        course: Course,
        start: Exact,
        flowing: Sequence[Surface],
        at_yield: Sequence[Surface],
        peaks: Sequence[Hinge],
    ) -> Passage:
        if flowing:
            self.first_yield = self.first_yield or self.point
        self._name_frozen(
            course, flowing, MOST_TERMS_IN_TRAVEL if self._has_travelled() else MOST_TERMS
        )
        state = self.point.state
        try:
            line = line_from(state, course, flowing)
        except Inconsistent:
            raise OutOfReach("the order of events cannot be settled at this sample") from None
        neutral = [s for s in at_yield if s not in flowing and not line.rate(s.slack)]
        if moving := travelling(peaks, state, line.rate, course.direction):
            self._name_frozen(course, [*flowing, *moving], MOST_TERMS_IN_TRAVEL)
            departure = Departure(
                course=course,
                start=start,
                state=self.point.state,
                line=line,
                speeds=moving,
                flowing=flowing,
                neutral=neutral,
            )
            passage = travel(self.write, departure, self.surfaces, self.spans)
            if passage.last and not passage.settled:
                self._require_admissible(passage.last.state)
            return passage
        for surface in flowing:
            self.field.require(line.rate(surface.amount) * course.direction)
        free = [*line.free_motions]
        for surface in neutral:
            # It could flow too. It does not, as long as that would not shorten the flow.
            wider = line_from(state, course, [*flowing, surface])
            if len(wider.free_motions) > len(line.free_motions):
                self.field.require(-wider.rate(surface.amount) * course.direction)
                free += wider.free_motions
        return replace(self._straight(course, start, line, flowing), free_motions=free)

    def _straight(
        self, course: Course, start: Exact, line: Line, flowing: Sequence[Surface]
    ) -> Passage:
        field, direction, end = self.field, course.direction, course.target
        event = next_event(field, line, start, direction, self.surfaces, self.spans)
        if event and (end is None or event.distance < (end.value - start.value) * direction):
            end = event.solve()
        if end is None:
            self._require_admissible(
                line.rate.like({}).plus([(field.integer(direction), line.rate)])
            )
            last = None
        else:
            field.require((end - start) * direction)
            last = Point(line.at(end), course.controlled(end))
            self._require_admissible(last.state)
        # A value within the stage makes each bracket of its formulas come out positive there.
        reach = (
            direction * (abs(start.value) + 1)
            if end is None or not end - start
            else end.value - start.value
        )
        variable = field.running(course.argument, start.value + reach * generic("argument"))
        return Passage(
            course=course,
            variable=course.argument,
            start=start,
            end=end,
            direction=direction,
            formula=lambda form: self.write.line(line.base(form), line.rate(form), variable),
            parts=(line.base, line.rate),
            flowing=flowing,
            positions={s.span.member: s.position for s in flowing if isinstance(s, Hinge)},
            reached=end,
            last=last,
        )

    def _pause(self, course: Course) -> Passage:
        state = self.point.state
        still = Line(state, state.like({}), [])
        return self._straight(replace(course, direction=1), course.start, still, [])

    def _require_admissible(self, state: Snapshot) -> None:
        self.eithers += require_admissible(self.write, state, self.surfaces, self.spans)

    def _record(self, passage: Passage) -> None:
        before = self._reached_yield()
        self.passages.append(passage)
        self.point = passage.last or self.point
        held = [s for s in before if not any(part(s.slack) for part in passage.parts)]
        stayed = {surface.identity for surface in (*held, *passage.flowing)}
        arrivals = [s for s in self._reached_yield() if s.identity not in stayed]
        self.arrivals.append(arrivals if passage.end is not None and passage.end - passage.start else [])
        if any(self.point.state(surface.strength) for surface in self.arrivals[-1]):
            self.first_yield = self.first_yield or self.point
        if passage.last and passage.last.unbounded:
            mechanism = passage.last.unbounded
            self._note_collapse(
                Collapse(self.point, len(self.passages), passage.flowing, mechanism)
            )

    def _reached_yield(self) -> list[Surface]:
        return self._at_yield(
            [hinge for span in self.spans if (hinge := span.hinge(self.point.state))]
        )

    def _has_travelled(self) -> bool:
        return any(passage.travel for passage in self.passages)

    def _name_frozen(self, course: Course, flowing: Sequence[Surface], most: int) -> None:
        moving = {ARGUMENT, *course.loads}.union(*(s.flow.amplitudes for s in flowing))
        amplitudes = self.point.state.amplitudes
        long = [a for a, amount in amplitudes.items() if a not in moving and amount.size > most]
        if long:
            named = {action: self.field.abbreviate(amplitudes[action], "p") for action in long}
            self.point = replace(self.point, state=self.point.state.like(amplitudes | named))
