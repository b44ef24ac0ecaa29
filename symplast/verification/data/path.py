"""The history at the sample, as curves that the emitted code evaluates."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from symplast.derivation import Derivation, Stage
from symplast.derivation.values import Values
from symplast.errors import InputError
from symplast.export.legs import DerivedLeg, is_parametric, legs_of
from symplast.export.python.emitted import Emitted
from symplast.model import Force, Response, UniformLoad
from symplast.verification.data.reading import Names
from symplast.verification.scales import scales

Floats: TypeAlias = NDArray[np.float64]
States: TypeAlias = dict[str, Floats]

POINTS = 64
# Within this share of the collapse load, a load says too little about the deflection.
NEAR_COLLAPSE = 0.02
# The emitted code takes a point within 1e-12 of a border for the border itself.
NUDGE = 4e-12


@dataclass(frozen=True)
class Curve:
    """Stages of one leg, with their states as a function of a `parameter`.

    `table` holds the states at the points of `grid`, and `stages` the number of the stage that
    leads up to each point. The parameter is empty if it is no quantity.
    """

    leg: int
    parameter: str
    at: Callable[[Floats], States]
    grid: Floats
    table: States
    stages: NDArray[np.int64]

    def __getitem__(self, points: slice | NDArray[np.intp]) -> "Curve":
        table = {name: column[points] for name, column in self.table.items()}
        return replace(self, grid=self.grid[points], table=table, stages=self.stages[points])


class Path:
    """The `curves` in order, and the size of each quantity on them.

    If the history ends in collapse, `approach` is the end of the last curve, from near the collapse
    load on, and `flowing` names the quantities that go on changing afterwards. They do so on a
    `plateau`, unless the load has to fall. Those that are `pushed` keep their direction.
    """

    def __init__(self, derivation: Derivation) -> None:
        if not derivation.stages:
            raise InputError("the derivation has no history to compare with")
        self.derivation, self.emitted = derivation, Emitted(derivation)
        self.values, self.legs = Values(derivation), legs_of(derivation)
        states = [stage.formulas for stage in derivation.stages]
        sections = dict.fromkeys(key for x in states for key in (*x.forces, *x.plastic))
        self.names = Names(derivation.load_variables, derivation.outputs, tuple(sections))
        self.quantities = (*derivation.load_variables, *derivation.outputs, *sections)
        self.curves = [curve for leg in self.legs for curve in self._curves(leg)]
        self.flowing = {key for state in states for key in state.plastic} | self._movements()
        self.pushed = self._pushed()
        self.approach = self._approach()
        self.plateau = not (derivation.model and derivation.model.second_order)
        self.endless = bool(np.isinf(self.emitted("borders", self.curves[-1].leg, at={})[-1]))
        self.sizes = self._sizes()

    def _at(self, leg: int, span: tuple[float, float], argument: Floats) -> States:
        found = self.emitted.along(leg, np.clip(argument, min(span), max(span)), {})
        return {name: found[name] for name in self.quantities}

    def _curves(self, leg: DerivedLeg) -> Iterator[Curve]:
        borders = self.emitted("borders", leg.number, at={})
        cut = self.emitted.finite_borders(leg.number, {})
        numbers = list(leg.stages) or [0]
        standing = [
            k in leg.stages
            and is_parametric(leg.stages[k])
            and abs(high - low) <= NUDGE * np.abs(cut).max()
            for k, low, high in zip(numbers, cut, cut[1:], strict=False)
        ]
        for stands, run in groupby(range(len(numbers)), standing.__getitem__):
            indices = list(run)
            if stands:
                yield from (self._standing(numbers[i], leg.stages[numbers[i]]) for i in indices)
                continue
            grids = [_grid(borders[i], borders[i + 1], cut[i + 1]) for i in indices]
            if leg is self.legs[-1] and self.derivation.collapse and np.isfinite(borders[-1]):
                grids[-1] = _crowded(grids[-1])
            start, end = borders[indices[0]], borders[indices[-1] + 1]
            inward = np.sign(end - start) * NUDGE * np.abs(cut).max()
            span = start + inward * (indices[0] > 0), end - inward * (len(cut) - 2 > indices[-1])
            at, grid = partial(self._at, leg.number, span), np.concatenate([[start], *grids])
            stages = np.repeat([numbers[i] for i in indices], [len(x) for x in grids])
            parameter = leg.argument if leg.number else ""
            curve = Curve(leg.number, parameter, at, grid, at(grid), np.r_[stages[0], stages])
            yield curve[np.flatnonzero(~np.isinf(list(curve.table.values())).any(axis=0))]

    def _standing(self, number: int, stage: Stage) -> Curve:
        """A stage in which the argument stands still, so that the emitted code cannot enter it."""
        state, span = stage.formulas, np.array(self.values.span(stage), dtype=float)
        grid = _grid(span[0], span[1], span[0] + stage.direction * (abs(span[0]) or 1))
        grid = np.r_[span[0], grid]
        formulas = {stage.variable.name: stage.variable, **state, **state.forces, **state.plastic}
        table = {
            name: np.array([*map(self.values.along(stage.variable, formulas[name]), grid)], float)
            if name in formulas
            else np.zeros(len(grid))
            for name in self.quantities
        }

        def at(points: Floats) -> States:
            way = stage.direction
            return {name: np.interp(way * points, way * grid, x) for name, x in table.items()}

        return Curve(stage.leg, "", at, grid, table, np.full(len(grid), number))

    def _movements(self) -> set[str]:
        """The outputs that hold a displacement; all of them if there is no model to tell."""
        model = self.derivation.model
        return {
            name
            for name in self.derivation.outputs
            if model is None
            or any(r.kind in ("ux", "uy", "rz") for r in model.outputs[name].atoms(Response))
        }

    def _pushed(self) -> set[str]:
        """The outputs that a load does work on, or that the last leg drives."""
        model = self.derivation.model
        if model is None:
            return self.flowing
        places = set()
        for load in model.loads:
            if isinstance(load, Force):
                parts, nodes = {"ux": load.Fx, "uy": load.Fy, "rz": load.Mz}, [load.node]
            elif isinstance(load, UniformLoad):
                member = model.members[load.member]
                parts, nodes = {"ux": load.qx, "uy": load.qy}, [member.first, member.second]
            else:
                continue
            places |= {(kind, node) for kind, x in parts.items() if x != 0 for node in nodes}
        return {self.legs[-1].argument} | {
            name
            for name, output in model.outputs.items()
            if any((r.kind, *r.place) in places for r in output.atoms(Response))
        }

    def _approach(self) -> Curve | None:
        derivation, last = self.derivation, self.curves[-1]
        if derivation.collapse is None or derivation.unfinished:
            return None
        argument, end = self.legs[-1].argument, self.emitted("borders", last.leg, at={})[-1]
        if argument not in derivation.collapse or not np.isfinite(end):
            return None
        collapse = self.emitted("results", at={})["collapse"]
        if not all(
            np.isclose(last.table[name][-1], collapse[name], rtol=1e-9, atol=0)
            for name in (argument, *derivation.load_variables)
            if collapse[name] != 0 or name == argument
        ):
            return None
        if argument not in derivation.load_variables:
            return last[-2:]
        far = np.flatnonzero(np.abs(last.table[argument] - end) >= NEAR_COLLAPSE * abs(end))
        return last[far[-1] if far.size else 0 :]

    def prescribed(self, number: int) -> set[str]:
        """The quantities that the history sets in a leg, and that are thus no response."""
        model, loads = self.derivation.model, set(self.names.loads)
        if not number:
            return loads
        if model:
            leg = model.history[number - 1]
            return (loads - {leg.by}) | set(leg.targets)
        argument = next(leg.argument for leg in self.legs if leg.number == number)
        return loads if argument in loads else {argument}

    def bounded(self) -> list[Curve]:
        """The curves, cut off where they run away."""
        *curves, last = self.curves
        if self.approach and any(x.is_infinite for x in (self.derivation.collapse or {}).values()):
            return [*curves, last[: len(last.grid) - len(self.approach.grid) + 1]]
        if self.endless:
            return [*curves, last[: -len(_FAR)]]
        return self.curves

    def _sizes(self) -> dict[str, float]:
        curves = self.bounded()
        table = {k: np.concatenate([curve.table[k] for curve in curves]) for k in self.quantities}
        if self.derivation.model:
            return scales(self.derivation.model, self.values, table)
        return {k: float(np.abs(x[np.isfinite(x)]).max(initial=0)) or 1.0 for k, x in table.items()}


_FAR = 2 ** (np.arange(1, 81) / 4)


def _grid(start: float, end: float, cut: float) -> Floats:
    """Points after the start of a stage. If it has no end, they spread out beyond the `cut`."""
    if np.isfinite(end):
        return np.linspace(start, end, POINTS + 1)[1:]
    return np.r_[np.linspace(start, cut, POINTS + 1)[1:], start + (cut - start) * _FAR]


def _crowded(grid: Floats) -> Floats:
    """The grid with points that close in on its end, where a deflection may grow without bound."""
    end = grid[-1]
    return np.r_[grid[:-8], end - (end - grid[-8]) * 2 ** (-np.arange(100) / 3), end]


def subset(states: Mapping[str, Floats], rows: NDArray[np.intp]) -> States:
    return {name: column[rows] for name, column in states.items()}
