"""The numbers that formulas stand for, in high precision."""

from collections.abc import Mapping
from copy import copy
from functools import lru_cache
from typing import Any

import flint
import mpmath
import sympy

from symplast.derivation.arithmetic import CANCELLED, calculate, to_ball, to_real, total
from symplast.derivation.bracketing import Function, Real, mp
from symplast.derivation.dependence import Dependence, names_in
from symplast.derivation.parts import Stage
from symplast.derivation.result import Derivation
from symplast.derivation.solver import Known, Solver
from symplast.errors import InputError
from symplast.model.quantities import Quantity, exact

__all__ = ["Values", "total", "value"]

_dependence = lru_cache(maxsize=8)(Dependence)


class Values:
    """Call it with a formula to get its value at one choice of the parameters.

    A value that is not real is NaN. Abbreviations and roots are worked out when first needed.
    `known` holds the names that have values so far.
    """

    def __init__(
        self, derivation: Derivation, sample: Mapping[Any, Quantity] | None = None
    ) -> None:
        self.dependence = _dependence(tuple(derivation.where))
        self.solver = Solver(self.dependence)
        self.known: Known = {}
        self.moved: set[str] = set()
        self.parent: Values | None = None
        self.variable = ""
        own = {symbol.name: self(exact(number)) for symbol, number in derivation.sample.items()}
        self.known = {name: to_ball(number) for name, number in own.items()}
        other = {str(name): self(exact(number)) for name, number in (sample or {}).items()}
        self.known = {name: to_ball(number) for name, number in (own | other).items()}
        self.moved = {name for name, number in other.items() if number != own.get(name)}

    def at(self, variable: sympy.Symbol, number: Real) -> "Values":
        """The values where a running variable has this value."""
        values = copy(self)
        values.known = {variable.name: to_ball(number)}
        values.parent, values.variable = self, variable.name
        values.moved = self.moved | {variable.name}
        return values

    def along(self, variable: sympy.Symbol, formula: sympy.Expr) -> Function:
        """The formula as a function of a running variable."""
        return lambda number: self.at(variable, number)(formula)

    def span(self, stage: Stage) -> tuple[Real, Real]:
        """The first and last value of a stage's variable; the last may be infinite."""
        return self(stage.start), stage.direction * mp.inf if stage.end is None else self(stage.end)

    def __call__(self, formula: sympy.Expr) -> Real:
        with flint.ctx.workprec(mp.prec):
            self._learn(names_in(formula))
            return to_real(calculate(formula, self.known, CANCELLED))

    def _learn(self, names: set[str]) -> None:
        """Make the names known. Those that do not change with this variable are the parent's."""
        dependence, known = self.dependence, self.known

        def inherited(name: str) -> bool:
            return bool(self.parent) and not dependence.varies(name, [self.variable])

        order = dependence.ordered(names, lambda name: name in known or inherited(name))
        wanted = names.union(*(dependence.inputs[name] for name in order)).difference(order)
        if missing := {name for name in wanted if name not in known}:
            if self.parent is None:
                name = min(missing)
                raise InputError(f"{name} has no value: it is not a parameter or an abbreviation")
            self.parent._learn(missing)
            known.update({name: self.parent.known[name] for name in missing})
        for name in order:
            self.solver.settle(name, known, not dependence.varies(name, self.moved))


def value(
    derivation: Derivation, formula: Quantity, sample: Mapping[Any, Quantity] | None = None
) -> mpmath.mpf:
    """The value of a formula at the derivation's sample, to 40 digits; 20 if it needs an integral.

    `sample` overrides parameters, by name or by symbol, and may give a stage's variable or a
    zone's coordinate a value. The conditions are not checked. A value that is not real is NaN.
    """
    if not isinstance(formula, sympy.Expr):
        formula = exact(formula)
    return mpmath.mpf(Values(derivation, sample)(formula)._mpf_, dps=40)
