"""Steps in which an output is prescribed, and a load variable follows."""

from symplast.export.opensees.runtime.analysis import Analysis, Control


class Drive:
    """OpenSees controls one displacement, or the load. The secant method finds how far to move it.

    An output that is a multiple of one displacement is hit at the first try.
    """

    def __init__(self, analysis: Analysis, output: str, by: str) -> None:
        self.analysis, self.output, self.by = analysis, output, by
        structure, terms = analysis.structure, self.terms()
        self.size = sum(abs(factor) * structure.typical(term[0]) for term, factor in terms.items())
        # The slope of the output against each thing that may be controlled; None is the load.
        self.slopes: dict[tuple[str, ...] | None, float] = {}
        loads = analysis.loads({by: 1.0}).items()
        if not any(value and kind in ("ux", "uy", "rz") for (kind, _), value in loads):
            for (kind, place, *_), factor in terms.items():
                if kind in ("ux", "uy", "rz") and kind not in analysis.model.supports.get(place, []):
                    self.slopes[kind, place] = factor
        self.size = self.size or analysis.typical(by)
        self.slopes[None] = self.size / analysis.typical(by)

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

    def step(self, changes: dict[str, float]) -> bool:
        """Go to a value of the output, and to the other load variables that `changes` names."""
        others = {name: value for name, value in changes.items() if name != self.output}
        return any(self.search(term, changes[self.output], others) for term in self.slopes)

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
            if abs(found - goal) <= 1e-9 * max(self.size, abs(goal)):
                self.slopes[term] = slope or self.slopes[term]
                return True
            analysis.take_back()
            if not slope:
                return False
            tried.append((x, found))
            x += (goal - found) / slope
        return False
