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

    def number(self, formula: sympy.Expr, where: str) -> float:
        """The value of a formula in the parameters. `where` names its place for a message."""
        if formula not in self._numbers:
            value = sympy.S(formula.xreplace(self.values))
            if value.free_symbols:
                names = ", ".join(sorted(map(str, value.free_symbols)))
                raise InputError(f"{where}: [parameters] has no value for {names}")
            try:
                number = float(value if value.is_Rational else value.evalf(20, chop=1e-60))
            except TypeError:
                number = math.nan
            if not math.isfinite(number):
                raise InputError(f"{where}: {formula} is not a real number at the sample")
            self._numbers[formula] = number
        return self._numbers[formula]

    def positive(self, formula: sympy.Expr, where: str) -> float:
        """The value of a formula that must be positive."""
        if (number := self.number(formula, where)) <= 0:
            raise InputError(f"{where} must be positive, but is {number:g} at the sample")
        return number

    def load(self, formula: sympy.Expr) -> Array:
        """The coefficient of each load factor in a load. Notes whether any of it is dead load."""
        coefficients = np.zeros(1 + len(self.variables))
        if formula == 0:
            return coefficients
        dead = sympy.S(formula.xreplace(dict.fromkeys(self.variables, sympy.S.Zero)))
        for variable in formula.free_symbols.intersection(self.variables):
            slope = formula.diff(variable).expand()
            if slope.has(*self.variables):
                raise InputError(f"[[loads]]: {formula} is not linear in {variable}")
            coefficients[self.factors[str(variable)]] = self.number(slope, "[[loads]]")
        coefficients[0] = self.number(dead, "[[loads]]")
        self.has_dead_load |= dead != 0
        return coefficients
