"""A beam whose section forces follow from equilibrium, and whose stations follow their law.

Nothing is assumed of the deflected shape, so a hinge can form in a single station. A fibre at the
height y has the strain `epsilon - y * kappa`. About the centroid y_t of the tangent moduli,

    d kappa = (dM + y_t dN) / EI_t,     d epsilon = dN / EA_t + y_t d kappa.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symplast.incremental.arrays import Array, Mask
from symplast.incremental.fibres.element import SWAY, TOLERANCE, Linear, split_work
from symplast.incremental.fibres.hinging import admit_peaks
from symplast.incremental.fibres.laws import Law, Line
from symplast.incremental.fibres.layers import Fibres
from symplast.incremental.fibres.leverage import ALONG, AXIAL, FIRST, FREE, ONE, Leverage
from symplast.incremental.fibres.stations import Stations


@dataclass
class Chain:
    """The strains are the axial strains of the stations, then their curvatures.

    The inputs are N, M_1, M_2, the free moment, the turn of the chord and the whole load along the
    beam. The outputs are the deformations on which the first four work, and the shear of second
    order. Unless it `stretches`, the fibres take no part in the axial force. If it `hinges`, a
    station that yields has no bending stiffness left.
    """

    name: str
    law: Law
    fibres: Fibres
    stations: Stations
    inputs: Array
    rows: NDArray[np.intp]
    second_order: bool
    stretches: bool = True
    hinges: bool = False

    def __post_init__(self) -> None:
        xi, y, areas = self.stations.xi, self.fibres.heights, self.fibres.areas
        self.size, self.length = 2 * len(xi), self.stations.length
        self._area, self._inertia = float(areas.sum()), float(areas @ y**2)
        self._radius = (self._inertia / self._area) ** 0.5
        self.force = self.law.stress * self._area
        self._levers = np.array([np.ones_like(y), -y])
        self._resultants = (areas * self._levers).T
        self._axial, self._bending = np.zeros((2, len(xi), 7))
        self._axial[:, AXIAL], self._axial[:, ALONG] = 1, 0.5 - xi
        self._bending[:, FIRST : FREE + 1] = np.array([1 - xi, xi, 4 * xi * (1 - xi)]).T
        shapes = np.vstack([self._axial, self._bending])[:, AXIAL : FREE + 1]
        self._integrals = shapes.T * np.tile(self.stations.weights, 2)

    def virgin(self) -> Any:
        return self.law.curve.virgin((self.size // 2, len(self.fibres.areas)))

    def commit(self, memory: Any, step: Array) -> Any:
        return self.law.curve.commit(memory, step.reshape(2, -1).T @ self._levers)

    def usage(self, strain: Array) -> float:
        axial, curvature = strain.reshape(2, -1)
        return float(self.law.usage(axial - self.fibres.edges[:, None] * curvature).max())

    def measure(self, step: Array) -> Array:
        radii = np.array([[1], [self._radius]])
        strains = radii * step.reshape(2, -1)
        size = np.maximum(np.hypot(*strains), 1e-300)
        return (radii * strains / size * self.stations.weights).ravel()

    def linearise(
        self, memory: Any, strain: Array, step: Array, inputs: Array, soft: Any, elastic: bool
    ) -> Linear:
        strains = step.reshape(2, -1).T @ self._levers
        line = self.law.linearise(memory, strains, soft, elastic)
        if self.second_order and self.hinges and not elastic:
            line = admit_peaks(self.law, memory.stress, strains, soft, line)
        weights = self.stations.weights
        N, M = self._axial[:, 1:] @ inputs, self._bending[:, 1:] @ inputs
        level = self.force + abs(N).max() * self.stretches + abs(M).max() / self._radius
        if self.second_order:
            leverage = Leverage(self.stations, (strain + step)[len(weights) :], inputs)
            M += leverage.moments
            level += abs(leverage.moments).max() / self._radius
        carried = line.stress @ self._resultants
        axial, bending = self._axial * self.stretches, self._bending.copy()
        axial[:, ONE], bending[:, ONE] = (N - carried[:, 0]) * self.stretches, M - carried[:, 1]
        lack = abs(axial[:, ONE]) + abs(bending[:, ONE]) / self._radius + line.off * self._area
        EA, centre, EI, floored = self._tangent(line, *step.reshape(2, -1))
        # The strain of a fibre near the neutral axis of a hinge is a difference of large ones.
        rounding = 1e-15 / TOLERANCE * EA * abs(step[: len(weights)])
        stretching, turning = 1 / EA, 1 / EI
        bending += centre[:, None] * axial
        outputs, values, orientation = np.zeros((5, 7)), np.zeros(5), 1.0
        if self.second_order:
            added, slopes, outputs[4], orientation = leverage.linearise(
                turning[:, None] * bending, turning
            )
            bending += added
            values[4] = leverage.shear
        curvature = turning[:, None] * bending
        change = np.vstack([stretching[:, None] * axial + centre[:, None] * curvature, curvature])
        outputs[:4], values[:4] = self._integrals @ change, self._integrals @ step

        def work(rate: Array) -> tuple[float, float]:
            parts = stretching * (axial[:, 1:] @ rate) ** 2, turning * (bending[:, 1:] @ rate) ** 2
            real, floor = split_work(weights * np.array(parts), floored)
            if self.second_order:
                sway = abs(leverage.axial) * self.stations.gaps @ (slopes[:, 1:] @ rate) ** 2
                real += SWAY * sway
            return real, floor

        error = float((lack / (level + rounding)).max())
        return Linear(change, outputs, values, error, line.soft, orientation, work)

    def turns_without_shear(self, rate: Array, inputs: Array, size: float) -> bool:
        """Whether a mechanism with this rate, of the whole `size`, has a hinge at zero shear.

        A solid section nears its plastic moment as 1/kappa^2, so such a hinge would turn without
        bound. Fibres of finite thickness get there all the same.
        """
        turns = abs(rate[self.size // 2 :]) * self.stations.weights * self._radius
        if len(self.fibres.areas) <= 2 or self.law.rigid or turns.sum() < 1e-3 * size:
            return False
        if turns[1:-1].sum() > 1e-3 * size:
            return True
        M = self._bending[:, 1:] @ inputs
        shear = np.gradient(M, self.stations.xi, edge_order=2)
        return any(turns[i] > 1e-3 * size and abs(shear[i]) < 1e-6 * abs(M[i]) for i in (0, -1))

    def _tangent(
        self, line: Line, strain: Array, curvature: Array
    ) -> tuple[Array, Array, Array, Mask]:
        """EA_t, y_t and EI_t in a step, and where the first and the last rest on their floor."""
        areas, y, law = self.fibres.areas, self.fibres.heights, self.law
        EA = line.slope @ areas
        centre = line.slope @ (areas * y) / np.maximum(EA, 1e-300) * self.stretches
        EI = (line.slope * (y - centre[:, None]) ** 2) @ areas
        floored = np.array([law.floor * self._area > EA, law.floor * self._inertia > EI])
        if floored.any():
            # In a short step the floor is higher, or it would blow rounding up beyond the step.
            size = np.maximum(abs(strain) + self._radius * abs(curvature), 1e-300)
            floor = np.clip(1e-13 * law.stress / size, law.floor, 1e7 * law.floor)
            EA = np.where(floored[0], floor * self._area, EA)
            EI = np.where(floored[1], floor * self._inertia, EI)
            # A section that yields throughout goes on turning about the same axis.
            turning = floored[0] & (abs(strain) < abs(y).max() * abs(curvature))
            centre[turning] = strain[turning] / curvature[turning]
        return EA, centre, EI, floored
