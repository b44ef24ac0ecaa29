"""A stage in numbers: its quantities, and the borders of its zones as it goes on."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symplast.derivation import Stage

Column = NDArray[np.float64]
# Points crowd at a stage's ends, where curves bend most. The second stands just clear of the
# border, which belongs to the stage before: that shows a jump at constant argument as a plateau.
FRACTIONS = np.concatenate([[0, 1e-9], (1 - np.cos(np.linspace(0, np.pi, 81)[1:])) / 2])
# Zones cost more than curves, so they take the first two points and then every other.
ROWS = np.array([0, *range(1, len(FRACTIONS), 2)])
ELASTIC = ("elastic", "rigid")


@dataclass(frozen=True)
class Stretch:
    """A stage, its number from 1, and each quantity at the `FRACTIONS` of its argument's range."""

    number: int
    stage: Stage
    columns: Mapping[str, Column]

    @property
    def argument(self) -> Column:
        return self.columns[self.stage.argument]

    def __getitem__(self, name: str) -> Column:
        return self.columns.get(name, np.full(len(FRACTIONS), np.nan))


@dataclass(frozen=True)
class Band:
    """A zone through one stage: its borders at each `progress`, which is k at the end of stage k.

    `name` is that of the region in the report, such as "a", if it has one.
    """

    stretch: Stretch
    body: str
    name: str
    state: str
    progress: Column
    start: Column
    end: Column

    @property
    def unloaded(self) -> bool:
        return "yielded before" in self.state or self.state.startswith("unload")

    @property
    def yields(self) -> bool:
        """A user's own regions may be in any state. What is not elastic counts as yielding."""
        return not self.unloaded and not self.state.lower().startswith(ELASTIC)


def band_of(stretch: Stretch, zone: Mapping[str, Any], row: int) -> Band | None:
    """From a zone of the emitted code, whose borders hold the stage's `ROWS` in this row."""
    start, end = zone["start"][row], zone["end"][row]
    known = ~np.isnan(start) & ~np.isnan(end)
    named = re.fullmatch(r"(?:(\w+): )?(.*)", zone["state"], re.DOTALL)
    if not named or not known.any():
        return None
    columns = (x[known] for x in (stretch.number - 1 + FRACTIONS[ROWS], start, end))
    return Band(stretch, zone["body"], named[1] or "", named[2], *columns)
