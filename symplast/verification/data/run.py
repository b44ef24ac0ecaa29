"""One set of data, matched and measured."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from symplast.verification.data.matching import Match
from symplast.verification.data.reading import Table


@dataclass(frozen=True)
class StageError:
    """The rows in one stage, and their largest error in each column.

    `stage` is None past collapse, and in a leg that has no stage. `line` is that of the worst row.
    """

    leg: int
    stage: int | None
    event: str
    points: int
    errors: Mapping[str, float]
    line: int | None

    @property
    def max_error(self) -> float | None:
        return max(self.errors.values(), default=None)


@dataclass(frozen=True, kw_only=True)
class Run:
    """One set of data. `failures` holds what is wrong with it whatever the tolerance."""

    data: Table = field(repr=False)
    match: Match = field(repr=False)
    table: tuple[StageError, ...]
    worst: str
    failures: tuple[str, ...]
    notes: tuple[str, ...]
    steps: int
    rounding: float
    size: float = 1.0

    @property
    def points(self) -> int:
        return len(self.data.lines)

    @property
    def max_error(self) -> float:
        return max(row.max_error or 0.0 for row in self.table)

    @property
    def exact(self) -> bool:
        """Whether the error is no more than rounding."""
        return self.max_error <= self.rounding
