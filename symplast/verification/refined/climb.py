"""Runs of the solver on ever finer meshes."""

from collections.abc import Iterator, Mapping, Sequence

from symplast.errors import SymplastError
from symplast.incremental import Simulation, simulate
from symplast.model import Leg, Model

STEPS = 8


class Climb:
    """`runs` holds the levels that the solver got through, and `errors` its complaints."""

    def __init__(
        self, model: Model, history: Sequence[Leg], wanted: Mapping[int, Sequence[float]]
    ) -> None:
        self.model, self.history, self.wanted = model, history, wanted
        self.runs: dict[int, Simulation] = {}
        self.errors: list[SymplastError] = []

    def levels(self, first: int, finest: int) -> Iterator[list[Simulation]]:
        """All runs so far, from coarse to fine, each time that there is a new one and three in all.

        A level that fails is left out. After three such in a row, coarser ones make up the number.
        """
        for level in range(first, finest + 1):
            if self._run(level) and len(self.runs) >= 3:
                yield self._ordered()
            if level - max(self.runs, default=first - 1) >= 3:
                break
        for level in reversed(range(first)):
            if 0 < len(self.runs) < 3 and self._run(level) and len(self.runs) == 3:
                yield self._ordered()

    def _run(self, level: int) -> bool:
        try:
            self.runs[level] = simulate(
                self.model, self.history, steps=STEPS, at=self.wanted, refinement=level
            )
        except SymplastError as error:
            self.errors.append(error)
        return level in self.runs

    def _ordered(self) -> list[Simulation]:
        return [self.runs[level] for level in sorted(self.runs)]
