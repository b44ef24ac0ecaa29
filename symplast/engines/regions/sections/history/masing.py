"""Reversal of a symmetric section in pure bending, where each fibre obeys Masing's rule.

The strains of all fibres stay in proportion, so the section obeys the rule too: from a turning
point all changes as in first loading, at twice the scale, until the loop closes.
"""

from dataclasses import dataclass, replace

import sympy

from symplast.algebra.compiled import Numbers
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.sections.branches import GAUGE
from symplast.engines.regions.sections.history.course import (
    ELASTIC,
    UNLOADED,
    ZERO,
    Cell,
    Course,
    Exit,
    Point,
    Stretch,
    numbers,
)

RULE = (
    "By Masing's rule the changes of stress, curvature and moment since the turning point are "
    "twice those of first loading."
)
PASSING = "yielding passes an earlier front"


@dataclass(frozen=True)
class Masing(Course):
    """From `origin`, where `parent` turned back. `guide` is the first loading that is doubled.

    `resumed` is the course that `parent` had interrupted, or None if that was first loading.
    """

    origin: Point
    guide: Course
    parent: Course
    resumed: Course | None

    def stretch(self) -> Stretch:
        ledger, single = self.specimen.ledger, self.guide.stretch()
        point = numbers(ledger, single, self.just_after())
        exits = [self._closing()]
        for progress, event, guide, *_ in single.exits:
            assert guide is not None
            event = event.replace(" yield", " yield again") if single.elastic else event
            exits.append(Exit(progress, event, replace(self, start=progress, guide=guide)))
        borders = [cell.low for cell in self.origin.cells if sign(ledger.number(cell.low)) > 0]
        for front in (cell.low for cell in single.cells if cell.low.has(GAUGE)):
            ahead = [border for border in borders if ledger.at(point)(front - border) > 0]
            if ahead:
                progress = front / GAUGE / ahead[-1]
                exits.append(Exit(progress, PASSING, replace(self, start=progress)))
        return replace(
            single,
            state="the section unloads elastically" if single.elastic else single.state,
            curvature=self.origin.curvature + 2 * single.curvature,
            moment=self.origin.moment + 2 * single.moment,
            cells=overlay(ledger, self.origin.cells, single.cells, 2, point),
            exits=tuple(exits),
            rule=RULE,
        )

    def _closing(self) -> Exit:
        """The loop closes when this course has come as far as its parent had."""
        if self.resumed is not None:
            return Exit(self.parent.start, "the loop closes", self.resumed, closes=True)
        opposite = replace(self.parent, direction=self.direction)
        event = "the curve joins that of first loading"
        return Exit(self.parent.start, event, opposite, closes=True, opposite=True)

    def turned(self, point: Point) -> Course:
        guide = type(self.guide)(self.specimen, -self.direction, ZERO)
        return Masing(self.specimen, -self.direction, ZERO, point, guide, self, self.parent)


def overlay(
    ledger: Ledger, old: tuple[Cell, ...], new: tuple[Cell, ...], scale: int, point: Numbers
) -> tuple[Cell, ...]:
    """The old stresses plus a multiple of the new, with the borders in their order at a point."""
    values, cells = ledger.at(point), []
    frozen, moving, low = list(old), list(new), old[0].low
    while frozen and moving:
        before, change = frozen[0], moving[0]
        order = sign(values(before.high - change.high))
        high, state = before.high if order <= 0 else change.high, change.state
        if state == ELASTIC and before.state != ELASTIC:
            state = UNLOADED
        stress = sympy.Add(before.stress, scale * change.stress)
        cells.append(Cell(low, high, stress, state))
        frozen, moving, low = frozen[order <= 0 :], moving[order >= 0 :], high
    return tuple(cells)
