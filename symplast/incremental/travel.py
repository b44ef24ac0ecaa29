"""Steps in which a hinge travels, so that the direction of its flow turns.

One increment with the planes held still would be of first order. Seven, at the stages of the
Dormand-Prince pair, give fifth order and an estimate of the error. The state is then returned to
the curved surface, so that yield and equilibrium hold to rounding whatever that error is.
"""

from collections.abc import Sequence

import numpy as np

from symplast.errors import OutOfReach
from symplast.incremental.arrays import Array, norm
from symplast.incremental.contact import FLAT, Contact
from symplast.incremental.control import Blocked, Increment, LoadControl
from symplast.incremental.driving import DisplacementControl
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


class Traveller:
    """Chooses the length of curved steps, for a relative error `tolerance` in each."""

    def __init__(self, control: LoadControl, tolerance: float) -> None:
        self.control, self.tolerance = control, tolerance
        self._stride = np.inf

    def step(
        self, contact: Contact, state: Array, start: Increment, longest: float, scale: float
    ) -> tuple[Array, float]:
        """The state after the longest step that is accurate and passes no event, and that step."""
        tolerance = self.tolerance
        if not isinstance(self.control, DisplacementControl):
            # Rounding of the load alone moves a soft structure by nearly this much.
            tolerance = max(tolerance, 1e-13 * start.softness)
        step = min(longest, self._stride)
        for _ in range(100):
            try:
                end, error = _integrate(self.control, start.kept, state, start.change, step)
            except Blocked:
                # A hinge that leaves a node can turn an idle mechanism into one of collapse.
                if step < 1e-11 * scale:
                    raise
                error = np.inf
            factor = min(max(0.8 * (tolerance / max(error, 1e-30)) ** 0.2, 0.1), 5.0)
            if error > tolerance:
                step = self._stride = step * factor
                if step < 1e-14 * scale:
                    break
            elif contact.clearance(start.kept, end - state, step * start.noise, slack=0.5) < 1:
                # Stop a little short of the event: the next tangent then finds it closely.
                part = contact.clearance(start.kept, end - state, step * start.noise)
                step *= max(1.5 * part - 0.5, part / 2, 0.1)
            else:
                self._stride = step * factor if factor < 5 else max(5 * step, self._stride)
                return end, step
        if isinstance(self.control, DisplacementControl):
            # The load's rate grows without bound where the output turns back.
            raise Blocked(collapse=False)
        raise OutOfReach("the incremental solver cannot follow a travelling hinge")


def _integrate(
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
        changes[stage] = control.increment(planes).change
    error = step * (np.array(ERROR) @ changes)
    flows = changes[:, structure.flow] * surface.size
    flowing = flows > 1e-9 * flows.max()
    if (flowing != flowing[0]).any():
        # A section stops or starts within the step, and the estimate misses most of a kink.
        error *= 1000
    drift = _drift(control, planes, end)
    stress_level = norm(stress)
    motion = max(norm(end[structure.displacement]), stress_level)
    return end + drift, max(
        norm(error[structure.stress]) / stress_level,
        norm(drift[structure.stress]) / stress_level - 10 * FLAT,
        norm(error[structure.displacement]) / motion,
        norm(error[structure.flow] * surface.size) / motion,
    )


def _drift(control: LoadControl, planes: ReturnMapping, state: Array) -> Array:
    """The change that puts the flowing sections back on their yield surface."""
    surface, structure = control.surface, control.structure
    stress = state[structure.stress]
    strength = surface.strength + surface.hardening @ state[structure.flow]
    excess = planes.normals @ stress - strength[planes.conditions] / planes.size
    for row, i in enumerate(planes.conditions):
        if i in surface.spans:
            # The peak of a nearly flat diagram is brought back by degrees, or it would jump.
            most = 1e-3 * sum(surface.spans[i].slopes(stress)) / planes.size[row]
            excess[row] = min(max(excess[row], -most), most)
    residual = structure.loads @ state[structure.factors] - stress @ structure.kinematics
    return control.restoration(planes, residual, excess)
