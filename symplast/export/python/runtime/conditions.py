"""Comparisons that forgive rounding."""

from collections.abc import Callable
from typing import Any

import numpy as np

from symplast.export.python.runtime.roots import _offset

_ROUNDING = 1e-12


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
    return np.asarray(np.abs(_margin(left, right, size)) <= _ROUNDING)


def _throughout(margin: Callable, start: Any, stop: Any) -> Any:
    """Whether a margin stays positive: on a grid, and on finer ones in its deepest dip."""
    lowest = np.asarray(margin(start + _offset(start, stop, 0.0)))
    axis = (-1, *[1] * lowest.ndim)
    grid = np.reshape(1 - np.cos(np.linspace(0, np.pi, 65)), axis) / 2 + np.zeros(lowest.shape)
    for _ in range(5):
        blocks = np.array_split(grid, min(len(grid), 1 + grid.size // 2**16))
        heights = np.concatenate([margin(start + _offset(start, stop, x)) + 0 * x for x in blocks])
        lowest = np.fmin(lowest, np.fmin.reduce(heights))
        dips = (heights[1:-1] <= heights[:-2]) & (heights[1:-1] <= heights[2:])
        deepest = np.argmin(np.where(dips, heights[1:-1], np.inf), axis=0)[None]
        left, right = (np.take_along_axis(grid, deepest + side, axis=0) for side in (0, 2))
        grid = left + (right - left) * np.reshape(np.linspace(0, 1, 33), axis)
    return lowest >= -_ROUNDING
