"""Melan's theorem in floats, on the solver's own elastic forces and kinematics.

Forces and deformations are arrays over the rows of the solver's assembly. Loads are arrays of its
factors, of which the first is that of the dead load.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog

from symplast.errors import OutOfReach
from symplast.incremental.arrays import Array
from symplast.incremental.assembly import Assembly
from symplast.incremental.sampling import Sample
from symplast.incremental.structure import Structure
from symplast.model import Bar, Beam, ElasticPlastic, Member, Model, Multilinear

SIGNS = 1, -1
ROUNDING = 1e-10
MOST_CUTS = 60


@dataclass(frozen=True)
class Strength:
    """By sign: the force at which yield starts, less any back force, and the most there can be.

    `unit` is the strain or the rotation that goes with a force of one.
    """

    first: Mapping[int, float]
    last: Mapping[int, float]
    unit: float

    @property
    def size(self) -> float:
        return max((x for x in self.first.values() if math.isfinite(x)), default=0.0)


@dataclass(frozen=True)
class Demand:
    """`weights @ residual`, less `shifted` times the member's back force, may not exceed `room`."""

    member: str
    weights: Array
    shifted: float
    room: float


def _law(bar: Bar) -> ElasticPlastic | Multilinear:
    assert isinstance(bar.material, ElasticPlastic | Multilinear)
    return bar.material


class Elasticity:
    """`forces @ factors` are the elastic forces, and the columns of `stresses` the self-stresses.

    `moment` and `deformation` are scales: the greatest strength, and the least strain at yield.
    """

    def __init__(self, model: Model) -> None:
        members = {
            name: replace(m, material=ElasticPlastic(_law(m).E)) if isinstance(m, Bar) else m
            for name, m in model.members.items()
        }
        self.model, self.sample = model, Sample(model)
        self.assembly = assembly = Assembly(replace(model, members=members), self.sample)
        structure = Structure(assembly)
        self.forces = structure.forces @ structure.elastic(np.eye(assembly.loads.shape[1]))
        # These lengths turn all forces into moments, and all velocities into rotations.
        size = max(assembly.lengths.values())
        self.arms = np.array([size if key[0] == "N" else 1 for key in assembly.rows])
        self.levers = np.array([size if key[0] in ("ux", "uy") else 1 for key in assembly.dofs])
        balance = (assembly.compatibility * self.levers / self.arms[:, None]).T[~assembly.held]
        self.stresses = null_space(balance) / self.arms[:, None]
        strengths = {name: self._strength(name, m) for name, m in model.members.items()}
        self.strengths = {name: s for name, s in strengths.items() if s is not None and s.size}
        self.moment = max(s.size * self.arm(name) for name, s in self.strengths.items())
        self.deformation = min(s.size * s.unit for s in self.strengths.values())

    def _strength(self, name: str, member: Member) -> Strength | None:
        number, endless = self.sample.number, dict.fromkeys(SIGNS, math.inf)
        if isinstance(member, Beam) and member.Mp is not None:
            both = dict.fromkeys(SIGNS, number(member.Mp))
            return Strength(both, both, self.assembly.lengths[name] / number(member.EI))
        if not isinstance(member, Bar):
            return None
        law, area = _law(member), number(member.area)
        unit = 1 / (area * number(law.E))
        if isinstance(law, Multilinear):
            first, last = (dict.fromkeys(SIGNS, area * number(law.corners[k][0])) for k in (0, -1))
            return Strength(first, endless if number(law.corners[-1][1]) else last, unit)
        if number(law.Et) and law.hardening == "isotropic":
            return None
        plain = math.inf if law.yield_stress is None else area * number(law.yield_stress)
        given = {1: member.Nt, -1: member.Nc}
        first = {sign: plain if x is None else number(x) for sign, x in given.items()}
        return Strength(first, endless if number(law.Et) else first, unit)

    def arm(self, name: str) -> float:
        """The length that turns a member's strength into a moment."""
        return float(self.arms.max()) if isinstance(self.model.members[name], Bar) else 1.0

    def factors(self, loads: Mapping[str, float]) -> Array:
        return np.array([1.0, *(loads.get(name, 0.0) for name in self.sample.factors)])

    def weights(self, name: str, x: float) -> Array:
        """Gives the force in a bar, or the moment at the fraction `x` along a beam."""
        weights = np.zeros(len(self.assembly.rows))
        if isinstance(self.model.members[name], Bar):
            weights[self.assembly.rows["N", name]] = 1
        shares = 1 - x, x, 4 * x * (1 - x)
        for row, share in zip(self.assembly.bending_rows(name), shares, strict=True):
            if row is not None:
                weights[row] = share
        return weights

    def demands(self, residual: Array, low: Array, high: Array) -> Iterator[Demand]:
        """Among them are the worst, for these residual forces and any loads between the two."""
        for name, strength in self.strengths.items():
            limits = [(strength.last, 0.0)]
            limits += [(strength.first, 1.0)] if strength.first != strength.last else []
            for sign in SIGNS:
                for x in self._places(name, sign, residual, low, high):
                    weights = sign * self.weights(name, x)
                    effects = weights @ self.forces
                    worst = np.maximum(effects * low, effects * high).sum()
                    for limit, shifted in limits:
                        if math.isfinite(limit[sign]):
                            yield Demand(name, weights, sign * shifted, limit[sign] - worst)

    def _places(self, name: str, sign: int, residual: Array, low: Array, high: Array) -> set[float]:
        """The ends, and the peak of each parabola that the envelope of the moments is made of."""
        if ("m", name) not in self.assembly.rows:
            return {0.0} if isinstance(self.model.members[name], Bar) else {0.0, 1.0}
        start, middle, end = (sign * self.weights(name, x) for x in (0, 0.5, 1))
        powers = np.array([2 * (start + end) - 4 * middle, 4 * middle - 3 * start - end, start])
        lines, places = powers @ self.forces, {0.0, 1.0}
        zeros = {float(x.real) for line in lines.T for x in np.roots(line) if 0 < x.real < 1}
        for before, after in pairwise(sorted(zeros | places)):
            effects = np.polyval(lines, (before + after) / 2)
            square, slope, _ = powers @ residual + lines @ np.where(
                effects * high > effects * low, high, low
            )
            if 0 < slope < -2 * square:
                places.add(-slope / (2 * square))
        return places

    def excess(self, demand: Demand, residual: Array, back: float) -> float:
        """By how much a demand is broken, as a part of the member's strength."""
        force = demand.weights @ residual - demand.shifted * back
        return float(force - demand.room) / self.strengths[demand.member].size

    def reserve(self, low: Array, high: Array) -> float:
        """The greatest part of all strengths that a self-stress leaves unused under the loads."""
        names, count = list(self.strengths), self.stresses.shape[1]
        residual, rows, rooms = np.zeros(len(self.arms)), [], []
        demands = list(self.demands(residual, low, high))
        for _ in range(MOST_CUTS):
            for demand in demands:
                size = self.strengths[demand.member].size
                backs = [-demand.shifted * (name == demand.member) for name in names]
                rows.append([1, *(demand.weights @ self.stresses * self.moment / size), *backs])
                rooms.append(demand.room / size)
            goal, options = -np.eye(len(rows[0]))[0], {"primal_feasibility_tolerance": ROUNDING}
            bounds = [(None, 1), *[(None, None)] * (len(goal) - 1)]
            best = linprog(goal, rows, rooms, bounds=bounds, options=options).x
            if best is None:
                break
            residual = self.stresses @ best[1 : 1 + count] * self.moment
            shifts = dict(zip(names, best[1 + count :], strict=True))
            demands = [
                each
                for each in self.demands(residual, low, high)
                if self.excess(
                    each, residual, shifts[each.member] * self.strengths[each.member].size
                )
                > 10 * ROUNDING - best[0]
            ]
            if not demands:
                return float(best[0])
        raise OutOfReach("Melan's programme does not converge in floats")
