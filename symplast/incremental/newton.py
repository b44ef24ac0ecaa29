"""Equilibrium of one increment under given loads, by Newton's method with a line search.

The increment minimises a convex, piecewise quadratic energy of the displacements. The tangent may
be singular. Residual forces on a mechanism then move it until a section unloads; if none ever does,
the energy has no minimum and the loads cannot be carried.
"""

import math

import numpy as np

from symplast.errors import OutOfReach
from symplast.incremental.arrays import Array, Mask, norm
from symplast.incremental.return_mapping import Response, ReturnMapping

NEGLIGIBLE = 1e-10
ROUNDING = 1e-14


class Mechanism(Exception):
    """The loads do work on `mode`, in which no section unloads. `work` is that of the residual."""

    def __init__(self, mode: Array, work: float) -> None:
        self.mode, self.work = mode, work


def noise(scale: float, response: Response) -> float:
    """The stress that is no different from zero, in a response to loads of size `scale`."""
    return NEGLIGIBLE * scale + ROUNDING * min(norm(response.displacement), 1e8 * scale)


def equilibrate(
    planes: ReturnMapping, load: Array, imposed: Array, scale: float, flowing: Mask
) -> tuple[Response, Mask]:
    """Solve for increments of load and imposed deformation of size `scale`, from a guess."""
    # `imposed` is a self-stress, so it leaves no residual force until sections flow.
    predictor = planes.correction(flowing, load, -planes.normals @ imposed)
    response, flowing = planes.project(predictor.displacement, imposed, flowing)
    for _ in range(50 + 10 * len(flowing)):
        residual = load - response.stress @ planes.kinematics
        tangent = planes.tangent(flowing)
        unresisted = tangent.mechanisms @ (residual @ tangent.mechanisms)
        rounding = ROUNDING * (scale + norm(response.displacement))
        if norm(unresisted) > max(NEGLIGIBLE * scale, rounding, 1e-3 * norm(residual)):
            direction = unresisted
            length = _first_closure(planes, response, flowing, direction) + 1
        elif norm(residual - unresisted) > 10 * rounding:
            direction, length = tangent.flexibility @ residual, 1.0
        else:
            # A soft structure moves far for little stress, and the stress loses digits to that.
            # A last correction, added to the stress and not to the trial, restores them.
            correction = planes.correction(flowing, residual, planes.excess(response))
            return response.plus(correction), flowing
        response, flowing = _line_search(
            planes, load, imposed, response, flowing, direction, length
        )
    raise OutOfReach("Newton's method does not converge in the incremental solver")


def _first_closure(planes: ReturnMapping, response: Response, flowing: Mask, mode: Array) -> float:
    """The multiple of a mechanism that undoes the flow of some section."""
    flow = planes.compliance(flowing) @ (planes.coupling @ mode)
    closing = flow < -1e-8 * norm(flow)
    if not closing.any():
        raise Mechanism(mode / norm(mode), norm(mode))
    return max(float((response.flow[closing] / -flow[closing]).min()), 0.0)


def _line_search(
    planes: ReturnMapping,
    load: Array,
    imposed: Array,
    start: Response,
    flowing: Mask,
    direction: Array,
    length: float,
) -> tuple[Response, Mask]:
    """Go to the least energy along a direction: the residual's work falls piecewise linearly."""
    deformation, work = planes.kinematics @ direction, load @ direction
    initial = work - start.stress @ deformation
    short, long = 0.0, math.inf
    for _ in range(60):
        response, flowing = planes.project(
            start.displacement + length * direction, imposed, flowing
        )
        slope = work - response.stress @ deformation
        rounding = ROUNDING * norm(direction) * norm(response.displacement)
        if abs(slope) <= max(1e-3 * initial, rounding):
            break
        short, long = (length, long) if slope > 0 else (short, length)
        curvature = direction @ planes.tangent(flowing).stiffness @ direction
        if curvature > ROUNDING * (direction @ direction):
            length += slope / curvature
        elif np.isinf(long):
            break
        if not short < length < long:
            length = (short + long) / 2
    return response, flowing
