"""The terms of an inequality, and its two sides."""

from math import prod
from typing import NamedTuple

from symplast.algebra.exact import Exact, dot
from symplast.algebra.field import Field
from symplast.algebra.ring import Factor, Monomial


class Term(NamedTuple):
    number: Exact
    monomial: Exact


def by_monomial(field: Field, factor: Factor) -> list[Term]:
    """One term for each monomial in the symbols, with irrational numbers in its coefficient."""

    def product(monomial: Monomial) -> Exact:
        return prod((field.element(g) ** n for g, n in monomial), start=field.one)

    numbers: dict[Monomial, Exact] = {}
    for integer, monomial in factor.terms:
        symbols = tuple((g, n) for g, n in monomial if not g.is_number)
        number = integer * product(tuple((g, n) for g, n in monomial if g.is_number))
        numbers[symbols] = number + numbers.get(symbols, 0)
    return [Term(number, product(symbols)) for symbols, number in numbers.items() if number]


def sides(field: Field, factor: Factor) -> tuple[Exact, Exact]:
    """The terms with positive coefficients, and the negated others."""
    terms = by_monomial(field, factor)
    positive = dot(field, (term for term in terms if term.number.sign > 0))
    return positive, -dot(field, (term for term in terms if term.number.sign < 0))
