"""Steps in which a hinge travels, so that the direction of its flow turns.

One increment with the planes held still would be of first order. Seven, at the stages of the
Dormand-Prince pair, give fifth order and an estimate of the error. The state is then returned to
the curved surface, so that yield and equilibrium hold to rounding whatever that error is.
"""

from collections.abc import Sequence

import numpy as np

from symplast.incremental.arrays import Array, norm
from symplast.incremental.control import Blocked, LoadControl
from symplast.incremental.return_mapping import ReturnMapping

STAGES = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
ERROR = (71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)


def travel(
    control: LoadControl, kept: Sequence[int], state: Array, change: Array, step: float
) -> tuple[Array, float]:
    """The state after a step that starts along `change`, and its relative error."""
    surface, structure = control.surface, control.structure
    spans = [surface.spans[i] for i in kept if i in surface.spans]
    changes = np.empty((len(ERROR), len(state)))
    changes[0] = change
    for stage, weights in enumerate(STAGES, start=1):
        end = state + step * (np.array(weights) @ changes[:stage])
        stress = end[structure.stress]
        # The parabola is followed a little past the beam's ends, so that arrival there is smooth.
        if any(min(slopes := span.slopes(stress)) <= -0.2 * sum(slopes) for span in spans):
            return state, np.inf
        planes = ReturnMapping(surface, kept, stress)
        try:
            changes[stage] = control.increment(planes).change
        except Blocked:
            return state, np.inf
    error = step * (np.array(ERROR) @ changes)
    drift = _drift(control, planes, end)
    stress_level = norm(stress)
    motion = max(norm(end[structure.displacement]), stress_level)
    return end + drift, max(
        norm(error[structure.stress]) / stress_level,
        norm(drift[structure.stress]) / stress_level,
        norm(error[structure.displacement]) / motion,
        norm(error[structure.flow] * surface.size) / motion,
    )


def _drift(control: LoadControl, planes: ReturnMapping, state: Array) -> Array:
    """The change that puts the flowing sections back on their yield surface."""
    surface, structure = control.surface, control.structure
    stress = state[structure.stress]
    strength = surface.strength + surface.hardening @ state[structure.flow]
    excess = planes.normals @ stress - strength[planes.conditions] / planes.size
    residual = structure.loads @ state[structure.factors] - stress @ structure.kinematics
    return control.restoration(planes, residual, excess)
