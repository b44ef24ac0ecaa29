"""The numbers of a history, stage by stage, from the emitted code."""

from collections.abc import Mapping
from functools import cached_property
from itertools import groupby

import numpy as np

from symplast.derivation import Derivation
from symplast.errors import InputError
from symplast.export.figures.stretch import FRACTIONS, ROWS, Band, Column, Stretch, band_of
from symplast.export.legs import legs_of
from symplast.export.python import Emitted
from symplast.model import Model

# A quantity that grows without bound at a stage's end is followed this far.
NEARLY = 0.995
PLASTIC = ("epsilon_p(", "theta_p(")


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
        for leg in (leg for leg in legs_of(self.derivation) if leg.stages):
            borders = self.emitted.finite_borders(leg.number, self.at)
            argument = np.outer(borders[:-1], 1 - FRACTIONS) + np.outer(borders[1:], FRACTIONS)
            table = self.emitted.along(leg.number, argument, self.at)
            for row, (k, stage) in enumerate(leg.stages.items()):
                columns = {name: x[row] for name, x in ({stage.argument: argument} | table).items()}
                stretches.append(Stretch(k, stage, columns))
        return stretches

    @cached_property
    def bands(self) -> list[Band]:
        """The zones of all stages. Of a steady loop, only those of its skeleton curve.

        The zones of the loop itself say what yields at some time in a cycle, but not when.
        """
        found = []
        for leg, stretches in list(self.legs.items())[: 1 if self.steady else None]:
            argument = np.array([stretch.argument[ROWS] for stretch in stretches])
            for zone in self.emitted.zones(leg, argument, self.at):
                row = zone["stage"] - stretches[0].number
                found.append(band_of(stretches[row], zone, row))
        return [band for band in found if band]

    @cached_property
    def stations(self) -> dict[str, float]:
        """The coordinate of each node of a line of members, from the first to the last."""
        ends: dict[str, float] = {}
        for band in self.bands:
            ends[band.body] = max(ends.get(band.body, 0), float(band.end.max()))
        names = sorted(ends, key=ends.__getitem__)
        members = [self.model.members[name] for name in names]
        onward = {members[1].first, members[1].second} if members[1:] else set()
        node = members[0].second if members[0].first in onward else members[0].first
        places = {node: 0.0}
        for name, member in zip(names, members, strict=True):
            node = member.second if member.first == node else member.first
            places[node] = ends[name]
        return places

    @cached_property
    def endless(self) -> bool:
        """Whether the last stage goes on for ever, so that only its beginning is here."""
        # A stage that runs in a border may have an end, at which the leg's argument has none.
        return bool(np.isinf(self.emitted("borders", self.stretches[-1].stage.leg, at=self.at)[-1]))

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
        if name.startswith(PLASTIC) and name not in stretch.stage.formulas.plastic:
            return np.zeros_like(column)
        return column if np.isfinite(column[-1]) else np.where(FRACTIONS < NEARLY, column, np.nan)

    @cached_property
    def ends(self) -> dict[int, tuple[int, int]]:
        """For each stage that has an end, the index of the stretch and the row that show it."""
        ends = {}
        for k, stretch in enumerate(self.stretches[: -1 if self.endless else None], 1):
            # Where the argument stands still, only the next stage shows how far things went.
            still = k < len(self.stretches) and np.ptp(stretch.argument[[0, -1]]) == 0
            ends[k] = (k, 1) if still else (k - 1, -1)
        return ends

    @cached_property
    def events(self) -> dict[int, dict[str, float]]:
        """All values at the end of each stage that has one."""
        return {
            k: {name: float(x[row]) for name, x in self.stretches[index].columns.items()}
            for k, (index, row) in self.ends.items()
        }

    @cached_property
    def results(self) -> dict[str, dict[str, float]]:
        """The named states, such as "peak" and "end_1"."""
        states = self.emitted("results", at=self.at)
        return {name: {k: float(x) for k, x in state.items()} for name, state in states.items()}
