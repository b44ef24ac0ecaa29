"""How a section deforms from here on, given its past: ladders of states, and limits.

As long as nothing that yields turns back, the state of a section is a function of its moment. Each
part of it that can yield has a driver, linear in the moment, and thresholds at which the part steps
from one rung of a ladder to the next. Thresholds and laws are functions of the position.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

import sympy

from symplast.engines.regions.matching.waves import Waves
from symplast.engines.regions.members.bends import Bend

ZERO = sympy.S.Zero


@dataclass(frozen=True)
class Rung:
    """The deformation is `slope*driver + offset`, plus the `bends` of the past and the `live` one.

    `flow` is the sense in which the driver must keep moving, or 0 in the elastic state. The live
    bend's own driver is its `origin` plus its `gain` times this one. `remember` gives the memory
    that is left if the driver stops at some function of the position.
    """

    state: str
    remember: Callable[[Waves], Hashable]
    flow: int = 0
    slope: sympy.Expr = ZERO
    offset: Waves = field(default_factory=Waves)
    bends: tuple[Bend, ...] = ()
    live: Bend | None = None
    gain: sympy.Expr = ZERO
    refusal: str = ""


@dataclass(frozen=True)
class Ladder:
    """The driver is `gain*moment + shift`. Rung k lies between thresholds k - 1 and k.

    `rest` is the elastic rung. A unit of deformation adds `bending` to the curvature, in the
    line's unit, and `stretching` to the strain of the axis.
    """

    gain: sympy.Expr
    shift: sympy.Expr
    rungs: tuple[Rung, ...]
    thresholds: tuple[Waves, ...]
    rest: int
    bending: sympy.Expr = ZERO
    stretching: sympy.Expr = ZERO

    def driver(self, moment: Waves) -> Waves:
        return moment * self.gain + self.shift


@dataclass(frozen=True)
class Limit:
    """A hinge turns with this `sense` where sense*moment reaches `moment`.

    It lengthens the axis by `lever()` times the magnitude of its rotation.
    """

    sense: int
    moment: sympy.Expr
    lever: Callable[[], sympy.Expr]

    def margin(self, moment: Waves) -> Waves:
        return moment * -self.sense + self.moment


@dataclass(frozen=True)
class Behaviour:
    """Curvature is `flexibility*moment` plus what the ladders add."""

    flexibility: sympy.Expr
    ladders: tuple[Ladder, ...] = ()
    limits: tuple[Limit, ...] = ()
