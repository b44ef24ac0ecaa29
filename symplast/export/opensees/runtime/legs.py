"""The legs of a history, step by step."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from symplast.export.opensees.runtime.analysis import Analysis, Control, Failure
from symplast.export.opensees.runtime.driving import Drive

# A step that fails is split into this many, and so on down to this depth.
PARTS, DEPTH = 8, 6


@dataclass
class Leg:
    """Load variables move to their targets in proportion. With `by`, one target is an output.

    "rise" and "fall" go on until the first such quantity has the value `until`. A leg that goes
    `to_collapse` takes only the length of its steps from that value, and finds its own end.
    """

    targets: dict[str, Any]
    by: str | None = None
    until: float | None = None
    to_collapse: bool = False


class Course:
    """A leg as it is followed. Its progress `t` runs from 0 to 1, or on to collapse."""

    def __init__(self, analysis: Analysis, leg: Leg) -> None:
        self.analysis, self.leg = analysis, leg
        self.starts = {name: analysis.value(name) for name in leg.targets}
        self.step: Callable[[dict[str, float]], bool] = analysis.step
        sizes = {name: analysis.typical(name) for name in analysis.model.variables}
        if leg.by:
            drive = Drive(analysis, next(n for n in leg.targets if n not in sizes), leg.by)
            self.step, sizes[drive.output] = drive.step, drive.size
        endless = [name for name, target in leg.targets.items() if isinstance(target, str)]
        distance = 0.0
        if endless and leg.until is None:
            distance = 3 * sizes[endless[0]]
        elif endless and leg.until is not None:
            distance = abs(leg.until - self.starts[endless[0]])
        self.ends = dict(leg.targets)
        for name in endless:
            self.ends[name] = self.starts[name] + (distance if self.ends[name] == "rise" else -distance)
        self.t, self.pace, self.collapsed = 0.0, 1.0, False
        self.motions = self.before = analysis.structure.motions()

    def states(self, steps: int) -> Iterator[None]:
        """Stop at each regular step, and at collapse."""
        for k in range(1, (100 if self.leg.to_collapse else 1) * steps + 1):
            self.advance(k / steps, DEPTH)
            yield
            if self.collapsed:
                return
        if self.leg.to_collapse:
            raise Failure("the structure does not collapse")

    def advance(self, t: float, depth: int) -> None:
        start = self.t
        if self.collapsed or self.attempt(t, depth):
            return
        if not depth:
            self.collapsed = self.leg.to_collapse and self.is_at_limit()
            if not self.collapsed:
                raise Failure("no algorithm converges, even in the smallest step")
            return
        for k in range(1, PARTS + 1):
            self.advance(start + (t - start) * k / PARTS, depth - 1)

    def attempt(self, t: float, depth: int) -> bool:
        """Try one step. Its pace is the largest motion, in typical sizes, for the whole leg."""
        if not self.step({n: x * (1 - t) + self.ends[n] * t for n, x in self.starts.items()}):
            return False
        motions = self.analysis.structure.motions()
        pace = math.dist(motions, self.motions) / math.sqrt(len(motions)) / (t - self.t)
        # Past the collapse load, the tiny hardening gives an equilibrium far down the plateau.
        if self.leg.to_collapse and pace > (30 * max(self.pace, 1) if depth else 1e4):
            self.analysis.take_back()
            self.collapsed = not depth
            return self.collapsed
        self.t, self.pace, self.before, self.motions = t, pace, self.motions, motions
        return True

    def is_at_limit(self) -> bool:
        """Whether the load fails to rise when a joint is pushed on, which tells collapse from a
        failure of the iteration.
        """
        analysis, structure = self.analysis, self.analysis.structure
        by = next(iter(self.ends))
        load, span = analysis.value(by), self.ends[by] - self.starts[by]
        for node in analysis.model.nodes:
            for kind in ("ux", "uy", "rz"):
                if kind in analysis.model.supports.get(node, []):
                    continue
                if analysis.step({}, Control(by, kind, node, 1e-2 * structure.read(kind, node))):
                    gain = (analysis.value(by) - load) / span
                    analysis.take_back()
                    if gain < 1e-6:
                        return True
        return False
