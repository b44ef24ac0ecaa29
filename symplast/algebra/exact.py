"""Quotients of polynomials in lowest terms, each with its value beside the sample."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from flint import arb, fmpz_mpoly

from symplast.algebra.balls import TRUSTED_BITS, power_of_two, sign
from symplast.errors import OutOfReach

if TYPE_CHECKING:
    from symplast.algebra.ring import Ring


class Exact:
    """An element of the field of fractions of a `Ring`.

    The arithmetic ignores relations between generators, such as `r**2 = 2`, because that keeps
    every cancellation that linear algebra produces within reach of a plain gcd. The value knows
    them all: it is taken at a generic point, so a sum whose value vanishes is zero identically.
    """

    __slots__ = ("_denominator", "_numerator", "ring", "value")

    def __init__(
        self, ring: Ring, numerator: fmpz_mpoly, denominator: fmpz_mpoly, value: arb | None = None
    ) -> None:
        if denominator.leading_coefficient() < 0:
            numerator, denominator = -numerator, -denominator
        if value is None or value.rel_accuracy_bits() < TRUSTED_BITS:
            value = ring.evaluate(numerator) / ring.evaluate(denominator)
        if not value.is_finite():
            raise ZeroDivisionError
        if value.contains(0):
            numerator, denominator, value = ring.constant(0), ring.constant(1), arb(0)
        self.ring = ring
        self._numerator = numerator
        self._denominator = denominator
        self.value: arb = value

    @property
    def numerator(self) -> fmpz_mpoly:
        self._numerator = self.ring.current(self._numerator)
        return self._numerator

    @property
    def denominator(self) -> fmpz_mpoly:
        self._denominator = self.ring.current(self._denominator)
        return self._denominator

    @property
    def sign(self) -> int:
        return sign(self.value)

    @property
    def size(self) -> int:
        """The number of terms above and below the line."""
        return len(self._numerator) + len(self._denominator)

    def __bool__(self) -> bool:
        return not self._numerator.is_zero()

    def __repr__(self) -> str:
        return f"({self._numerator})/({self._denominator})"

    def _like(self, other: Exact | int) -> Exact:
        return self.ring.integer(other) if isinstance(other, int) else other

    def __neg__(self) -> Exact:
        return Exact(self.ring, -self.numerator, self.denominator, -self.value) if self else self

    def __add__(self, other: Exact | int) -> Exact:
        return dot(self.ring, ((self, self.ring.one), (self._like(other), self.ring.one)))

    def __sub__(self, other: Exact | int) -> Exact:
        return self + -other

    def __rsub__(self, other: int) -> Exact:
        return -self + other

    def __mul__(self, other: Exact | int) -> Exact:
        other = self._like(other)
        if not (self and other):
            return self.ring.zero
        a, d = _cancel(self.numerator, other.denominator)
        c, b = _cancel(other.numerator, self.denominator)
        return Exact(self.ring, a * c, b * d, self.value * other.value)

    def __truediv__(self, other: Exact | int) -> Exact:
        return self * self._like(other) ** -1

    def __rtruediv__(self, other: int) -> Exact:
        return self**-1 * other

    def __pow__(self, exponent: int) -> Exact:
        above, below = self.numerator, self.denominator
        if exponent < 0:
            if not self:
                raise ZeroDivisionError
            above, below = below, above
        times = abs(exponent)
        return Exact(self.ring, above**times, below**times, self.value**exponent)

    __radd__ = __add__
    __rmul__ = __mul__


def _cancel(a: fmpz_mpoly, b: fmpz_mpoly) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    if b.is_one():
        return a, b
    common = a.gcd(b)
    return (a, b) if common.is_one() else (a / common, b / common)


def quotient(ring: Ring, above: fmpz_mpoly, below: fmpz_mpoly, value: arb | None = None) -> Exact:
    """The quotient of two polynomials, in lowest terms."""
    return Exact(ring, *_cancel(ring.current(above), ring.current(below)), value)


def dot(ring: Ring, pairs: Iterable[tuple[Exact, Exact]]) -> Exact:
    """A sum of products, brought to lowest terms once."""
    terms = [(a, b) for a, b in pairs if a and b]
    if len(terms) < 2:
        return terms[0][0] * terms[0][1] if terms else ring.zero
    values = [a.value * b.value for a, b in terms]
    value = sum(values[1:], values[0])
    if value.contains(0):
        if not value.rad() < abs(values[0]) * power_of_two(-TRUSTED_BITS // 2):
            raise OutOfReach("the working precision no longer tells a quantity from zero")
        return ring.zero
    above, below = ring.constant(0), ring.constant(1)
    for a, b in terms:
        numerator, denominator = a.numerator * b.numerator, a.denominator * b.denominator
        if denominator == below:
            above += numerator
        else:
            missing, spare = _cancel(denominator, below)
            above, below = above * missing + numerator * spare, below * missing
    return quotient(ring, above, below, value)
