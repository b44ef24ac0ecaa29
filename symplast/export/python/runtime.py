"""The part of `formulas.py` that is the same for every model. It is copied, never imported."""

from collections.abc import Callable
from typing import Any

import numpy as np

_ROUNDING = 1e-12


class _Leg:
    """Stages between `borders` of an argument that rises (`direction` 1) or falls (-1).

    A stage is its two functions and, if it is parametric, the first and last value of its own
    variable. `last` is the state at the end, where the last stage's formulas lose accuracy.
    """

    def __init__(
        self, argument: str, direction: int, borders: list, stages: list, last: Any = None
    ) -> None:
        self.argument, self.direction, self.stages, self.last = argument, direction, stages, last
        self.borders = [np.asarray(border, dtype=float) for border in borders]

    def follow(self, argument: Any, holds: Any, blank: dict, part: int) -> dict:
        """The quantities in `blank`, from each stage's first (`part` 0) or second function."""
        way = self.direction * np.asarray(argument, dtype=float)
        marks = [self.direction * border for border in self.borders]
        size = np.zeros(())
        for mark in marks:
            size = np.fmax(size, np.where(np.isinf(mark), 0, np.abs(mark)))
        open_ = holds & (way >= marks[0] - _ROUNDING * size) & (way <= marks[-1] + _ROUNDING * size)
        open_ = open_ & np.isfinite(way)
        found = {name: np.full(open_.shape, np.nan) for name in blank}

        def keep(state: dict, here: Any) -> Any:
            for name, column in found.items():
                np.copyto(column, state.get(name, blank[name]), where=here)
            return open_ & ~here

        if self.last:
            open_ = keep(self.last(), open_ & (way >= marks[-1] - 1e-14 * np.abs(marks[-1])))
        for index, stage in enumerate(self.stages):
            low, high = marks[index : index + 2]
            final = index == len(self.stages) - 1
            here = open_ if final else open_ & (way <= high + _ROUNDING * np.abs(high))
            if here.any():
                point = self.direction * np.minimum(np.maximum(way, low), high)
                variable = self.solve(stage, point) if len(stage) > 2 else point
                open_ = keep(stage[part](variable), here)
        return found

    def solve(self, stage: tuple, point: Any) -> Any:
        """The value of a parametric stage's variable at which the argument is `point`."""
        quantities, _, start, stop = stage

        def short(variable: Any) -> Any:
            return self.direction * (point - quantities(variable)[self.argument])

        if np.isinf(stop).any():
            return _first_zero(short, start, stop)
        return _bisect(short, start, stop)


def _all(*conditions: Any) -> Any:
    holds = np.asarray(True)
    for condition in conditions:
        holds = holds & condition
    return holds


def _margin(low: Any, high: Any, size: Any = 0.0) -> Any:
    """By how much `low` is below `high`, relative to the size of what was added up."""
    return (high - low) / (np.abs(low) + np.abs(high) + size + 1e-300)


def _at_most(low: Any, high: Any, size: Any = 0.0) -> Any:
    return _margin(low, high, size) >= -_ROUNDING


def _equal(left: Any, right: Any, size: Any = 0.0) -> Any:
    return np.abs(_margin(left, right, size)) <= _ROUNDING


def _between(start: Any, stop: Any, fraction: Any) -> Any:
    """The point at a fraction of the way to `stop`, which may be infinite."""
    unit = np.sign(stop) * np.where(start == 0, 1.0, np.abs(start))
    far = unit * fraction * 2.0 ** (100 * fraction**2)
    return start + np.where(np.isinf(stop), far, (stop - start) * fraction)


def _bisect(function: Callable, inside: Any, outside: Any) -> Any:
    """The last point at which a function is positive. Past it the function may be NaN."""
    for _ in range(120):
        middle = np.asarray((inside + outside) / 2)
        if not np.any((middle != inside) & (middle != outside) & np.isfinite(middle)):
            break
        positive = function(middle) > 0
        inside, outside = np.where(positive, middle, inside), np.where(positive, outside, middle)
    return np.asarray(inside, dtype=float)


def _first_zero(function: Callable, start: Any, stop: Any) -> Any:
    """The first zero of a function that is positive after `start`; NaN if none up to `stop`."""
    inside, outside, peak = start, np.array(np.nan), 0.0
    for fraction in [*2.0 ** np.arange(-20, -6), *np.arange(1, 65) / 64]:
        point = _between(start, stop, fraction)
        height, seeking = function(point), np.isnan(outside)
        peak = np.fmax(peak, height)
        positive = height > (_ROUNDING * peak if fraction == 1 else 0)
        inside = np.where(seeking & positive, point, inside)
        outside = np.where(seeking & ~positive, point, outside)
        if not np.isnan(outside).any():
            break
    return np.where(np.isnan(outside), np.nan, _bisect(function, inside, outside))


def _throughout(margin: Callable, start: Any, stop: Any) -> Any:
    """Whether a margin stays positive: on a grid, and on finer ones in its deepest dip."""
    lowest = np.asarray(margin(_between(start, stop, 0.0)))
    axis = (-1, *[1] * lowest.ndim)
    grid = np.reshape(1 - np.cos(np.linspace(0, np.pi, 65)), axis) / 2 + np.zeros(lowest.shape)
    for _ in range(5):
        blocks = np.array_split(grid, min(len(grid), 1 + grid.size // 2**16))
        heights = np.concatenate([margin(_between(start, stop, x)) + 0 * x for x in blocks])
        lowest = np.fmin(lowest, np.fmin.reduce(heights))
        dips = (heights[1:-1] <= heights[:-2]) & (heights[1:-1] <= heights[2:])
        deepest = np.argmin(np.where(dips, heights[1:-1], np.inf), axis=0)[None]
        left, right = (np.take_along_axis(grid, deepest + side, axis=0) for side in (0, 2))
        grid = left + (right - left) * np.reshape(np.linspace(0, 1, 33), axis)
    return lowest >= -_ROUNDING
