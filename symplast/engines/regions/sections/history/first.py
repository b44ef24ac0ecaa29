"""First loading: along the bending curve."""

from dataclasses import dataclass, replace

import sympy

from symplast.algebra.compact import size
from symplast.engines.regions.sections.branches import GAUGE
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
    yielding,
)
from symplast.engines.regions.sections.history.isotropic import Isotropic
from symplast.engines.regions.sections.history.masing import Masing
from symplast.engines.regions.sections.history.rebound import rebound
from symplast.engines.regions.sections.law import hardens, law_of
from symplast.engines.regions.sections.spread import AXIS, Spread, layers
from symplast.model import RambergOsgood, RigidPlastic

RIGID = "a rigid-plastic section does not spring back, and its stresses are then not determined"


@dataclass(frozen=True)
class First(Course):
    """`index` is that of a branch, or -1 before any yielding."""

    index: int = -1

    def stretch(self) -> Stretch:
        loading, sense = self.specimen.loading(self.direction)[1], self.direction
        rigid = isinstance(self.specimen.material, RigidPlastic)
        gradual = rigid or isinstance(self.specimen.material, RambergOsgood)
        gauge = PROGRESS if gradual else 1 / PROGRESS
        spread = loading.spread(self.index) if self.index >= 0 else None
        event = spread.event if spread else loading.onset
        exits: tuple[Exit, ...] = ()
        if spread is None or event:
            end = 1 / spread.branch.end if spread else loading.limit
            then = replace(self, index=self.index + 1, start=ZERO if gradual else end)
            refusal = (spread or loading).refusal
            exits = (Exit(end, event, None if refusal else then, refusal),)
        if spread is None:
            stress = self.specimen.axial - sense * PROGRESS * HEIGHT / self.specimen.shape.reach
            cells = (Cell(self.specimen.bottom, self.specimen.top, stress, ELASTIC),)
            curvature, strain = (ZERO, ZERO) if rigid else (sense * PROGRESS, self.specimen.axial)
            state = "the section is elastic"
            return Stretch(state, curvature, sense * PROGRESS, cells, exits, strain, elastic=True)
        shape, branch = self.specimen.loading(sense)[0], spread.branch
        moment, strain, axis = branch.moment, branch.strain, spread.axis
        if spread.by_axis is not None and size(axis) > 3:
            moment = min(moment, spread.by_axis, key=size)
            strain = (AXIS - shape.centroid) / (shape.reach * GAUGE)
        return Stretch(
            state=branch.state,
            curvature=sense * branch.curvature.xreplace({GAUGE: gauge}),
            moment=sense * moment,
            cells=self._cells(spread, AXIS if size(axis) > 3 else axis),
            exits=exits,
            strain=strain,
            gauge=gauge,
            axis=axis,
            limit=spread.limit,
        )

    def _cells(self, spread: Spread, axis: sympy.Expr) -> tuple[Cell, ...]:
        """The curve was derived with the compressed side on top; this turns it back."""
        specimen, sense, material = self.specimen, self.direction, self.specimen.material
        shape = specimen.loading(sense)[0]
        bottom, top = shape.profile.edges[0], shape.profile.edges[-1]
        y, found = shape.centroid + sense * HEIGHT, []
        if isinstance(material, RambergOsgood | RigidPlastic):
            # With the former law only the stresses of the extreme fibres are explicit.
            for low, high, side in ((bottom, axis, 1), (axis, top, -1)):
                stress = side * GAUGE
                if isinstance(material, RigidPlastic):
                    slope = int(hardens(shape.ledger, material.Et))
                    stress = side + slope * GAUGE * (axis - y) / shape.reach
                found.append(Cell(low, high, stress, yielding(side)))
        else:
            law, core = law_of(shape.ledger, material), shape.reach * GAUGE
            for number, low, high in layers(shape.profile, law, spread.reached, axis, core):
                side = 1 if number >= 0 else -1
                stress = law[abs(number)].stress(side * (axis - y) / core)
                cell = Cell(low.y, high.y, side * stress, yielding(side, abs(number)), stress)
                found.append(cell if number else Cell(low.y, high.y, stress, ELASTIC))
        if shape.profile.lumped:
            found = [found[0]._replace(high=ZERO), found[-1]._replace(low=ZERO)]
        cells = []
        for cell in found[::sense]:
            low, high = (sense * (end - shape.centroid) for end in cell[:2][::sense])
            cells.append(cell._replace(low=low, high=high))
        return tuple(cells)

    def turned(self, point: Point) -> Course | str:
        specimen, back = self.specimen, -self.direction
        if self.index < 0:
            return First(specimen, back, -self.start)
        if isinstance(specimen.material, RigidPlastic):
            return RIGID
        if not specimen.still:
            return rebound(self, point)
        if specimen.isotropic:
            return Isotropic(specimen, back, ZERO, point)
        return Masing(specimen, back, ZERO, point, First(specimen, back, ZERO), self, None)
