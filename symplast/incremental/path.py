"""The present state of a simulation, and the states that it has kept."""

import numpy as np

from symplast.incremental.arrays import Array


class Path:
    """`records` holds (leg, argument, state); `first_yield`, `summit` and `collapse` index it.

    `peak` holds the largest size so far of each entry of the state. `strains` maps the index of a
    record to the fibre solver's strains there.
    """

    def __init__(self, size: int) -> None:
        self.state: Array = np.zeros(size)
        self.peak: Array = np.zeros_like(self.state)
        self.records: list[tuple[int, float, Array]] = []
        self.strains: dict[int, Array] = {}
        self.first_yield: int | None = None
        self.summit: int | None = None
        self.collapse: int | None = None
        self.asymptotic = False

    def move(self, state: Array) -> None:
        self.state = state
        self.peak = np.maximum(self.peak, abs(state))

    def record(self, leg: int, argument: float) -> int:
        """Keep the present state, once for each leg, and return its index."""
        if self.records and self.records[-1][0] == leg and self.records[-1][2] is self.state:
            self.records.pop()
        self.records.append((leg, argument, self.state))
        return len(self.records) - 1
