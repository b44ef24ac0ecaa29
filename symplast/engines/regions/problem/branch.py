"""A path that stays on its own branch of the solutions, whatever functions the user wrote."""

import sympy
from flint import arb, arb_mat

from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import norm, sign
from symplast.engines.regions.matching.poles import divisors_of, with_sines
from symplast.engines.regions.matching.system import System
from symplast.engines.regions.matching.tracing import Path, Place
from symplast.errors import OutOfReach

HALVINGS = 24


class Branch(Path):
    """Past a pole, or a gap as at an imperfect bifurcation, another branch may lie straight ahead.

    A step onto it changes the sign of a divisor or of the Jacobian. So may a proper step, but that
    has solutions all along its way. No step turns an angle far enough to hide two such changes.
    """

    def __init__(self, ledger: Ledger, system: System) -> None:
        super().__init__(ledger, system)
        own, equations = {u.symbol for u in system.unknowns}, sympy.Tuple(*system.equations)
        self.divisors = divisors_of(equations, own)
        waves = with_sines(equations, own).atoms(sympy.sin, sympy.cos)
        self.angles = {wave.args[0] for wave in waves if wave.has(*own)}
        self._last: tuple[Place, list[int]] | None = None

    def _step(self, place: Place, step: float) -> tuple[Place | None, float]:
        after, miss = super()._step(place, step)
        if after is None or any(abs(after.here(x) - place.here(x)) > 1 for x in self.angles):
            return None, miss
        if self._last is None or self._last[0] is not place:
            self._last = place, self._signs(place)
        before, signs = self._last[1], self._signs(after)
        if signs != before and not self._joined(place, after, before):
            return None, miss
        self._last = after, signs
        return after, miss

    def _signs(self, place: Place) -> list[int]:
        names = self.solver.names
        rows = [*self.solver.jacobian(place.point, names), [place.direction[n] for n in names]]
        return [sign(x, arb(0)) for x in (arb_mat(rows).det(), *map(place.here, self.divisors))]

    def _joined(self, before: Place, after: Place, signs: list[int]) -> bool:
        """Whether the places on both sides of the change of sign close in on each other."""
        lead, gap = self._lead(before), self._distance(before, after)
        for _ in range(HALVINGS):
            halfway = ((before.point[lead] + after.point[lead]) / 2).mid()
            try:
                middle = self._between(before, after, lead, halfway)
            except OutOfReach:
                return False
            before, after = (middle, after) if self._signs(middle) == signs else (before, middle)
            if not self._distance(before, after) < (gap := gap * 0.75) * 2:
                return False
        return True

    def _distance(self, first: Place, second: Place) -> arb:
        return norm(
            [self._warp(n, x) - self._warp(n, second.point[n]) for n, x in first.point.items()]
        )
