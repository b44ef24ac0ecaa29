"""Load control: the increment of state for a unit advance of a leg."""

from dataclasses import dataclass

import numpy as np

from symplast.incremental.arrays import Array, Mask, norm
from symplast.incremental.least_flow import least_flow
from symplast.incremental.newton import Mechanism, equilibrate, noise
from symplast.incremental.return_mapping import Response, ReturnMapping
from symplast.incremental.surface import YieldSurface


class Blocked(Exception):
    """The leg cannot advance: at a collapse load, or else because its output cannot be driven."""

    def __init__(self, collapse: bool) -> None:
        self.collapse = collapse


@dataclass(frozen=True)
class Increment:
    """A change of state, which stays proportional to the step until the contact changes.

    `kept` are the conditions that do not unload. Changes of stress below `noise` are rounding.
    `softness` is the ratio of the displacement to an elastic one. On a `plateau` the structure
    moves as a mechanism.
    """

    change: Array
    kept: tuple[int, ...]
    noise: float
    softness: float
    plateau: bool


class LoadControl:
    """Moves the load factors at the given `rates`."""

    def __init__(self, surface: YieldSurface, rates: Array) -> None:
        self.surface, self.structure, self.rates = surface, surface.structure, rates
        self._sizes = np.linalg.norm(
            np.vstack([self.structure.loads, self.structure.imposed]), axis=0
        )
        # What flowed in the last increment is the first guess for the next.
        self.flowing: Mask = np.zeros(len(surface.strength), dtype=bool)

    def increment(self, planes: ReturnMapping) -> Increment:
        try:
            return self._describe(planes, self.rates, self._respond(planes, self.rates))
        except Mechanism:
            raise Blocked(collapse=True) from None

    def restoration(self, planes: ReturnMapping, residual: Array, excess: Array) -> Array:
        """The change that removes a small error of equilibrium and yield without advancing."""
        response = planes.correction(self.flowing[planes.conditions], residual, excess)
        return self._change(planes, 0 * self.rates, response)

    def _respond(self, planes: ReturnMapping, rates: Array) -> Response:
        load, imposed = self.structure.loads @ rates, self.structure.imposed @ rates
        scale, guess = self._scale(rates), self.flowing[planes.conditions]
        response, flowing = equilibrate(planes, load, imposed, scale, guess)
        self.flowing[:] = False
        self.flowing[planes.conditions] = flowing
        if not flowing.any():
            return response
        return least_flow(planes, response, noise(scale, response)) or response

    def _scale(self, rates: Array) -> float:
        return float(self._sizes @ abs(rates))

    def _change(self, planes: ReturnMapping, rates: Array, response: Response) -> Array:
        flow = np.zeros(len(self.flowing))
        flow[planes.conditions] = response.flow / planes.size
        return np.concatenate([rates, response.displacement, response.stress, flow])

    def _describe(
        self, planes: ReturnMapping, rates: Array, response: Response, plateau: bool = False
    ) -> Increment:
        scale = self._scale(rates)
        rounding = noise(scale, response)
        kept = planes.conditions[(planes.excess(response) >= -rounding) | (response.flow > 0)]
        softness = norm(response.displacement) / scale if scale else 0.0
        change = self._change(planes, rates, response)
        return Increment(change, tuple(kept.tolist()), rounding, softness, plateau)
