"""The numbers of a history, stage by stage, from the emitted code."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from symplast.derivation import Derivation, Stage
from symplast.errors import InputError
from symplast.export.legs import legs_of
from symplast.export.python import Emitted
from symplast.model import Model

Column = NDArray[np.float64]
# Points crowd at a stage's ends, where curves bend most. The second stands just clear of the
# border, which belongs to the stage before: that shows a jump at constant argument as a plateau.
FRACTIONS = np.concatenate([[0, 1e-9], (1 - np.cos(np.linspace(0, np.pi, 81)[1:])) / 2])
# A quantity that grows without bound at a stage's end is followed this far.
NEARLY = 0.995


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


class Track:
    """A derivation's history at its sample, or with other values `at` for some parameters."""

    def __init__(
        self, derivation: Derivation, at: Mapping[str, float] = {}, emitted: Emitted | None = None
    ) -> None:
        self.derivation, self.at = derivation, at
        if emitted:
            self.emitted = emitted

    @cached_property
    def emitted(self) -> Emitted:
        return Emitted(self.derivation)

    @property
    def model(self) -> Model:
        if self.derivation.model is None:
            raise InputError("the derivation comes from no model, so it has no structure to draw")
        return self.derivation.model

    @cached_property
    def stretches(self) -> list[Stretch]:
        stretches = []
        for leg in legs_of(self.derivation):
            borders = self.emitted.finite_borders(leg.number, self.at) if leg.stages else []
            for (k, stage), low, high in zip(
                leg.stages.items(), borders, borders[1:], strict=False
            ):
                argument = low * (1 - FRACTIONS) + high * FRACTIONS
                columns = self.emitted.along(leg.number, argument, self.at)
                stretches.append(Stretch(k, stage, {stage.argument: argument} | columns))
        return stretches

    @property
    def endless(self) -> bool:
        """Whether the last stage goes on for ever, so that only its beginning is here."""
        return self.stretches[-1].stage.end is None

    @property
    def steady(self) -> bool:
        """Whether leg 1 is the skeleton curve of a steady loop, and the rest the loop."""
        return "steady_cycle" in self.derivation.results

    @cached_property
    def legs(self) -> dict[int, list[Stretch]]:
        return {leg: list(group) for leg, group in groupby(self.stretches, lambda s: s.stage.leg)}

    @cached_property
    def turning_legs(self) -> list[int]:
        """The legs whose argument runs against the way that it first went."""
        turning = []
        for number, stretches in self.legs.items():
            column = self.path[stretches[0].stage.argument]
            moves = np.diff(column[np.isfinite(column)])
            first = moves[np.abs(moves) > 1e-6 * np.abs(moves).max(initial=0)][:1]
            if (first * (stretches[-1].argument[-1] - stretches[0].argument[0]) < 0).any():
                turning.append(number)
        return turning

    @cached_property
    def path(self) -> dict[str, Column]:
        """Each quantity through all stages."""
        names = dict.fromkeys(name for stretch in self.stretches for name in stretch.columns)
        return {
            name: np.concatenate([self.drawn(s, name) for s in self.stretches]) for name in names
        }

    def drawn(self, stretch: Stretch, name: str) -> Column:
        """A quantity in a stage, cut short of a pole that would dwarf all else."""
        column = stretch[name]
        if (
            name.startswith(("epsilon_p(", "theta_p("))
            and name not in stretch.stage.formulas.plastic
        ):
            return np.zeros_like(column)
        return column if np.isfinite(column[-1]) else np.where(FRACTIONS < NEARLY, column, np.nan)

    @cached_property
    def events(self) -> dict[int, dict[str, float]]:
        """All values at the end of each stage that has one."""
        events = {}
        for stretch, after in zip(self.stretches, [*self.stretches[1:], None], strict=True):
            if stretch.stage.end is not None:
                # Where the argument stands still, only the next stage shows how far things went.
                still = after and stretch.argument[0] == stretch.argument[-1]
                source, row = (after, 1) if after and still else (stretch, -1)
                events[stretch.number] = {k: float(x[row]) for k, x in source.columns.items()}
        return events

    @cached_property
    def results(self) -> dict[str, dict[str, float]]:
        """The named states, such as "peak" and "end_1"."""
        states = self.emitted("results", at=self.at)
        return {name: {k: float(x) for k, x in state.items()} for name, state in states.items()}
