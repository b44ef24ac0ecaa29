"""The quick way through a stage, for the part of it that its survey vouches for."""

from typing import Any

import numpy as np

from symplast.export.python.runtime.precision import _DOUBLE, _float, _Real
from symplast.export.python.runtime.roots import _close_in
from symplast.export.python.runtime.stages import _shortened
from symplast.export.python.runtime.survey import _CORE, _agree


class _Shortcut:
    """A stage on the shortest numbers that reproduce its survey, whose rows also bracket roots."""

    def __init__(self, stage: Any, survey: Any, sense: int, sizes: dict, valid: Any) -> None:
        self.stage, self.points, self.sense, good = stage, survey.points, sense, survey.sound
        for real in (_DOUBLE, _Real(np.longdouble)):
            if real.eps > stage.real.eps:
                cheap, points = stage.cast(real), _shortened(survey.points, real)
                same = survey.sound.copy()
                for name, x in cheap.values(points).items():
                    same &= _agree(_float(x), survey.values[name], survey.size(name, sizes), 2e-13)
                if same[_CORE, valid].all():
                    self.stage, self.points, good = cheap, points, same
                    break
        marks = sense * (survey.values[stage.argument] if stage.argument else _float(self.points))
        good = good & np.isfinite([marks, *survey.values.values()]).all(axis=0)
        half = len(good) // 2
        before = np.logical_and.accumulate(good[half - 1 :: -1])[::-1]
        good = np.concatenate([before, np.logical_and.accumulate(good[half:])])
        self.marks, self.skipped = np.where(good, marks, np.nan), (~before).sum(axis=0)
        self.low, self.high = np.fmin.reduce(self.marks), np.fmax.reduce(self.marks)

    def covers(self, point: Any, sets: Any) -> Any:
        way, slack = self.sense * point, 1e-15 * np.abs(point)
        return (way >= self.low[sets] - slack) & (way <= self.high[sets] + slack)

    def __call__(self, part: int, point: Any, sets: Any) -> dict:
        stage = self.stage.rebound(lambda x: x[sets] if getattr(x, "ndim", 0) else x)
        way = np.clip(self.sense * point, self.low[sets], self.high[sets])
        if not stage.argument:
            return stage.functions[part](stage.real(self.sense * way))
        below = (self.marks[:, sets if len(self.low) > 1 else [0]] < way).sum(axis=0)
        row = self.skipped[sets] + np.maximum(below - 1, 0)
        rows = row, row + 1, np.maximum(row - 1, 0)
        a, b, c = ((self.points[k, sets], way - self.marks[k, sets]) for k in rows)
        b = np.where(below == 0, a[0], b[0]), b[1]
        variable = _close_in(stage.short(self.sense * way), stage.real, a, b, c)
        return stage.functions[part](variable)
