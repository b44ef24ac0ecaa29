"""Elastic unloading of a section whose neutral axis has moved. It turns about its centroid."""

from dataclasses import dataclass

from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.sections.history.course import (
    ELASTIC,
    HEIGHT,
    PROGRESS,
    ZERO,
    Cell,
    Course,
    Exit,
    Point,
    Stretch,
)
from symplast.engines.regions.sections.history.masing import overlay

AT_ONCE = (
    "the centroid has yielded, so some fibres go on yielding as the section is bent back; "
    "that is not derived"
)
REVERSED = "reversed yielding is derived only for a symmetric section without axial force"


def rebound(loading: Course, point: Point) -> Course | str:
    """The course on which first loading turns back."""
    shape = loading.specimen.shape
    if not shape.profile.lumped and min(shape.decide(1 + s * point.strain) for s in (1, -1)) < 0:
        return AT_ONCE
    return Rebound(loading.specimen, -loading.direction, ZERO, point, loading)


@dataclass(frozen=True)
class Rebound(Course):
    """The elastic range behind `origin`, where `loading` stopped. There the progress is zero."""

    origin: Point
    loading: Course

    def stretch(self) -> Stretch:
        specimen, change = self.specimen, self.direction * PROGRESS
        cell = Cell(specimen.bottom, specimen.top, -change * HEIGHT / specimen.shape.reach, ELASTIC)
        reloads = self.direction == self.loading.direction
        return Stretch(
            state=f"the section {'reloads' if reloads else 'unloads'} elastically",
            curvature=self.origin.curvature + change,
            moment=self.origin.moment + change,
            cells=overlay(specimen.ledger, self.origin.cells, (cell,), 1, {}),
            exits=(Exit(ZERO, "yielding resumes", self.loading),) if reloads else self._yielding(),
            strain=self.origin.strain,
            elastic=True,
        )

    def _yielding(self) -> tuple[Exit, ...]:
        """The room left to a fibre is linear within a cell, so a border of one yields first."""
        specimen, cells = self.specimen, self.origin.cells
        borders = [
            (cells[0], specimen.bottom, "bottom fibre"),
            (cells[-1], specimen.top, "top fibre"),
        ]
        if specimen.isotropic:
            cores = [cell for cell in cells[1:] if not specimen.shape.profile.lumped]
            borders += [(cell, cell.low, "fibre at a front") for cell in cores]
        exits = []
        for cell, height, name in borders:
            side = sign(specimen.ledger.number(height))
            strength = cell.strength.xreplace({HEIGHT: height}) if specimen.isotropic else 1
            room = (
                1 + side * self.direction * cell.at(height)
                if cell.state == ELASTIC
                else 2 * strength
            )
            if side:
                progress = room * specimen.shape.reach / (side * height)
                exits.append(Exit(progress, f"the {name} yields in reverse", None, REVERSED))
        return tuple(exits)

    def turned(self, point: Point) -> Course:
        return Rebound(self.specimen, -self.direction, -self.start, self.origin, self.loading)
