"""A bilinear law with kinematic or isotropic hardening."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symplast.incremental.arrays import Array


class Lines(NamedTuple):
    """The stress, and the two hardening lines that bound it, at the present strain."""

    stress: Array
    lower: Array
    upper: Array


@dataclass(frozen=True)
class Bilinear:
    """`limits` are the sizes of the first yield stresses in compression and in tension.

    It works with increments of strain alone, so a nearly rigid fibre loses no digits to the plastic
    strain that it has gathered.
    """

    modulus: float
    limits: tuple[float, float]
    hardening: float = 0.0
    isotropic: bool = False

    def virgin(self, shape: tuple[int, ...]) -> Lines:
        lower, upper = (limit * (1 - self.hardening / self.modulus) for limit in self.limits)
        return Lines(np.zeros(shape), np.full(shape, -lower), np.full(shape, upper))

    def respond(self, memory: Lines, step: Array) -> tuple[Array, Array]:
        """The stress and the tangent modulus after a further strain."""
        trial, rise = memory.stress + self.modulus * step, self.hardening * step
        stress = np.minimum(np.maximum(trial, memory.lower + rise), memory.upper + rise)
        return stress, np.where(stress == trial, self.modulus, self.hardening)

    def commit(self, memory: Lines, step: Array) -> Lines:
        trial, rise = memory.stress + self.modulus * step, self.hardening * step
        lower, upper = memory.lower + rise, memory.upper + rise
        stress = np.minimum(np.maximum(trial, lower), upper)
        if self.isotropic:
            # The opposite line moves away by twice the hardening, (stress shed)/E being the flow.
            widening = 2 * self.hardening / self.modulus * (trial - stress)
            lower, upper = lower - np.maximum(widening, 0), upper - np.minimum(widening, 0)
        return Lines(stress, lower, upper)
