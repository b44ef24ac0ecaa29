"""Forms of a formula that a paper would print: common factors, times a sum over what varies."""

from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import combinations

import sympy

from symplast.algebra.compact import compact, factors, size, symbols_in
from symplast.engines.regions.matching.terms import split
from symplast.errors import OutOfReach

LONGEST = 200
Symbols = frozenset[sympy.Symbol]


def tidy(formula: sympy.Expr, *varying: Collection[sympy.Symbol]) -> sympy.Expr:
    """The most readable form. Terms are gathered by the first set of symbols, then by the next."""
    return _tidy(formula, tuple(frozenset(group) & symbols_in(formula) for group in varying))


def best(forms: Iterable[sympy.Expr]) -> sympy.Expr:
    return min(forms, key=cost)


@lru_cache(maxsize=2**14)
def cost(formula: sympy.Expr) -> int:
    """The size. Fractions count for more, above all in a divisor, as do brackets in brackets."""
    divisors = (p.base for p in formula.atoms(sympy.Pow) if p.exp.is_negative and p.base.is_Add)
    nested = sum(any(p.exp.is_negative for p in base.atoms(sympy.Pow)) for base in divisors)
    fractions = sum(term.is_Rational and not term.is_Integer for term in _leaves(formula))
    return size(merged(formula)) + fractions + 8 * nested + 2 * max(_depth(formula) - 1, 0)


def _leaves(formula: sympy.Expr) -> list[sympy.Expr]:
    return [leaf for part in formula.args for leaf in _leaves(part)] or [formula]


def _depth(formula: sympy.Expr) -> int:
    return max(map(_depth, formula.args), default=0) + formula.is_Add


@lru_cache(maxsize=2**13)
def _tidy(formula: sympy.Expr, varying: tuple[Symbols, ...]) -> sympy.Expr:
    if formula.is_Atom or size(formula) > LONGEST or (found := factors(formula)) is None:
        return formula
    forms = [sympy.Mul(found[0], *(base**power for base, power in found[1]))]
    for k, group in enumerate(varying):
        apart = [(b, n) for b, n in found[1] if b.has(*group) and not b.is_Symbol]
        if sums := [base for base, power in apart if base.is_Add and power > 0]:
            widest = max(sums, key=size)
            others = sympy.Mul(*(base**power for base, power in apart if base != widest))
            for outside in dict.fromkeys([others, sympy.S.One]):
                forms += [
                    outside * x for x in _gathered(formula / outside, group, varying[k + 1 :])
                ]
    return best([*forms, formula])


def _gathered(formula: sympy.Expr, group: Symbols, later: tuple[Symbols, ...]) -> list[sympy.Expr]:
    """A term for each product of the symbols, with and without their common factors in front."""
    number, parts = factors(formula) or (formula, [])
    terms = {sympy.S.One: sympy.Mul(number, *(base**power for base, power in parts))}
    try:
        pairs = split(terms[sympy.S.One], group).items()
    except OutOfReach:
        return []
    terms = {shape: short for shape, x in pairs if (short := compact(x)) != 0}
    tables = [dict((factors(x) or (1, []))[1]) | _powers(shape) for shape, x in terms.items()]
    common = sympy.S.One
    for base in tables[0] if tables else ():
        powers = [table.get(base, 0) for table in tables]
        if min(powers) > 0 or max(powers) < 0:
            common *= base ** min(powers, key=abs)
    numbers = [(factors(x) or (sympy.S.One, []))[0] for x in terms.values()]
    fronts = dict.fromkeys([common * sympy.gcd_list(numbers), common, sympy.S.One])
    return [
        front * sympy.Add(*(shape * tidy(x / front, *later) for shape, x in terms.items()))
        for front in fronts
    ]


def _powers(shape: sympy.Expr) -> dict[sympy.Expr, int]:
    pairs = (factor.as_base_exp() for factor in sympy.Mul.make_args(shape))
    return {base: int(power) for base, power in pairs if base.is_Symbol and power.is_Integer}


@lru_cache(maxsize=2**14)
def merged(formula: sympy.Expr) -> sympy.Expr:
    """With b**2 - a**2 for (b + a)*(b - a) and the like, and one exponential in a product."""
    if not (formula.is_Mul or formula.is_Add or formula.is_Pow):
        return formula
    parts = [merged(part) for part in formula.args]
    if formula.is_Mul and len(growths := [p for p in parts if isinstance(p, sympy.exp)]) > 1:
        exponent = compact(sympy.Add(*(growth.args[0] for growth in growths)))
        parts = [*(part for part in parts if part not in growths), sympy.exp(merged(exponent))]
    while formula.is_Mul:
        sums = [k for k, part in enumerate(parts) if _is_polynomial(part)]
        for first, second in combinations(sums, 2):
            (u, m), (v, n) = parts[first].as_base_exp(), parts[second].as_base_exp()
            if m == n and len((product := sympy.expand_mul(u * v)).args) == 2:
                parts[first] = product**m
                del parts[second]
                break
        else:
            break
    return formula.func(*parts)


def _is_polynomial(factor: sympy.Expr) -> bool:
    base, power = factor.as_base_exp()
    return bool(base.is_Add and power.is_Integer and size(base) < 12 and base.is_polynomial())
