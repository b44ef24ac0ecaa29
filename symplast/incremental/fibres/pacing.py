"""How long a step is, and what it holds fixed."""

import math

import numpy as np

from symplast.incremental.course import SAME, Course
from symplast.incremental.fibres.increment import Control, Increments, Move, State, Tangent
from symplast.incremental.fibres.laws import NOMINAL_STRAIN
from symplast.incremental.fibres.system import System


class Pace:
    """A step's length is the distance run over a `span`, plus the deformation over a `scale`.

    The second part passes a limit of the load. Both scales start at about first yield and grow
    with the leg, so that steps form a geometric series. `reach` is the distance to that yield.
    Rigid-plastic members start at a nominal strain; what is elastic is `fineness` times smaller.
    """

    def __init__(self, system: System, course: Course, elastic: Move) -> None:
        self.system, self.length = system, course.distance(course.end)
        usage = min(system.usage(elastic.strain * sign, yielding=False) for sign in (1, -1))
        size = self.size(elastic)
        motion = max(system.levels(elastic.unknowns)[1], 1e-300)
        # What a structure follows freely strains it by no more than rounding.
        stressed = size > 1e-20 * motion * system.units[system.layout.dofs.start]
        if not stressed:
            self.reach = 1 / motion
        elif usage > 0:
            self.reach = 1 / usage
        else:
            self.reach = NOMINAL_STRAIN * sum(e.length for e in system.elements) / size
        rigid = NOMINAL_STRAIN * sum(e.length for e in system.elements if e.law.rigid)
        self.first_scale = max(self.reach * size if stressed else math.inf, rigid)
        self.fineness = 1.0
        if course.drive is not None and stressed:
            self.fineness = self.reach * size / self.first_scale
            self.reach = self.first_scale / size
        self.deformation = 0.0

    @property
    def scale(self) -> float:
        return max(self.first_scale, self.deformation)

    def size(self, move: Move) -> float:
        return float(self.system.measure(move.strain) @ move.strain)

    def along(self, rate: Move, distance: float) -> tuple[Control, Move]:
        """The control that measures a step along a rate, and the rate for a unit of it."""
        span = self.length if math.isfinite(self.length) else max(self.reach, distance)
        control = Control(1 / span, self.system.measure(rate.strain) / self.scale)
        return control, rate.times(1 / control.of(rate))

    def by_distance(self) -> Control:
        return Control(1.0, np.zeros(self.system.strains))

    def stiffness(self, rate: Move) -> float:
        """The distance that it would take at this rate to deform as much again."""
        size = self.size(rate)
        return rate.unknowns[-1] * self.scale / size if size else math.inf


def elastic_tangent(increments: Increments, course: Course, state: State) -> Tangent:
    """The tangent at the start of a leg, for a unit of distance, if every fibre unloads."""
    system = increments.system
    rest = Move(0 * state.unknowns, 0 * state.strain)
    tangent = increments.solve(state, rest, Control(1.0, rest.strain), elastic=True)[1]
    if tangent is None:
        raise course.undrivable() if course.drive else course.refusal(course.start, collapse=True)
    if (drive := course.drive) is not None:
        rounding = SAME * system.magnitude(drive.gauge, tangent.rate.unknowns)
        if 0 < abs(drive.speed) <= rounding:
            raise course.undrivable()
    return tangent
