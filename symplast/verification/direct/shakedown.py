"""The shakedown factor: by cycling the solver, and both bounds on the solver's elastic forces."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from symplast.derivation import Derivation
from symplast.export.python import Emitted
from symplast.incremental.arrays import Array
from symplast.model import Bar, Model, Shakedown
from symplast.verification.direct import Tally
from symplast.verification.direct.cycling import STEP, cycle_around
from symplast.verification.direct.melan import Elasticity

TOLERANCE = 1e-9
Table = Mapping[str, float]


def check(derivation: Derivation, emitted: Emitted, model: Model, analysis: Shakedown) -> Tally:
    tally, elasticity = Tally(derivation, model), Elasticity(model)
    result = _floats(emitted("results", at=tally.at)["shakedown"])
    tables = emitted("findings", at=tally.at)["shakedown"]
    states = {name: _floats(table) for name, table in tables["states"].items()}
    factor, number = result[str(analysis.factor)], elasticity.sample.number

    def ends(size: float) -> dict[str, list[float]]:
        return {
            str(name): [
                number(x.subs(analysis.factor, 0)) + number(x.diff(analysis.factor)) * size
                for x in pair
            ]
            for name, pair in analysis.ranges.items()
        }

    box = ends(factor)
    low, high = (elasticity.factors({name: x[k] for name, x in box.items()}) for k in (0, 1))
    for forces in (result, states["residual forces"]):
        _lower_bound(tally, elasticity, forces, states.get("back forces", {}), low, high)

    phases = [table for name, table in states.items() if name.startswith("load state")]
    corners = [
        {name: int(abs(b - phase[name]) < abs(a - phase[name])) for name, (a, b) in box.items()}
        for phase in phases
    ]

    def cycle(size: float) -> list[dict[str, float]]:
        return [{name: x[corner[name]] for name, x in ends(size).items()} for corner in corners]

    for phase, loads in zip(phases, cycle(factor), strict=True):
        for name, load in loads.items():
            scale = max(map(abs, box[name]))
            tally.compare("shakedown, upper bound", name, phase[name], load, TOLERANCE, scale)
    below, above = (cycle(factor * (1 + step)) for step in (-STEP, STEP))
    motions = [_floats(table) for table in tables["mechanisms"].values()]
    _upper_bound(tally, elasticity, phases, motions[0] if motions else {}, cycle(2 * factor + 1))
    if factor:
        cycle_around(tally, "shakedown, cycles", model, below, above, elasticity.deformation)
    return tally


def _floats(table: Mapping[str, Array]) -> dict[str, float]:
    return {key: float(x) for key, x in table.items()}


def _key(kind: str, *places: str) -> str:
    return f"{kind}({', '.join(places)})"


def _lower_bound(
    tally: Tally, elasticity: Elasticity, table: Table, backs: Table, low: Array, high: Array
) -> None:
    """The residual forces are a self-stress, and with them no load in the ranges causes yield."""
    where, rows, arms = "shakedown, lower bound", elasticity.assembly.rows, elasticity.arms
    members = elasticity.model.members
    listed = [k == "M" or (k == "N" and isinstance(members[name], Bar)) for k, name, *_ in rows]
    residual = np.array([table.get(_key(*row), math.nan) for row in rows])
    residual = np.where(listed, residual, 0)
    if not np.isfinite(residual).all():
        return tally.fail(where, "a residual force is missing")
    basis, forces = (elasticity.stresses * arms[:, None])[listed], (residual * arms)[listed]
    left = forces - basis @ np.linalg.lstsq(basis, forces, rcond=1e-12)[0]
    error = abs(left).max(initial=0) / elasticity.moment
    tally.record(where, error, TOLERANCE, "the residual forces are not in equilibrium")
    excess, name = max(
        (elasticity.excess(each, residual, backs.get(_key("N", each.member), 0)), each.member)
        for each in elasticity.demands(residual, low, high)
    )
    return tally.record(
        where, max(excess, 0), TOLERANCE, f"{name} yields under loads in the ranges"
    )


def _upper_bound(
    tally: Tally, elasticity: Elasticity, phases: list[Table], motion: Table, larger: list[Table]
) -> None:
    """The flows of a cycle fit the mechanism, and take up just the work of the elastic forces.

    That work must be greater in the `larger` states of the loads, or else nothing is bounded.
    """
    where, assembly = "shakedown, upper bound", elasticity.assembly
    work, growth, gross = 0.0, 0.0, 0.0
    net = np.zeros(len(assembly.rows))
    sizes: dict[str, dict[int, float]] = defaultdict(lambda: {1: 0.0, -1: 0.0})
    for phase, later in zip(phases, larger, strict=True):
        now, then = (elasticity.forces @ elasticity.factors(loads) for loads in (phase, later))
        for name, size, weights in _flows(elasticity, phase):
            work += size * weights @ now
            growth += size * weights @ (then - now)
            gross += abs(size) / elasticity.arm(name)
            net += size * weights
            sizes[name][1 if size > 0 else -1] += abs(size)
    dissipation = sum(_dissipation(elasticity, name, both) for name, both in sizes.items())
    scale = abs(work) or gross * elasticity.moment
    tally.compare(where, "the dissipation in a cycle", dissipation, work, TOLERANCE, scale)
    if not growth > 0:
        return tally.fail(where, "the cycle does not get worse as the factor grows")
    velocities = np.array([motion.get(_key(*dof), 0.0) for dof in assembly.dofs])
    stated = sum((size * weights for _, size, weights in _flows(elasticity, motion)), 0 * net)
    nodal = np.array([kind != "m" for kind, *_ in assembly.rows]) / elasticity.arms
    gaps = [(assembly.compatibility @ velocities - flow) * nodal for flow in (net, stated)]
    misfit = abs(np.concatenate([*gaps, (velocities / elasticity.levers)[assembly.held]])).max()
    return tally.record(where, misfit / gross, TOLERANCE, "the flow does not fit the mechanism")


def _flows(elasticity: Elasticity, table: Table) -> Iterator[tuple[str, float, Array]]:
    """Each member that flows, its elongation or rotation, and the force that works on that."""
    assembly = elasticity.assembly
    for name, member in elasticity.model.members.items():
        length = assembly.lengths[name]
        places = {_key("theta_p", name): table.get(_key("x", name), math.nan) / length}
        for x, node in enumerate((member.first, member.second)):
            shared = [(node,), *((node, other) for other in assembly.joints.get(node, ()))]
            places |= {_key("theta_p", name, *key): x for key in shared}
        if strain := table.get(_key("epsilon_p", name)):
            yield name, strain * length, elasticity.weights(name, 0)
        for key, place in places.items():
            if turn := table.get(key):
                yield name, turn, elasticity.weights(name, float(np.clip(place, 0, 1)))


def _dissipation(elasticity: Elasticity, name: str, sizes: Mapping[int, float]) -> float:
    """Flow to and fro meets the elastic range, and the rest meets the final strength."""
    if (strength := elasticity.strengths.get(name)) is None:
        return math.inf
    both, rest = min(sizes.values()), sizes[1] - sizes[-1]
    total = both * sum(strength.first.values()) if both else 0.0
    if abs(rest) > TOLERANCE * both:
        total += abs(rest) * strength.last[1 if rest > 0 else -1]
    return total
