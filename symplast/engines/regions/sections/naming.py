"""Formulas as a reader would write them: 1 - alpha, not -(alpha - 1)."""

import sympy

from symplast.algebra.compact import size
from symplast.algebra.compiled import Numbers
from symplast.derivation import Abbreviation
from symplast.engines.regions.matching.ledger import Ledger


def upright(ledger: Ledger, formula: sympy.Expr, point: Numbers | None = None) -> sympy.Expr:
    """The formula with each sum in a product turned so that it is positive at the point."""
    values = ledger.at(point or {})
    known = {*ledger.constants, *(point or ())}

    def is_negative(base: sympy.Expr) -> bool:
        return all(symbol.name in known for symbol in base.free_symbols) and values(base) < 0

    def turned(part: sympy.Expr) -> sympy.Expr:
        if part.is_Add:
            return sympy.Add(*map(turned, part.args))
        if not (part.is_Mul or part.is_Pow):
            return part
        factors = []
        for factor in sympy.Mul.make_args(part):
            base, power = factor.args if factor.is_Pow else (factor, sympy.S.One)
            if base.is_Add and power.is_Integer and is_negative(base):
                base = -base
                factors.append((-1) ** power)
            factors.append(turned(base) ** power)
        return sympy.Mul(*factors)

    return turned(formula)


def named(ledger: Ledger, name: str, formula: sympy.Expr, longer_than: int = 1) -> sympy.Expr:
    """As `Ledger.name`, but the formula keeps its form."""
    formula = upright(ledger, formula)
    if size(formula) <= longer_than:
        return formula
    for entry in ledger.entries.values():
        if isinstance(entry, Abbreviation) and entry.formula == formula:
            return entry.symbol
    ledger.enter(Abbreviation(symbol := ledger.symbol(name), formula))
    return symbol
