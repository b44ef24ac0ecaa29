"""Zeros and turning points of a function of one variable, in high precision."""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import mpmath

# A context of our own leaves the precision of the user's mpmath alone.
mp = mpmath.MPContext()
mp.dps = 80

Real: TypeAlias = Any
Function: TypeAlias = Callable[[Real], Real]


def grid(start: Real, stop: Real) -> Iterator[Real]:
    """Points after `start`, crowded near it, up to `stop`, which may be infinite."""
    if mp.isinf(stop):
        unit = mp.sign(stop) * (abs(start) or 1)
        yield from (start + unit * mp.mpf(2) ** (mp.mpf(k) / 2) for k in range(-80, 200))
        return
    yield from (start + (stop - start) / 2**k for k in range(20, 6, -1))
    yield from (start + (stop - start) * k / 64 for k in range(1, 64))
    yield stop


def narrow(function: Function, inside: Real, outside: Real) -> Real:
    """The point at which a function, positive next to `inside`, stops being positive.

    This is the Illinois method. It bisects while an end has no usable value, and every fourth
    step, so that it also closes in on a border past which the function is not real.
    """
    above, below, moved = function(inside), function(outside), 0
    close = mp.mpf(10) ** -70 * max(abs(inside), abs(outside))
    for step in range(1000):
        if abs(outside - inside) <= close:
            break
        secant = 0 < above < mp.inf and -mp.inf < below < 0 and step % 4 < 3
        point = inside + (outside - inside) * (above / (above - below) if secant else 0.5)
        height = function(point)
        if height == 0 and above > 0:
            return point
        if height > 0:
            inside, above, below, moved = point, height, below / (2 if moved > 0 else 1), 1
        else:
            outside, below, above, moved = point, height, above / (2 if moved < 0 else 1), -1
    return outside if below == 0 and above > 0 else inside


def first_zero(function: Function, start: Real, stop: Real) -> Real:
    """The first zero of a function that is positive after `start`; NaN if none up to `stop`."""
    inside = start
    for point in grid(start, stop):
        if not function(point) > 0:
            return narrow(function, inside, point)
        inside = point
    return mp.nan


def profile(function: Function, start: Real, stop: Real) -> list[tuple[Real, Real]]:
    """Points with the function's values, between which it is monotonic as far as a grid shows."""
    points = [start, *grid(start, stop)]
    if not mp.isinf(stop):
        points[-1:-1] = [stop - (stop - start) / 2**k for k in (10, 20, 40, 80)]
    heights = [(point, function(point)) for point in points]
    heights = [(point, height) for point, height in heights if not mp.isnan(height)]
    turns = [
        _turn(function, left, right, 1 if middle > before else -1)
        for (left, before), (_, middle), (right, after) in zip(
            heights, heights[1:], heights[2:], strict=False
        )
        if abs(middle - before) > 1e-50 * abs(middle) and (middle - before) * (after - middle) <= 0
    ]
    return sorted(heights + turns, key=lambda pair: abs(pair[0] - start))


def _turn(function: Function, left: Real, right: Real, sense: int) -> tuple[Real, Real]:
    """The maximum (`sense` 1) or minimum (-1) between two points, by golden section."""
    best = left + (right - left) / mp.phi
    height = function(best)
    for _ in range(140):
        trial = left + (best - left) / mp.phi
        if sense * (found := function(trial)) > sense * height:
            right, best, height = best, trial, found
        else:
            left, right = right, trial
    return best, height
