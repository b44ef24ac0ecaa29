"""A leg of a derivation whose formulas are sound in double precision."""

from collections.abc import Callable
from typing import Any

import numpy as np

from symplast.export.python.runtime.closures import _picked
from symplast.export.python.runtime.conditions import _ROUNDING
from symplast.export.python.runtime.roots import _root


class _Leg:
    """Stages between `borders` of an argument that rises (`direction` 1) or falls (-1).

    A stage is its two functions and, if it is parametric, a third that finds its own variable.
    `last` is the state at the end, where the last stage's formulas lose accuracy.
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
        open_ = holds & _within(way, marks)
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
                variable = stage[2](self, point, here) if len(stage) > 2 else point
                open_ = keep(stage[part](variable), here)
        return found


def _within(way: Any, marks: Any) -> Any:
    """Whether a point lies between the first and the last of some rising marks."""
    size = np.zeros(())
    for mark in marks:
        size = np.fmax(size, np.where(np.isinf(mark), 0, np.abs(mark)))
    inside = (way >= marks[0] - _ROUNDING * size) & (way <= marks[-1] + _ROUNDING * size)
    return inside & np.isfinite(way)


def _inverse(quantities: Callable, start: Any, stop: Any) -> Callable:
    """The function that finds a parametric stage's variable where the argument is `point`."""

    def solve(leg: Any, point: Any, here: Any) -> Any:
        def short(variable: Any) -> Any:
            return leg.direction * (point - quantities(variable)[leg.argument])

        equation, first, last = (_picked(x, here) for x in (short, start, stop))
        variable = np.full(here.shape, np.nan)
        variable[here] = _root(equation, first, last, single=True)
        return variable

    return solve
