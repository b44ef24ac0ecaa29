"""Zeros and turning points of a function of one variable, in high precision."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, TypeAlias

import mpmath

# A context of our own leaves the precision of the user's mpmath alone.
mp = mpmath.MPContext()
mp.prec = 384

Real: TypeAlias = Any
Function: TypeAlias = Callable[[Real], Real]
Point: TypeAlias = tuple[Real, Real]

# An interpolated step of this relative size leaves an error of about its 1.8th power.
FINE, ROUGH = 1e-50, 1e-12


def grid(start: Real, stop: Real) -> Iterator[Real]:
    """Points after `start`, crowded near it, up to `stop`, which may be infinite."""
    if mp.isinf(stop):
        unit = mp.sign(stop) * (abs(start) or 1)
        sixths = (*range(-240, -18, 3), *range(-18, 18), *range(18, 600, 3))
        yield from (start + unit * mp.mpf(2) ** (mp.mpf(k) / 6) for k in sixths)
        return
    yield from (start + (stop - start) / 2**k for k in range(20, 6, -1))
    yield from (start + (stop - start) * k / 64 for k in range(1, 64))
    yield stop


def strides(start: Real, stop: Real) -> Iterator[Real]:
    """A few points that close in on `stop`, which may be infinite, without reaching it."""
    if mp.isinf(stop):
        unit = mp.sign(stop) * (abs(start) or 1)
        return (start + unit * 2**k for k in (0, 1, 2, 4, 6, 9, 13, 20, 30, 45, 70, 100))
    return (stop - (stop - start) / 2**k for k in (1, 3, 6, 10, 20, 40, 80))


def narrow(function: Function, inside: Real, outside: Real) -> Real:
    """The point at which a function, positive next to `inside`, stops being positive."""
    return close_in(function, (inside, function(inside)), (outside, function(outside)))


def close_in(function: Function, inner: Point, outer: Point, tolerance: float = FINE) -> Real:
    """As `narrow`, from two points with their heights.

    This is inverse quadratic interpolation with Brent's safeguard. It bisects while an end has no
    usable height, so that it also closes in on a border past which the function is not real.
    A change of sign at a pole gives NaN.
    """
    start, width, share = inner[0], outer[0] - inner[0], mp.mpf(0.5)
    while not inner[1] > 0:  # The zero may be the start, or the start a zero of no interest.
        if share < tolerance**1.5 or not width:
            return start
        point = start + width * share
        trial, share = (point, function(point)), share**2
        inner, outer = (trial, outer) if trial[1] > 0 else (inner, trial)
    recent = [pair for pair in (outer, inner) if mp.isfinite(pair[1])]
    steps, floor = [mp.inf, mp.inf], abs(width) * tolerance**0.5
    ceiling = max(abs(height) for _, height in recent) * tolerance**-0.5 if recent else mp.inf
    for _ in range(1000):
        if inner[1] > ceiling and outer[1] < -ceiling:
            return mp.nan
        low, high = sorted((inner[0], outer[0]))
        size = max(abs(low), abs(high), floor)
        if high - low <= tolerance**1.5 * size:
            break
        point = _interpolated(recent)
        step = abs(point - recent[-1][0]) if recent else mp.nan
        if (
            low <= point <= high
            and step <= tolerance * size
            and steps[-1] ** 3 <= tolerance * size**3
        ):
            return point
        if not (low < point < high and step < steps[-2] / 2):
            # A zero of the outer end may be one of no interest: look just inside it first.
            ending = outer[1] == 0 and steps[-1] == mp.inf
            point = outer[0] + (inner[0] - outer[0]) * (tolerance**0.8 if ending else 0.5)
            step = (high - low) / 2
        trial, steps = (point, function(point)), [steps[-1], step]
        if trial[1] == 0 or (outer[1] == 0 and trial[1] > 0 and steps[0] == mp.inf):
            return point if trial[1] == 0 and outer[1] != 0 else outer[0]
        inner, outer = (trial, outer) if trial[1] > 0 else (inner, trial)
        recent = [*recent[-2:], trial] if mp.isfinite(trial[1]) else recent[-1:]
    return inner[0]


def _interpolated(points: list[Point]) -> Real:
    """The zero of the inverse polynomial through two or three points."""
    if len(points) < 2 or len({height for _, height in points}) < len(points):
        return mp.nan
    (b, fb), (a, fa) = points[-2:]
    slope = (a - b) / (fa - fb)
    if len(points) == 2:
        return a - fa * slope
    c, fc = points[0]
    return a - fa * (slope - fb * (slope - (b - c) / (fb - fc)) / (fa - fc))


def first_bracket(function: Function, start: Real, stop: Real, single: bool) -> Point | None:
    """Two points around the first zero of a function that is positive after `start`.

    Both are `stop` if only rounding keeps the function positive there. None means no zero.
    """
    if single:
        points = strides(start, stop) if mp.isinf(stop) else iter([stop])
    else:
        points = grid(start, stop)
    inside, peak, recent = start, mp.zero, list[Point]()
    for point in points:
        if not (height := function(point)) > 0:
            return inside, point
        recent = [*recent[-2:], (point, height)]
        if not single and _dips(recent) and (hidden := _descend(function, recent)):
            return hidden
        inside, peak = point, max(peak, height)
    if mp.isinf(stop):
        return None
    middle = (start + stop) / 2
    if mp.isinf(height):  # A pole at the end has no sign to go by.
        inside = start
        for point in strides(start, stop):
            if not function(point) > 0:
                return inside, point
            inside = point
        return None
    collapsed = abs(stop - start) <= 1e-30 * abs(middle)
    return (stop, stop) if collapsed or height <= 1e-30 * function(middle) else None


def lies_behind(function: Function, start: Real, stop: Real) -> bool:
    """Whether the function is further below zero at `start` than rounding explains."""
    width = mp.sign(stop) * (abs(start) or 1) if mp.isinf(stop) else stop - start
    if not (here := function(start)) < 0:
        return False
    change = abs(function(start + width / 64) - here)
    return bool(-here * abs(width) / 64 > change * (1e-9 * max(abs(start), abs(width)) + 1e-15))


def _dips(points: list[Point]) -> list[list[Point]]:
    """Triples whose middle is so low that two zeros, or a zero and a pole, may lie next to it."""
    return [
        [left, middle, right]
        for left, middle, right in zip(points, points[1:], points[2:], strict=False)
        if left[1] > middle[1] <= right[1] and middle[1] < 0.999 * max(left[1], right[1])
    ]


def _descend(function: Function, dip: list[Point]) -> Point | None:
    """Follow a dip down on ever finer grids, to two points around a zero if it has one."""
    for _ in range(24):
        points = dip[:1]
        for (before, _), after in pairwise(dip):
            for point in (before + (after[0] - before) * k / 4 for k in (1, 2, 3)):
                if not (height := function(point)) > 0:
                    return points[-1][0], point
                points.append((point, height))
            points.append(after)
        if not (dip := min(_dips(points), key=lambda each: each[1][1], default=[])):
            break
    return None


def profile(function: Function, start: Real, stop: Real) -> list[Point]:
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


def _turn(function: Function, left: Real, right: Real, sense: int) -> Point:
    """The maximum (`sense` 1) or minimum (-1) between two points, where the slope changes sign."""
    step = (right - left) * 1e-20

    def rise(point: Real) -> Real:
        return sense * (function(point + step) - function(point - step))

    inner, outer = ((point, rise(point)) for point in (left + step, right - step))
    best = close_in(rise, inner, outer, 1e-18)
    return best, function(best)
