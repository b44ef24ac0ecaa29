"""A leg that finds the collapse load."""

import itertools
from collections.abc import Iterator

from symplast.export.opensees.runtime.analysis import Analysis, Control, Failure
from symplast.export.opensees.runtime.legs import Leg, distance
from symplast.export.opensees.runtime.settings import DEPTH, RUNAWAY


class Collapse(Exception):
    """Even the smallest step leads past the collapse load."""


class ToCollapse(Leg):
    """The loads "rise" or "fall" to collapse. `until` sets only the length of the steps."""

    def follow(self, analysis: Analysis, steps: int) -> Iterator[None]:
        self.begin(analysis)
        self.pace = 1.0
        for k in range(1, 100 * steps + 1):
            try:
                self.advance(k / steps, DEPTH)
            except Collapse:
                yield
                return
            yield
        raise Failure("the structure does not collapse")

    def attempt(self, t: float, depth: int) -> bool:
        """A step is split where the `pace`, the motion for a unit of progress, jumps."""
        before = self.analysis.structure.motions()
        if not self.analysis.step(self.at(t)):
            if not depth and self.is_at_limit():
                raise Collapse
            return False
        pace = distance(before, self.analysis.structure.motions()) / (t - self.t)
        if pace > (min(30 * self.pace, RUNAWAY) if depth else RUNAWAY):
            self.analysis.take_back()
            if not depth:
                raise Collapse
            return False
        self.pace = max(pace, 1.0)
        return True

    def is_at_limit(self) -> bool:
        """Whether no push on a joint raises the load. That tells collapse from a failed solver."""
        analysis, structure, by = self.analysis, self.analysis.structure, next(iter(self.ends))
        load, motions, span = (
            analysis.value(by),
            structure.motions(),
            self.ends[by] - self.starts[by],
        )
        for share in (1e-2, 1e-4):
            gains = []
            for node, kind in itertools.product(analysis.model.nodes, ("ux", "uy", "rz")):
                push = Control(by, kind, node, share * structure.read(kind, node))
                is_free = kind not in analysis.model.supports.get(node, [])
                if is_free and push.increment and analysis.step({}, push):
                    # A joint outside the mechanism moves only if that runs far down the plateau.
                    if distance(motions, structure.motions()) < 10:
                        gains.append((analysis.value(by) - load) / span)
                    analysis.take_back()
            if gains:
                return max(gains) < share / 1000
        return False
