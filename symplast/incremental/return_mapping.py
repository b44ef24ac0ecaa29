"""Closest-point return of the members' trial stresses, and the consistent tangent.

Stresses here are increments from a state at yield, so each yield plane passes through the origin.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from symplast.errors import OutOfReach
from symplast.incremental.arrays import Array, Mask, norm
from symplast.incremental.surface import YieldSurface

# The fraction of its elastic stiffness below which a mode is a mechanism.
SINGULAR = 1e-13


@dataclass(frozen=True)
class Response:
    """Increments of displacement, stress and flow."""

    displacement: Array
    stress: Array
    flow: Array

    def plus(self, other: "Response", times: float = 1.0) -> "Response":
        return Response(
            self.displacement + times * other.displacement,
            self.stress + times * other.stress,
            self.flow + times * other.flow,
        )


@dataclass(frozen=True)
class Tangent:
    """The tangent stiffness for one set of flowing sections, its pseudo-inverse and null space."""

    stiffness: Array
    flexibility: Array
    mechanisms: Array


class ReturnMapping:
    """The planes that touch the yield surface at `stress`, with unit normals.

    Flow along a unit normal is `size` times the plastic strain or rotation.
    """

    def __init__(self, surface: YieldSurface, conditions: Sequence[int], stress: Array) -> None:
        self.conditions = np.array(conditions, dtype=int)
        self.kinematics = surface.structure.kinematics
        normals = surface.normals[self.conditions]
        for row, i in enumerate(conditions):
            if i in surface.spans:
                normals[row] = surface.spans[i].normal(stress)
        self.size = np.sqrt((normals * normals).sum(axis=1))
        self.normals = normals / self.size[:, None]
        self.hardening = surface.hardening.diagonal()[self.conditions] / self.size**2
        self.coupling = self.normals @ self.kinematics
        # Normals of different members are orthogonal, so this is one small block for each member.
        self._resistance = self.normals @ self.normals.T + np.diag(self.hardening)
        self._compliances: dict[bytes, Array] = {}
        self._tangents: dict[bytes, Tangent] = {}

    def excess(self, response: Response) -> Array:
        """How far the stress lies outside each plane."""
        return self.normals @ response.stress - self.hardening * response.flow

    def project(self, displacement: Array, imposed: Array, guess: Mask) -> tuple[Response, Mask]:
        """Return the elastic trial stress to the planes, and say which of them flow."""
        trial = self.kinematics @ displacement - imposed
        excess, flowing = self.normals @ trial, guess.copy()
        rounding = 1e-14 * norm(trial)
        for attempt in range(20 + 8 * len(flowing)):
            flow = self.compliance(flowing) @ excess
            outside = excess - self._resistance @ flow > rounding
            wrong = np.flatnonzero(np.where(flowing, flow < -rounding, outside))
            if not wrong.size:
                return Response(displacement, trial - flow @ self.normals, flow), flowing
            # At a corner of a beam's surface, changing all planes at once can cycle. Changing the
            # first alone cannot (Murty's rule).
            flowing[wrong if attempt < 3 else wrong[0]] ^= True
        raise OutOfReach("the return mapping of the incremental solver does not converge")

    def compliance(self, flowing: Mask) -> Array:
        """The flow that removes a unit excess at each flowing plane, with the nodes held."""
        key = flowing.tobytes()
        if key not in self._compliances:
            both = flowing[:, None] & flowing
            padded = np.where(both, self._resistance, np.eye(len(flowing)))
            self._compliances[key] = np.linalg.inv(padded) * both
        return self._compliances[key]

    def tangent(self, flowing: Mask) -> Tangent:
        key = flowing.tobytes()
        if key not in self._tangents:
            softening = self.coupling.T @ self.compliance(flowing) @ self.coupling
            stiffness = np.eye(len(softening)) - softening
            values, modes = np.linalg.eigh(stiffness)
            null = int(np.searchsorted(values, SINGULAR))
            flexibility = modes[:, null:] / values[null:] @ modes[:, null:].T
            self._tangents[key] = Tangent(stiffness, flexibility, modes[:, :null])
        return self._tangents[key]

    def correction(self, flowing: Mask, residual: Array, excess: Array) -> Response:
        """The tangent response that removes residual forces and the flowing planes' excess."""
        compliance = self.compliance(flowing)
        unbalanced = residual + compliance @ excess @ self.coupling
        displacement = self.tangent(flowing).flexibility @ unbalanced
        flow = compliance @ (excess + self.coupling @ displacement)
        return Response(displacement, self.kinematics @ displacement - flow @ self.normals, flow)
