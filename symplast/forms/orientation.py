"""Brackets written so that they are positive, as a paper has `l - a` and not `-(a - l)`."""

from collections.abc import Callable
from functools import cache

import sympy

from symplast.algebra.compact import rebuilt
from symplast.derivation.values import Values


def orienting(values: Values) -> Callable[[sympy.Expr], sympy.Expr]:
    """A change of formulas into equal ones. A bracket that has no value at this point stays."""
    known, scope = set(values.dependence.entries), values
    while scope is not None:
        known, scope = known | scope.known.keys(), scope.parent  # type: ignore[assignment]

    def factor(part: sympy.Expr) -> list[sympy.Expr]:
        base, power = part.as_base_exp()
        if not (base.is_Add and power.is_Integer and not base.is_number):
            return [part]
        number = sympy.Integer(sympy.igcd(0, *(term.as_coeff_Mul()[0].p for term in base.args)))
        if values.dependence.of(base) <= known and values(base) < 0:
            number = -number
        return [number**power, (base / number) ** power]

    @cache
    def oriented(formula: sympy.Expr) -> sympy.Expr:
        if formula.is_Atom or isinstance(formula, sympy.Integral):
            return formula
        if not (formula.is_Mul or formula.is_Pow):
            return rebuilt(formula, oriented)
        inner = (rebuilt(x, oriented) if x.args else x for x in sympy.Mul.make_args(formula))
        return sympy.Mul(*(x for part in inner for x in factor(part)))

    return oriented
