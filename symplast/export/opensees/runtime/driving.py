"""A leg in which an output is prescribed, and a load variable follows."""

from typing import Any

from symplast.export.opensees.runtime.analysis import Analysis, Control
from symplast.export.opensees.runtime.legs import Leg


class Driven(Leg):
    """One target is an output, and the load variable `by` takes the value that this needs.

    OpenSees controls one displacement, or else the load, and the secant method finds how far to
    move it. An output that is a multiple of one displacement is hit at the first try.
    """

    def __init__(self, targets: dict[str, Any], by: str, until: float | None = None) -> None:
        super().__init__(targets, until)
        self.by = by

    def begin(self, analysis: Analysis) -> None:
        self.analysis, model = analysis, analysis.model
        self.output = next(name for name in self.targets if name not in model.variables)
        terms, load = self.terms(), analysis.typical(self.by)
        sizes = [abs(x) * analysis.structure.typical(term[0]) for term, x in terms.items()]
        self.typical = sum(sizes) or load
        # The slope of the output against each thing that may be controlled; None is the load.
        self.slopes: dict[tuple[str, ...] | None, float] = {}
        moves = ("ux", "uy", "rz")
        if not any(x and kind in moves for (kind, _), x in analysis.loads({self.by: 1}).items()):
            for (kind, place, *_), factor in terms.items():
                if kind in moves and kind not in model.supports.get(place, []):
                    self.slopes[kind, place] = factor
        self.slopes[None] = self.typical / load
        super().begin(analysis)

    def size(self, name: str) -> float:
        return self.typical if name == self.output else super().size(name)

    def terms(self) -> dict[tuple[str, ...], float]:
        """The factor on each response in the output, which is linear in them."""
        model, named = self.analysis.model, []
        formula, zeros = model.outputs[self.output], [0.0] * len(model.variables)

        def nothing(*term: str) -> float:
            named.append(term)
            return 0.0

        offset = formula(nothing, *zeros)
        factors = {
            term: formula(lambda *asked, term=term: float(asked == term), *zeros) - offset
            for term in named
        }
        return {term: factor for term, factor in factors.items() if factor}

    def attempt(self, t: float, depth: int) -> bool:
        others = self.at(t)
        goal = others.pop(self.output)
        return any(self.search(term, goal, others) for term in self.slopes)

    def search(self, term: tuple[str, ...] | None, goal: float, others: dict[str, float]) -> bool:
        analysis, slope = self.analysis, self.slopes[term]
        start = analysis.value(self.output)
        tried = [] if others else [(0.0, start)]
        x = (goal - start) / slope
        for _ in range(20):
            if term is None:
                converged = analysis.step(others | {self.by: analysis.value(self.by) + x})
            else:
                converged = analysis.step(others, Control(self.by, term[0], term[1], x))
            if not converged:
                return False
            found = analysis.value(self.output)
            if tried and x != tried[-1][0]:
                slope = (found - tried[-1][1]) / (x - tried[-1][0])
            if abs(found - goal) <= 1e-9 * max(self.typical, abs(goal)):
                self.slopes[term] = slope or self.slopes[term]
                return True
            analysis.take_back()
            if not slope:
                return False
            tried.append((x, found))
            x += (goal - found) / slope
        return False
