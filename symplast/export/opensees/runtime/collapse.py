"""A leg that finds the collapse load."""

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
        analysis, by = self.analysis, next(iter(self.ends))
        load, gains = analysis.value(by), []
        for node in analysis.model.nodes:
            for kind in ("ux", "uy", "rz"):
                push = Control(by, kind, node, analysis.structure.read(kind, node) / 100)
                is_free = kind not in analysis.model.supports.get(node, [])
                if is_free and push.increment and analysis.step({}, push):
                    gains.append((analysis.value(by) - load) / (self.ends[by] - self.starts[by]))
                    analysis.take_back()
        return bool(gains) and max(gains) < 1e-6
