"""Follow a history from event to event."""

from collections.abc import Sequence
from dataclasses import replace

from symplast.algebra.conditions import Either
from symplast.algebra.exact import Exact
from symplast.algebra.linear import Inconsistent
from symplast.algebra.tidy import Writer
from symplast.engines.hinges.admissibility import require_admissible
from symplast.engines.hinges.block import Line, line_from
from symplast.engines.hinges.collapse import mechanism_at
from symplast.engines.hinges.course import (
    Course,
    course_of,
    dead_course,
    linear_quantities,
)
from symplast.engines.hinges.elastic import Elastic
from symplast.engines.hinges.impasse import beyond_collapse, cannot_drive, too_rigid
from symplast.engines.hinges.rates import Flow, flow_at
from symplast.engines.hinges.records import Collapse, Departure, Passage, Point
from symplast.engines.hinges.sections import Hinge, Surface, yield_conditions
from symplast.engines.hinges.straight import first_event, straight
from symplast.engines.hinges.superposition import ARGUMENT, ONE, Form, Snapshot
from symplast.engines.hinges.travel import travel, travelling
from symplast.errors import InputError, OutOfReach
from symplast.model import Model, Response

# A frozen amplitude with more terms than this gets a name, or formulas would grow with each cycle.
# Beside a travelling hinge it comes to be squared and integrated, so it gets one sooner.
MOST_TERMS = 60
MOST_TERMS_IN_TRAVEL = 8
MOST_STAGES_IN_A_LEG = 500
TRAVEL_BESIDE_RIGID_BARS = "a hinge travels beside rigid-plastic bars; give the bars a modulus E"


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
        self.jumps: list[Course] = []
        self._peaks: list[Hinge] = []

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

    def forms_in(self, output: str) -> list[Form]:
        """The form of a linear output, or else those of the responses that it names."""
        if output in self.forms:
            return [self.forms[output]]
        return [self.elastic.form(r) for r in self.elastic.model.outputs[output].atoms(Response)]

    def _follow(self, course: Course, *, last: bool) -> None:
        argument, guess = course.start, list[Surface]()
        for _ in range(MOST_STAGES_IN_A_LEG):
            arrived = course.target is not None and not course.target - argument
            at_yield = self._at_yield()
            flow = flow_at(self.point.state, course, at_yield, guess)
            collapsed = self._collapses(course, flow, at_yield, arrived=arrived)
            stuck = flow is None or flow.unbounded
            if arrived or (course.target is None and collapsed and (stuck or not last)):
                if not self._has_begun(course):
                    self._stand_still(course)
                self.ends[course.number] = self.point
                return
            if collapsed and course.by is None:
                raise beyond_collapse(self.write, course, argument)
            if flow is None or stuck:
                raise cannot_drive(self.write, course, collapsed=collapsed)
            passage = self._advance(course, argument, flow.surfaces, at_yield)
            if passage is None:
                continue
            if passage.last is None or passage.reached is None:
                return
            if (mechanism := passage.last.unbounded) is not None:
                if course.target is not None:
                    raise beyond_collapse(self.write, course, passage.reached)
                self._note_collapse(passage.flowing, mechanism)
                return
            argument, guess = passage.reached, [*passage.flowing, *self.arrivals[-1]]
        raise OutOfReach(f"leg {course.number} has more than {MOST_STAGES_IN_A_LEG} stages")

    def _has_begun(self, course: Course) -> bool:
        return bool(self.passages) and self.passages[-1].course.number == course.number

    def _at_yield(self) -> list[Surface]:
        inside = [peak for peak in self._peaks if peak.end is None]
        return [*(s for s in self.surfaces if not self.point.state(s.slack)), *inside]

    def _collapses(
        self, course: Course, flow: Flow | None, at_yield: Sequence[Surface], *, arrived: bool
    ) -> bool:
        state = self.point.state
        # Only a driven leg can go on at collapse, and one that leads away from it is not there.
        goes_on = flow is not None and not flow.unbounded
        flows = flow is not None and (flow.surfaces or self._has_begun(course))
        if goes_on and (course.by is None or not flows):
            return False
        # Bars without strength are at yield under no load. Unloading them is no collapse.
        if arrived and not any(state(surface.strength) for surface in at_yield):
            return False
        if found := mechanism_at(self.field, state, course, at_yield):
            self._note_collapse(*found)
        return found is not None

    def _note_collapse(self, flowing: Sequence[Surface], mechanism: Snapshot) -> None:
        self.collapsed_after.add(len(self.passages))
        self.first_yield = self.first_yield or self.point
        self.collapse = self.collapse or Collapse(
            self.point, len(self.passages), flowing, mechanism
        )

    def _advance(
        self, course: Course, start: Exact, flowing: Sequence[Surface], at_yield: Sequence[Surface]
    ) -> Passage | None:
        """The next stage; None if only forces have changed, in a jump."""
        if flowing:
            self.first_yield = self.first_yield or self.point
        travelled = any(passage.travel for passage in self.passages)
        state = self._named(course, flowing, MOST_TERMS_IN_TRAVEL if travelled else MOST_TERMS)
        try:
            line = line_from(state, course, flowing)
        except Inconsistent:
            raise OutOfReach("the order of events cannot be settled at this sample") from None
        neutral = [s for s in at_yield if s not in flowing and not line.rate(s.slack)]
        if course.rigidity.equations:
            if (rigid := self._rigid_limit(course, start, line, flowing, at_yield)) is None:
                return None
            line = rigid
        if speeds := travelling(self._peaks, state, line.rate, course.direction):
            if course.rigidity.equations:
                raise OutOfReach(TRAVEL_BESIDE_RIGID_BARS)
            state = self._named(course, [*flowing, *speeds], MOST_TERMS_IN_TRAVEL)
        departure = Departure(
            course=course,
            start=start,
            state=state,
            line=line,
            flowing=flowing,
            neutral=neutral,
            speeds=speeds,
        )
        passage = (travel if speeds else straight)(self.write, departure, self.surfaces, self.spans)
        if not passage.settled:
            ray = state.like({}).plus([(self.field.integer(course.direction), line.rate)])
            final = passage.last.state if passage.last else ray
            self.eithers += require_admissible(self.write, final, self.surfaces, self.spans)
        self._record(passage, at_yield)
        return passage

    def _rigid_limit(
        self,
        course: Course,
        start: Exact,
        line: Line,
        flowing: Sequence[Surface],
        at_yield: Sequence[Surface],
    ) -> Line | None:
        """The line for bars that are truly rigid. If its slope is infinite, jump along it."""
        field, state, rigidity = self.field, line.base, course.rigidity
        for surface in at_yield:
            form = surface.amount if surface in flowing else surface.slack
            field.require(rigidity.leading(line.rate(form)) * course.direction)
        rate, finite = rigidity.limit(line.rate)
        if finite:
            return Line(state.plus([(-start, rate)]), rate, line.free_motions)
        if (
            end := first_event(
                field, Line(state, rate, []), course.direction, self.surfaces, self.spans
            )
        ) is None:
            raise too_rigid(course)
        self.point = Point(state.plus([(end, rate)]), course.controlled(start))
        self.eithers += require_admissible(self.write, self.point.state, self.surfaces, self.spans)
        self._peaks = [hinge for span in self.spans if (hinge := span.hinge(self.point.state))]
        self.first_yield = self.first_yield or self.point
        self.jumps.append(course)
        return None

    def _stand_still(self, course: Course) -> None:
        """A leg that ends where it begins is one stage of no length."""
        state, course = self.point.state, replace(course, target=course.start)
        still = Line(state, state.like({}), [])
        departure = Departure(course=course, start=course.start, state=state, line=still)
        self._record(straight(self.write, departure, (), ()), self._at_yield())

    def _record(self, passage: Passage, before: Sequence[Surface]) -> None:
        self.passages.append(passage)
        self.point = passage.last or self.point
        self._peaks = [hinge for span in self.spans if (hinge := span.hinge(self.point.state))]
        held = [s for s in before if not any(part(s.slack) for part in passage.parts)]
        stayed = {surface.identity for surface in (*held, *passage.flowing)}
        moved = passage.end is not None and passage.end - passage.start
        self.arrivals.append([s for s in self._at_yield() if moved and s.identity not in stayed])
        if any(self.point.state(surface.strength) for surface in self.arrivals[-1]):
            self.first_yield = self.first_yield or self.point

    def _named(self, course: Course, flowing: Sequence[Surface], most: int) -> Snapshot:
        """The present state, after each long amplitude that is now frozen has got a name."""
        moving = {ARGUMENT, *course.unknowns}.union(*(s.flow.amplitudes for s in flowing))
        amplitudes = self.point.state.amplitudes
        long = [a for a, amount in amplitudes.items() if a not in moving and amount.size > most]
        if long:
            named = {
                action: self.field.abbreviated(amplitudes[action], "p", most) for action in long
            }
            self.point = replace(self.point, state=self.point.state.like(amplitudes | named))
        return self.point.state
