"""Reversal of a symmetric section in pure bending, with linear isotropic hardening.

Stress and strength are piecewise linear in the height. A fibre at the height y has the room
a + b*y before it yields, and the progress uses up PROGRESS*y of that. So a front comes in from
each side, at y = a/(PROGRESS - b), provided that no cell has a negative a.
"""

from dataclasses import dataclass, replace

import sympy

from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.sections import wording
from symplast.engines.regions.sections.branches import GAUGE
from symplast.engines.regions.sections.history.course import (
    ELASTIC,
    HEIGHT,
    ONE,
    PROGRESS,
    UNLOADED,
    ZERO,
    Cell,
    Course,
    Exit,
    Point,
    Stretch,
    mirrored,
    yielding,
)
from symplast.engines.regions.sections.history.masing import PASSING
from symplast.engines.regions.sections.law import law_of
from symplast.engines.regions.sections.powers import terms_of
from symplast.model import ElasticPlastic

INSIDE = "the outer fibres have hardened so much that yielding starts again inside the section"
Room = tuple[Cell, sympy.Expr, sympy.Expr]


@dataclass(frozen=True)
class Isotropic(Course):
    """From the turning point `origin`; the progress is the change of curvature since then."""

    origin: Point

    def stretch(self) -> Stretch:
        shape, ledger, rooms = self.specimen.shape, self.specimen.ledger, self._rooms()
        now, lumped = self.just_after(), shape.profile.lumped
        elastic = Stretch(
            state="the section unloads elastically",
            curvature=self.origin.curvature + self.direction * PROGRESS,
            moment=self.origin.moment + self.direction * PROGRESS,
            cells=mirrored([self._cell(room, False) for room in rooms]),
            exits=(),
            elastic=True,
        )
        if not lumped and any(shape.decide(a, strict=True) < 0 for _, a, _ in rooms):
            exits = (
                Exit(b + a / cell.high, "yielding starts again", None, INSIDE)
                for cell, a, b in rooms
            )
            return replace(elastic, exits=tuple(exits))
        waiting = [room for room in rooms if ledger.number(room[2] + room[1] / room[0].high) > now]
        if waiting == rooms:
            _, a, b = rooms[-1]
            return replace(
                elastic,
                exits=(
                    self._exit(a + b, f"the outer {'flanges' if lumped else 'fibres'} yield again"),
                ),
            )
        flowing, gauge, later = rooms[len(waiting) :], 1 / PROGRESS, []
        progress, (cell, a, b), front = PROGRESS, flowing[0], ZERO
        if not lumped:
            front, progress, gauge = GAUGE, b + a / GAUGE, a / (PROGRESS - b)
            waiting.append((cell._replace(high=GAUGE), a, b))
            flowing[0] = (cell._replace(low=GAUGE), a, b)
        point = {GAUGE.name: ledger.at({PROGRESS.name: now})(gauge)}
        band, edges = shape.level(front, point).band, shape.profile.edges
        reached = self._reached(band)
        if not lumped and cell.low != 0:
            later.append(self._exit(b + a / cell.low, PASSING))
        if not lumped and band > shape.profile.middle.band:
            event = wording.event(shape.profile, reached, self._reached(band - 1), 1)
            later.append(self._exit(b + a / edges[band], event))
        relief = ZERO
        for cell, a, b in flowing:
            ends = shape.level(cell.low, point), shape.level(cell.high, point)
            relief += (progress - b) * shape.profile.integral(2, *ends)
            relief -= a * shape.profile.integral(1, *ends)
        change = progress * shape.written - 2 * (1 - self._slope()) * relief
        terms = shape.real(terms_of(change, GAUGE, PROGRESS))
        change = shape.named({power: shape.per_modulus(c) for power, c in terms.items()})
        cells = [self._cell(room, False) for room in waiting]
        cells += [self._cell(room, True) for room in flowing]
        return Stretch(
            state=wording.state(shape.profile, reached, 1),
            curvature=elastic.curvature,
            moment=self.origin.moment + self.direction * change,
            cells=mirrored(cells),
            exits=tuple(later),
            gauge=gauge,
        )

    def turned(self, point: Point) -> Course:
        return Isotropic(self.specimen, -self.direction, ZERO, point)

    def _exit(self, progress: sympy.Expr, event: str) -> Exit:
        return Exit(progress, event, replace(self, start=progress))

    def _slope(self) -> sympy.Expr:
        assert isinstance(self.specimen.material, ElasticPlastic)
        return law_of(self.specimen.ledger, self.specimen.material)[1].slope

    def _reached(self, band: int) -> tuple[int, ...]:
        """The state of the edges while the upper front is in a band."""
        last = len(self.specimen.shape.profile.bands)
        return tuple((last - edge > band) - (edge > band) for edge in range(last + 1))

    def _rooms(self) -> list[Room]:
        """The cells above the middle, from there up, each with its a and b."""
        shape, rooms = self.specimen.shape, []
        for cell in self.origin.cells:
            if sign(shape.ledger.number(cell.high)) > 0:
                low = cell.low if sign(shape.ledger.number(cell.low)) > 0 else ZERO
                terms = shape.real(terms_of(cell.strength + self.direction * cell.stress, HEIGHT))
                a, b = (shape.short("b", terms.get(power, ZERO)) for power in (ONE, HEIGHT))
                rooms.append((cell._replace(low=low), a, b))
        return rooms

    def _cell(self, room: Room, yields: bool) -> Cell:
        cell, a, b = room
        if yields:
            strength = cell.strength + self._slope() * ((PROGRESS - b) * HEIGHT - a)
            return Cell(*cell[:2], -self.direction * strength, yielding(-self.direction), strength)
        stress = cell.stress - self.direction * PROGRESS * HEIGHT
        return cell._replace(stress=stress, state=ELASTIC if cell.state == ELASTIC else UNLOADED)
