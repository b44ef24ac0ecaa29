"""How far yielding has spread on one branch of a curve, and the layers that this makes."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import sympy

from symplast.engines.regions.sections.branches import Branch, Curve
from symplast.engines.regions.sections.law import Law
from symplast.engines.regions.sections.profile import Level, Profile

AXIS = sympy.Symbol("<axis>")

# For each edge from the bottom up, the number of the law's piece that it is on, negative in
# compression. The numbers never rise, since the top is the compressed side.
Reached = tuple[int, ...]


@dataclass(frozen=True)
class Spread:
    """A branch, the moment `limit` at its end, and the height of its neutral `axis`.

    `event` ends the branch, and `refusal` says why none follows that event. Where the axis moves,
    `by_axis` is the moment as a formula in both `AXIS` and the gauge.
    """

    branch: Branch
    limit: sympy.Expr
    reached: Reached
    event: str = ""
    refusal: str = ""
    axis: sympy.Expr = sympy.S.Zero
    by_axis: sympy.Expr | None = None


class Loading:
    """First loading. The event `onset` ends the elastic range, at the moment `limit`.

    A branch is derived when it is first asked for, since each takes time and brings conditions.
    `refusal` says why there is none at all.
    """

    def __init__(
        self, limit: sympy.Expr, spreads: Iterable[Spread] = (), onset: str = "", refusal: str = ""
    ) -> None:
        self.limit, self.onset, self.refusal = limit, onset, refusal
        self._coming, self._found = iter(spreads), list[Spread]()

    def spread(self, index: int) -> Spread:
        self._found += islice(self._coming, max(index + 1 - len(self._found), 0))
        return self._found[index]

    def curve(self) -> Curve:
        self._found += self._coming
        limits = (self.limit, *(spread.limit for spread in self._found))
        refusal = self._found[-1].refusal if self._found else self.refusal
        return Curve(limits, tuple(spread.branch for spread in self._found), refusal)


class Layer(NamedTuple):
    """The fibres between two levels, which are on one `piece` of the law."""

    piece: int
    low: Level
    high: Level


def layers(
    profile: Profile, law: Law, reached: Reached, axis: sympy.Expr, core: sympy.Expr
) -> list[Layer]:
    """The layers from the bottom up, where the strain is (axis - y)/core."""
    found, low = [], profile.bottom
    for piece in range(reached[0], reached[-1], -1):
        strain = law[piece].start if piece > 0 else -law[1 - piece].start
        front = Level(axis - strain * core, sum(other >= piece for other in reached) - 1)
        found.append(Layer(piece, low, front))
        low = front
    return [*found, Layer(reached[-1], low, profile.top)]
