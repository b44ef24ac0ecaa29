"""The sample values of the parameters, and what they say about a quantity of the model."""

from collections.abc import Collection, Mapping
from typing import Any

import sympy

from symplast.algebra.parsing import parse_formula
from symplast.errors import InputError
from symplast.model.messages import located, require_identifier, require_known, suggestion
from symplast.model.quantities import Quantity, exact
from symplast.model.responses import Response

_LARGEST = sympy.Float("1e300")


def changed_sample(
    sample: Mapping[sympy.Symbol, sympy.Expr], values: Mapping[Any, Quantity]
) -> dict[sympy.Symbol, sympy.Expr]:
    """The sample with other values for some parameters, given by name or by symbol."""
    parameters, changed = {str(symbol): symbol for symbol in sample}, dict(sample)
    for name, value in values.items():
        with located(f"[parameters] {name}"):
            require_known(str(name), parameters, "parameter")
            changed[parameters[str(name)]] = exact(value)
    return changed


def formula_in(parameters: Collection[sympy.Symbol], text: str) -> sympy.Expr:
    """Parse the text of a formula, with these symbols for their names."""
    own = {sympy.Symbol(symbol.name): symbol for symbol in parameters}
    return parse_formula(text, [symbol.name for symbol in parameters]).xreplace(own)


class Sample:
    """Checks the sample values, and then other quantities at those values."""

    def __init__(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> None:
        self.values = values
        self.names = {str(symbol) for symbol in values}
        self._known: dict[sympy.Expr, sympy.Expr] = {}
        for symbol, value in values.items():
            with located(f"[parameters] {symbol}"):
                self._check_parameter(symbol, value)

    def _check_parameter(self, symbol: sympy.Symbol, value: sympy.Expr) -> None:
        if not isinstance(symbol, sympy.Symbol):
            raise InputError(f"a parameter is a SymPy Symbol, not {symbol!r}")
        require_identifier(symbol.name)
        if value.free_symbols or value.has(Response):
            raise InputError(f"a sample is a number or a constant such as pi/6, not {value}")
        number = self.value(value)
        for sign in ("positive", "negative", "zero"):
            if getattr(symbol, f"is_{sign}") not in (None, getattr(number, f"is_{sign}")):
                raise InputError(f"the sample {value} contradicts the symbol's assumptions")

    def value(self, quantity: sympy.Expr) -> sympy.Expr:
        """Return the real number that a formula in the parameters has at the sample."""
        if quantity not in self._known:
            self.require_parameters(quantity)
            if responses := quantity.atoms(Response):
                raise InputError(f"{min(responses, key=str)} belongs in [outputs]")
            self._known[quantity] = self._real_number(quantity)
        return self._known[quantity]

    def require_parameters(self, quantity: sympy.Expr, others: Collection[str] = ()) -> None:
        """Refuse a name that is neither a parameter nor one of the `others`."""
        known = {*self.names, *others}
        if unknown := {str(symbol) for symbol in quantity.free_symbols} - known:
            name = min(unknown)
            raise InputError(f"{name} has no sample in [parameters]{suggestion(name, known)}")

    def require_positive(self, quantity: sympy.Expr, *, or_zero: bool = False) -> None:
        if quantity is None:
            raise InputError("is missing")
        number = self.value(quantity)
        if number.is_negative or (number.is_zero and not or_zero):
            wanted = "must not be negative" if or_zero else "must be positive"
            raise InputError(f"{wanted}, but {self.describe(quantity)} at the sample")

    def shown(self, quantity: sympy.Expr) -> str:
        """The value at the sample, for a message."""
        return f"{float(self.value(quantity)):g}"

    def describe(self, quantity: sympy.Expr) -> str:
        """Such as "2*b is 40", or "it is 40" for a number."""
        return f"{'it' if quantity.is_Number else quantity} is {self.shown(quantity)}"

    def require_real_coefficients(self, quantity: sympy.Expr) -> None:
        """Check each part of a formula that holds parameters alone."""
        if quantity.free_symbols <= set(self.values) and not quantity.has(Response):
            self.value(quantity)
            return
        for part in quantity.args:
            if isinstance(part, sympy.Expr):
                self.require_real_coefficients(part)

    def _real_number(self, quantity: sympy.Expr) -> sympy.Expr:
        # Rounding error shrinks with the precision where the value is zero, as in sin(pi), and
        # grows with it at a pole, as in tan(pi/2).
        rough, fine = (self._approximate(quantity, digits) for digits in (40, 80))
        if rough.is_finite and fine.is_finite:
            settled = abs(fine - rough) <= 1e-10 * abs(fine)
            if settled and fine.is_Number:
                return fine
            if not settled and (rough.is_zero or abs(fine) < abs(rough)):
                return sympy.S.Zero
        raise InputError(f"{quantity} is not a finite real number at the sample")

    def _approximate(self, quantity: sympy.Expr, digits: int) -> sympy.Expr:
        """Evaluate in floats from the leaves up: exact arithmetic on 9**9**n would not end."""
        if quantity in self.values:
            return self._approximate(self.values[quantity], digits)
        if quantity.args and all(isinstance(part, sympy.Expr) for part in quantity.args):
            parts = [self._approximate(part, digits) for part in quantity.args]
            if quantity.is_Pow and quantity.exp.is_Integer:
                parts[1] = quantity.exp
            quantity = sympy.nan if sympy.nan in parts else quantity.func(*parts)
        number = quantity.xreplace(self.values).evalf(digits)
        return number if number.is_finite and abs(number) < _LARGEST else sympy.nan
