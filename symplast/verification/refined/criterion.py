"""When a sequence of ever finer solutions counts as converging on a formula."""

import math
from collections.abc import Sequence

import numpy as np

# No error that refinement leaves may exceed this.
TOLERANCE = 1e-4
# The formulas agree with each other to this, where no solver is involved.
CONSISTENCY = 1e-6
# To be extrapolated, changes must shrink by this factor from level to level, and this evenly.
SLOWEST, STEADY = 1.8, 0.1


def resolution(level: int) -> float:
    """What a mesh can miss altogether, such as a plastic zone between the face and a fibre."""
    return 1e-3 / 4**level


def movement(deviations: Sequence[float]) -> float:
    """How far the solver's value moved in its last two refinements."""
    coarse, middle, fine = deviations[-3:]
    return abs(middle - coarse) + abs(fine - middle)


def extrapolated(deviations: Sequence[float]) -> float | None:
    """Where the solver is heading, by Aitken's rule, if four levels show one steady order."""
    last = deviations[-4:]
    if len(last) < 4 or not np.isfinite(last).all() or not (changes := np.diff(last)).all():
        return None
    before, ratio = changes[:-1] / changes[1:]
    if min(before, ratio) < SLOWEST or abs(ratio / before - 1) > STEADY:
        return None
    return float(deviations[-1] + changes[-1] / (ratio - 1))


def error_left(deviations: Sequence[float]) -> float:
    """The error at the finest level. If that is too large, what extrapolation leaves of it."""
    error = abs(deviations[-1])
    if error > TOLERANCE and (limit := extrapolated(deviations)) is not None:
        return abs(limit) if abs(limit) < error / 10 else error
    return error


def converges(deviations: Sequence[float], level: int) -> bool:
    """`deviations` are signed, and end at `level`.

    At any order from 1 up, the error left is at most a third of the movement. So a solver that
    has settled beside the formula fails, however near.
    """
    error, moved = error_left(deviations), movement(deviations)
    return math.isfinite(moved) and error <= min(TOLERANCE, moved + resolution(level))


def hopeless(deviations: Sequence[float]) -> bool:
    """Whether the solver has settled so far from the formula that more refinement is wasted."""
    return abs(deviations[-1]) > TOLERANCE + 10 * movement(deviations)
