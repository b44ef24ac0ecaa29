"""The solver for bilinear bars and plastic hinges, in first order."""

from collections.abc import Sequence

from symplast.incremental.arrays import Array
from symplast.incremental.assembly import Assembly
from symplast.incremental.course import Course
from symplast.incremental.path import Path
from symplast.incremental.readout import Readout
from symplast.incremental.results import Point
from symplast.incremental.stepping import Stepper
from symplast.incremental.structure import Structure
from symplast.incremental.surface import YieldSurface


class HingeSolver:
    """Follows one course after another, along its `path`."""

    def __init__(self, assembly: Assembly, steps: int) -> None:
        self.surface, self.steps = YieldSurface(Structure(assembly)), steps
        self.readout = Readout(self.surface)
        self.gauges = self.readout.gauges
        self.path = Path(self.gauges.size + len(self.surface.strength))

    def magnitude(self, gauge: Array) -> float:
        return self.surface.structure.magnitude(gauge, self.path.peak)

    def follow(
        self, course: Course, wanted: Sequence[float], last: bool
    ) -> tuple[int, dict[float, int]]:
        """The record of the leg's end, and that of each wanted argument that was reached."""
        stepper = Stepper(self.surface, self.path, course, self.steps, wanted, last)
        return stepper.run(), stepper.landed

    def points(self) -> tuple[Point, ...]:
        return self.readout.points(self.path.records)
