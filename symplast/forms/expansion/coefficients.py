"""The coefficients of a series: exact quotients of polynomials, each with its value at one point.

Roots and functions are unknowns of the polynomials, whose relations the arithmetic ignores. A sum
that is zero only by such a relation is known by its value.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from symplast.algebra.printing import as_text
from symplast.derivation.arithmetic import total
from symplast.derivation.bracketing import Real, mp
from symplast.errors import OutOfReach

# The work is counted in products of two terms, so that each machine gives up at the same place.
MOST_UNKNOWNS, MOST_TERMS, MOST_WORK, HIGHEST_POWER = 64, 1500, 6_000_000, 200
TOO_LONG = "its coefficients grow too long; ask for a lower order, or write parameters as numbers"


@dataclass(frozen=True, eq=False)
class Coefficient:
    """`above/below` in lowest terms. It is false if it is zero."""

    ring: "Ring"
    above: fmpq_mpoly
    below: fmpq_mpoly
    value: Real

    def __bool__(self) -> bool:
        return bool(self.value != 0)

    def __add__(self, other: "Coefficient") -> "Coefficient":
        if (value := total([self.value, other.value])) == 0:
            return self.ring.number(0)
        self.ring.charge(self, other)
        common = self.below.gcd(other.below)
        mine, theirs = other.below / common, self.below / common
        return self.ring.lowest(self.above * mine + other.above * theirs, self.below * mine, value)

    def __mul__(self, other: "Coefficient") -> "Coefficient":
        self.ring.charge(self, other)
        value = self.value * other.value
        return self.ring.lowest(self.above * other.above, self.below * other.below, value)

    def __neg__(self) -> "Coefficient":
        return Coefficient(self.ring, -self.above, self.below, -self.value)

    def __pow__(self, power: int) -> "Coefficient":
        if abs(power) > HIGHEST_POWER:
            raise OutOfReach(TOO_LONG)
        base = (
            self if power >= 0 else Coefficient(self.ring, self.below, self.above, 1 / self.value)
        )
        result = self.ring.number(1)
        for _ in range(abs(power)):
            result *= base
        return result

    def formula(self) -> sympy.Expr:
        return self.ring.written(self.above) / self.ring.written(self.below)


class Ring:
    """The unknowns that have been met so far, and the work that has been done."""

    def __init__(self) -> None:
        self.context = fmpq_mpoly_ctx.get(("c", MOST_UNKNOWNS))
        self.unknowns: list[sympy.Expr] = []
        self.one, self.work = self.context.constant(1), 0

    def number(self, number: int | Fraction) -> Coefficient:
        p, q = number.numerator, number.denominator
        return Coefficient(self, self.one * fmpq(p, q), self.one, mp.mpf(p) / q)

    def read(self, formula: sympy.Expr, value: Callable[[sympy.Expr], Real]) -> Coefficient:
        """A formula that does not hold the parameter of the series."""
        if formula.is_Rational:
            return self.number(Fraction(formula.p, formula.q))
        if formula.is_Add or formula.is_Mul:
            result, *others = (self.read(part, value) for part in formula.args)
            for other in others:
                result = result + other if formula.is_Add else result * other
            return result
        unknown, power = formula, 1
        if formula.is_Pow and formula.exp.is_Rational:
            unknown, power = formula.base ** sympy.Rational(1, formula.exp.q), formula.exp.p
        base = self.read(unknown, value) if unknown != formula else self._unknown(formula, value)
        if power < 0 and not base:
            raise OutOfReach(f"{as_text(formula)} is infinite in the limit")
        return base if power == 1 else base**power

    def _unknown(self, formula: sympy.Expr, value: Callable[[sympy.Expr], Real]) -> Coefficient:
        if formula.has(sympy.zoo, sympy.nan) or not mp.isfinite(number := value(formula)):
            raise OutOfReach(f"{as_text(formula)} has no real value in the limit")
        if formula not in self.unknowns:
            if len(self.unknowns) == MOST_UNKNOWNS:
                raise OutOfReach(TOO_LONG)
            self.unknowns.append(formula)
        return self.lowest(self.context.gen(self.unknowns.index(formula)), self.one, number)

    def charge(self, first: Coefficient, second: Coefficient) -> None:
        sizes = [len(x.above) + len(x.below) for x in (first, second)]
        self.work += 20 + sizes[0] * sizes[1]
        if self.work > MOST_WORK or max(sizes) > MOST_TERMS:
            raise OutOfReach(TOO_LONG)

    def lowest(self, above: fmpq_mpoly, below: fmpq_mpoly, value: Real) -> Coefficient:
        if value == 0 or above.is_zero():
            return self.number(0)
        common = above.gcd(below)
        return Coefficient(self, above / common, below / common, value)

    def written(self, polynomial: fmpq_mpoly) -> sympy.Expr:
        """The polynomial in its factors."""
        number, parts = polynomial.factor()
        factors = (
            sympy.Add(*(self._term(x, powers) for powers, x in part.terms())) ** int(power)
            for part, power in parts
        )
        return sympy.Mul(self._term(number, ()), *factors)

    def _term(self, number: fmpq, powers: tuple[int, ...]) -> sympy.Expr:
        factors = (x ** int(k) for x, k in zip(self.unknowns, powers, strict=False) if k)
        return sympy.Mul(sympy.Rational(int(number.p), int(number.q)), *factors)
