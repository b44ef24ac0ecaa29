"""Choose the points at which a missing condition is most likely to show.

The emitted code is cheap and the solver is not. So many points are spread over all that the
conditions allow, and those are taken at which the formulas behave least like the ones before.
"""

from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from symplast.derivation import Derivation
from symplast.export.legs import legs_of
from symplast.export.python import Emitted
from symplast.model import Design
from symplast.verification.domain import Domain, Point
from symplast.verification.scales import PLASTIC, strengths

Array = NDArray[np.float64]
# Each parameter ranges over this factor either way. A point at a border is this near to it.
RANGE, NEAR = np.log(8), 0.01
# Walkers, rounds, and halvings towards a border; fewer where the code must sample zones.
WALK, SHORT_WALK = (160, 12, 12), (40, 4, 7)


def candidates(domain: Domain, emitted: Emitted, seed: int) -> Iterator[Point]:
    """Points inside the conditions: by turns inside, close to a border, and drawn blindly."""
    random = np.random.default_rng(seed)
    inner, border = _walk(domain, emitted, random)
    cloud = np.concatenate([np.zeros((1, len(domain.free))), inner, border])
    traits = _traits(domain, emitted, cloud)
    distance = np.linalg.norm(traits - traits[0], axis=1)
    at_border = np.arange(len(cloud)) > len(inner)
    for kind, _ in zip(cycle(("inner", "border", "blind")), range(600), strict=False):
        if kind == "blind":
            yield from _blind(domain, random)
            continue
        wanted = np.where(at_border == (kind == "border"), distance, 0)
        best = int(np.argmax(wanted if wanted.any() else distance))
        if distance[best] > 0:
            distance = np.minimum(distance, np.linalg.norm(traits - traits[best], axis=1))
            if domain.contains(point := domain.point(cloud[best])):
                yield point


def _blind(domain: Domain, random: np.random.Generator) -> Iterator[Point]:
    """A point that owes nothing to the emitted code, which might wrongly shut it out."""
    for attempt in range(24):
        logarithms = random.uniform(-RANGE, RANGE, len(domain.free)) * 0.8**attempt
        if domain.contains(point := domain.point(logarithms)):
            yield point
            return


def _walk(domain: Domain, emitted: Emitted, random: np.random.Generator) -> tuple[Array, Array]:
    """Walk from the sample along random lines; return points on them, and where they leave."""

    def inside(logarithms: Array) -> Any:
        return np.broadcast_to(emitted("holds", at=domain.columns(logarithms)), len(logarithms))

    walkers, rounds, halvings = SHORT_WALK if emitted.zoned else WALK
    here = np.zeros((walkers, len(domain.free)))
    inner, border = [], []
    for _ in range(rounds):
        # Moving few parameters at a time gets along a narrow domain; moving all spreads faster.
        moved = random.random(here.shape) < random.uniform(0.15, 1.2, (walkers, 1))
        step = moved * (random.uniform(-RANGE, RANGE, here.shape) - here)
        leaves = ~inside(here + step)
        low, high = np.where(leaves, 0.0, 1.0), np.ones(walkers)
        within = ~leaves
        for _ in range(halvings if leaves.any() else 0):
            middle = (low + high) / 2
            within[leaves] = inside((here + middle[:, None] * step)[leaves])
            low, high = np.where(within, middle, low), np.where(within, high, middle)
        useful = (low > 0) & step.any(axis=1)
        border.append((here + (1 - NEAR) * low[:, None] * step)[useful & leaves])
        share = np.where(leaves, random.uniform(0.3, 0.9, walkers), 1.0)
        there = here + (share * low)[:, None] * step
        inner.append(there[useful & inside(there)])
        if len(inner[-1]):
            here = _restart(inner[-1], np.concatenate(inner), walkers, random)
    return np.concatenate(inner), np.concatenate(border)


def _restart(latest: Array, pool: Array, walkers: int, random: np.random.Generator) -> Array:
    """Half of the walkers go on. The others start from outlying points, to get into corners."""
    directions = random.normal(size=(pool.shape[1], walkers // 2))
    outlying = np.argmax(pool / (pool.std(axis=0) + 1e-9) @ directions, axis=0)
    return np.concatenate([random.choice(latest, walkers - len(outlying)), pool[outlying]])


def _traits(domain: Domain, emitted: Emitted, cloud: Array) -> Array:
    """Numbers without units that describe the history at each point, one point to a row.

    A stage that runs backwards, a force above its strength and a hinge that turns the other way
    weigh heavily. They prove nothing: the solver is the judge.
    """
    at, model = domain.columns(cloud), domain.derivation.model
    # The strengths of a design are its results.
    sizes = emitted("results", at=at)[Design.key] if model and model.unknowns else {}
    limits = _limits(domain, strengths(model) if model else {}, sizes | at)
    traits = list(0.1 * cloud.T / RANGE)
    with np.errstate(all="ignore"):
        for leg in legs_of(domain.derivation):
            borders = emitted.finite_borders(leg.number, at)
            lengths = np.diff(borders, axis=0) / np.abs(borders).max(axis=0)
            traits += [
                *lengths.clip(-1, 1),
                *(10.0 * (lengths * np.sign(lengths[:, :1].sum()) < -1e-9)),
            ]
            for key, column in emitted("sections", leg.number, borders, at=at).items():
                if key in limits:
                    used = column / np.where(column > 0, *limits[key])
                    traits += [*used.clip(-2, 2), *(10.0 * (np.abs(used) > 1 + 1e-6))]
                elif key.startswith(PLASTIC):
                    flow = np.diff(column, axis=0) / np.abs(column).max(axis=0)
                    traits += list(10.0 * (flow * np.sign(flow[:, :1]) < -1e-6))
        for table in _tables(domain.derivation, emitted, at):
            traits += _traits_of_table(table, limits, len(cloud))
    return np.nan_to_num(np.array(traits).T, nan=0, posinf=0, neginf=0)


def _tables(derivation: Derivation, emitted: Emitted, at: dict[str, Any]) -> list[dict[str, Any]]:
    """The results, states and mechanisms of the analyses."""
    if not derivation.findings:
        return []
    results, findings = emitted("results", at=at), emitted("findings", at=at)
    return [results[key] for key in findings if key in results] + [
        table
        for finding in findings.values()
        for kind in ("states", "mechanisms")
        for table in finding[kind].values()
    ]


def _traits_of_table(table: dict[str, Any], limits: dict[str, Any], points: int) -> list[Array]:
    traits = []
    for key, numbers in table.items():
        column = np.broadcast_to(numbers, points)
        if key in limits:
            used = column / np.where(column > 0, *limits[key])
            traits += [used.clip(-2, 2), 10.0 * (np.abs(used) > 1 + 1e-6)]
        elif key.startswith((*PLASTIC, "x(")) or "(" not in key:
            traits.append(10.0 * (column * np.sign(column[0]) < 0))
    return traits


def _limits(domain: Domain, pairs: Mapping[str, Any], at: dict[str, Any]) -> dict[str, Any]:
    """The two strengths of each section, for all points."""
    distinct = list(dict.fromkeys(pairs.values()))
    formulas = sympy.Tuple(
        *(
            sympy.Tuple(*(sympy.oo if x is None else x.xreplace(domain.zeros) for x in pair))
            for pair in distinct
        )
    )
    symbols = sorted(formulas.free_symbols, key=str)
    numbers = sympy.lambdify(symbols, formulas, [np], dummify=True)(*(at[x.name] for x in symbols))
    return {key: numbers[distinct.index(pair)] for key, pair in pairs.items()}
