"""The fibre solver, as `simulate` sees it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from symplast.incremental.arrays import Array
from symplast.incremental.assembly import Assembly
from symplast.incremental.course import SAME, Course
from symplast.incremental.fibres.following import Follower
from symplast.incremental.fibres.increment import State
from symplast.incremental.fibres.march import March
from symplast.incremental.fibres.shapes import fields_along
from symplast.incremental.fibres.system import System
from symplast.incremental.path import Path
from symplast.incremental.results import Point, tabulate


class FibreSolver:
    """Follows one course after another, along its `path`."""

    def __init__(self, assembly: Assembly, steps: int, refinement: int) -> None:
        self.system = system = System(assembly, refinement)
        self.gauges, self.path = system.gauges, Path(system.layout.size)
        # With bars alone, events are located and the length of a step does not matter.
        self.steps = max(steps / 4, 1) * 2**refinement if system.chains else max(steps, 8)
        memories = tuple(element.virgin() for element in system.elements)
        self.state = State(self.path.state, np.zeros(system.strains), memories)

    def magnitude(self, gauge: Array) -> float:
        return self.system.magnitude(gauge, self.path.peak)

    def follow(
        self, course: Course, wanted: Sequence[float], last: bool
    ) -> tuple[int, dict[float, int]]:
        """The record of the leg's end, and that of each wanted argument that was reached."""
        if course.start == course.end:
            end = self.path.record(course.leg, course.end)
            self.path.strains[end] = self.state.strain
            return end, {v: end for v in wanted if abs(v - course.end) <= SAME * abs(course.end)}
        with np.errstate(all="raise", under="ignore"):
            march = March(self.system, course, self.state, elastic=self.path.first_yield is None)
            march.seeks_peak &= self.path.summit is None or course.end in (-np.inf, np.inf)
            follower = Follower(march, self.path, self.steps, wanted, last)
            self.state, end = follower.run()
        return end, follower.landed

    def points(self) -> tuple[Point, ...]:
        states, assembly = np.array([r[2] for r in self.path.records]).T, self.system.assembly
        forces, layout = self.gauges.forces @ states, self.system.layout
        named = {
            f"{kind}({', '.join(place)})": forces[row]
            for (kind, *place), row in assembly.rows.items()
            if kind != "m"
        }
        keys, elongations, plastic = list(assembly.rows), self.system.elongations @ states, {}
        for bars in self.system.bars:
            rows = bars.rows - layout.forces.start
            for row, area, length in zip(rows, bars.areas, bars.lengths, strict=True):
                if min(bars.law.curve.limits) < np.inf:
                    elastic = forces[row] / (area * bars.law.curve.modulus)
                    plastic[f"epsilon_p({keys[row][1]})"] = elongations[row] / length - elastic
        points = tabulate(self.path.records, (self.gauges.quantities(states), named, plastic))
        return tuple(
            replace(point, along=partial(fields_along, self.system, state, self.path.strains[i]))
            for i, (point, state) in enumerate(zip(points, states.T, strict=True))
        )
