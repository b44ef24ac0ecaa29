"""Follow one leg in steps, each cut short where the set of sections at yield changes."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from symplast.errors import OutOfReach
from symplast.incremental.arrays import norm
from symplast.incremental.contact import Contact
from symplast.incremental.control import Blocked, Increment, LoadControl
from symplast.incremental.course import SAME, Course
from symplast.incremental.driving import DisplacementControl
from symplast.incremental.path import Path
from symplast.incremental.return_mapping import ReturnMapping
from symplast.incremental.surface import YieldSurface
from symplast.incremental.travel import Traveller

# A travelling hinge can approach a mechanism without ever reaching it. The load is then short of
# the collapse load by about the inverse of the softness.
LIMIT_SOFTNESS = 1e10
LIMIT_SHORTFALL = 1e-9
# The steps that a leg may take beyond those asked for.
EXTRA_STEPS = 5000
ROUNDING = 1e-14


class Stepper:
    """Runs a course in at least `steps` steps, and lands on each `wanted` argument.

    `landed` maps those that it reached to their records. Only the `last` leg of a history may
    follow a plateau without a target.
    """

    def __init__(
        self,
        surface: YieldSurface,
        path: Path,
        course: Course,
        steps: int,
        wanted: Sequence[float],
        last: bool,
    ) -> None:
        self.path, self.course, self.steps, self.last = path, course, steps, last
        self.control, self.surface = _control(surface, course), surface
        self.structure = self.surface.structure
        self.distance, self.argument = 0.0, course.start
        self.length = course.distance(course.end)
        self.endless = math.isinf(self.length)
        self.reach = self._elastic_reach() if self.endless else self.length
        self.pending = sorted(
            {v for v in wanted if math.isfinite(v) and course.distance(v) >= -SAME * self._scale()},
            key=course.distance,
        )
        self.landed: dict[float, int] = {}
        tolerance = min(max(1e-9 * (20 / steps) ** 2, 1e-13), 1e-8)
        self._traveller = Traveller(self.control, tolerance)
        self._grid = 0.0

    def run(self) -> int:
        """Return the record of the leg's end."""
        touching = None
        for _ in range(EXTRA_STEPS + 20 * self.steps + len(self.pending)):
            level = norm(self.path.peak[self.structure.stress])
            contact = Contact(self.surface, self.path.state, level)
            if contact.conditions != touching:
                touching = contact.conditions
                self._record()
            self._land(ROUNDING)
            if not self._advance(contact):
                return self._finish()
        raise OutOfReach(f"the incremental solver takes too many steps in leg {self.course.leg}")

    def _elastic_reach(self) -> float:
        """The distance over which an elastic structure would use up the strength of a section."""
        surface = self.surface
        elastic = self.control.increment(ReturnMapping(surface, (), np.empty(0)))
        rates = abs(surface.demand(elastic.change))
        loaded = (rates > elastic.noise * surface.size) & (surface.strength > 0)
        if not loaded.any():
            return max(abs(self.course.start), 1.0)
        return float(np.min(surface.strength[loaded] / rates[loaded]))

    def _advance(self, contact: Contact) -> bool:
        """Take one step, unless the leg is at its end."""
        # A section without strength touches its surface when unloaded, which is not yet yield.
        stressed = bool(self.surface.strength[list(contact.conditions)].any())
        self._note(yields=stressed)
        if self.length == 0:
            return False
        try:
            return self._step(contact, stressed)
        except Blocked as blocked:
            arrived = self.length - self.distance <= SAME * self._scale()
            if not arrived and not (self.endless and blocked.collapse):
                raise self.course.refusal(self.argument, blocked.collapse) from None
            self._note(collapses=blocked.collapse and (stressed or not arrived))
            return False

    def _step(self, contact: Contact, stressed: bool) -> bool:
        left = self.length - self.distance
        increment = self._increment(contact)
        kept, change, noise = increment.kept, increment.change, increment.noise
        curved = contact.travels(kept, change, noise)
        approached = curved and increment.softness > LIMIT_SOFTNESS and not increment.plateau
        at_limit = increment.plateau or approached
        self.path.asymptotic |= approached and self.path.collapse is None
        if left <= ROUNDING * self._scale():
            self._note(collapses=at_limit and stressed)
            return False
        self._note(yields=bool(change[self.structure.flow].any()), collapses=at_limit)
        if approached and self.course.by is None:
            if not self.endless and left > LIMIT_SHORTFALL * self._scale():
                raise self.course.refusal(self.argument, collapse=True)
            self._land(LIMIT_SHORTFALL)
            return False
        clearance = contact.clearance(kept, change, noise)
        # A hinge may also go on travelling ever more slowly, towards a place that it never reaches.
        steady = self.distance > 1e3 * self.reach if curved else math.isinf(clearance)
        if math.isinf(self.length) and (at_limit or steady):
            self._choose_end(at_limit)
            return self.length > self.distance
        state, step = self.path.state, min(clearance, self._next_stop() - self.distance)
        if curved:
            state, step = self._traveller.step(contact, state, increment, step, self._scale())
        else:
            state = state + step * change
        self.path.move(state)
        self.distance += step
        self.argument = self.course.argument(self.distance)
        return True

    def _increment(self, contact: Contact) -> Increment:
        planes = ReturnMapping(self.surface, contact.conditions, contact.stress)
        increment = self.control.increment(planes)
        kept = contact.after_departures(increment.kept, increment.change, increment.noise)
        if kept == increment.kept:
            return increment
        planes = ReturnMapping(self.surface, kept, contact.stress)
        return replace(self.control.increment(planes), kept=kept)

    def _choose_end(self, at_limit: bool) -> None:
        """End a leg that could go on for ever."""
        if at_limit and not self.last:
            self.length = self.distance
        elif self.pending:
            self.length = self.course.distance(self.pending[-1])
        elif at_limit or self.landed:
            self.length = self.distance
        else:
            self.length = 2 * self.distance or self.reach

    def _next_stop(self) -> float:
        wanted = self.course.distance(self.pending[0]) if self.pending else math.inf
        return min(self._grid, wanted, self.length)

    def _land(self, tolerance: float) -> None:
        """Record the present state if it is at a regular step or a wanted value."""
        reached = self.distance + tolerance * self._scale()
        if self._grid <= reached:
            self._record()
            self._grid += max(self.reach, self.distance) / self.steps
        while self.pending and self.course.distance(self.pending[0]) <= reached:
            self.argument = self.pending.pop(0)
            self.landed[self.argument] = self._record()

    def _finish(self) -> int:
        self._land(SAME)
        if not self.endless:
            self.argument = self.course.end
        if self.length > 0:
            # In place, so that what has been recorded of this state is rid of the rounding too.
            self.path.state[list(self.course.targets)] = list(self.course.targets.values())
        return self._record()

    def _note(self, yields: bool = False, collapses: bool = False) -> None:
        if (yields or collapses) and self.path.first_yield is None:
            self.path.first_yield = self._record()
        if collapses and self.path.collapse is None:
            self.path.collapse = self._record()

    def _record(self) -> int:
        return self.path.record(self.course.leg, self.argument)

    def _scale(self) -> float:
        return abs(self.course.start) + (self.distance or self.reach)


def _control(surface: YieldSurface, course: Course) -> LoadControl:
    if (drive := course.drive) is None:
        return LoadControl(surface, course.rates)
    elastic = surface.structure.elastic(np.eye(len(course.rates))[drive.by])
    if abs(drive.gauge @ elastic) <= SAME * surface.structure.magnitude(drive.gauge, elastic):
        raise course.undrivable()
    return DisplacementControl(surface, course.rates, drive.by, drive.gauge, drive.speed)
