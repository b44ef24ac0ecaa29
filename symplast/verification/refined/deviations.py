"""How far each run of the solver lies from the formulas, allowing for what is ill-conditioned.

A deviation is relative to the largest size of its quantity up to that point of the history. Where
the quantity changes s > 1 times as fast as the leg's argument, it is divided by s: that is the
shift in the argument that would explain it. At a limit of the load, where that shift goes as the
square, it is squared. What such a place leaves over is not charged again to later legs.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from symplast.derivation.values import Values
from symplast.incremental import Point, Simulation
from symplast.model import Model
from symplast.verification.places import Numbers, numbers_of
from symplast.verification.refined.sites import Site
from symplast.verification.scales import typical_sizes

# A quantity counts as at least this part of what is typical of its kind.
FLOOR = 0.1
# No slope excuses more than the first. An end of a leg with the second is ill-conditioned.
STEEPEST, STEEP = 1e4, 10.0


class Deviation(NamedTuple):
    """One quantity at one site: by the formulas, by the finest run, and the deviation of each."""

    site: Site
    key: str
    derived: float
    solved: float
    by_level: list[float]


class Deviations:
    """`runs` go from coarse to fine."""

    def __init__(self, model: Model, values: Values, runs: Sequence[Simulation]) -> None:
        self.runs, self.loads = runs, {str(name) for name in model.load_variables}
        points = runs[-1].points
        self._index = {id(point): i for i, point in enumerate(points)}
        table = [numbers_of(point) for point in points]
        path = {
            key: np.nan_to_num([row[key] for row in table], posinf=0, neginf=0) for key in table[0]
        }
        self._so_far = {key: np.maximum.accumulate(abs(column)) for key, column in path.items()}
        self._typical = typical_sizes(model, values, path)
        # For a leg and a quantity, what each run differs by at the leg's ill-conditioned end.
        self._left_over: dict[tuple[int, str], list[float]] = {}
        # The largest size so far of each field.
        self._largest: dict[str, float] = {}

    def at(self, site: Site) -> Iterator[Deviation]:
        """Sites must come in the order of the legs, with the named states last."""
        points = [site.pick(run) for run in self.runs]
        if (finest := points[-1]) is None:
            yield Deviation(site, "", math.nan, math.nan, [math.inf] * len(points))
            return
        tables = [{} if point is None else site.read(point) for point in points]
        if site.spots:
            yield from self._fields(site, finest, tables)
            return
        for key, derived in site.derived.items():
            solved = [table.get(key, math.inf) for table in tables]
            if key.startswith("x(") or (math.isnan(derived) and math.isnan(solved[-1])):
                continue
            if math.isinf(derived):
                by_level = [0.0 if self._grows(solved, derived) else 1.0] * len(solved)
            else:
                by_level = self._weigh(site, finest, key, [value - derived for value in solved])
            yield Deviation(site, key, derived, solved[-1], by_level)

    def _fields(self, site: Site, point: Point, tables: list[Numbers]) -> Iterator[Deviation]:
        """After an ill-conditioned end, which leaves unknown errors, only moments count."""
        upset = any(leg < point.leg for leg, _ in self._left_over)
        kinds = {key: key.partition("(")[0] for key in site.derived}
        for key, kind in kinds.items():
            self._largest[kind] = max(self._largest.get(kind, 0.0), abs(tables[-1][key]))
        for key, kind in kinds.items():
            if kind == "moment" or not upset:
                size = max(self._largest[kind], FLOOR * self._typical[f"{kind}()"]) or 1.0
                size *= _slope(site, key, size)
                solved, derived = [table.get(key, math.inf) for table in tables], site.derived[key]
                by_level = _finite((value - derived) / size for value in solved)
                yield Deviation(site, key, derived, solved[-1], by_level)

    def _grows(self, solved: list[float], limit: float) -> bool:
        """Whether the solver bears out that a quantity grows without bound."""
        return self.runs[-1].asymptotic and 0 < math.copysign(1, limit) * solved[-1] < math.inf

    def _weigh(self, site: Site, point: Point, key: str, differences: list[float]) -> list[float]:
        if key not in self._so_far:
            return [math.inf] * len(differences)
        size = max(self._so_far[key][self._index[id(point)]], FLOOR * self._typical[key]) or 1.0
        slope = _slope(site, key, size)
        flat = site.limit and key not in self.loads
        if site.where.startswith("end of") and (flat or slope > STEEP):
            self._left_over[point.leg, key] = differences
        if earlier := [leg for leg, name in self._left_over if name == key and leg < point.leg]:
            left = self._left_over[max(earlier), key]
            differences = [now - then for now, then in zip(differences, left, strict=True)]
        relative = (difference / size for difference in differences)
        return _finite(x * abs(x) if flat else x / slope for x in relative)


def _slope(site: Site, key: str, size: float) -> float:
    return float(np.clip(np.nan_to_num(site.rates.get(key, 0.0) / size), 1, STEEPEST))


def _finite(deviations: Iterable[float]) -> list[float]:
    return [x if math.isfinite(x) else math.inf for x in deviations]


def unforeseen(
    run: Simulation, states: dict[str, Numbers], model: Model, noise: float
) -> list[str]:
    """The named states that the solver reaches and the formulas lack."""
    found = {"first_yield": run.first_yield, "peak": run.peak, "collapse": run.collapse}
    if run.collapse is not None and run.asymptotic:
        # Only the fibres reach a load that is approached, if the leg has an end short of it.
        targets = model.history[run.collapse.leg - 1].targets.values()
        if not any(isinstance(target, str) for target in targets):
            del found["collapse"]
    if run.peak is not None and run.peak.leg and (by := model.history[run.peak.leg - 1].by):
        after = [p[by] for p in run.points[run.points.index(run.peak) :] if p.leg == run.peak.leg]
        if np.ptp(after) <= noise * abs(after[0]):
            del found["peak"]
    return [name for name, point in found.items() if point is not None and name not in states]
