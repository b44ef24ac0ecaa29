"""The point at which a condition changes, as a formula in the other parameters."""

from collections.abc import Iterator
from math import gcd

import sympy

from symplast.algebra.compact import compact, factors, size
from symplast.derivation import Abbreviation, Derivation
from symplast.derivation.bracketing import Real, mp
from symplast.derivation.dependence import names_in
from symplast.derivation.values import Values
from symplast.regimes.search.box import Line
from symplast.regimes.search.conditions import Condition

# A formula that is no longer than this needs no abbreviations.
SHORT = 80
INVERSES = {
    sympy.cos: lambda y: (sympy.acos(y), -sympy.acos(y), 2 * sympy.pi - sympy.acos(y)),
    sympy.sin: lambda y: (sympy.asin(y), sympy.pi - sympy.asin(y), -sympy.pi - sympy.asin(y)),
    sympy.tan: lambda y: (sympy.atan(y), sympy.atan(y) + sympy.pi, sympy.atan(y) - sympy.pi),
    sympy.log: lambda y: (sympy.exp(y),),
    sympy.exp: lambda y: (sympy.log(y),),
}


def solved(condition: Condition, line: Line, place: Real) -> sympy.Expr | None:
    """The line's parameter where the sides of a condition are equal at that place, if solvable."""
    unknown, values = line.axis, Values(condition.derivation, line.through)

    def fits(formula: sympy.Expr) -> bool:
        real = not formula.has(unknown, sympy.I, sympy.zoo, sympy.nan)
        return real and bool(abs(values(formula) - place) <= line.resolution)

    for side, other in (condition.stated.args, condition.stated.args[::-1]):
        if side == unknown and unknown.name not in values.dependence.of(other) and fits(other):
            return other
    # Squares leave a root only if the signs of their symbols are known.
    signs = {s: mp.sign(values(s)) for s in condition.gap.free_symbols - {unknown}}
    signed = {s: int(x) * sympy.Dummy(s.name, positive=True) for s, x in signs.items() if x}
    back = {abs(dummy): int(signs[s]) * s for s, dummy in signed.items()}
    found = (x.xreplace(back) for x in _solutions(condition.gap.xreplace(signed), unknown))
    return next((_without_minus(compact(x)) for x in found if fits(x)), None)


def _without_minus(formula: sympy.Expr) -> sympy.Expr:
    """Turn a difference round, rather than put a sign before the whole."""
    number, parts = formula.as_coeff_mul()
    for part in parts if number < 0 else ():
        if part.is_Add and any(term.could_extract_minus_sign() for term in part.args):
            return sympy.Mul(-number, -part, *(other for other in parts if other is not part))
    return formula


def _solutions(formula: sympy.Expr, unknown: sympy.Symbol, depth: int = 4) -> Iterator[sympy.Expr]:
    """Candidates for the zeros of a formula. Some may be false ones, or not real."""
    split = factors(formula) if depth else None
    for factor, _ in split[1] if split else ():
        if not factor.has(unknown):
            continue
        inner = _generators(factor, unknown)
        surds = [x for x in inner if x.is_Pow and x.exp is sympy.S.Half]
        stand_in = sympy.Dummy()
        if len(inner) == 1:
            for height in _roots(factor.xreplace({inner[0]: stand_in}), stand_in):
                yield from _inverted(inner[0], height, unknown, depth - 1)
        elif surds and (linear := factor.subs(surds[0], stand_in).as_poly(stand_in)):
            rest, lead = linear.nth(0), linear.nth(1)
            yield from _solutions(rest**2 - lead**2 * surds[0].base, unknown, depth - 1)


def _generators(formula: sympy.Expr, unknown: sympy.Symbol) -> list[sympy.Expr]:
    """The parts with the unknown in them, of which a formula is a polynomial."""
    if formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer):
        parts = (x for part in formula.args for x in _generators(part, unknown))
        return list(dict.fromkeys(parts))
    return [formula] if formula.has(unknown) else []


def _roots(formula: sympy.Expr, unknown: sympy.Symbol) -> Iterator[sympy.Expr]:
    """Those of a polynomial that is linear or quadratic in some power of the unknown."""
    polynomial = formula.as_poly(unknown)
    step = gcd(*(power for (power,) in polynomial.monoms())) if polynomial else 0
    if not step or polynomial.degree() > 2 * step:
        return
    c, b, a = (polynomial.nth(k * step) for k in range(3))
    if a == 0:
        powers = [-c / b]
    else:
        root = sympy.sqrt(sympy.factor(b**2 - 4 * a * c))
        powers = [(root - b) / (2 * a), (-root - b) / (2 * a)]
    for power in map(compact, powers):
        yield from [power] if step == 1 else []
        for sign in (1, -1) if step > 1 else ():
            yield from (x * (sign * power) ** sympy.Rational(1, step) for x in (1, -1))


def _inverted(
    term: sympy.Expr, height: sympy.Expr, unknown: sympy.Symbol, depth: int
) -> Iterator[sympy.Expr]:
    if term == unknown:
        yield height
    elif term.is_Pow and not term.exp.has(unknown):
        yield from _solutions(term.base - height ** (1 / term.exp), unknown, depth)
    elif term.is_Pow and not term.base.has(unknown):
        yield from _solutions(term.exp - sympy.log(height) / sympy.log(term.base), unknown, depth)
    elif type(term) in INVERSES:
        for inner in INVERSES[type(term)](height):
            yield from _solutions(term.args[0] - inner, unknown, depth)


def in_parameters(
    formula: sympy.Basic, derivation: Derivation, longest: float = SHORT
) -> sympy.Basic | None:
    """The formula without the derivation's names; None if it needs a root, or grows too long."""
    dependence, meanings = Values(derivation).dependence, dict[sympy.Symbol, sympy.Expr]()
    for name in dependence.ordered(names_in(formula)):
        entry = dependence.entries[name]
        if not isinstance(entry, Abbreviation):
            return None
        meanings[entry.symbol] = entry.formula.xreplace(meanings)
        if size(meanings[entry.symbol]) > longest:
            return None
    if not meanings:
        return formula
    if formula.is_Relational:
        formula = formula.func(*(side.xreplace(meanings) for side in formula.args), evaluate=False)
    else:
        formula = formula.xreplace(meanings)
    return formula if size(formula) <= longest else None
