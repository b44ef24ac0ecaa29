"""Claims that a polynomial in positive variables is positive, and changes of those variables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd
from typing import TypeAlias

from flint import arb, arb_poly, fmpz_mat

from symplast.algebra.ring import Generator, Terms, term_value

Exponents: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Claim:
    """The sum of the terms is at least zero, or above zero if `strict`."""

    terms: dict[Exponents, arb]
    strict: bool

    @cached_property
    def is_evident(self) -> bool:
        return all(coefficient > 0 for coefficient in self.terms.values())

    @cached_property
    def degrees(self) -> Exponents:
        return tuple(map(max, zip(*self.terms, strict=True)))

    def along(self) -> tuple[Exponents, list[arb]] | None:
        """If it depends on one monomial alone: that monomial, and the coefficients in it."""
        base, *others = sorted(self.terms)
        steps = [tuple(a - b for a, b in zip(other, base, strict=True)) for other in others]
        if not steps:
            return None
        direction = tuple(entry // gcd(*steps[0]) for entry in steps[0])
        powers = {0: self.terms[base]}
        for step, other in zip(steps, others, strict=True):
            if tuple(gcd(*step) * entry for entry in direction) != step:
                return None
            powers[gcd(*step)] = self.terms[other]
        return direction, [powers.get(n, arb(0)) for n in range(max(powers) + 1)]


def claim(terms: Iterable[tuple[Exponents, arb]], strict: bool) -> Claim:
    """Add up like terms and divide by the monomial that all have in common."""
    summed: dict[Exponents, arb] = {}
    for exponents, coefficient in terms:
        summed[exponents] = summed.get(exponents, arb(0)) + coefficient
    summed = {exponents: c for exponents, c in summed.items() if not c.contains(0)}
    least = tuple(map(min, zip(*summed, strict=True)))
    shifted = {tuple(a - b for a, b in zip(e, least, strict=True)): c for e, c in summed.items()}
    return Claim(shifted, strict)


def claim_of(terms: Terms, variables: Sequence[Generator], strict: bool) -> Claim:
    """Numbers such as roots and pi go into the coefficients."""

    def split(integer: int, powers: dict[Generator, int]) -> tuple[Exponents, arb]:
        number = term_value(integer, tuple((g, n) for g, n in powers.items() if g.is_number))
        return tuple(powers.get(variable, 0) for variable in variables), number

    return claim((split(integer, dict(monomial)) for integer, monomial in terms), strict)


def dimensionless(claims: Sequence[Claim]) -> list[Claim]:
    """Set to one as many variables as the scaling symmetries of all claims allow."""
    steps = {
        tuple(a - b for a, b in zip(exponents, next(iter(each.terms)), strict=True))
        for each in claims
        for exponents in each.terms
    }
    steps = {step for step in steps if any(step)}
    order = sorted(range(len(min(steps, default=()))), key=lambda i: max(abs(s[i]) for s in steps))
    kept = []
    if steps:
        echelon, _, rank = fmpz_mat([[step[i] for i in order] for step in sorted(steps)]).rref()
        kept = [next(i for j, i in enumerate(order) if echelon[row, j]) for row in range(rank)]
    return [
        claim(((tuple(e[i] for i in kept), c) for e, c in each.terms.items()), each.strict)
        for each in claims
    ]


def within(target: Claim, bound: Claim, variable: int) -> Claim:
    """Change one variable so that `bound` holds for all its positive values.

    The bound is `a*x + b*m > 0` for a monomial m in the other variables. With x0 = -b*m/a, the
    change is x = x0*(1 + u) for a lower bound and x = x0/(1 + u) for an upper one.
    """
    (low, b), (high, a) = sorted(bound.terms.items(), key=lambda term: term[0][variable])
    degree, terms = target.degrees[variable] if target.terms else 0, []
    for exponents, coefficient in target.terms.items():
        n = exponents[variable]
        moved = [e + n * (p - q) for e, p, q in zip(exponents, low, high, strict=True)]
        binomial = arb_poly([1, 1]) ** (n if a > 0 else degree - n)
        for power, weight in enumerate(binomial.coeffs()):
            moved[variable] = power
            terms.append((tuple(moved), coefficient * (-b / a) ** n * weight))
    return replace(claim(terms, True), strict=target.strict)
