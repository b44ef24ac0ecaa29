"""Short forms of formulas in which roots and functions stand for themselves."""

from collections import defaultdict
from functools import lru_cache
from typing import TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

Fraction: TypeAlias = tuple[fmpq_mpoly, fmpq_mpoly]
Factors: TypeAlias = list[tuple[sympy.Expr, int]]

LONGEST, MOST_TERMS, MOST_GROUPED = 900, 400, 60


class _Swollen(Exception):
    """The expanded form would be too long to be of use."""


@lru_cache(maxsize=2**16)
def size(formula: sympy.Expr) -> int:
    """The number of symbols, numbers and functions that a reader has to take in."""
    if not formula.args:
        return 0 if formula is sympy.S.NegativeOne else 1
    return sum(map(size, formula.args)) + (not (formula.is_Add or formula.is_Mul or formula.is_Pow))


@lru_cache(maxsize=2**16)
def symbols_in(formula: sympy.Basic) -> frozenset[sympy.Symbol]:
    """`free_symbols`, remembered."""
    if formula.is_Symbol or isinstance(formula, sympy.Integral):
        return frozenset(formula.free_symbols)
    return frozenset().union(*map(symbols_in, formula.args))


@lru_cache(maxsize=2**14)
def compact(formula: sympy.Expr) -> sympy.Expr:
    """The shorter of the formula and its factored form, with long factors grouped by powers."""
    if formula.is_Atom or (found := factors(formula)) is None:
        return formula
    number, parts = found
    other = sympy.Mul(number, *(base**power for base, power in parts))
    return other if size(other) <= size(formula) else formula


@lru_cache(maxsize=2**14)
def factors(formula: sympy.Expr) -> tuple[sympy.Expr, Factors] | None:
    """A number, and the irreducible factors with their powers. None if that is too much work."""
    if size(formula) > LONGEST or formula.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        return None
    ring = _Ring(formula)
    try:
        above, below = ring.reduced(ring.read(formula))
    except (_Swollen, ZeroDivisionError):
        return None
    (top, upper), (bottom, lower) = ring.split(above), ring.split(below)
    return top / bottom, [*upper, *((base, -power) for base, power in lower)]


def _whole_part(power: sympy.Pow) -> tuple[int, sympy.Expr]:
    """The whole number in an exponent, and the rest: (n + 2) and 5/2 both hold a 2."""
    number = power.exp.as_coeff_Add()[0]
    whole = int(sympy.floor(number)) if number.is_Rational else 0
    return whole, power.exp - whole


class _Ring:
    """Polynomials in the symbols, roots and functions of one formula."""

    def __init__(self, formula: sympy.Expr) -> None:
        found: set[sympy.Expr] = set()
        self._collect(formula, found)
        # A root comes before those under it, so that its square is removed before theirs.
        self.generators = sorted(found, key=lambda g: (-size(g), sympy.default_sort_key(g)))
        self.context = fmpq_mpoly_ctx.get(("g", max(len(found), 1)))
        self.variables = dict(zip(self.generators, self.context.gens(), strict=False))
        self.one = self.context.constant(1)

    def _collect(self, term: sympy.Expr, found: set[sympy.Expr]) -> None:
        if term.is_Add or term.is_Mul:
            for part in term.args:
                self._collect(part, found)
        elif term.is_Pow:
            self._collect(term.base, found)
            if rest := _whole_part(term)[1]:
                found.add(term.base**rest)
        elif not term.is_Rational:
            found.add(term)

    def read(self, term: sympy.Expr) -> Fraction:
        if term.is_Rational:
            return self.one * fmpq(term.p, term.q), self.one
        if term in self.variables:
            return self.variables[term], self.one
        if term.is_Pow:
            whole, rest = _whole_part(term)
            above, below = self.read(term.base)[:: 1 if whole >= 0 else -1]
            if max(len(above), len(below)) > 1 and abs(whole) > 12:
                raise _Swollen
            surd = self.variables[term.base**rest] if rest else self.one
            return _lowest(surd * above ** abs(whole), below ** abs(whole))
        above, below = self.read(term.args[0])
        for top, bottom in map(self.read, term.args[1:]):
            if term.is_Add:
                common = below.gcd(bottom)
                above, below = above * (bottom / common) + top * (below / common), below / common
            else:
                above = above * top
            above, below = _lowest(above, below * bottom)
        return above, below

    def reduced(self, fraction: Fraction) -> Fraction:
        """The fraction with the square of each square root replaced by what is under it."""
        above, below = fraction
        for index, generator in enumerate(self.generators):
            if generator.is_Pow and generator.exp is sympy.S.Half:
                radicand = self.read(generator.base)
                (a, b), (c, d) = (self._lowered(p, index, radicand) for p in (above, below))
                above, below = _lowest(a * d, b * c)
        return above, below

    def _lowered(self, polynomial: fmpq_mpoly, index: int, radicand: Fraction) -> Fraction:
        highest, root = int(polynomial.degrees()[index]) // 2, self.context.gens()[index]
        if highest < 1:
            return polynomial, self.one
        total = 0 * self.one
        for power, part in self._by_powers(polynomial, index).items():
            squares = radicand[0] ** (power // 2) * radicand[1] ** (highest - power // 2)
            total += part * root ** (power % 2) * squares
        return total, radicand[1] ** highest

    def _by_powers(self, polynomial: fmpq_mpoly, index: int) -> dict[int, fmpq_mpoly]:
        groups: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        for powers, number in polynomial.terms():
            groups[int(powers[index])][(*powers[:index], 0, *powers[index + 1 :])] = number
        return {power: self.context.from_dict(terms) for power, terms in groups.items()}

    def split(self, polynomial: fmpq_mpoly, depth: int = 2) -> tuple[sympy.Expr, Factors]:
        number, parts = polynomial.factor()
        written = [(self._grouped(part, depth), int(power)) for part, power in parts]
        return sympy.Rational(int(number.p), int(number.q)), written

    def _grouped(self, polynomial: fmpq_mpoly, depth: int) -> sympy.Expr:
        best = sympy.Add(
            *(
                sympy.Mul(
                    sympy.Rational(int(number.p), int(number.q)),
                    *(g ** int(k) for g, k in zip(self.generators, powers, strict=False) if k),
                )
                for powers, number in polynomial.terms()
            )
        )
        if not depth or not 3 < len(polynomial) <= MOST_GROUPED:
            return best
        used = [k for k, degree in enumerate(polynomial.degrees()) if degree > 0]
        groupings = {k: self._by_powers(polynomial, k) for k in used}
        for index in sorted(used, key=lambda k: _terms_left(groupings[k]))[:2]:
            terms = []
            for power, part in groupings[index].items():
                number, parts = self.split(part, depth - 1)
                bases = (base**exponent for base, exponent in parts)
                terms.append(sympy.Mul(number, self.generators[index] ** power, *bases))
            best = min(best, sympy.Add(*terms), key=size)
        return best


def _terms_left(groups: dict[int, fmpq_mpoly]) -> int:
    """About how long a polynomial is once each of these groups of its terms is factored."""
    return sum(
        1 + sum(map(bool, powers))
        for group in groups.values()
        for part, _ in group.factor()[1]
        for powers in part.monoms()
    )


def _lowest(above: fmpq_mpoly, below: fmpq_mpoly) -> Fraction:
    if below.is_zero():
        raise ZeroDivisionError
    if max(len(above), len(below)) > MOST_TERMS:
        raise _Swollen
    common = above.gcd(below)
    return above / common, below / common
