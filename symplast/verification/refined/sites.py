"""The places in a history at which the formulas are held against each run of the solver."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from statistics import median_low

import numpy as np

from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.export.legs import DerivedLeg, legs_of
from symplast.export.python import Emitted
from symplast.incremental import Point, Simulation
from symplast.model import Model, RigidPlastic
from symplast.model.members import is_solid
from symplast.verification import places
from symplast.verification.places import Numbers
from symplast.verification.refined.criterion import CONSISTENCY, TOLERANCE
from symplast.verification.refined.fields import (
    Spot,
    derived_fields,
    has_integrals,
    solved_fields,
    spots_in,
)

Pick = Callable[[Simulation], Point | None]
# The steps, as fractions of a leg, that give a slope, and that test a peak for a higher neighbour.
NUDGE, ASIDE = 1e-6, 1e-4


@dataclass(frozen=True)
class Site:
    """The state by the formulas, and how to `pick` the solver's.

    `rates` are the formulas' derivatives by the leg's argument, times the size of that argument.
    At a `limit` of the load they are infinite. A site with `spots` holds the fields at those.
    """

    where: str
    derived: Numbers
    pick: Pick
    rates: Numbers = field(default_factory=dict)
    limit: bool = False
    spots: list[Spot] = field(default_factory=list)

    @property
    def row(self) -> str:
        return self.where.partition(", at ")[0]

    def read(self, point: Point) -> Numbers:
        return solved_fields(self.spots, point) if self.spots else places.numbers_of(point)


class Sites:
    """`wanted` are the arguments for the solver to land on.

    `flaws` holds (where, what) for each way in which the formulas contradict themselves. The
    `unreached` stages have no site.
    """

    def __init__(self, derivation: Derivation, emitted: Emitted, model: Model, at: Numbers) -> None:
        self.derivation, self.emitted, self.model, self.at = derivation, emitted, model, at
        self.all: list[Site] = []
        self.flaws: list[tuple[str, str]] = []
        self.wanted: dict[int, list[float]] = defaultdict(list)
        self.states = {name: _plain(state) for name, state in emitted("results", at=at).items()}
        self._legs = legs_of(derivation)
        self._borders = {leg.number: emitted.finite_borders(leg.number, at) for leg in self._legs}
        arguments = places.arguments_in(derivation, emitted, at)
        self.unreached: set[int] = set()
        for leg in self._legs:
            arguments[leg.number] = self._short_of_collapse(leg, arguments[leg.number])
        # The emitted code takes long over the first field at each choice of the parameters.
        with_fields = not at and not has_integrals(emitted)
        for leg in self._legs:
            self._add_stages(leg, arguments[leg.number])
            for k, group in groupby(arguments[leg.number] if with_fields else [], itemgetter(0)):
                self._add_fields(leg, k, median_low(x for _, x in group))
            if leg.end is not None:
                self._add_end(leg)
        if "first_yield" in self.states:
            self._add_first_yield(self.states["first_yield"])
        if "peak" in self.states:
            self._add_peak(self.states["peak"])
        if "collapse" in self.states:
            self._find("collapse", self.states["collapse"])
            self.all.append(
                Site("collapse", self.states["collapse"], lambda s: s.collapse, limit=True)
            )
        if "residual" in self.states:
            self.all.append(Site("residual state", self.states["residual"], self._unloaded))

    def _short_of_collapse(
        self, leg: DerivedLeg, arguments: list[tuple[int, float]]
    ) -> list[tuple[int, float]]:
        """The solver's collapse load has an error too, so it may never get to a load close by."""
        if leg.argument not in self.derivation.load_variables:
            return arguments
        limit = self.states.get("collapse", {}).get(leg.argument, math.nan)
        kept = [(k, x) for k, x in arguments if not abs(x - limit) < TOLERANCE * abs(limit)]
        self.unreached |= {k for k, _ in arguments} - {k for k, _ in kept}
        return kept

    def _add_stages(self, leg: DerivedLeg, arguments: list[tuple[int, float]]) -> None:
        states = self._with_rates(leg, [x for _, x in arguments])
        for (k, x), (state, rates) in zip(arguments, states, strict=True):
            where = f"stage {k}, at {leg.argument} = {x:.12g}"
            self.all.append(Site(where, state, self._landing(leg, x), rates))

    def _add_fields(self, leg: DerivedLeg, k: int, x: float) -> None:
        if not any(zone.fields for zone in leg.stages[k].zones):
            return
        values, start = Values(self.derivation), self._borders[leg.number][0]
        if not (spots := spots_in(self.emitted, self.model, values, leg.number, x)):
            return
        step, size = NUDGE * (x - start), max(abs(x), abs(start))
        columns = dict(derived_fields(self.emitted, spots, leg.number, [x, x - step]))
        state = {key: float(here) for key, (here, _) in columns.items()}
        rates = {key: abs((here - back) / step) * size for key, (here, back) in columns.items()}
        where = f"fields, at {leg.argument} = {x:.12g} in stage {k}"
        self.all.append(Site(where, state, self._landing(leg, x), rates, spots=spots))

    def _add_end(self, leg: DerivedLeg) -> None:
        where, state = f"end of leg {leg.number}", self.states[f"end_{leg.number}"]
        targets = self.model.history[leg.number - 1].targets if leg.number else {}
        limit = any(isinstance(target, str) for target in targets.values())
        rates: Numbers = {}
        if leg.stages:
            self._find(where, state, [leg])
            rates = {} if limit else self._with_rates(leg, [self._borders[leg.number][-1]])[0][1]

        def pick(run: Simulation) -> Point | None:
            # The solver may have been asked to go on along a plateau.
            at_collapse = limit and run.collapse is not None and run.collapse.leg == leg.number
            return run.collapse if at_collapse else run.ends[leg.number]

        self.all.append(Site(where, state, pick, rates, limit))

    def _add_first_yield(self, state: Numbers) -> None:
        """Stiff fibres yield long before a rigid section moves, so they cannot say when it does.

        That state must then be a border between the stages, which the solver does check.
        """
        if not any(map(_is_rigid_and_solid, self.model.members.values())):
            self.all.append(Site("first yield", state, lambda run: run.first_yield))
        elif leg := self._find("first yield", state):
            borders = self._borders[leg.number]
            if not np.isclose(borders, state.get(leg.argument, borders[-1]), CONSISTENCY, 0).any():
                self.flaws.append(("first yield", "no stage ends there"))

    def _add_peak(self, state: Numbers) -> None:
        """A flat peak has a sharp height but no sharp place, so its place is tested otherwise."""
        leg = self._find("peak", state)
        by = self.model.history[leg.number - 1].by if leg and leg.number else None
        if leg is None or by is None or self._ends_a_jump(leg, state):
            self.all.append(Site("peak", state, lambda s: s.peak or s.collapse, limit=True))
            return
        x, borders = state[leg.argument], self._borders[leg.number]
        self.all.append(Site("peak", state, self._landing(leg, x)))
        self.all.append(Site("peak", {by: state[by]}, lambda s: s.peak or s.ends[leg.number]))
        aside = ASIDE * (x - borders[0]) * np.array([-1, 1])
        rises = self.emitted.along(leg.number, x + aside, self.at)[by] - state[by]
        if rises[0] * rises[1] < 0 and abs(rises).min() > 1e-11 * abs(state[by]):
            self.flaws.append(("peak", f"{by} has no maximum there by the formulas of its stage"))

    def _find(
        self, where: str, state: Numbers, legs: list[DerivedLeg] | None = None
    ) -> DerivedLeg | None:
        """The first leg whose stages pass through a state, unless that lies at infinity."""
        if any(map(math.isinf, state.values())):
            return None
        for leg in legs or [leg for leg in self._legs if leg.stages]:
            if self._ends_a_jump(leg, state):
                return leg
            borders = self._borders[leg.number]
            x = state.get(leg.argument, borders[-1])
            # Next to a limit of the load, rounding in the argument would grow to its square root.
            near = abs(borders - x) <= 1e-12 * abs(x)
            # The sizes come from inside the stages: at their ends, the code may be slow.
            inside = borders[:-1] + 0.9 * np.diff(borders)
            path = self.emitted.along(
                leg.number, [*inside, borders[near][0] if near.any() else x], self.at
            )
            if all(
                abs(column[-1] - state[key]) <= CONSISTENCY * _size(key, path)
                for key, column in path.items()
                if not math.isnan(state.get(key, math.nan))
            ):
                return leg
        self.flaws.append((where, "the formulas of the stages do not pass through this state"))
        return None

    def _ends_a_jump(self, leg: DerivedLeg, state: Numbers) -> bool:
        """The load on a rigid beam changes while the argument stands still, unseen by the code."""
        borders = self._borders[leg.number]
        for stage, start, end in zip(leg.stages.values(), borders, borders[1:], strict=False):
            if stage.end is not None and abs(end - start) <= 1e-12 * abs(start):
                at = {p: self.at[p.name] for p in self.derivation.sample if p.name in self.at}
                values = Values(self.derivation, at)
                if all(
                    math.isclose(
                        values.along(stage.variable, formula)(values(stage.end)),
                        state[key],
                        rel_tol=CONSISTENCY,
                    )
                    for key, formula in stage.formulas.items()
                ):
                    return True
        return False

    def _with_rates(self, leg: DerivedLeg, xs: list[float]) -> list[tuple[Numbers, Numbers]]:
        if not xs:
            return []
        x, start = np.array(xs), self._borders[leg.number][0]
        step = NUDGE * (x - start)
        columns = self.emitted.along(leg.number, np.array([x, x - step]), self.at)
        with np.errstate(all="ignore"):
            size = np.maximum(abs(x), abs(start))
            rates = {key: abs((c[0] - c[1]) / step) * size for key, c in columns.items()}
        return [
            ({k: float(c[0, i]) for k, c in columns.items()}, {k: r[i] for k, r in rates.items()})
            for i in range(len(xs))
        ]

    def _landing(self, leg: DerivedLeg, x: float) -> Pick:
        index = len(self.wanted[leg.number])
        self.wanted[leg.number].append(x)
        return lambda run: run.at[leg.number][index]

    def _unloaded(self, run: Simulation) -> Point | None:
        peak = {name: np.abs(run[name]).max() for name in self.derivation.load_variables}
        ends = reversed(list(run.ends.values()))
        return next((e for e in ends if all(abs(e[n]) <= 1e-9 * x for n, x in peak.items())), None)


def _is_rigid_and_solid(member: object) -> bool:
    return is_solid(member) and isinstance(member.material, RigidPlastic)


def _plain(state: Numbers) -> Numbers:
    return {key: float(number) for key, number in state.items()}


def _size(key: str, path: dict[str, np.ndarray]) -> float:
    """The largest size of a quantity in a leg. One that vanishes may differ by rounding."""

    def largest(column: np.ndarray) -> float:
        return float(abs(column[np.isfinite(column)]).max(initial=0))

    return largest(path[key]) + 1e-12 * max(map(largest, path.values()))
