"""The history in stretches, along each of which one column says where a row lies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from symplast.verification.data.path import Curve, Floats, Path, States

# A column changes if it does so by this share of its size.
STILL = 1e-9
# To locate rows, a column must change by this share of what the fastest one does.
SLOWEST = 0.02
SLOWEST_IF_ASKED = 1e-3
PAST_COLLAPSE = -1


@dataclass(frozen=True)
class Stretch:
    """A curve on which the `control` column rises (`sense` 1), falls (-1) or nothing moves (0).

    `held` names the load variables that stay as they are. A `tail` is the approach to collapse or
    the plateau after it. On the plateau the formulas do not fix the `free` columns. A stretch is
    `blind` if no column in it is a response to another.
    """

    curve: Curve
    control: str
    sense: int
    held: tuple[str, ...] = ()
    tail: bool = False
    plateau: bool = False
    free: tuple[str, ...] = ()
    blind: bool = False

    @property
    def start(self) -> float:
        return float(self.curve.table[self.control][0])

    @property
    def end(self) -> float:
        return self.sense * np.inf if self.plateau else float(self.curve.table[self.control][-1])

    def locate(self, data: States) -> tuple[States, NDArray[np.int64]]:
        """The states and stages where the control is as in each row, or else at the nearer end."""
        curve, marks = self.curve, self.sense * self.curve.table[self.control]
        wanted = np.clip(data[self.control], min(self.start, self.end), max(self.start, self.end))
        after = np.searchsorted(marks, self.sense * wanted).clip(0, len(marks) - 1)
        states = {name: curve.table[name][after] for name in data}
        if self.plateau:
            states |= {name: data[name].copy() for name in self.free} | {self.control: wanted}
            return states, np.full(len(wanted), PAST_COLLAPSE)
        between = np.flatnonzero(states[self.control] != wanted)
        if between.size:
            if self.control == curve.parameter:
                found = curve.at(wanted[between])
            else:
                found = self._solve(wanted[between], after[between], list(data))
            for name, column in states.items():
                column[between] = found[name]
        # A row at a border belongs to the stage that ends there, however it was rounded.
        nearly = np.searchsorted(marks, self.sense * wanted - STILL * np.abs(wanted))
        return states | {self.control: wanted}, curve.stages[nearly.clip(0, len(marks) - 1)]

    def _solve(self, wanted: Floats, after: NDArray[np.int64], names: list[str]) -> States:
        """False position, between neighbours on the grid and on all columns at once.

        Near collapse the parameter runs out of digits first; the last chord then supplies them.
        """
        curve, own = self.curve, 1 + names.index(self.control)
        table = np.array([curve.grid, *(curve.table[name] for name in names)])
        low, high = table[:, after - 1], table[:, after]
        found, todo = low.copy(), np.arange(len(wanted))
        for _ in range(40):
            share = (wanted[todo] - low[own]) / (high[own] - low[own])
            found[:, todo] = low + share * (high - low)
            states = curve.at(found[0, todo])
            trial = np.array([found[0, todo], *(states[name] for name in names)])
            miss = self.sense * (trial[own] - wanted[todo])
            going = np.abs(miss) > 1e-14 * np.maximum(np.abs(low[own]), np.abs(high[own]))
            found[:, todo[~going]] = trial[:, ~going]
            going &= (trial[0] != low[0]) & (trial[0] != high[0])
            low, high = np.where(miss < 0, trial, low), np.where(miss < 0, high, trial)
            low, high, todo = low[:, going], high[:, going], todo[going]
            if not todo.size:
                break
        return dict(zip(names, found[1:], strict=True))


def stretches_of(path: Path, names: Sequence[str], control: str | None) -> list[Stretch]:
    """The stretches of the whole history, for data with columns of those names."""
    found = [s for curve in path.curves for s in _split(path, curve, names, control)]
    flowing = [name for name in names if name in path.flowing]
    if path.approach is None or not flowing:
        return found
    curve, loads = path.approach, tuple(name for name in names if name in path.names.loads)
    change = {name: np.ptp(curve.table[name]) / path.sizes[name] for name in flowing}
    driven = [name for name in (control, path.legs[-1].argument) if name in flowing]
    leader = driven[0] if driven else max(flowing, key=lambda x: (x in path.pushed, change[x]))
    sense = int(
        np.sign(curve.table[leader][-1] - curve.table[leader][0]) * (change[leader] > STILL)
    )
    if sense and curve.parameter in loads and found[-1].control in loads:
        turned = np.flatnonzero(sense * np.diff(curve.table[leader]) < 0)
        found.append(Stretch(curve[turned.max(initial=-1) + 1 :], leader, sense, tail=True))
    if not path.plateau:
        return found
    free = tuple(name for name in flowing if name != leader)
    # A rigid-plastic structure has not moved yet, and what no load pushes may turn at collapse.
    senses = [sense] if sense and leader in path.pushed else [1, -1]
    return found + [Stretch(curve[-1:], leader, way, loads, True, True, free) for way in senses]


def _split(
    path: Path, curve: Curve, names: Sequence[str], control: str | None
) -> Iterator[Stretch]:
    table = np.nan_to_num([curve.table[name] / path.sizes[name] for name in names])
    moving = np.ptp(table, axis=1) > STILL
    held = tuple(n for n, x in zip(names, moving, strict=True) if n in path.names.loads and not x)
    responses = np.isin(names, list(path.prescribed(curve.leg)), invert=True)
    alone = responses.sum() == 1 and np.array_equal(moving, responses)
    blind = alone or not responses.any()
    if not moving.any():
        yield Stretch(curve[-1:], names[0], 0, held, blind=blind)
        return
    steps = np.diff(table) * moving[:, None]
    shares = np.abs(steps) / np.maximum(np.abs(steps).max(axis=0), 1e-300)
    steady = (steps > 0).all(axis=1) | (steps < 0).all(axis=1)
    slowest = shares.min(axis=1) * steady
    if curve.parameter in names:
        chosen = np.full(steps.shape[1], names.index(curve.parameter))
    elif slowest.max() >= SLOWEST:
        chosen = np.full(steps.shape[1], slowest.argmax())
    else:
        chosen = shares.argmax(axis=0)
    if control is not None:
        chosen[shares[names.index(control)] >= SLOWEST_IF_ASKED] = names.index(control)
    senses = np.sign(np.diff(table)[chosen, np.arange(len(chosen))]).astype(int)
    first = 0
    for (index, sense), run in groupby(zip(chosen, senses, strict=True)):
        last = first + len(list(run))
        if sense:
            yield Stretch(curve[first : last + 1], names[index], int(sense), held, blind=blind)
        first = last
