"""Find the point of the history that each row of the data stands for.

Rows keep their order and never move backwards. The controls decide where the data turn, so that a
wrong response is not moved to a leg that happens to suit it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symplast.verification.data.partition import Partition
from symplast.verification.data.path import NEAR_COLLAPSE, Floats, Path, States, subset
from symplast.verification.data.retreat import retreats
from symplast.verification.data.stretches import Stretch

# Costs are in units of a column's size. No row costs more than this, which keeps sums accurate.
DEAREST = 100
# What it costs to enter a stretch, and the mean misfit beside that: both only break ties.
ENTRY = 1e-2
MISFIT = 1e-3
# Elastic legs may lie on one line. Of two fits that are as good, the one that skips no leg wins.
TIE = 1e-9
# The share of a reversed leg that the data must travel for it to count as run.
TRAVELLED = 0.01


@dataclass(frozen=True)
class Match:
    """For each row: its stretch and stage, the exact state there, and the relative errors.

    `missed` holds the reversals that the data pass over, each with the row after it.
    """

    stretches: Sequence[Stretch]
    indices: NDArray[np.int64]
    stages: NDArray[np.int64]
    exact: States
    errors: States
    missed: tuple[tuple[Stretch, int], ...]

    @property
    def legs(self) -> NDArray[np.int64]:
        return np.array([stretch.curve.leg for stretch in self.stretches])[self.indices]

    @property
    def worst(self) -> Floats:
        """The largest error of each row."""
        return np.max(list(self.errors.values()), axis=0)


def match(
    path: Path, stretches: Sequence[Stretch], data: States, legs: NDArray[np.int64] | None = None
) -> Match:
    """Match the rows to the stretches, within the `legs` if the data name them."""
    matcher = _Matcher(path, stretches, data)
    if legs is not None:
        return matcher.within(legs, stated=True)
    if len({stretch.curve.leg for stretch in stretches if stretch.sense}) < 2:
        leg = max(stretches, key=lambda stretch: abs(stretch.sense)).curve.leg
        return matcher.within(np.full(matcher.rows, leg))
    by_controls, by_fit = matcher.legs()
    steered = matcher.within(by_controls)
    if np.array_equal(by_controls, by_fit):
        return steered
    # Controls cannot tell where sparse rows turn, nor in which leg the data start.
    fitted = matcher.within(by_fit)
    errors = fitted.worst.max(), steered.worst.max()
    if fitted.missed:
        # It fails, so it must not oust a match that may pass. But it names the better cause.
        return fitted if errors[1] > max(100 * errors[0], 0.1) or steered.missed else steered
    return fitted if 2 * errors[0] < errors[1] or steered.missed else steered


class _Matcher:
    def __init__(self, path: Path, stretches: Sequence[Stretch], data: States) -> None:
        self.path, self.stretches, self.data = path, stretches, data
        self.rows = len(next(iter(data.values())))
        self.retreats = {
            name: retreats(data[name] / path.sizes[name], 2 * len(stretches))
            for name in {stretch.control for stretch in stretches}
        }

    def _misfits(self, stretch: Stretch, rows: NDArray[np.int64]) -> States:
        """How far the rows are from the stretch in each column."""
        data, sizes = subset(self.data, rows), self.path.sizes
        exact, _ = stretch.locate(data)
        found = {
            name: np.fmin(np.abs(x - exact[name]) / np.fmax(sizes[name], abs(exact[name])), DEAREST)
            for name, x in data.items()
        }
        if stretch.tail and (load := self._load_in_control(data)):
            # Only a row that has nearly reached the collapse load may leave load control.
            collapse = self.path.curves[-1].table[load][-1]
            way = np.sign(collapse - self.path.curves[-1].table[load][0])
            short = way * (collapse - data[load]) > NEAR_COLLAPSE * abs(collapse)
            short &= ~np.maximum.accumulate(~short)
            found[stretch.control][short] = 2 * DEAREST
        return found

    def _load_in_control(self, data: States) -> str:
        last = [stretch for stretch in self.stretches if not stretch.tail][-1]
        return last.control if last.control in self.path.names.loads else ""

    def _behind(self, stretch: Stretch) -> Floats:
        return self.retreats[stretch.control][stretch.sense]

    def legs(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The leg of each row: as the controls have it, and as all columns fit best."""
        steered, fitted = Partition(self.rows), Partition(self.rows, free_start=True)
        moving = [stretch for stretch in self.stretches if stretch.sense]
        for stretch in moving:
            misfits = self._misfits(stretch, np.arange(self.rows))
            misfit, behind = np.max(list(misfits.values()), axis=0), self._behind(stretch)
            cost = sum(misfits[name] for name in (stretch.control, *stretch.held))
            cost = cost + MISFIT * misfit / self.rows
            entering, leaving = self._gaps(stretch)
            alone = sum(s.curve.leg == stretch.curve.leg and not s.tail for s in moving) == 1
            skipping = float(alone and stretch.curve.leg > 0 and not stretch.tail)
            fitted.add(misfit, misfit + behind, skipping=TIE * skipping)
            steered.add(
                cost + entering + ENTRY * (stretch.curve.leg > 0), cost + behind, leaving, skipping
            )
        legs = np.array([stretch.curve.leg for stretch in moving])
        return legs[steered.best()], legs[fitted.best()]

    def _gaps(self, stretch: Stretch) -> tuple[Floats, Floats]:
        """How far each row is from the stretch's start and end, beyond two of the data's steps."""
        column, size = self.data[stretch.control], self.path.sizes[stretch.control]
        steps = np.pad(np.abs(np.diff(column)), 2)
        reach = 2 * np.max([steps[k : k + self.rows] for k in range(4)], axis=0)
        entering, leaving = (
            np.clip((stretch.sense * gap - reach) / size, 0, 1)
            for gap in (column - stretch.start, stretch.end - column)
        )
        entering[0] = 0
        return entering, leaving

    def within(self, legs: NDArray[np.int64], stated: bool = False) -> Match:
        """The match with each row in that leg."""
        indices = np.zeros(self.rows, dtype=np.int64)
        for leg in np.unique(legs):
            rows = np.flatnonzero(legs == leg)
            own = np.flatnonzero([stretch.curve.leg == leg for stretch in self.stretches])
            partition = Partition(len(rows))
            for stretch in (self.stretches[k] for k in own.tolist() if len(own) > 1):
                misfit = np.max(list(self._misfits(stretch, rows).values()), axis=0)
                partition.add(misfit, misfit + self._behind(stretch)[rows])
            indices[rows] = own[partition.best() if len(own) > 1 else 0]
        exact = {name: np.zeros(self.rows) for name in self.data}
        stages = np.zeros(self.rows, dtype=np.int64)
        for index in np.unique(indices):
            stretch, rows = self.stretches[index], np.flatnonzero(indices == index)
            states, stages[rows] = stretch.locate(subset(self.data, rows))
            if stretch.sense:
                # The history does not go back, so a row that does is wrong by that much.
                furthest = np.maximum.accumulate(stretch.sense * states[stretch.control])
                states[stretch.control] = stretch.sense * furthest
            for name, column in states.items():
                exact[name][rows] = column
        missed = () if stated else self._missed(legs)
        return Match(self.stretches, indices, stages, exact, self._errors(indices, exact), missed)

    def _errors(self, indices: NDArray[np.int64], exact: States) -> States:
        tail = np.array([stretch.tail for stretch in self.stretches])[indices]
        found = {}
        for name, column in exact.items():
            size, sizes = self.path.sizes[name], np.abs(column)
            # A long plateau must not make the errors before it look small.
            largest = np.nan_to_num(np.where(tail, np.minimum(sizes, size), sizes)).max()
            scale = np.maximum(largest if largest > 1e-9 * size else size, sizes)
            with np.errstate(over="ignore"):
                errors = np.abs(self.data[name] - column) / scale
            found[name] = np.where(np.isnan(errors), np.inf, errors)
        return found

    def _missed(self, legs: NDArray[np.int64]) -> tuple[tuple[Stretch, int], ...]:
        """The reversals between the first row and the last of which the data show nothing."""
        found = []
        senses: dict[str, int] = {}
        for stretch in self.stretches:
            leg, control = stretch.curve.leg, stretch.control
            reverses = senses.get(control, 0) * stretch.sense < 0
            senses[control] = stretch.sense or senses.get(control, 0)
            if reverses and legs[0] < leg < legs[-1]:
                first, last = np.searchsorted(legs, [leg, leg + 1])
                run = stretch.sense * self.data[control][first - 1 : last + 1]
                travel = (run - np.minimum.accumulate(run)).max()
                # Coarse steps may go the old way throughout, and still have a row in the leg.
                inside = stretch.sense * (self.data[control][first:last] - stretch.start)
                if max(travel, inside.max(initial=0)) < TRAVELLED * abs(
                    stretch.end - stretch.start
                ):
                    found.append((stretch, int(last)))
        return tuple(found)
