"""The numbers that formulas stand for, in high precision."""

from collections.abc import Callable, Mapping
from copy import copy
from typing import Any

import mpmath
import sympy

from symplast.derivation.bracketing import Function, Real, first_zero, mp, narrow
from symplast.derivation.dependence import Dependence
from symplast.derivation.parts import Root, Stage
from symplast.derivation.result import Derivation
from symplast.errors import InputError
from symplast.model.quantities import Quantity, exact

# Of the 80 digits carried, a sum that loses 55 to cancellation is an exact zero.
CANCELLED = mp.mpf(10) ** -55
FUNCTIONS: dict[str, Callable[..., Real]] = {"Abs": abs, "Min": min, "Max": max}


class Values:
    """Call it with a formula to get its value at one choice of the parameters.

    A value that is not real is NaN. Abbreviations and roots are worked out when first needed.
    """

    def __init__(
        self, derivation: Derivation, sample: Mapping[Any, Quantity] | None = None
    ) -> None:
        self.dependence = Dependence(derivation.where)
        self.known: dict[str, Real] = {}
        own = {symbol.name: self(exact(number)) for symbol, number in derivation.sample.items()}
        self.known.update(own)
        other = {str(name): self(exact(number)) for name, number in (sample or {}).items()}
        self.known = own | other
        self.moved = {name for name, number in other.items() if number != own.get(name)}
        self.parent: Values | None = None
        self.variable = ""

    def at(self, variable: sympy.Symbol, number: Real) -> "Values":
        """The values where a running variable has this value."""
        values = copy(self)
        values.known, values.parent, values.variable = {variable.name: number}, self, variable.name
        values.moved = self.moved | {variable.name}
        return values

    def along(self, variable: sympy.Symbol, formula: sympy.Expr) -> Function:
        """The formula as a function of a running variable."""
        return lambda number: self.at(variable, number)(formula)

    def span(self, stage: Stage) -> tuple[Real, Real]:
        """The first and last value of a stage's variable; the last may be infinite."""
        return self(stage.start), stage.direction * mp.inf if stage.end is None else self(stage.end)

    def __call__(self, formula: sympy.Expr) -> Real:
        if formula.is_Symbol:
            return self._named(formula.name)
        if formula.is_Rational:
            return mp.mpf(formula.p) / formula.q
        if formula in (sympy.oo, -sympy.oo):
            return mp.inf if formula > 0 else -mp.inf
        if formula.is_Atom:
            number = formula.evalf(mp.dps)
            return mp.convert(number) if number.is_extended_real else mp.nan
        parts = [self(part) for part in formula.args]
        if any(mp.isnan(part) for part in parts):
            return mp.nan
        if formula.is_Add:
            return total(parts)
        if formula.is_Mul:
            return mp.fprod(parts)
        if formula.is_Pow:
            result = mp.inf if parts[0] == 0 and parts[1] < 0 else parts[0] ** parts[1]
        else:
            name = type(formula).__name__
            result = (FUNCTIONS.get(name) or getattr(mp, name))(*parts)
            # Such as log(1) and sin(pi), with an argument that is right to the last digit only.
            if mp.isfinite(result) and name != "exp" and abs(result) < CANCELLED * abs(parts[0]):
                return mp.zero
        return result if isinstance(result, mp.mpf) else mp.nan

    def _named(self, name: str) -> Real:
        if name not in self.known:
            entry = self.dependence.entries.get(name)
            if self.parent and self.variable not in self.dependence.reach.get(name, ()):
                return self.parent._named(name)
            if entry is None:
                raise InputError(f"{name} has no value: it is not a parameter or an abbreviation")
            self.known[name] = self._root(entry) if isinstance(entry, Root) else self(entry.formula)
        return self.known[name]

    def _root(self, root: Root) -> Real:
        equation = self.along(root.symbol, root.equation)
        start, stop = self(root.start), self(root.stop)
        if self.moved & self.dependence.reach[root.symbol.name]:
            return first_zero(equation, start, stop)
        given = self(root.value)
        step = mp.sign(stop - start) * abs(given) * mp.mpf(10) ** -30
        if equation(given - step) > 0 and not equation(given + step) > 0:
            return narrow(equation, given - step, given + step)
        return given


def total(terms: list[Real]) -> Real:
    """The sum, which is exactly zero where only rounding is left of it."""
    result = mp.fsum(terms)
    return mp.zero if abs(result) < CANCELLED * max(map(abs, terms)) else result


def value(
    derivation: Derivation, formula: Quantity, sample: Mapping[Any, Quantity] | None = None
) -> mpmath.mpf:
    """The value of a formula, to 40 digits, at the derivation's sample.

    `sample` overrides parameters, by name or by symbol, and may give a stage's variable a value.
    The conditions are not checked. A value that is not real is NaN.
    """
    if not isinstance(formula, sympy.Expr):
        formula = exact(formula)
    return mpmath.mpf(Values(derivation, sample)(formula)._mpf_, dps=40)
