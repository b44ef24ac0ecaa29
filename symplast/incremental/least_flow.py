"""The choice among plastic flows that give the same forces.

Sections that stay at yield without hardening may form mechanisms, and any amount of those that
keeps each flow positive can be added. The convention is the least sum of squares of the hinge
rotations and the plastic strains.
"""

import numpy as np

from symplast.incremental.arrays import Array, norm
from symplast.incremental.return_mapping import SINGULAR, Response, ReturnMapping


def least_flow(
    planes: ReturnMapping,
    response: Response,
    noise: float,
    demand: tuple[Array, float] | None = None,
) -> Response | None:
    """The response with the least flow, or None if there is none.

    A `demand` (gauge, gap) asks that the mechanisms add `gap` to `gauge @ displacement`.
    """
    neutral = (planes.hardening == 0) & ((planes.excess(response) >= -noise) | (response.flow > 0))
    coupling, size = planes.coupling[neutral], planes.size[neutral]
    # A mechanism is a flow that displacements can follow without stress.
    misfit = planes.normals[neutral] - coupling @ planes.kinematics.T
    left, values, _ = np.linalg.svd(misfit)
    mechanisms = left[:, int((values**2 > SINGULAR).sum()) :]
    if not mechanisms.size:
        return response if demand is None else None
    basis = np.linalg.qr(mechanisms / size[:, None])[0]
    flow = given = response.flow[neutral] / size
    if demand is not None:
        gauge, gap = demand
        if norm(coupling @ gauge @ mechanisms) <= 1e-9 * norm(gauge):
            return None
        gain = (coupling @ gauge * size) @ basis
        flow = flow + basis @ gain * (gap / (gain @ gain))
        basis = basis @ np.linalg.svd(gain[None])[2][1:].T
    least = shortest_positive(flow, basis)
    if least is None:
        return None
    added = np.zeros_like(response.flow)
    added[neutral] = (least - given) * size
    return Response(
        response.displacement + added @ planes.coupling, response.stress, response.flow + added
    )


def shortest_positive(point: Array, basis: Array) -> Array | None:
    """The shortest `point + basis @ c` with no negative entry. `basis` is orthonormal."""
    rounding = 1e-11 * norm(point)
    foot = point - basis @ (point @ basis)
    if foot.min() >= -rounding:
        return foot
    from scipy.optimize import nnls

    # The dual of this least-distance problem is a non-negative least-squares problem, whose
    # positive unknowns mark the entries that end at zero.
    dual = np.vstack([basis.T, -(foot + rounding) / norm(foot)])
    binding = nnls(dual, np.eye(len(dual))[-1], maxiter=100 * len(point))[0] > 0
    least = foot - basis @ np.linalg.lstsq(basis[binding], foot[binding], rcond=1e-9)[0]
    return least if least.min() >= -100 * rounding else None
