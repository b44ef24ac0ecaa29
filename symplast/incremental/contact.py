"""Which yield conditions a state touches, and how far it can go before that changes."""

import math
from collections.abc import Collection

import numpy as np

from symplast.incremental.arrays import Array
from symplast.incremental.surface import YieldSurface

# A section this close to its strength, relatively, is at yield. It is far above rounding, so that
# sections which yield together in theory do so here.
TOUCH = 1e-11
# Under a free moment below this fraction of Mp the peak has no place that rounding leaves alone,
# and the beam yields at its ends, as if it had no load.
FLAT = 1e-9


class Contact:
    """The conditions that hold with equality at `state`. `level` is the largest stress so far."""

    def __init__(self, surface: YieldSurface, state: Array, level: float) -> None:
        self.surface = surface
        self.stress = state[surface.structure.stress]
        self.reserve = surface.strength - surface.demand(state)
        self.tolerance = TOUCH * np.maximum(surface.strength, surface.size * level / 10)
        shortfall = np.where(surface.flat, self.reserve / (self.tolerance + 1e-100), np.inf)
        # A curved step stops anywhere within the tolerance, whose edge must not part two sections
        # that reach yield together.
        edge = max(1.0, 30 * shortfall[shortfall <= 1].max(initial=0))
        touching = set(np.flatnonzero(shortfall <= edge).tolist())
        for i, span in surface.spans.items():
            slopes = span.slopes(self.stress)
            if min(slopes) > self.tolerance[i] and not self._is_flat(i, slopes):
                peak = span.normal(self.stress) @ self.stress
                if surface.strength[i] - peak <= self.tolerance[i]:
                    touching = (touching - span.covered) | {i}
        self.conditions = tuple(sorted(touching))

    def after_departures(
        self, kept: Collection[int], change: Array, noise: float
    ) -> tuple[int, ...]:
        """Replace each hinge at an end by one inside the beam, if the peak now moves in."""
        conditions, stress_change = set(kept), change[self.surface.structure.stress]
        for i, span in self.surface.spans.items():
            slopes, rates = span.slopes(self.stress), span.slopes(stress_change)
            for side, end in enumerate(span.ends):
                at_peak = abs(slopes[side]) <= self.tolerance[i] and not self._is_flat(i, slopes)
                if end in kept and at_peak and rates[side] > noise * self.surface.size[i]:
                    conditions = (conditions - span.covered) | {i}
        return tuple(sorted(conditions))

    def travels(self, kept: Collection[int], change: Array, noise: float) -> bool:
        """Whether a change of state moves a hinge along its beam."""
        for i, span in self.surface.spans.items():
            if i in kept:
                xi = span.position(self.stress)
                first, second = span.slopes(change[self.surface.structure.stress])
                if abs((1 - xi) * first - xi * second) > noise * self.surface.size[i]:
                    return True
        return False

    def clearance(
        self, kept: Collection[int], change: Array, noise: float, slack: float = 0.0
    ) -> float:
        """The multiple of `change` at which a further section yields or a peak passes an end.

        `kept` are the conditions that stay at yield. Changes of stress below `noise` are rounding.
        Each limit may be passed by `slack` times its tolerance.
        """
        surface, stress_change = self.surface, change[self.surface.structure.stress]
        approach = surface.demand(change)
        watched = surface.flat & (approach > noise * surface.size)
        watched[list(kept)] = False
        room = slack * self.tolerance
        least = self.tolerance / 4
        distances = [math.inf]
        for i, span in surface.spans.items():
            slopes, rates = span.slopes(self.stress), span.slopes(stress_change)
            if i in kept:
                watched[list(span.covered)] = False
                if sum(rates) < 0:
                    distances.append(
                        (sum(slopes) - 4 * FLAT * surface.strength[i] + room[i]) / -sum(rates)
                    )
            else:
                distances.append(self._peak_clearance(i, stress_change, noise, room[i]))
            for end, slope, rate in zip(span.ends, slopes, rates, strict=True):
                arriving = i in kept and rate < -noise * surface.size[i]
                leaving = end in kept and rate > noise * surface.size[i]
                if arriving or (leaving and slope <= self.tolerance[i]):
                    gap = max(slope if arriving else -slope, least[i])
                    distances.append((gap + room[i]) / abs(rate))
        gaps = np.maximum(self.reserve, least) + room
        return float((gaps[watched] / approach[watched]).min(initial=min(distances)))

    def _is_flat(self, i: int, slopes: tuple[float, float]) -> bool:
        return bool(sum(slopes) / 8 <= FLAT * self.surface.strength[i])

    def _peak_clearance(self, i: int, change: Array, noise: float, room: float) -> float:
        """Where the peak, mean + m + (M_2 - M_1)^2 / (16 m), rises through Mp inside the beam."""
        span, strength = self.surface.spans[i], self.surface.strength[i] + room
        M_1, M_2, m = (span.moments @ self.stress).tolist()
        dM_1, dM_2, dm = (span.moments @ change).tolist()
        if max(abs(dM_1), abs(dM_2), abs(dm)) <= noise * self.surface.size[i]:
            return math.inf
        if m <= 1.5 * FLAT * strength and min(M_1, M_2) > (1 - 20 * FLAT) * strength:
            # The whole beam is at Mp, and its peak appears as soon as it has a load.
            return (2 * FLAT * strength + room - m) / dm if dm > 0 else math.inf
        excess, rise = (M_1 + M_2) / 2 + m - strength, (dM_1 + dM_2) / 2 + dm
        tilt, turn = M_2 - M_1, dM_2 - dM_1
        a = 16 * dm * rise + turn**2
        b = 16 * (m * rise + dm * excess) + 2 * tilt * turn
        c = 16 * m * excess + tilt**2
        if b * b < 4 * a * c or (b <= 0 and a <= 0):
            return math.inf
        root = math.sqrt(b * b - 4 * a * c)
        t = -2 * c / (b + root) if b > 0 else (root - b) / (2 * a)
        inside = 4 * (m + t * dm) - abs(tilt + t * turn) > self.tolerance[i]
        return t if t > 0 and inside else math.inf
