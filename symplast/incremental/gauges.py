"""Load variables and outputs, read from the states of either solver."""

import numpy as np
import sympy

from symplast.incremental.arrays import Array
from symplast.incremental.assembly import Assembly
from symplast.model import Response


class Gauges:
    """Every response is a gauge: a row that multiplies the state, which starts with the factors.

    `displacements`, `forces` and `reactions` hold the gauges in the assembly's order.
    """

    def __init__(
        self, assembly: Assembly, displacements: Array, forces: Array, reactions: Array
    ) -> None:
        self.assembly, self.size = assembly, forces.shape[1]
        self.displacements, self.forces, self.reactions = displacements, forces, reactions
        sample = self.assembly.sample
        terms = {variable: sympy.Dummy(real=True) for variable in sample.variables}
        unit = np.eye(self.size)
        self._gauges = {term: unit[sample.factors[str(v)]] for v, term in terms.items()}
        self.outputs: dict[str, sympy.Expr] = {}
        for name, formula in self.assembly.model.outputs.items():
            for response in sorted(formula.atoms(Response).difference(terms), key=str):
                terms[response] = sympy.Dummy(real=True)
                self._gauges[terms[response]] = self._response(response)
            self.outputs[name] = sympy.S(formula.xreplace({**sample.values, **terms}))

    def affine(self, name: str) -> tuple[Array, float] | None:
        """An output as `gauge @ state + offset`, or None if it is not of that form."""
        formula, number = self.outputs[name], self.assembly.sample.number
        gauge = np.zeros(self.size)
        for term, row in self._gauges.items():
            slope = formula.diff(term).expand()
            if slope.free_symbols:
                return None
            gauge += number(slope) * row
        offset = formula.xreplace(dict.fromkeys(self._gauges, sympy.S.Zero))
        return gauge, number(offset)

    def _response(self, response: Response) -> Array:
        assembly = self.assembly
        kind, place = response.kind, response.place
        if (kind, *place) in assembly.rows:
            return self.forces[assembly.rows[kind, *place]]
        if (kind, *place) in assembly.dofs:
            return self.displacements[assembly.dofs[kind, *place]]
        if kind in ("Rx", "Ry"):
            return self.reactions[assembly.dofs[f"u{kind[1]}", *place]]
        # All that is left is the moment at a released end.
        return np.zeros(self.size)

    def quantities(self, states: Array) -> dict[str, Array]:
        """Each load variable and output, from one state in each column."""
        table = {name: states[i] for name, i in self.assembly.sample.factors.items()}
        # Exact sample values can be integers too long for NumPy's functions.
        formulas = [formula.evalf(20) for formula in self.outputs.values()]
        evaluate = sympy.lambdify(list(self._gauges), formulas, [np], docstring_limit=0)
        # A ratio of responses has no value at the unloaded state, and is NaN there.
        with np.errstate(all="ignore"):
            values = evaluate(*(gauge @ states for gauge in self._gauges.values()))
        for name, value in zip(self.outputs, values, strict=True):
            table[name] = value + np.zeros(states.shape[1])
        return table
