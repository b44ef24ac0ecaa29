"""Choose the random points where the emitted code is costly, because it searches and samples zones.

A few rays from the sample are followed to the border of the conditions. The solver on its coarsest
mesh then costs no more than the code, and says at which of these points a condition seems missing.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symplast import incremental
from symplast.errors import InputError, OutOfReach
from symplast.export.legs import legs_of
from symplast.export.python import Emitted
from symplast.verification.choice import RANGE
from symplast.verification.domain import Domain, Point
from symplast.verification.glance import Glance

Array = NDArray[np.float64]
# Rays in a round, and points tried on each. A history of few stages can afford a second round.
RAYS, TRIES, FEW_STAGES = 12, 4, 6
# Rounds that may be spent on finding as many points as are asked for.
ROUNDS = 40
# The coarsest mesh does not explain a difference of this part of a quantity's size.
SUSPICIOUS = 0.02


class Find(NamedTuple):
    """A point inside the conditions, the share of each stage in its leg, and the named states."""

    logarithms: Array
    shares: Array
    states: dict[str, dict[str, float]]


def scouted(domain: Domain, seed: int) -> Iterator[Point]:
    """Points inside the conditions: the two most suspicious, then those least like the rest."""
    random, derivation = np.random.default_rng(seed), domain.derivation
    emitted, sample = Glance(derivation), np.zeros((1, len(domain.free)))
    taken, pool = list(_finds(domain, emitted, sample).values()), list[Find]()
    barren = 0
    for number in range(ROUNDS if taken else 0):
        origins = np.array([find.logarithms for find in [taken[0], *pool]])
        origins = origins[random.integers(len(origins), size=RAYS)]
        found = _follow_rays(domain, emitted, origins, 0.1**barren, random)
        pool, barren = pool + found, barren + (not found)
        if barren > 2:
            return
        if number == 0 and len(derivation.stages) <= FEW_STAGES:
            continue
        pool.sort(key=lambda find: -_suspicion(domain, find))
        suspects = 2
        while pool:
            distances = [min(_distance(find, other) for other in taken) for find in pool]
            find = pool.pop(0 if suspects > 0 else int(np.argmax(distances)))
            if domain.contains(point := domain.point(find.logarithms)):
                taken.append(find)
                suspects -= 1
                yield point


def _follow_rays(
    domain: Domain, emitted: Emitted, origins: Array, reach: float, random: np.random.Generator
) -> list[Find]:
    """The farthest point that is found inside on each ray."""
    # Moving few parameters at a time gets along a narrow domain; moving all spreads faster.
    moved = random.random(origins.shape) < random.uniform(0.3, 1.2, (RAYS, 1))
    moved[np.arange(RAYS), random.integers(origins.shape[1], size=RAYS)] = True
    steps = reach * moved * (random.uniform(-RANGE, RANGE, origins.shape) - origins)
    low, high = np.zeros(RAYS), np.ones(RAYS)
    farthest: dict[int, Find] = {}
    for attempt in range(TRIES):
        rays = np.flatnonzero(low < 1)
        shares = np.where(low > 0, (low + high) / 2, high / 3) if attempt else high.copy()
        # An origin may lie close to a border, so a ray that has found nothing tries the other way.
        steps[low == 0] *= -1 if attempt else 1
        cloud = (origins + shares[:, None] * steps).clip(-RANGE, RANGE)
        found = _finds(domain, emitted, cloud[rays])
        for row, ray in enumerate(rays):
            (low if row in found else high)[ray] = shares[ray]
        farthest |= {rays[row]: find for row, find in found.items()}
    return list(farthest.values())


def _finds(domain: Domain, emitted: Emitted, cloud: Array) -> dict[int, Find]:
    """Those rows that lie inside. The emitted code keeps its work from one call to the next."""
    rows = [row for row, logarithms in enumerate(cloud) if _is_possible(domain, logarithms)]
    if not rows:
        return {}
    at = domain.columns(cloud[rows])
    inside = np.flatnonzero(np.broadcast_to(emitted("holds", at=at), len(rows)))
    if not inside.size:
        return {}
    with np.errstate(all="ignore"):
        borders = [emitted.finite_borders(leg.number, at) for leg in legs_of(domain.derivation)]
        shares = np.concatenate([np.diff(x, axis=0) / (x[-1] - x[0]) for x in borders])
    shares, states = np.nan_to_num(shares).clip(-1, 2), emitted("results", at=at)
    return {
        rows[i]: Find(
            cloud[rows[i]],
            shares[:, i],
            {name: {key: x[i] for key, x in state.items()} for name, state in states.items()},
        )
        for i in inside
    }


def _is_possible(domain: Domain, logarithms: Array) -> bool:
    """What can be told without the emitted code, which is slowest on a senseless model."""
    assert domain.derivation.model is not None
    if not logarithms.any():
        return True
    if not domain.admits(point := domain.point(logarithms)):
        return False
    try:
        domain.derivation.model.with_sample(point)
    except InputError:
        return False
    return True


def _distance(one: Find, other: Find) -> float:
    apart = np.linalg.norm(one.logarithms - other.logarithms) / RANGE
    return float(np.linalg.norm(one.shares - other.shares) + 0.1 * apart)


def _suspicion(domain: Domain, find: Find) -> float:
    """How far the coarsest mesh is from the named states, if it cannot be put down to the mesh."""
    derivation = domain.derivation
    assert derivation.model is not None
    if (find.shares < -1e-9).any():
        return 1.0
    if derivation.unfinished:
        return 0.0
    model = derivation.model.with_sample(domain.point(find.logarithms))
    try:
        run = incremental.simulate(model, steps=8, refinement=0)
    except InputError:
        return 1.0
    except OutOfReach:
        return 0.0
    if ("first_yield" in find.states) != bool(run.first_yield):
        return 1.0
    if "peak" in find.states and not run.peak:
        return 1.0
    pairs = [(find.states.get(f"end_{leg}", {}), end) for leg, end in run.ends.items()]
    pairs = [(state, end) for state, end in pairs if end is not run.collapse]
    differences = [
        abs(state[key] - end[key]) / size
        for key in run.points[0].quantities
        if (size := np.abs(np.nan_to_num(run[key])).max()) > 0
        for state, end in pairs
        if np.isfinite(state.get(key, np.nan))
    ]
    worst = float(max(differences, default=0.0))
    return worst if worst > SUSPICIOUS else 0.0
