"""One increment by Newton's method, and the tangent to the path at its end."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from symplast.incremental.arrays import Array
from symplast.incremental.course import Course
from symplast.incremental.fibres.element import SWAY, TOLERANCE, Linear
from symplast.incremental.fibres.system import System

ITERATIONS = 24
# Where rounding keeps the residual above the tolerance, this much of it will do in the end.
LENIENCY, PATIENCE = 1e3, 8


class Move(NamedTuple):
    """A change of the unknowns, whose last is the distance run, and of the strains."""

    unknowns: Array
    strain: Array

    def times(self, factor: float) -> "Move":
        return Move(factor * self.unknowns, factor * self.strain)


class Control(NamedTuple):
    """The last equation: `distance` times the distance run, plus `strain @` the step."""

    distance: float
    strain: Array

    def of(self, move: Move) -> float:
        return float(self.distance * move.unknowns[-1] + self.strain @ move.strain)


@dataclass(frozen=True)
class State:
    unknowns: Array
    strain: Array
    memories: tuple[Any, ...]


@dataclass(frozen=True)
class Tangent:
    """`orientation` is the sign of the determinant at a given distance; it flips at a limit point.

    On a `plateau`, the structure moves as a mechanism without any change of stress.
    """

    rate: Move
    orientation: float
    plateau: bool


class Increments:
    """The equations of a leg that starts from the unknowns `origin`."""

    def __init__(self, system: System, course: Course, origin: Array) -> None:
        self.system, self.sizes = system, abs(origin)
        self._leg = system.layout.unit[system.layout.factors].copy()
        self._leg[:, -1] = -course.rates
        if course.drive is not None:
            self._leg[course.drive.by] = course.drive.gauge
            self._leg[course.drive.by, -1] = -course.drive.speed
        self._rigid = any(element.law.rigid for element in system.elements)
        self._units = system.units.copy()
        sizes = abs(self._leg[:, :-1]) @ self._units[:-1]
        self._units[-1] = 1 / ((abs(self._leg[:, -1]) / np.maximum(sizes, 1e-300)).max() or 1)

    def solve(
        self, state: State, guess: Move, control: Control, elastic: bool
    ) -> tuple[Move | None, Tangent | None]:
        """The move with the control of the guess. Failing that, None and the guess's tangent.

        The orientation of that tangent is zero if it changed on the way.
        """
        move, first, goal = guess, None, control.of(guess)
        softs: list[Any] = [None] * len(self.system.elements)
        try:
            for iteration in range(ITERATIONS):
                unknowns = state.unknowns + move.unknowns
                parts = self._linearise(state, unknowns, move.strain, softs, elastic)
                softs = [part.soft for part in parts]
                residual, jacobian = self._assemble(unknowns, move, parts, control)
                error = self._error(state, move, parts)
                residual[-1] += control.of(move) - goal
                correction, rate, sign = self._solve(residual, jacobian)
                done = error <= TOLERANCE * (LENIENCY if iteration >= PATIENCE else 1)
                sign *= np.sign(rate[-1]) * math.prod(part.orientation for part in parts)
                if done or first is None:
                    first = self._tangent(unknowns, parts, rate, sign)
                elif sign != first.orientation:
                    first = replace(first, orientation=0.0)
                if done:
                    return move, first
                strain = move.strain + self._strains(parts, 1.0, correction)
                move = Move(move.unknowns + correction, strain)
        except (np.linalg.LinAlgError, FloatingPointError):
            pass
        return None, first

    def commit(self, state: State, move: Move) -> State:
        parts = zip(self.system.elements, state.memories, self.system.slices, strict=True)
        memories = tuple(e.commit(memory, move.strain[part]) for e, memory, part in parts)
        unknowns = state.unknowns + move.unknowns
        self.sizes = np.maximum(self.sizes, abs(unknowns))
        return State(unknowns, state.strain + move.strain, memories)

    def _linearise(
        self, state: State, unknowns: Array, step: Array, softs: list[Any], elastic: bool
    ) -> list[Linear]:
        parts = zip(self.system.elements, state.memories, self.system.slices, softs, strict=True)
        return [
            e.linearise(memory, state.strain[part], step[part], e.inputs @ unknowns, soft, elastic)
            for e, memory, part, soft in parts
        ]

    def _assemble(
        self, unknowns: Array, move: Move, parts: list[Linear], control: Control
    ) -> tuple[Array, Array]:
        system, size = self.system, len(unknowns)
        equations = np.zeros((size + 1, size + 1))
        equations[:size, 0], equations[:size, 1:] = system.equations(unknowns, move.unknowns)
        equations[system.layout.factors, 0] = self._leg @ move.unknowns
        equations[system.layout.factors, 1:] = self._leg
        equations[size - 1, size] = control.distance
        for element, part, where in zip(system.elements, parts, system.slices, strict=True):
            terms = np.vstack([-part.outputs, control.strain[where] @ part.change])
            rows = np.append(element.rows, size - 1)
            equations[rows, 0] += terms[:, 0] - np.append(part.values, 0)
            equations[rows, 1:] += terms[:, 1:] @ element.inputs
        return equations[:size, 0], equations[:size, 1:]

    def _error(self, state: State, move: Move, parts: list[Linear]) -> float:
        """The largest relative residual, of the elements and of the equations between them."""
        error = max((part.error for part in parts), default=0.0)
        if error > TOLERANCE * LENIENCY:
            return error
        system, unknowns = self.system, state.unknowns + move.unknowns
        residual = np.append(system.equations(unknowns, move.unknowns)[0], 0)
        for element, part in zip(system.elements, parts, strict=True):
            residual[element.rows] -= part.values
        lack = abs(residual[:-1]) / system.row_units
        force, motion = system.levels(np.maximum(self.sizes, abs(unknowns)))
        strain = abs(state.strain + move.strain)
        motion += system.measure(strain) @ strain / system.units[system.layout.dofs.start]
        balance, fit = lack[system.is_balance].max(), lack[system.is_fit].max()
        return float(max(error, balance / (force + 1e-2), fit / (motion + 1e-300)))

    def _solve(self, residual: Array, jacobian: Array) -> tuple[Array, Array, float]:
        """The correction, the rate for a unit of the control, and the sign of the determinant."""
        scaled = jacobian * self._units
        rows = abs(scaled).max(axis=1)[:, None]
        right = np.column_stack([-residual, self.system.layout.unit[-2]])
        scaled /= rows
        right /= rows
        solution = np.linalg.solve(scaled, right)
        if self._rigid:
            # Redundant rigid members share their force by entries that elimination would swamp.
            solution += np.linalg.solve(scaled, right - scaled @ solution)
        solution = solution.T * self._units
        return solution[0], solution[1], float(np.linalg.slogdet(scaled).sign)

    def _strains(self, parts: list[Linear], one: float, change: Array) -> Array:
        pairs = zip(self.system.elements, parts, strict=True)
        return np.concatenate(
            [[], *(p.change @ np.append(one, e.inputs @ change) for e, p in pairs)]
        )

    def _tangent(self, unknowns: Array, parts: list[Linear], rate: Array, sign: float) -> Tangent:
        pairs = list(zip(self.system.elements, parts, strict=True))
        plateau = False
        if any(element.law.floor for element, _ in pairs):
            real, floor = np.sum([part.work(e.inputs @ rate) for e, part in pairs], axis=0)
            plateau = bool(floor > real + SWAY * self.system.sway_work(unknowns, rate))
        return Tangent(Move(rate, self._strains(parts, 0.0, rate)), sign, plateau)
