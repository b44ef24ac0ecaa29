"""Follow one leg to its end, and keep its points."""

import math
from collections.abc import Sequence

from symplast.errors import OutOfReach
from symplast.incremental.course import Course
from symplast.incremental.fibres.increment import State
from symplast.incremental.fibres.march import March
from symplast.incremental.path import Path

# A leg without end looks for a collapse or a peak up to this many times the deformation at yield.
HORIZON = 1e5
# The tries that a leg may take beyond its regular steps.
EXTRA_STEPS = 5000
ROUNDING = 1e-13


class Follower:
    """`landed` maps the `wanted` arguments that were reached to their records.

    Only the `last` leg of a history may follow a plateau without a target.
    """

    def __init__(
        self, march: March, path: Path, steps: float, wanted: Sequence[float], last: bool
    ) -> None:
        self.march, self.path, self.steps, self.last = march, path, steps, last
        self.course: Course = march.course
        self.length = self.course.distance(self.course.end)
        self.endless = math.isinf(self.length)
        # A target or a wanted argument this near to a limit is taken as reached.
        self._near = 1e-7 if march.system.chains else 1e-10
        behind = -self._near * self._scale()
        self.pending = sorted(
            {v for v in wanted if math.isfinite(v) and self.course.distance(v) >= behind},
            key=self.course.distance,
        )
        self.landed: dict[float, int] = {}
        self._tries = EXTRA_STEPS + 100 * steps + len(self.pending)
        self._stopped = self._peaked = False

    def run(self) -> tuple[State, int]:
        """The state at the end of the leg, and its record."""
        self._record(self.march.state)
        goal = self.length
        if self.endless:
            goal = (
                self.course.distance(self.pending[-1])
                if self.pending
                else 3 * self.march.pace.reach
            )
        self._land(ROUNDING)
        while not self._stopped and goal - self.march.distance > ROUNDING * self._scale():
            self._advance(goal, 1 / self.steps)
        if self.endless and not self._stopped and not self._peaked:
            self._look_further()
        state = self.march.state
        self._land(self._near)
        if self.endless:
            return state, self._record(state)
        # In place, so that what has been recorded of this state is rid of the rounding too.
        state.unknowns[list(self.course.targets)] = list(self.course.targets.values())
        return state, self._record(state, self.course.end)

    def _look_further(self) -> None:
        """Go on to a collapse or a peak. If there is none, come back."""
        march, path, pace = self.march, self.path, self.march.pace
        second_order = march.system.assembly.model.second_order
        if not second_order and not any(e.law.floor for e in march.system.elements):
            return
        if march.tangent.plateau:
            return
        state, elastic, kept = march.state, march.elastic, len(path.records)
        first_yield, near, sizes = path.first_yield, 20 * pace.scale, path.peak
        while not (self._stopped or self._peaked or march.tangent.plateau):
            flat = pace.stiffness(march.tangent.rate) < 1e-2 * march.distance
            far = pace.scale > HORIZON * pace.first_scale or march.distance > 1e9 * pace.reach
            if far and not (flat and second_order):
                if first_yield is None and path.first_yield is not None:
                    return
                march.state, march.elastic, path.peak = state, elastic, sizes
                del path.records[kept:]
                return
            close = pace.scale < near and march.distance < 20 * state.unknowns[-1]
            self._advance(math.inf, 1 / self.steps if close else max(1 / self.steps, 0.3))
        goal = 2 * march.distance
        while not self._stopped and self._peaked and goal - march.distance > ROUNDING * goal:
            self._advance(goal, 1 / self.steps)

    def _advance(self, goal: float, longest: float) -> None:
        march, path = self.march, self.path
        self._tries -= 1
        if self._tries < 0:
            raise OutOfReach(
                f"the incremental solver takes too many steps in leg {self.course.leg}"
            )
        stop = min(goal, self.course.distance(self.pending[0])) if self.pending else goal
        before = march.state
        event = march.advance(stop, longest)
        if event == "yield":
            path.first_yield = self._record(march.state)
        elif event == "peak":
            march.seeks_peak, self._peaked = False, True
            path.summit = self._record(before) if path.summit is None else path.summit
        elif event == "plateau":
            self._collapse(before, march.is_asymptotic())
            unwanted = self.endless and not (self.last and self.pending)
            if self.course.drive is None or unwanted:
                self._stop(before, collapse=True)
        elif event == "asymptote":
            self._collapse(march.state, asymptotic=True)
            self._stop(march.state, collapse=True)
        elif event == "limit":
            if self.course.drive is None:
                self._collapse(before, asymptotic=False)
                path.summit = self._record(before) if path.summit is None else path.summit
            self._stop(before, collapse=self.course.drive is None)
        if march.state is not before and march.regular:
            self._record(march.state)
        self._land(ROUNDING)

    def _collapse(self, state: State, asymptotic: bool) -> None:
        if self.path.collapse is None:
            self.path.collapse, self.path.asymptotic = self._record(state), asymptotic

    def _stop(self, state: State, collapse: bool) -> None:
        self.march.state, self._stopped = state, True
        arrived = self.length - self.march.distance <= self._near * self._scale()
        if not arrived and not (self.endless and collapse):
            raise self.course.refusal(self.course.argument(self.march.distance), collapse)

    def _land(self, tolerance: float) -> None:
        reached = self.march.distance + tolerance * self._scale()
        while self.pending and self.course.distance(self.pending[0]) <= reached:
            argument = self.pending.pop(0)
            self.landed[argument] = self._record(self.march.state, argument)

    def _record(self, state: State, argument: float | None = None) -> int:
        path = self.path
        if argument is None:
            if path.records and path.records[-1][2] is state.unknowns:
                return len(path.records) - 1
            argument = self.course.argument(float(state.unknowns[-1]))
        path.move(state.unknowns)
        index = path.record(self.course.leg, argument)
        path.strains[index] = state.strain
        return index

    def _scale(self) -> float:
        return abs(self.course.start) + (
            self.march.distance or min(self.length, self.march.pace.reach)
        )
