"""Displacement control: one load factor takes whatever rate moves an output at a given rate.

The output need not do work with that load, so there is no energy to minimise. Instead the rate of
the load is found by a scalar search over load-controlled increments. The output is piecewise linear
in that rate, and where the rate reaches a collapse load, the mechanism supplies the rest.
"""

import math
from dataclasses import dataclass

import numpy as np

from symplast.incremental.arrays import Array, norm
from symplast.incremental.control import Blocked, Increment, LoadControl
from symplast.incremental.least_flow import least_flow
from symplast.incremental.newton import NEGLIGIBLE, Mechanism, noise
from symplast.incremental.return_mapping import Response, ReturnMapping
from symplast.incremental.surface import YieldSurface


@dataclass(frozen=True)
class Trial:
    """The response to one `rate` of the driving load, which leaves the output short by `gap`."""

    rate: float
    response: Response
    gap: float
    at_limit: bool

    def towards(self, other: "Trial") -> "Trial":
        """The point without a gap on the line through two trials."""
        part = self.gap / (self.gap - other.gap)
        response = self.response.plus(other.response.plus(self.response, -1), part)
        at_limit = self.at_limit and other.at_limit
        return Trial(self.rate + part * (other.rate - self.rate), response, 0.0, at_limit)


class DisplacementControl(LoadControl):
    """Moves `gauge @ state` at the rate `speed` by the factor `by`, and the others at `rates`."""

    def __init__(
        self, surface: YieldSurface, rates: Array, by: int, gauge: Array, speed: float
    ) -> None:
        super().__init__(surface, rates)
        self.gauge, self.speed = gauge, speed
        self.unit = np.eye(len(rates))[by]
        self._load = self.structure.loads[:, by]
        self._slope = float(gauge @ self.structure.elastic(self.unit))
        self._last: float | None = None

    def increment(self, planes: ReturnMapping) -> Increment:
        if self.rates.any():
            if self._last is None:
                elastic = self.gauge @ self.structure.elastic(self.rates)
                self._last = float(self.speed - elastic) / self._slope
            start = self._try(planes, self._last)
        else:
            start = self._try(planes, 0.0)
        # An elastic structure shows which way the load should go; the other way is a last resort.
        forwards = math.copysign(1, start.gap * self._slope)
        try:
            found = self._search(planes, start, forwards)
        except Blocked as blocked:
            try:
                found = self._search(planes, start, -forwards)
            except Blocked as backwards:
                raise Blocked(blocked.collapse or backwards.collapse) from None
        self._last = found.rate
        return self._describe(planes, self._rates(found.rate), found.response, found.at_limit)

    def restoration(self, planes: ReturnMapping, residual: Array, excess: Array) -> Array:
        flowing = self.flowing[planes.conditions]
        imposed = self.structure.imposed @ self.unit
        held = planes.correction(flowing, residual, excess)
        moved = planes.correction(flowing, self._load, -planes.normals @ imposed)
        moved = Response(moved.displacement, moved.stress - imposed, moved.flow)
        mechanisms = planes.tangent(flowing).mechanisms
        work = self._load @ mechanisms
        if norm(work) > 1e-8 * norm(self._load):
            # On a plateau the equilibrium of the mechanism fixes the load.
            unbalanced = (residual - held.stress @ planes.kinematics) @ mechanisms
            rate = -float(unbalanced @ work / (work @ work))
        else:
            slope = self._output(self.unit, moved)
            rate = -self._output(0 * self.unit, held) / slope if slope else 0.0
        return self._change(planes, rate * self.unit, held.plus(moved, rate))

    def _rates(self, rate: float) -> Array:
        return self.rates + rate * self.unit

    def _output(self, rates: Array, response: Response) -> float:
        return float(self.gauge @ np.concatenate([rates, response.displacement, response.stress]))

    def _try(self, planes: ReturnMapping, rate: float) -> Trial:
        """The trial at `rate`, or at the nearest rate that the structure can carry."""
        side = 0.0
        for _ in range(20 + len(planes.conditions)):
            try:
                response = self._respond(planes, self._rates(rate))
            except Mechanism as mechanism:
                work = float(self._load @ mechanism.mode)
                if abs(work) <= 1e-8 * norm(self._load) or work * side < 0:
                    break
                # At the limit the increments of load do no work on the mechanism.
                limit = -float(self.structure.loads @ self.rates @ mechanism.mode) / work
                rate = limit if (rate - limit) * work > 0 else rate - mechanism.work / work
                side = work
            else:
                gap = self.speed - self._output(self._rates(rate), response)
                return Trial(rate, response, gap, at_limit=side != 0)
        raise Blocked(collapse=True)

    def _closed(self, trial: Trial) -> bool:
        size = self.structure.magnitude(self.gauge, self.structure.elastic(self.rates))
        return abs(trial.gap) <= 1e-13 * (abs(self.speed) + size)

    def _search(self, planes: ReturnMapping, near: Trial, direction: float) -> Trial:
        """Change the rate in one direction until the gap closes."""
        if self._closed(near):
            return near
        stride = abs(near.gap / self._slope)
        farthest = (stride + abs(near.rate)) / NEGLIGIBLE / 100
        while stride < farthest:
            far = self._try(planes, near.rate + direction * stride)
            if self._closed(far):
                return far
            if far.gap * near.gap < 0:
                return self._narrow(planes, near, far)
            if far.at_limit:
                return self._along_plateau(planes, far)
            gain = (near.gap - far.gap) / near.gap
            if not self.rates.any():
                # With one load alone, the response is proportional to its rate.
                if gain > 100 * NEGLIGIBLE:
                    return near.towards(far)
                break
            stride *= min(max(2 / gain, 2), 100) if gain > 0 else 10
            near = far
        raise Blocked(collapse=False)

    def _narrow(self, planes: ReturnMapping, near: Trial, far: Trial) -> Trial:
        """Shrink a bracket until the same sections flow at both ends, and interpolate."""
        for attempt in range(100 if self.rates.any() else 0):
            if np.array_equal(_flows(near.response), _flows(far.response)):
                break
            rate = (near.rate + far.rate) / 2 if attempt % 2 else near.towards(far).rate
            middle = self._try(planes, rate)
            if self._closed(middle):
                return middle
            near, far = (middle, far) if middle.gap * near.gap > 0 else (near, middle)
        return near.towards(far)

    def _along_plateau(self, planes: ReturnMapping, trial: Trial) -> Trial:
        """Search for the work of the driving load whose least flow closes the gap."""
        rounding = noise(self._scale(self._rates(trial.rate)), trial.response)
        gauge = self.gauge[self.structure.displacement]

        def after(work: float) -> tuple[Response | None, float]:
            response = least_flow(planes, trial.response, rounding, (self._load, work))
            if response is None:
                return None, trial.gap
            moved = response.displacement - trial.response.displacement
            return response, trial.gap - float(gauge @ moved)

        if not norm(gauge):
            raise Blocked(collapse=True)
        stride = abs(trial.gap) * norm(self._load) / norm(gauge)
        for work in (stride, -stride):
            before, missing = 0.0, trial.gap
            for _ in range(30):
                response, gap = after(work)
                if response is None or abs(gap - missing) <= 1e-9 * abs(missing):
                    break
                if abs(gap) <= 1e-13 * abs(trial.gap):
                    return Trial(trial.rate, response, 0.0, at_limit=True)
                before, missing, work = work, gap, work + gap * (work - before) / (missing - gap)
        raise Blocked(collapse=True)


def _flows(response: Response) -> Array:
    return np.sign(np.maximum(response.flow - 1e-13 * norm(response.flow), 0))
