"""The upper bound from the flows of a cycle, on the solver's elastic forces and kinematics."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from symplast.incremental.arrays import Array
from symplast.verification.direct import Tally
from symplast.verification.direct.melan import Elasticity

TOLERANCE = 1e-9
Table = Mapping[str, float]


def key_of(kind: str, *places: str) -> str:
    return f"{kind}({', '.join(places)})"


def work_in(elasticity: Elasticity, phases: Sequence[Table]) -> float:
    """The work of the elastic forces. A phase has the values of the loads, and the flows there."""
    return sum(
        float(size * weights @ elasticity.forces @ elasticity.factors(phase))
        for phase in phases
        for _, size, weights in _flows(elasticity, phase)
    )


def check_cycle(
    tally: Tally, where: str, elasticity: Elasticity, phases: Sequence[Table], motion: Table
) -> None:
    """The flows add up to the mechanism, and take up just the work of the elastic forces."""
    assembly, flows = elasticity.assembly, [x for each in phases for x in _flows(elasticity, each)]
    if not (gross := sum(abs(size) / elasticity.arm(name) for name, size, _ in flows)):
        return tally.fail(where, "nothing flows")
    sizes: dict[str, dict[int, float]] = defaultdict(lambda: {1: 0.0, -1: 0.0})
    for name, size, _ in flows:
        sizes[name][1 if size > 0 else -1] += abs(size)
    dissipation = sum(_dissipation(elasticity, name, both) for name, both in sizes.items())
    work = work_in(elasticity, phases)
    scale = dissipation if 0 < dissipation < math.inf else gross * elasticity.moment
    tally.compare(where, "the dissipation", dissipation, work, TOLERANCE, scale)
    velocities = np.array([motion.get(key_of(*dof), 0.0) for dof in assembly.dofs])
    nodal = np.array([kind != "m" for kind, *_ in assembly.rows]) / elasticity.arms
    net = sum(size * weights for _, size, weights in flows)
    gaps = [
        *(velocities / elasticity.levers)[assembly.held],
        *(assembly.compatibility @ velocities - net) * nodal,
    ]
    for key in {key for table in (motion, *phases) for key in table}:
        if key.startswith(("theta_p(", "epsilon_p(")):
            gaps.append(motion.get(key, 0) - sum(phase.get(key, 0) for phase in phases))
        elif key.startswith("x(") and key in motion:
            gaps += [gross * (phase[key] / motion[key] - 1) for phase in phases if key in phase]
    misfit = np.abs(gaps).max() / gross
    return tally.record(where, misfit, TOLERANCE, "the flow does not fit the mechanism")


def _flows(elasticity: Elasticity, table: Table) -> Iterator[tuple[str, float, Array]]:
    """Each member that flows, its elongation or rotation, and the force that works on that."""
    assembly = elasticity.assembly
    for name, member in elasticity.model.members.items():
        length = assembly.lengths[name]
        places = {key_of("theta_p", name): table.get(key_of("x", name), math.nan) / length}
        for x, node in enumerate((member.first, member.second)):
            shared = [(node,), *((node, other) for other in assembly.joints.get(node, ()))]
            places |= {key_of("theta_p", name, *key): x for key in shared}
        if strain := table.get(key_of("epsilon_p", name)):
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
