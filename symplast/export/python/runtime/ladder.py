"""The formulas at some parameter sets, on numbers that are just long enough."""

from collections.abc import Callable
from typing import Any

import numpy as np

from symplast.export.python.runtime.closures import _rebound
from symplast.export.python.runtime.precision import _float, _Real, _Shaken, _ShakenReal
from symplast.export.python.runtime.survey import _CORE, _agree, _Survey
from symplast.export.python.runtime.wide import _WideReal


def _rungs(parameters: Any) -> list:
    """Kinds of number, ever longer. An extreme parameter costs digits in proportion."""
    bits = int(np.clip(128 + 3 * np.abs(np.frexp(parameters)[1]).max(initial=0), 288, 1024))
    return [_ShakenReal(float), _Real(np.longdouble), _WideReal(bits), _WideReal(2 * bits)]


class _Ladder:
    """The history on two neighbouring `rungs`, for parameter sets that are the columns of an array.

    The difference of the two is the error of the coarser, and so bounds that of the finer. Sets
    are `valid` where it is small and all conditions hold, and in `doubt` where it is not small.
    """

    def __init__(self, history: Callable, parameters: Any, rungs: list, below: Any = None) -> None:
        self.history, self.parameters, self.rungs = history, parameters, rungs
        self.count = count = parameters.shape[1]
        self.built = {0: below.built[1]} if below else {}
        every = np.arange(count)
        self.overflows = False
        held, coarse, _ = self.at(0, every)[0]
        with self.watching():
            holds, self.legs, _ = self.at(1, every)[0]
        self.surveys: Any = {}
        self.sizes: Any = {}
        self.shortcuts: Any = {}
        self.valid, self.doubt = np.ones(count, dtype=bool), np.zeros(count, dtype=bool)
        self.borders = {k: self.stacked(leg["borders"]) for k, leg in self.legs.items()}
        for k, leg in self.legs.items():
            for number, stage in leg["stages"].items():
                if self.valid.any():
                    rough = below.surveys.get(number) if below else None
                    rough = rough or _Survey(coarse[k]["stages"][number], count)
                    with self.watching():
                        fine = _Survey(stage, count)
                    self.judge(number, rough, fine)
            size = self.sizes.get(leg["argument"], 0)
            for number, border in zip(leg["stages"], self.borders[k][1:], strict=False):
                self.valid &= number in self.surveys and self.surveys[number].meets(border, size)
            same = self.agree(self.stacked(coarse[k]["borders"]), self.borders[k], size, 1)
            self.suspect(~same.all(axis=0) | np.isnan(self.borders[k]).any(axis=0))
        self.suspect(held != holds)
        self.valid &= holds

    def watching(self) -> Any:
        """A context that notes overflow, after which a NaN proves nothing."""
        return np.errstate(over="call", call=lambda *_: setattr(self, "overflows", True))

    def stacked(self, numbers: list) -> Any:
        return np.array([np.broadcast_to(_float(x), self.count) for x in numbers])

    def suspect(self, where: Any) -> None:
        self.doubt |= self.valid & where
        self.valid &= ~self.doubt

    def judge(self, number: int, coarse: Any, fine: Any) -> None:
        """Take in a stage. What follows a stage that surely fails does not matter."""
        self.surveys[number] = fine
        self.measure(fine)
        for name, x in fine.values.items():
            fine.sound &= self.agree(coarse.values[name], x, fine.size(name, self.sizes), 1)
        margins = _agree(np.concatenate(coarse.inner), np.concatenate(fine.inner), 1, 1e-6)
        self.suspect(~fine.sound[_CORE].all(axis=0) | ~margins.all(axis=0))
        self.suspect(fine.broken & self.overflows)
        self.valid &= ~fine.fails(coarse)

    def measure(self, survey: Any) -> None:
        for name, size in survey.sizes.items():
            self.sizes[name] = np.maximum(size, self.sizes.get(name, 0))

    def agree(self, coarse: Any, fine: Any, size: Any, rung: int) -> Any:
        """Whether the finer of two results is good to 1e-12."""
        lower, upper = self.rungs[rung - 1 : rung + 1]
        tolerance = min(5e-13 * lower.eps / upper.eps, 1e-6)
        # A quantity that is zero throughout has no size but its rounding error.
        return _agree(coarse, fine, size + (lower.eps**0.5 if lower.nudge else 0), tolerance)

    def at(self, rung: int, sets: Any) -> Any:
        """The history on a rung, and a function that takes the given sets out of its arrays."""
        real, parameters = self.rungs[rung], self.parameters
        _Shaken.count = 0
        if rung in self.built:
            history = self.built[rung]
        elif rung < 2 or self.count == 1:
            columns = parameters[:, 0] if self.count == 1 else parameters
            history = self.built[rung] = self.history(real, *map(real, columns))
            _Shaken.count = 0
        else:
            needed, sets = np.unique(sets, return_inverse=True)
            history = self.history(real, *map(real, parameters[:, needed]))
        return history, lambda x: x[sets] if getattr(x, "ndim", 0) else x

    def climb(self, task: Callable, sets: Any) -> dict:
        """`task(history, take, points)` on ever finer rungs, until two agree; NaN if none do."""
        found: Any = {}
        coarse: Any = {}
        todo = np.arange(len(sets))
        for rung in range(len(self.rungs)):
            fine = task(*self.at(rung, sets[todo]), todo)
            fine = {name: np.broadcast_to(_float(x), todo.shape) for name, x in fine.items()}
            settled = np.full(todo.shape, rung > 0)
            for name, x in fine.items() if rung else ():
                size = self.sizes.get(name if isinstance(name, str) else None, 0)
                size = np.broadcast_to(size, self.count)[sets[todo]]
                good = self.agree(coarse.get(name, np.nan), x, size, rung) & ~np.isnan(x)
                found.setdefault(name, np.full(len(sets), np.nan))[todo[good]] = x[good]
                settled &= good
            todo, coarse = todo[~settled], {name: x[~settled] for name, x in fine.items()}
            if not todo.size:
                break
        return found

    def state(self, name: str, sets: Any) -> dict:
        """A named state."""
        needed, back = np.unique(sets, return_inverse=True)
        found = self.climb(lambda history, take, _: _rebound(history[2][name], take)(), needed)
        return {key: x[back] for key, x in found.items()}
