"""Steps along a leg, which close in on each event by halving."""

from dataclasses import replace
from typing import Literal

import numpy as np

from symplast.errors import OutOfReach
from symplast.incremental.course import Course
from symplast.incremental.fibres.flow import least_flow
from symplast.incremental.fibres.increment import Control, Increments, Move, State, Tangent
from symplast.incremental.fibres.laws import FARTHEST, Overstrained
from symplast.incremental.fibres.pacing import Pace, elastic_tangent
from symplast.incremental.fibres.system import System

Event = Literal["yield", "plateau", "limit", "peak", "reversal", "asymptote"]
# The step that passes an event. The way up to it is known to a sixteenth of that.
PROBE, PROBE_OF_BARS = 1e-7, 2e-10
# A load that would change by less than this while the deformation doubles is at its limit.
ASYMPTOTE = 1e-8


class March:
    """The `state` of a leg. While it is `elastic`, nothing has yielded in the whole history.

    A peak is an event only while the march `seeks_peak`.
    """

    def __init__(self, system: System, course: Course, state: State, elastic: bool) -> None:
        self.system, self.course, self.elastic = system, course, elastic
        self.state = replace(state, unknowns=np.append(state.unknowns[:-1], 0))
        self.increments = Increments(system, course, self.state.unknowns)
        self.tangent = self._first = elastic_tangent(self.increments, course, self.state)
        self.pace = Pace(system, course, self.tangent.rate)
        self.seeks_peak = course.drive is not None and course.drive.speed != 0
        self.probe = (PROBE if system.chains else PROBE_OF_BARS) * self.pace.fineness
        self.regular, self._across = True, self.probe
        # The step that convergence allows, its growth, and the step that is known to hold an event.
        self._stride, self._growth, self._ahead = np.inf, 1.6, np.inf

    @property
    def distance(self) -> float:
        return float(self.state.unknowns[-1])

    def advance(self, stop: float, longest: float) -> Event | None:
        """Try a step, no further than `stop`. An event lies at the state before it, or at yield."""
        probing = min(self._ahead, self._stride) <= self.probe / 16
        length = self._across if probing else min(longest, self._stride, self._ahead / 2)
        length, move, tangent = self._step(length, stop)
        self.regular = length > longest / 8
        if move is not None and self.elastic and self._usage(move) > 1:
            return self._reach_yield(length)
        event = None if tangent is None else self._event(tangent, converged=move is not None)
        if not probing and (move is None or event):
            if event and not (move is None and self.tangent.plateau):
                self._ahead = length
                # The floor under a section's tangent can hide in a short step what a longer shows.
                widest = 1e3 * self.probe if self.system.chains and length < 1e3 * self.probe else 0
                self._across = max(self.probe, min(length, widest))
            self._stride, self._growth, self.regular = length / 2, 1.6, False
            return None
        if event == "limit" or (move is None and event == "plateau"):
            return "limit"
        if move is None or tangent is None:
            raise self._lost()
        self._commit(move, tangent)
        self._ahead = np.inf if probing else self._ahead - length
        if probing:
            self._stride, self._growth = self.probe, 100.0
        self._stride = max(self._stride, length) * self._growth if self._stride < 1 else np.inf
        return event or ("asymptote" if self._levels_off() else None)

    def _levels_off(self) -> bool:
        """Whether the load is at a limit that it only approaches, as in elastic buckling."""
        pace, load = self.pace, abs(self.course.start) + self.distance
        if self.course.drive is not None or not self.system.assembly.model.second_order:
            return False
        far = self.regular and pace.scale > 1e3 * pace.first_scale
        return far and pace.stiffness(self.tangent.rate) < ASYMPTOTE * load

    def _step(self, length: float, stop: float) -> tuple[float, Move | None, Tangent | None]:
        control, rate = self.pace.along(self.tangent.rate, self.distance)
        left, guess = stop - self.distance, rate.times(length)
        if guess.unknowns[-1] < left:
            move, tangent = self._solve(guess, control)
            if move is None and self.course.drive is not None and length <= self.probe:
                move, tangent = self._solve(guess, self.pace.by_distance())
            if move is not None and self._went_astray(move, length):
                return length, None, None
            if move is None or move.unknowns[-1] <= left:
                return length, move, tangent
            guess = move
        share = left / guess.unknowns[-1]
        return share * length, *self._solve(guess.times(share), self.pace.by_distance())

    def _went_astray(self, move: Move, length: float) -> bool:
        """Whether a long step has come out backwards, on another branch of equilibrium."""
        driven = self.course.drive is not None
        return driven and length > 1e3 * self.probe and bool(move.unknowns[-1] < 0)

    def _solve(self, guess: Move, control: Control) -> tuple[Move | None, Tangent | None]:
        move, tangent = self.increments.solve(self.state, guess, control, self.elastic)
        if tangent is not None and tangent.plateau and self.course.drive is None:
            # A mechanism that follows a settlement or a strain is no collapse: the leg goes on.
            stiffness = self.pace.stiffness
            stalls = abs(stiffness(tangent.rate)) < 1e-3 * stiffness(self._first.rate)
            tangent = replace(tangent, plateau=stalls)
        return move, tangent

    def _commit(self, move: Move, tangent: Tangent) -> None:
        move = least_flow(self.system, self.course, self.state, move)
        self.state, self.tangent = self.increments.commit(self.state, move), tangent
        self.pace.deformation += self.pace.size(move)
        if self.system.is_overstrained(self.state.strain):
            raise Overstrained(
                f"a strain passes {FARTHEST:.0e} times the yield strain in {self._place()}, "
                "and the incremental solver goes no further"
            )

    def _usage(self, move: Move) -> float:
        return self.system.usage(self.state.strain + move.strain)

    def _reach_yield(self, length: float) -> Event:
        from scipy.optimize import brentq

        control, rate = self.pace.along(self.tangent.rate, self.distance)

        def after(step: float) -> tuple[Move, Tangent]:
            move, tangent = self._solve(rate.times(step), control)
            if move is None or tangent is None:
                raise self._lost()
            return move, tangent

        def excess(step: float) -> float:
            return self._usage(after(step)[0]) - 1

        if excess(0.0) < 0:
            while excess(length) < 0:
                length *= 2
            self._commit(*after(brentq(excess, 0, length, xtol=1e-300, rtol=1e-14, disp=False)))
        self.elastic, self._ahead = False, np.inf
        return "yield"

    def _event(self, tangent: Tangent, converged: bool) -> Event | None:
        """What lies between the present state and the one with this tangent."""
        drive, rate = self.course.drive, tangent.rate
        if tangent.plateau and (not self.tangent.plateau or not converged):
            return "plateau"
        flipped = tangent.orientation != self._first.orientation and not tangent.plateau
        if (flipped and (drive is None or not converged)) or (converged and rate.unknowns[-1] <= 0):
            return "limit"
        if not converged:
            return None
        if drive is not None and self.seeks_peak and not tangent.plateau:
            forwards = self._first.rate.unknowns[drive.by]
            if rate.unknowns[drive.by] * forwards < 0:
                return "peak"
        # A bar that turns within a step would miss part of its plastic strain.
        bars = slice(sum(element.size for element in self.system.bars))
        before, after = self.tangent.rate.strain[bars], rate.strain[bars]
        noise = 1e-18 * abs(before).max(initial=0) * abs(after).max(initial=0)
        return "reversal" if (before * after < -noise).any() else None

    def _lost(self) -> OutOfReach:
        return OutOfReach(f"the incremental solver does not converge in {self._place()}")

    def _place(self) -> str:
        course = self.course
        return f"leg {course.leg}, at {course.name} = {course.argument(self.distance):.10g}"

    def is_asymptotic(self) -> bool:
        """Whether real sections would only approach the plateau that the fibres have reached."""
        system, rate = self.system, self.tangent.rate
        parts = zip(system.chains, system.slices[len(system.bars) :], strict=True)
        size = self.pace.size(rate)
        return any(
            chain.turns_without_shear(rate.strain[part], chain.inputs @ self.state.unknowns, size)
            for chain, part in parts
        )
