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
        self.table = None
        if stage.argument and len(self.low) == 1 and good.sum() > 2 and self.low[0] < self.high[0]:
            size = survey.size(stage.argument, sizes)[good].min()
            self.table = _Table(self.stage, self.points[good], size)

    def covers(self, point: Any, sets: Any) -> Any:
        way, slack = self.sense * point, 1e-15 * np.abs(point)
        return (way >= self.low[sets] - slack) & (way <= self.high[sets] + slack)

    def __call__(self, part: int, point: Any, sets: Any) -> dict:
        way = np.clip(self.sense * point, self.low[sets], self.high[sets])
        if self.table is None:
            stage = self.stage.rebound(lambda x: x[sets] if getattr(x, "ndim", 0) else x)
            explicit = stage.real(self.sense * way)
            return stage.functions[part](
                self.solve(stage, way, sets) if stage.argument else explicit
            )
        stage, variable = self.stage, self.table(way)
        found = stage.quantities(variable)
        missed = ~_agree(self.sense * _float(found[stage.argument]), way, self.table.size, 1e-13)
        if missed.any():
            variable[missed] = self.solve(stage, way[missed], sets[missed])
            found = {name: _float(x) + np.zeros(way.shape) for name, x in found.items()}
            for name, x in stage.quantities(variable[missed]).items():
                found[name][missed] = _float(x)
        return stage.sections(variable) if part else found

    def solve(self, stage: Any, way: Any, sets: Any) -> Any:
        below = (self.marks[:, sets] < way).sum(axis=0)
        row = self.skipped[sets] + np.maximum(below - 1, 0)
        rows = row, row + 1, np.maximum(row - 1, 0)
        a, b, c = ((self.points[k, sets], way - self.marks[k, sets]) for k in rows)
        b = np.where(below == 0, a[0], b[0]), b[1]
        return _close_in(stage.short(self.sense * way), stage.real, a, b, c)


class _Table:
    """A guess at a parametric stage's variable, from its argument, that is mostly exact.

    Each interval of the survey has a polynomial in Newton's form.
    """

    def __init__(self, stage: Any, points: Any, size: float) -> None:
        edges = np.append(points[:-1:2], points[-1:])
        self.real, self.size, self.starts = stage.real, size, edges[:-1]
        shares = (1 - np.cos(np.linspace(0, np.pi, 14)))[:, None] / 2
        self.terms = shares * _float(np.diff(edges))
        found = stage.quantities(stage.real(self.starts + self.terms))[stage.argument]
        self.nodes = stage.sense * _float(found)
        self.signs, self.widths = np.sign(self.terms[-1]), np.abs(self.terms[-1])
        for k in range(1, len(shares)):
            rise = self.terms[k:] - self.terms[k - 1 : -1]
            self.terms[k:] = rise / (self.nodes[k:] - self.nodes[:-k])

    def __call__(self, way: Any) -> Any:
        k = np.maximum(np.searchsorted(self.nodes[0], way) - 1, 0)
        offset = np.zeros(way.shape)
        for nodes, terms in zip(self.nodes[::-1], self.terms[::-1], strict=True):
            offset = terms[k] + offset * (way - nodes[k])
        offset = self.signs[k] * np.clip(self.signs[k] * offset, 0, self.widths[k])
        return self.real(self.starts[k] + offset)
