"""The numbers that a model's formulas take at its sample."""

import math

import numpy as np
import sympy

from symplast.errors import InputError
from symplast.incremental.arrays import Array
from symplast.model import Model


class Sample:
    """Evaluates formulas. Load factors are ordered: the dead load's, then the load variables."""

    def __init__(self, model: Model) -> None:
        self.values = dict(model.sample)
        self.variables = model.load_variables
        self.factors = {str(symbol): 1 + i for i, symbol in enumerate(self.variables)}
        self.has_dead_load = False
        self._numbers: dict[sympy.Expr, float] = {}

    def number(self, formula: sympy.Expr) -> float:
        """The value of a formula in the parameters."""
        if formula not in self._numbers:
            value = sympy.S(formula.xreplace(self.values))
            try:
                number = float(value if value.is_Rational else value.evalf(30))
            except TypeError:
                number = math.nan
            if not math.isfinite(number):
                raise InputError(f"{formula} has no finite floating-point value at the sample")
            self._numbers[formula] = number
        return self._numbers[formula]

    def load(self, formula: sympy.Expr) -> Array:
        """The coefficient of each load factor in a load. Notes whether any of it is dead load."""
        coefficients = np.zeros(1 + len(self.variables))
        unloaded = dict.fromkeys(self.variables, sympy.S.Zero)
        dead = formula.xreplace(unloaded)
        self.has_dead_load |= dead != 0
        coefficients[0] = self.number(dead)
        for variable in formula.free_symbols.intersection(self.variables):
            slope = formula.xreplace({**unloaded, variable: sympy.S.One}) - dead
            coefficients[self.factors[str(variable)]] = self.number(slope)
        return coefficients
