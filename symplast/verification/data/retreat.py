"""How far a column has gone back since it last turned."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from symplast.verification.data.path import Floats


def retreats(column: Floats, most: int) -> dict[int, Floats]:
    """For each sense, 1 and -1, how far each row lies behind the furthest since the last turn.

    The history has `most` turns at most. If the column has more, the smallest are noise.
    """
    turns = _turns(column, most)
    found = {sense: np.zeros(len(column)) for sense in (1, -1)}
    for first, last in pairwise(turns):
        for sense, behind in found.items():
            run = sense * column[first : last + 1]
            behind[first + 1 : last + 1] = (np.maximum.accumulate(run) - run)[1:]
    return found | {0: np.zeros(len(column))}


def _turns(column: Floats, most: int) -> list[int]:
    """The first row, the rows at which the column turns, and the last row."""
    moves = np.flatnonzero(np.diff(column))
    senses = np.sign(np.diff(column)[moves])
    turns = [0, *(moves[:-1][senses[1:] != senses[:-1]] + 1).tolist(), len(column) - 1]
    noise = 1e-9 * np.ptp(column)
    while len(turns) > most + 2:
        turns, noise = turns_beyond(noise, column, turns), 4 * noise
    return turns


def turns_beyond(noise: float, column: Floats, rows: Sequence[int]) -> list[int]:
    """The first and last of the rows, and those at which the column turns by over `noise`."""
    numbers, kept, sense = column.tolist(), [0, 0], 0
    for row in rows[1:]:
        change = numbers[row] - numbers[kept[-1]]
        if change * sense > 0:
            kept[-1] = row
        elif abs(change) > noise:
            kept.append(row)
            sense = 1 if change > 0 else -1
    return sorted({*kept[:-1], rows[-1]})
