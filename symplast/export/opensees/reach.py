"""How far a leg without a target goes. This is all that a script takes from the formulas."""

import math
from typing import NamedTuple

from symplast.derivation import Derivation, value
from symplast.export.python import Emitted
from symplast.model import Leg

# The share of the way to a load at which displacements grow without bound
NEAR = 0.98


class Reach(NamedTuple):
    """The arguments of the script's `Leg`, and what they mean."""

    until: float | None
    to_collapse: bool
    remark: str


def reach_of(derivation: Derivation, number: int, leg: Leg) -> Reach:
    """The reach of a leg that rises or falls."""
    stages = [stage for stage in derivation.stages if stage.leg == number]
    if not stages or stages[0].end is None:
        return Reach(None, False, "goes three times a typical distance to yield")
    start, *_, stop = map(float, Emitted(derivation).finite_borders(number, {}))
    end = derivation.ends.get(number)
    if math.isclose(start, stop):
        return Reach(start, False, "stays where it starts, since the formulas go no further")
    if end is not None and leg.by:
        return Reach(stop, False, "ends where the formulas reach the collapse load")
    if end is not None and all(math.isfinite(value(derivation, x)) for x in end.values()):
        return Reach(_short_of(start, stop, 0.9), True, "goes on until OpenSees finds collapse")
    if end is None and stages[-1].end is None:
        return Reach(_short_of(start, stop, 1), False, "has no end, and is cut off")
    return Reach(_short_of(start, stop, NEAR), False, "stops short of where the formulas end")


def _short_of(start: float, stop: float, share: float) -> float:
    """A round number, at most that share of the way and within a hundredth of the way from it."""
    digits = 2 - math.floor(math.log10(abs(stop - start)))
    rounded = math.floor if stop > start else math.ceil
    return round(rounded((start + share * (stop - start)) * 10.0**digits) / 10.0**digits, digits)
