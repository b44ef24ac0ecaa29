"""How far yielding has spread on one branch of a curve, and the layers that this makes."""

from dataclasses import dataclass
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
    """A branch, with the `event` that ends it and the height of its neutral `axis`.

    Where the axis moves, `by_axis` is the moment as a formula in both `AXIS` and the gauge.
    """

    branch: Branch
    reached: Reached
    event: str
    axis: sympy.Expr = sympy.S.Zero
    by_axis: sympy.Expr | None = None


@dataclass(frozen=True)
class Loading:
    """A `Curve` with what lies behind it. `onset` is the event that ends the elastic range."""

    limits: tuple[sympy.Expr, ...]
    spreads: tuple[Spread, ...] = ()
    refusal: str = ""
    onset: str = ""

    @property
    def curve(self) -> Curve:
        return Curve(self.limits, tuple(spread.branch for spread in self.spreads), self.refusal)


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
