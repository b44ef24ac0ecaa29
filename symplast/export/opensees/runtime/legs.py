"""The legs of the history, step by step."""

import math
from collections.abc import Iterator
from typing import Any

from symplast.export.opensees.runtime.analysis import Analysis, Failure
from symplast.export.opensees.runtime.settings import DEPTH, PARTS, RUNAWAY


class Leg:
    """Load variables move to their targets, in proportion. The progress `t` runs from 0 to 1.

    "rise" and "fall" go on until the first such quantity has the value `until`; without that,
    three times as far as it typically takes to yield.
    """

    def __init__(self, targets: dict[str, Any], until: float | None = None) -> None:
        self.targets, self.until = targets, until

    def follow(self, analysis: Analysis, steps: int) -> Iterator[None]:
        """Stop after each regular step."""
        self.begin(analysis)
        for k in range(1, steps + 1):
            self.advance(k / steps, DEPTH)
            yield

    def begin(self, analysis: Analysis) -> None:
        self.analysis, self.t = analysis, 0.0
        self.starts = {name: analysis.value(name) for name in self.targets}
        self.ends = dict(self.targets)
        endless = [name for name, target in self.targets.items() if isinstance(target, str)]
        for name in endless:
            first, direction = endless[0], {"rise": 1, "fall": -1}[self.targets[name]]
            way = 3 * self.size(first) if self.until is None else self.until - self.starts[first]
            self.ends[name] = self.starts[name] + direction * abs(way)

    def size(self, name: str) -> float:
        return self.analysis.typical(name)

    def advance(self, t: float, depth: int) -> None:
        """Go on to `t`, in smaller steps if one will not do."""
        start = self.t
        if self.attempt(t, depth):
            self.t = t
        elif depth:
            for k in range(1, PARTS + 1):
                self.advance(start + (t - start) * k / PARTS, depth - 1)
        else:
            raise Failure("no algorithm converges, even in the smallest step")

    def at(self, t: float) -> dict[str, float]:
        return {name: start * (1 - t) + self.ends[name] * t for name, start in self.starts.items()}

    def attempt(self, t: float, depth: int) -> bool:
        structure = self.analysis.structure
        before = structure.motions()
        if not self.analysis.step(self.at(t)):
            return False
        # Past the collapse load, the tiny hardening gives an equilibrium far down the plateau.
        if structure.yields and distance(before, structure.motions()) > RUNAWAY:
            self.analysis.take_back()
            raise Failure("the structure collapses in the next step")
        return True


def distance(first: list[float], second: list[float]) -> float:
    """The root mean square of the differences."""
    return math.dist(first, second) / math.sqrt(len(first))
