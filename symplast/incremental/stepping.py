"""Follow one leg in steps, each cut short where the set of sections at yield changes."""

import math
from collections.abc import Sequence

import numpy as np

from symplast.errors import InputError, OutOfReach
from symplast.incremental.arrays import norm
from symplast.incremental.contact import Contact
from symplast.incremental.control import Blocked, Increment
from symplast.incremental.course import SAME, Course
from symplast.incremental.path import Path
from symplast.incremental.return_mapping import ReturnMapping
from symplast.incremental.travel import travel

# A travelling hinge can approach a mechanism without ever reaching it. The load is then short of
# the collapse load by about the inverse of the softness.
LIMIT_SOFTNESS = 1e11
# The steps that a leg may take beyond those asked for.
EXTRA_STEPS = 5000
ROUNDING = 1e-14


class Stepper:
    """Runs a course in at least `steps` steps, and lands on each `wanted` argument.

    `landed` maps those that it reached to their records. Only the `last` leg of a history may
    follow a plateau without a target.
    """

    def __init__(
        self, path: Path, course: Course, steps: int, wanted: Sequence[float], last: bool
    ) -> None:
        self.path, self.course, self.steps, self.last = path, course, steps, last
        self.control, self.surface = course.control, course.control.surface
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
        self.tolerance = min(max(1e-9 * (20 / steps) ** 2, 1e-13), 1e-8)
        self._grid, self._stride = 0.0, math.inf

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
        raise OutOfReach(f"{self._place()}, the incremental solver has taken too many steps")

    def _advance(self, contact: Contact) -> bool:
        """Take one step, unless the leg is at its end."""
        # A section without strength touches its surface when unloaded, which is not yet yield.
        stressed = self.surface.strength[list(contact.conditions)].any()
        self._note(yields=stressed)
        if self.length == 0:
            return False
        left = self.length - self.distance
        try:
            increment, kept = self._increment(contact)
        except Blocked as blocked:
            arrived = left <= SAME * self._scale()
            if not arrived and not (self.endless and blocked.collapse):
                raise self._refusal(blocked.collapse) from None
            self._note(collapses=blocked.collapse and (stressed or not arrived))
            return False
        curved = contact.travels(kept, increment.change, increment.noise)
        at_limit = increment.plateau or (curved and increment.softness > LIMIT_SOFTNESS)
        if left <= ROUNDING * self._scale():
            self._note(collapses=at_limit and stressed)
            return False
        self._note(yields=increment.change[self.structure.flow].any(), collapses=at_limit)
        if at_limit and self.course.by is None:
            if not self.endless and left > SAME * self._scale():
                raise self._refusal(collapse=True)
            return False
        clearance = contact.clearance(kept, increment.change, increment.noise)
        # A hinge may also go on travelling ever more slowly, towards a place that it never reaches.
        steady = self.distance > 1e3 * self.reach if curved else math.isinf(clearance)
        if math.isinf(self.length) and (at_limit or steady):
            self._choose_end(at_limit)
            return self.length > self.distance
        step = min(clearance, self._next_stop() - self.distance)
        if curved:
            step = self._travel(contact, kept, increment, step)
        else:
            self.path.move(self.path.state + step * increment.change)
        self.distance += step
        self.argument = self.course.argument(self.distance)
        return True

    def _increment(self, contact: Contact) -> tuple[Increment, list[int]]:
        planes = ReturnMapping(self.surface, contact.conditions, contact.stress)
        increment = self.control.increment(planes)
        kept = contact.after_departures(increment.kept, increment.change, increment.noise)
        if kept != list(increment.kept):
            increment = self.control.increment(ReturnMapping(self.surface, kept, contact.stress))
        return increment, kept

    def _travel(self, contact: Contact, kept: list[int], start: Increment, step: float) -> float:
        """Take the longest curved step, up to `step`, that is accurate and passes no event."""
        state, tolerance = self.path.state, self.tolerance
        if self.course.by is None:
            # Rounding of the load alone moves a soft structure by this much.
            tolerance = max(tolerance, ROUNDING * start.softness)
        step = min(step, self._stride)
        for _ in range(100):
            end, error = travel(self.control, kept, state, start.change, step)
            factor = min(max(0.8 * (tolerance / max(error, 1e-30)) ** 0.2, 0.1), 5.0)
            if error > tolerance:
                step = self._stride = step * factor
                if step < ROUNDING * self._scale():
                    break
            elif contact.clearance(kept, end - state, step * start.noise, slack=0.5) < 1:
                # Stop a little short of the event: the next tangent then finds it closely.
                part = contact.clearance(kept, end - state, step * start.noise)
                step *= max(1.5 * part - 0.5, part / 2, 0.1)
            else:
                self._stride = step * factor if factor < 5 else max(5 * step, self._stride)
                self.path.move(end)
                return step
        if self.course.by is not None:
            raise self._refusal(collapse=False)
        raise OutOfReach(f"{self._place()}, the incremental solver cannot follow a hinge")

    def _elastic_reach(self) -> float:
        """The distance over which an elastic structure would use up the strength of a section."""
        unloaded = ReturnMapping(self.surface, (), self.path.state[self.structure.stress])
        elastic = self.control.increment(unloaded)
        rates = abs(self.surface.normals @ elastic.change[self.structure.stress])
        loaded = (rates > elastic.noise * self.surface.size) & (self.surface.strength > 0)
        if not loaded.any():
            return max(abs(self.course.start), 1.0)
        return float(np.min(self.surface.strength[loaded] / rates[loaded]))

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

    def _note(self, yields: bool | np.bool_ = False, collapses: bool | np.bool_ = False) -> None:
        if (yields or collapses) and self.path.first_yield is None:
            self.path.first_yield = self._record()
        if collapses and self.path.collapse is None:
            self.path.collapse = self._record()

    def _record(self) -> int:
        return self.path.record(self.course.leg, self.argument)

    def _scale(self) -> float:
        return abs(self.course.start) + (self.distance or self.reach)

    def _place(self) -> str:
        return f"in leg {self.course.leg}, where {self.course.name} is {self.argument:.10g}"

    def _refusal(self, collapse: bool) -> InputError:
        course = self.course
        if course.leg == 0:
            return InputError(
                f"[[loads]]: the structure collapses under {self.argument:.10g} of its dead load"
            )
        where, value = f"[[history]] {course.leg}", f"{course.name} = {self.argument:.10g}"
        if course.by is None:
            return InputError(
                f"{where}: {course.name} = {course.end:.10g} is beyond the collapse load, {value}"
            )
        cause = "the structure collapses there" if collapse else "no value of it goes further"
        return InputError(
            f"{where}: the output cannot be driven past {value} by {course.by}: {cause}"
        )
