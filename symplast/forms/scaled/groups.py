"""The dimensionless groups that take the place of the parameters."""

from collections.abc import Mapping

import sympy

from symplast.algebra.compact import factors, symbols_in
from symplast.derivation import Derivation
from symplast.derivation.bracketing import mp
from symplast.derivation.values import Values
from symplast.forms.scaled.scaling import Powers
from symplast.forms.tidying import Tidier, is_monomial, linear_parts, neat


class Groups:
    """A change of parameters, made one group at a time.

    Scaling sets each of the `references` to 1, or -1 if its sample is negative. Each group then
    replaces one of the parameters that are `left`. `reduced` holds what has become of each.
    """

    def __init__(self, derivation: Derivation, units: Mapping[str, Powers]) -> None:
        self.values, self.units = Values(derivation), units
        self.signs = {p: int(mp.sign(self.values(p))) for p in derivation.sample}
        self.references = [p for p in derivation.sample if p in self.units.get(p.name, ())]
        self.left = [p for p in derivation.sample if p not in self.references]
        self.reduced = {p: sympy.Integer(self.signs[p]) for p in self.references}
        self.definitions: dict[sympy.Symbol, sympy.Expr] = {}
        self.replaced: dict[sympy.Symbol, sympy.Symbol] = {}

    def unit(self, name: str) -> sympy.Expr:
        """The positive product of the references that scales as the name does."""
        powers = self.units.get(name, {})
        return sympy.Mul(*((self.signs[p] * p) ** power for p, power in powers.items()))

    def candidates(self, definition: sympy.Expr) -> list[sympy.Symbol]:
        """The parameters that a group might replace: those that scale first, then the later."""
        inside = symbols_in(neat(definition.xreplace(self.reduced)))
        found = [p for p in reversed(self.left) if p in inside]
        return sorted(found, key=lambda p: p.name not in self.units)

    def introduce(self, symbol: sympy.Symbol, definition: sympy.Expr) -> bool:
        """Replace a parameter by the group, if the definition can be solved for one."""
        sign, unknown = int(mp.sign(self.values(definition))), sympy.Dummy()
        tidy = Tidier({**self.signs, unknown: sign})
        formula = tidy.briefly(definition.xreplace(self.reduced))
        for parameter in self.candidates(definition):
            if (found := _inverse(formula, unknown, parameter, self.signs[parameter])) is not None:
                self.assign(parameter, symbol, tidy.briefly(found).xreplace({unknown: symbol}))
                self.definitions[symbol], self.signs[symbol] = definition, sign
                return True
        return False

    def assign(self, parameter: sympy.Symbol, symbol: sympy.Symbol, formula: sympy.Expr) -> None:
        """Let a parameter be this formula in the group's symbol from now on."""
        self.reduced = {p: x.xreplace({parameter: formula}) for p, x in self.reduced.items()}
        self.reduced[parameter], self.replaced[parameter] = formula, symbol
        self.left.remove(parameter)

    def elsewhere(self, point: Mapping[sympy.Symbol, sympy.Expr]) -> dict[sympy.Symbol, sympy.Expr]:
        """The same groups as at a point, with references that are no round numbers."""
        moved = {p: sympy.Rational(sympy.prime(k + 6), 11) for k, p in enumerate(self.references)}
        return {
            p: x * sympy.Mul(*(moved[r] ** n for r, n in self.units.get(p.name, {}).items()))
            for p, x in point.items()
        }


def _inverse(
    formula: sympy.Expr, group: sympy.Symbol, parameter: sympy.Symbol, sign: int
) -> sympy.Expr | None:
    """Solve `group = formula`, for a power of the parameter or a quotient of two lines in it."""
    if sign and is_monomial(formula):
        power = neat(parameter * formula.diff(parameter) / formula)
        rest = formula.xreplace({parameter: sympy.Integer(sign)})
        return sign * (group / rest) ** (1 / power)
    if (found := factors(formula - group)) is None:
        return None
    above = [base for base, power in found[1] if power > 0 and group in symbols_in(base)]
    line = linear_parts(above[0], parameter) if len(above) == 1 else None
    return None if line is None else -line[0] / line[1]
