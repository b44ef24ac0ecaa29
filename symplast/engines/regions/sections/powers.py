"""Formulas as sums of powers of a few variables, with the constants left as they are."""

from collections import defaultdict
from collections.abc import Mapping

import sympy

from symplast.algebra.compact import compact

Terms = dict[sympy.Expr, sympy.Expr]
ONE = sympy.S.One


def terms_of(formula: sympy.Expr, *variables: sympy.Symbol) -> Terms:
    """The coefficient of each product of powers. Bases of fractional powers are positive.

    `expand` would multiply out the constants as well, which is slow and spoils their form.
    """
    found = _collected(sympy.sympify(formula), frozenset(variables))
    short = {monomial: compact(coefficient) for monomial, coefficient in found.items()}
    return {monomial: coefficient for monomial, coefficient in short.items() if coefficient != 0}


def total(terms: Mapping[sympy.Expr, sympy.Expr]) -> sympy.Expr:
    """The formula that the terms stand for."""
    parts = ((*factor.as_content_primitive(), monomial) for monomial, factor in terms.items())
    return sympy.Add(*(sympy.Mul(*part) for part in parts))


def _collected(formula: sympy.Expr, variables: frozenset[sympy.Symbol]) -> Terms:
    if not formula.free_symbols & variables:
        return {ONE: formula}
    if formula.is_Add:
        sums = defaultdict(list)
        for term in formula.args:
            for monomial, coefficient in _collected(term, variables).items():
                sums[monomial].append(coefficient)
        return {monomial: sympy.Add(*parts) for monomial, parts in sums.items()}
    if formula.is_Mul:
        return _product([_collected(factor, variables) for factor in formula.args])
    if formula.is_Pow:
        base = _collected(formula.base, variables)
        if len(base) == 1:
            ((monomial, coefficient),) = base.items()
            return {_joined([monomial], formula.exp): coefficient**formula.exp}
        if formula.exp.is_Integer and formula.exp > 0:
            return _product([base] * int(formula.exp))
    return {formula: ONE}


def _product(factors: list[Terms]) -> Terms:
    result = factors[0]
    for factor in factors[1:]:
        sums = defaultdict(list)
        for left, a in result.items():
            for right, b in factor.items():
                sums[_joined([left, right])].append(a * b)
        result = {monomial: sympy.Add(*parts) for monomial, parts in sums.items()}
    return result


def _joined(monomials: list[sympy.Expr], power: sympy.Expr = ONE) -> sympy.Expr:
    exponents: Terms = defaultdict(lambda: sympy.S.Zero)
    for monomial in monomials:
        for factor in sympy.Mul.make_args(monomial):
            base, exponent = factor.as_base_exp()
            exponents[base] += exponent * power
    return sympy.Mul(*(base**exponent for base, exponent in exponents.items() if base != 1))
