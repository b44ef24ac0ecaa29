"""Write powers with a symbolic exponent as a reader would: x for (x**(1/n))**n."""

from collections.abc import Mapping
from functools import lru_cache

import sympy

from symplast.algebra.compact import compact, size

RESCALED_UP_TO = 40


def tidy(formula: sympy.Expr) -> sympy.Expr:
    """The same value wherever the formula is real."""
    if (short := _rewritten(formula)) == formula:
        return formula
    return min(short, _rewritten(compact(short)), key=_weight)


def with_lengths(formula: sympy.Expr, lengths: Mapping[sympy.Expr, sympy.Symbol]) -> sympy.Expr:
    """Name the square roots of these sums again, where a short formula had them written out."""
    powers = (p for p in formula.atoms(sympy.Pow) if p.base in lengths)
    names = {p: lengths[p.base] ** (2 * p.exp) for p in powers}
    named = formula.xreplace(names | {total: length**2 for total, length in lengths.items()})
    return formula if named == formula else compact(named)


@lru_cache(maxsize=2**12)
def _rewritten(formula: sympy.Expr) -> sympy.Expr:
    if formula.is_Atom:
        return formula
    formula = formula.func(*map(_rewritten, formula.args))
    if formula.is_Pow and not formula.exp.is_Integer:
        return _raised(formula.base, formula.exp)
    if formula.is_Mul:
        return _merged(_rescaled(formula))
    return formula


def _raised(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    """A power with a fractional exponent is not negative, so it may leave a bracket."""
    inside, outside = [], []
    for factor in sympy.Mul.make_args(base):
        inner, power = factor.as_base_exp()
        if power.is_Integer or not (product := sympy.expand(power * exponent)).is_Integer:
            inside.append(factor)
        else:
            outside.append(inner**product)
    return sympy.Mul(*outside) * sympy.Mul(*inside) ** exponent


def _merged(product: sympy.Expr) -> sympy.Expr:
    """c*c**(2/n) as c**(1 + 2/n). Numbers stay apart: 2*2**(1/n) reads well enough."""
    exponents: dict[sympy.Expr, sympy.Expr] = {}
    numbers = []
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if base.is_number:
            numbers.append(factor)
        else:
            exponents[base] = exponents.get(base, 0) + exponent
    return sympy.Mul(*numbers, *(base**exponent for base, exponent in exponents.items()))


def _rescaled(product: sympy.Expr) -> sympy.Expr:
    """Take a number out of a bracket, where that cancels it: 2*w/(2 + 2*x) is w/(1 + x)."""
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if base.is_Add and exponent.is_Integer and size(base) <= RESCALED_UP_TO:
            rest = [other for other in sympy.Mul.make_args(product) if other != factor]
            numbers = {_coefficient(term) for term in base.args} | {base.primitive()[0]}
            options = (
                sympy.Mul(*rest, k**exponent, sympy.Add(*(x / k for x in base.args)) ** exponent)
                for k in sorted(numbers, key=float)
            )
            product = min([product, *options], key=_weight)
    return product


def _coefficient(term: sympy.Expr) -> sympy.Expr:
    return abs(sympy.Mul(*(x for x in sympy.Mul.make_args(term) if x.is_number)))


def _weight(formula: sympy.Expr) -> int:
    """Its size, and more for each fraction inside a sum."""
    terms = (term for total in formula.atoms(sympy.Add) for term in total.args)
    return size(formula) + 2 * sum(not term.as_coeff_Mul()[0].is_Integer for term in terms)
