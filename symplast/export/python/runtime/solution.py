"""All that the functions of a derivation with zones have in common."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from symplast.export.python.runtime.ladder import _Ladder, _rungs
from symplast.export.python.runtime.legs import _within
from symplast.export.python.runtime.precision import _float
from symplast.export.python.runtime.shortcut import _Shortcut


class _Solution:
    """The history at broadcast parameters. `ladders` pairs each ladder with its parameter sets."""

    def __init__(self, history: Callable, *parameters: Any) -> None:
        self.shape = np.broadcast_shapes(*map(np.shape, parameters))
        count = int(np.prod(self.shape))
        table = _float([np.broadcast_to(x, self.shape).ravel() for x in parameters])
        table = table.reshape(len(parameters), count) if count else np.full((len(table), 1), np.nan)
        self.holds, self.ladders = np.zeros(table.shape[1], dtype=bool), []
        for sets in np.array_split(np.arange(table.shape[1]), 1 + count // 200):
            rungs, below = _rungs(table[:, sets]), None
            while sets.size and len(rungs) > 1:
                ladder = _Ladder(history, table[:, sets], rungs, below)
                self.ladders.append((ladder, sets))
                self.holds[sets] = ladder.valid
                sets, rungs = sets[ladder.doubt], rungs[1:]
                below = ladder if ladder.doubt.all() else None
        self.holds = self.holds[:count].reshape(self.shape)
        _, self.legs, self.states = ladder.built[1]

    def gather(self, work: Callable, names: Any, *arguments: Any) -> dict:
        """Arrays from `work(ladder, sets, *arguments)`, which yields points and their values."""
        numbers: Any = np.arange(self.holds.size).reshape(self.shape)
        numbers, *columns = np.broadcast_arrays(numbers, *map(_float, arguments))
        shape, numbers, columns = numbers.shape, numbers.ravel(), [x.ravel() for x in columns]
        found = {name: np.full(numbers.size, np.nan) for name in names}
        for ladder, sets in self.ladders if numbers.size else ():
            local = np.full(self.holds.size, -1)
            local[sets[ladder.valid]] = np.flatnonzero(ladder.valid)
            points = np.flatnonzero(local[numbers] >= 0)
            for first in range(0, len(points), 2**13):
                block = points[first : first + 2**13]
                for here, values in work(
                    ladder, local[numbers[block]], *(x[block] for x in columns)
                ):
                    for name in values.keys() & found.keys():
                        found[name][block[here]] = _float(values[name])
        return {name: x.reshape(shape) for name, x in found.items()}

    def borders(self, leg: int) -> Any:
        def work(ladder: Any, sets: Any) -> Iterator:
            yield slice(None), dict(enumerate(ladder.borders[leg][:, sets]))

        return np.array([*self.gather(work, range(len(self.legs[leg]["borders"]))).values()])

    def state(self, name: str, blank: dict) -> dict:
        def work(ladder: Any, sets: Any) -> Iterator:
            yield slice(None), blank | ladder.state(name, sets)

        return self.gather(work, blank | self.states[name]())

    def follow(self, leg: int, argument: Any, blank: dict, part: int) -> dict:
        """The quantities in `blank`, from each stage's first (`part` 0) or second function."""
        course = self.legs[leg]

        def task(stage: Any, variable: Any, _: Any) -> dict:
            return stage.functions[part](variable)

        def work(ladder: Any, sets: Any, point: Any) -> Iterator:
            point, open_ = point.copy(), np.ones(point.shape, dtype=bool)
            for end, border in (("last", -1), ("first", 0)):
                border = ladder.borders[leg][border, sets]
                here = open_ & (np.abs(point - border) <= 1e-14 * np.abs(point))
                if end in course and (here := here & np.isfinite(point)).any():
                    yield here, blank | ladder.state(course[end], sets[here])
                    point[here], open_ = np.nan, open_ & ~here
            for number, here, at in _located(ladder, leg, sets, point):
                if number not in ladder.shortcuts:
                    stage, survey = ladder.legs[leg]["stages"][number], ladder.surveys[number]
                    ladder.shortcuts[number] = _Shortcut(
                        stage, survey, course["direction"], ladder.sizes, ladder.valid
                    )
                quick = (shortcut := ladder.shortcuts[number]).covers(at, sets[here])
                if quick.any():
                    yield here[quick], blank | shortcut(part, at[quick], sets[here[quick]])
                if (here := here[~quick]).size:
                    yield here, blank | _along(ladder, leg, number, task, at[~quick], sets[here])

        return self.gather(work, blank, argument)

    def fields(self, leg: int, argument: Any, x: Any, body: Any, names: Any) -> dict:
        def work(ladder: Any, sets: Any, point: Any, x: Any) -> Iterator:
            for survey in ladder.surveys.values():
                survey.measure_fields()
                ladder.measure(survey)
            for number, here, at in _located(ladder, leg, sets, point):

                def task(stage: Any, variable: Any, todo: Any, x: Any = x[here]) -> dict:
                    return stage.fields(variable, x[todo], body, names)

                yield here, _along(ladder, leg, number, task, at, sets[here])

        return self.gather(work, names, argument, x)

    def zones(self, leg: int, argument: Any, labels: dict) -> list:
        def work(ladder: Any, sets: Any, point: Any) -> Iterator:
            for number, here, at in _located(ladder, leg, sets, point):
                found = _along(ladder, leg, number, _ends, at, sets[here])
                yield here, {(number, *key): x for key, x in found.items()}

        rows = [
            (n, k, z) for n in self.legs[leg]["stages"] for k, z in enumerate(labels.get(n, ()))
        ]
        ends = self.gather(work, [(n, k, side) for n, k, _ in rows for side in (0, 1)], argument)
        return [
            {"stage": n, "body": body, "state": state, "start": ends[n, k, 0], "end": ends[n, k, 1]}
            for n, k, (body, state) in rows
        ]


def _located(ladder: Any, leg: int, sets: Any, point: Any) -> Iterator:
    """The number of each stage that has some of the points, their indices, and those points."""
    direction, stages = ladder.legs[leg]["direction"], ladder.legs[leg]["stages"]
    way, marks = direction * point, direction * ladder.borders[leg]
    marks = marks[:, sets] if ladder.count > 1 else marks
    open_ = _within(way, marks)
    for number, low, high in zip(stages, marks, marks[1:], strict=False):
        here = open_ if number == max(stages) else open_ & (way <= high + 4e-16 * np.abs(high))
        if here.any():
            yield number, np.flatnonzero(here), direction * np.clip(way, low, high)[here]
            open_ = open_ & ~here


def _along(ladder: Any, leg: int, number: int, task: Callable, point: Any, sets: Any) -> dict:
    """`task(stage, variable, points)` at points of a stage, each checked for accuracy."""
    index = list(ladder.legs[leg]["stages"]).index(number)
    low, high = ladder.borders[leg][index : index + 2, sets]

    def attempt(history: Any, take: Callable, todo: Any) -> dict:
        stage = history[1][leg]["stages"][number].rebound(take)
        variable = stage.variable(point[todo], low[todo], high[todo])
        never = np.isinf(_float(variable))
        return {
            k: np.where(never, np.inf, _float(x)) for k, x in task(stage, variable, todo).items()
        }

    return {k: np.where(np.isinf(x), np.nan, x) for k, x in ladder.climb(attempt, sets).items()}


def _ends(stage: Any, variable: Any, _: Any) -> dict:
    zones = stage.inside(variable)[2]
    return {(k, side): zone[1 + side] for k, zone in enumerate(zones) for side in (0, 1)}
