"""Which sections have yielded under a given load, if none has ever unloaded.

The forces then have the least complementary energy of all that are admissible (Haar and von
Kármán), and the plastic deformations are the multipliers of that programme. It is solved at the
sample, with the vanishing hardening of the rate problem.
"""

from collections.abc import Collection, Sequence

from flint import arb, arb_mat

from symplast.algebra.balls import power_of_two
from symplast.engines.hinges.rates import HARDENING, MOST_TRIALS, ROUNDING
from symplast.engines.hinges.sections import Surface
from symplast.engines.hinges.superposition import Snapshot
from symplast.errors import OutOfReach

# A step back in load: far below the step beside the sample, and far above the hardening.
STEP = power_of_two(-700)
# A smaller plastic deformation is owed to the hardening alone.
LEAST = power_of_two(-1100)


class Energy:
    """The slacks of the `surfaces` are `base + argument*rate`, plus the effect of their flows."""

    def __init__(self, surfaces: Sequence[Surface], base: Snapshot, rate: Snapshot) -> None:
        self.surfaces = surfaces
        self._base, self._rate = self._slacks(base), self._slacks(rate)
        self._columns: dict[int, list[arb]] = {}

    def _slacks(self, state: Snapshot) -> list[arb]:
        sums = (
            sum((c.value * state[key].value for key, c in surface.slack.items()), arb(0))
            for surface in self.surfaces
        )
        return [arb(0) if total.contains(0) else total.mid() for total in sums]

    def _column(self, j: int) -> list[arb]:
        """Found on demand, since each costs an elastic solution in symbols."""
        if j not in self._columns:
            self._columns[j] = self._slacks(self.surfaces[j].flow)
            self._columns[j][j] += HARDENING * self.surfaces[j].section.weight.value
        return self._columns[j]

    def yielded(self, argument: arb, guess: Collection[tuple[str, int]]) -> list[Surface]:
        """By Murty's least-index pivoting, from the surfaces with the identities in `guess`."""
        elastic = [b + argument * r for b, r in zip(self._base, self._rate, strict=True)]
        active = {j for j, surface in enumerate(self.surfaces) if surface.identity in guess}
        for _ in range(MOST_TRIALS):
            amounts = self._amounts(sorted(active), elastic)
            for i, slack in enumerate(elastic):
                margin = amounts.get(i)
                if margin is None:
                    margin = sum((self._column(j)[i] * x for j, x in amounts.items()), slack)
                if margin.mid() < -ROUNDING:
                    active ^= {i}
                    break
            else:
                return [self.surfaces[j] for j, amount in amounts.items() if amount.mid() > LEAST]
        raise OutOfReach("the sections that have yielded cannot be settled at this sample")

    def _amounts(self, active: list[int], elastic: list[arb]) -> dict[int, arb]:
        if not active:
            return {}
        block = arb_mat([[self._column(j)[i] for j in active] for i in active])
        right = arb_mat([[-elastic[i]] for i in active])
        return dict(zip(active, block.solve(right, algorithm="approx").entries(), strict=True))
