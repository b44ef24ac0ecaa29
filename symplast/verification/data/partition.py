"""The cheapest way to deal rows out to stretches, both in their order."""

import numpy as np
from numpy.typing import NDArray

from symplast.verification.data.path import Floats

# Of equal ways, the one that stays longest in earlier stretches wins.
BIAS = 1e-14


class Partition:
    """Dynamic programming over the stretches, on all rows at once.

    The cost of a block of rows is a difference of running sums, so the best start of a block is a
    running minimum. With a `free_start`, skipping costs nothing before the first row.
    """

    def __init__(self, rows: int, free_start: bool = False) -> None:
        self.rows, self.free_start = rows, free_start
        # The least cost of so many leading rows, in the stretches so far.
        self.before = np.full(rows + 1, np.inf, dtype=np.longdouble)
        self.before[0] = 0
        self.starts: list[NDArray[np.int32]] = []
        self.left: list[NDArray[np.bool_]] = []
        self.totals: list[float] = []

    def add(
        self, first: Floats, later: Floats, leaving: Floats | float = 0, skipping: float = 0
    ) -> None:
        """The next stretch: the cost of each row as its first, as a later one and as its last."""
        bias = BIAS * len(self.starts)
        sums = np.cumsum(later + bias, dtype=np.longdouble)
        opening = self.before[:-1] + (first + bias) - sums
        least = np.minimum.accumulate(opening)
        starts = np.where(opening == least, np.arange(self.rows, dtype=np.int32), 0)
        self.starts.append(np.maximum.accumulate(starts))
        self.totals.append(least[-1] + sums[-1])
        through = least + sums + leaving
        self.before[int(self.free_start) :] += skipping
        self.left.append(through < self.before[1:])
        self.before[1:] = np.minimum(self.before[1:], through)

    def best(self) -> NDArray[np.int64]:
        """The index of each row's stretch."""
        found, end = np.zeros(self.rows, dtype=np.int64), self.rows
        final = int(np.argmin(self.totals))
        for index in range(final, -1, -1):
            if end and (index == final or self.left[index][end - 1]):
                start = int(self.starts[index][end - 1])
                found[start:end], end = index, start
        return found
