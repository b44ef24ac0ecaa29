"""Masing's rule, with its memory, for any skeleton curve.

A branch from a reversal is the skeleton at twice the size. Once it passes the reversal before, that
loop is closed and forgotten. The first branch rejoins the skeleton opposite its reversal.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symplast.incremental.arrays import Array

Skeleton = Callable[[Array], tuple[Array, Array]]


class Reversals(NamedTuple):
    """For each fibre, a stack of points of strain and stress; all but `stress` are flattened.

    Row 0 is the origin, rows 1 to `depth` are the open reversals, and the next is the present
    point, which becomes a reversal if the strain turns against its `direction`. `travels` holds
    the strain since each point: a short way back from a huge strain then loses no digits.
    """

    stress: Array
    direction: Array
    depth: NDArray[np.intp]
    travels: Array
    stresses: Array


@dataclass(frozen=True)
class Masing:
    """`skeleton` gives stress and slope for a positive strain. `limits` bound its elastic range."""

    modulus: float
    limits: tuple[float, float]
    skeleton: Skeleton

    def virgin(self, shape: tuple[int, ...]) -> Reversals:
        count = int(np.prod(shape))
        zero, stack = np.zeros(count), np.zeros((2, count))
        return Reversals(np.zeros(shape), zero, np.zeros(count, np.intp), stack, stack)

    def respond(self, memory: Reversals, step: Array) -> tuple[Array, Array]:
        """The stress and the tangent modulus after a further strain."""
        stress, slope, _ = self._follow(memory, step.ravel())
        # A fibre at rest may go either way, and is stiffest in reverse.
        slope = np.where(step == 0, self.modulus, slope.reshape(step.shape))
        return stress.reshape(step.shape), slope

    def commit(self, memory: Reversals, step: Array) -> Reversals:
        flat = step.ravel()
        stress, _, depth = self._follow(memory, flat)
        fibres = np.arange(len(flat))
        travels, stresses = (
            np.vstack([stack, stack[:1]])[: depth.max() + 2]
            for stack in (memory.travels + flat, memory.stresses)
        )
        travels[depth + 1, fibres], stresses[depth + 1, fibres] = 0, stress
        direction = np.where(flat == 0, memory.direction, np.sign(flat))
        return Reversals(stress.reshape(step.shape), direction, depth, travels, stresses)

    def _follow(self, memory: Reversals, step: Array) -> tuple[Array, Array, NDArray[np.intp]]:
        travels, depth = memory.travels, memory.depth + (step * memory.direction < 0)
        open_ = np.flatnonzero(depth)
        while len(open_):
            level = depth[open_]
            opposite = 2 * travels[0, open_] - travels[1, open_]
            past = np.where(level == 1, opposite, travels[level - 1, open_]) + step[open_]
            open_ = open_[past * step[open_] > 0]
            depth[open_] = np.maximum(depth[open_] - 2, 0)
            open_ = open_[depth[open_] > 0]
        fibres, size = np.arange(len(step)), np.where(depth > 0, 2.0, 1.0)
        travelled = (travels[depth, fibres] + step) / size
        stress, slope = self.skeleton(abs(travelled))
        return memory.stresses[depth, fibres] + size * np.copysign(stress, travelled), slope, depth


def multilinear(modulus: float, corners: list[tuple[float, float]]) -> Skeleton:
    stresses, slopes = np.array([(0.0, modulus), *corners]).T
    strains = np.concatenate([[0], np.cumsum(np.diff(stresses) / slopes[:-1])])

    def skeleton(strain: Array) -> tuple[Array, Array]:
        piece = np.searchsorted(strains[1:], strain)
        return stresses[piece] + slopes[piece] * (strain - strains[piece]), slopes[piece]

    return skeleton


def power_law(modulus: float, yield_stress: float, n: float) -> Skeleton:
    def skeleton(strain: Array) -> tuple[Array, Array]:
        ratio = modulus * strain / yield_stress
        secant = modulus * np.maximum(ratio, 1) ** (1 / n - 1)
        return secant * strain, np.where(ratio > 1, secant / n, modulus)

    return skeleton


def ramberg_osgood(modulus: float, yield_stress: float, r: float, n: float) -> Skeleton:
    def skeleton(strain: Array) -> tuple[Array, Array]:
        # s + r s^n = e is convex, so Newton's method descends on the root from this bound.
        e = modulus * strain / yield_stress
        s = np.minimum(e, (e / r) ** (1 / n)) if r else e
        for _ in range(60):
            plastic = r * s ** (n - 1)
            change = (s * (1 + plastic) - e) / (1 + n * plastic)
            s = s - change
            if not (change > 1e-9 * s).any():
                break
        return yield_stress * s, modulus / (1 + n * plastic)

    return skeleton
