"""Short forms of formulas in which roots and functions stand for themselves."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

Fraction: TypeAlias = tuple[fmpq_mpoly, fmpq_mpoly]
Factors: TypeAlias = list[tuple[sympy.Expr, int]]
Factored: TypeAlias = tuple[fmpq, list[tuple[fmpq_mpoly, int]]]

LONGEST, MOST_TERMS, MOST_GROUPED = 900, 400, 60


class _Swollen(Exception):
    """The expanded form would be too long to be of use."""


class _Form(NamedTuple):
    """A way to write a polynomial. Only the shortest is ever written, which is the slow part."""

    length: int
    write: Callable[[], sympy.Expr]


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


def rebuilt(term: sympy.Expr, change: Callable[[sympy.Expr], sympy.Expr]) -> sympy.Expr:
    """The term with its arguments changed. SymPy evaluates it again only if one is."""
    parts = tuple(map(change, term.args))
    return term if parts == term.args else term.func(*parts)


def collected(formula: sympy.Expr) -> sympy.Expr:
    """A sum that is too long for one fraction, as one for each set of symbols in its terms."""
    groups: dict[frozenset[sympy.Symbol], list[sympy.Expr]] = {}
    for term in sympy.Add.make_args(formula):
        groups.setdefault(symbols_in(term), []).append(term)
    return sympy.Add(*(compact(sympy.Add(*group)) for group in groups.values()))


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
        groups, generator = {}, self.context.gen(index)
        for power in range(int(polynomial.degrees()[index]) + 1):
            polynomial, rest = divmod(polynomial, generator)
            if not rest.is_zero():
                groups[power] = rest
        return groups

    def split(self, polynomial: fmpq_mpoly) -> tuple[sympy.Expr, Factors]:
        number, parts = polynomial.factor()
        written = [(self._grouped(part, 2).write(), int(power)) for part, power in parts]
        return _rational(number), written

    def _flat(self, polynomial: fmpq_mpoly) -> _Form:
        def write() -> sympy.Expr:
            products = (
                (_rational(number), *(self.generators[k] ** int(powers[k]) for k in used))
                for powers, number in polynomial.terms()
            )
            return sympy.Add(*(sympy.Mul(*product) for product in products))

        length, used = sum(abs(x) != 1 for x in polynomial.coeffs()), _used(polynomial)
        for k in used:
            slope = polynomial.derivative(k)
            length += len(slope) * size(self.generators[k]) + len(slope.derivative(k))
        return _Form(length, write)

    def _grouped(self, polynomial: fmpq_mpoly, depth: int) -> _Form:
        flat = self._flat(polynomial)
        if not depth or not 3 < len(polynomial) <= MOST_GROUPED:
            return flat
        groupings = {
            k: {power: part.factor() for power, part in self._by_powers(polynomial, k).items()}
            for k in _used(polynomial)
        }
        best = sorted(groupings, key=lambda k: _terms_left(groupings[k]))[:2]
        forms = (self._sum(self.generators[k], groupings[k], depth - 1) for k in best)
        return min((flat, *forms), key=lambda form: form.length)

    def _sum(self, generator: sympy.Expr, groups: Mapping[int, Factored], depth: int) -> _Form:
        terms, length = [], 0
        for power, (number, parts) in groups.items():
            forms = [(self._grouped(part, depth), int(k)) for part, k in parts]
            terms.append((_rational(number) * generator**power, forms))
            length += size(terms[-1][0]) - (terms[-1][0] == 1 and bool(forms))
            length += sum(form.length + (k > 1) for form, k in forms)

        def write() -> sympy.Expr:
            products = ((lead, *(form.write() ** k for form, k in forms)) for lead, forms in terms)
            return sympy.Add(*(sympy.Mul(*product) for product in products))

        return _Form(length, write)


def _used(polynomial: fmpq_mpoly) -> list[int]:
    return [k for k, degree in enumerate(polynomial.degrees()) if degree > 0]


def _rational(number: fmpq) -> sympy.Expr:
    return sympy.Rational(int(number.p), int(number.q))


def _terms_left(groups: Mapping[int, Factored]) -> int:
    """About how long a polynomial is as these factored groups: its terms and their generators."""
    parts = (part for _, factored in groups.values() for part, _ in factored)
    return sum(len(part) + str(part).count("g") for part in parts)


def _lowest(above: fmpq_mpoly, below: fmpq_mpoly) -> Fraction:
    if below.is_zero():
        raise ZeroDivisionError
    if max(len(above), len(below)) > MOST_TERMS:
        raise _Swollen
    common = above.gcd(below)
    return above / common, below / common
