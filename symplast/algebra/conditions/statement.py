"""Write the conditions of a derivation as a reader wants them: `a < (2 - sqrt(2))*l`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import sympy
from flint import arb

from symplast.algebra.conditions.selection import select
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.relations import factored
from symplast.algebra.ring import Factor, Monomial, term_value
from symplast.algebra.tidy import Writer

_RELATIONS = {(1, True): ">", (1, False): ">=", (-1, True): "<", (-1, False): "<="}


@dataclass(frozen=True)
class Either:
    """A condition that holds if any of the `options` is at least zero. `write` states it."""

    options: tuple[Exact, ...]
    write: Callable[[], sympy.Rel]


class Degenerate(Exception):
    """The general formulas divide by zero at the sample. `symbol = formula` describes that case."""

    def __init__(self, symbol: sympy.Symbol, formula: sympy.Expr | None) -> None:
        self.symbol, self.formula = symbol, formula


def state_conditions(
    write: Writer, eithers: Sequence[Either] = (), subjects: Mapping[sympy.Symbol, int] | None = None
) -> tuple[sympy.Rel, ...]:
    """The conditions for all that was required or written, each solved for a symbol if that is short.

    `subjects` says by how many terms a condition may grow to be solved for a particular symbol.
    """
    field = write.field
    for meaning in list(field.definitions.values()):
        if isinstance(meaning, Exact):
            write(meaning)
    for factor, strict in list(field.required.items()):
        if strict and factor.vanishes:
            raise _special_case(write, factor)
    options = [[_odd_factors(x) for x in either.options if x.sign >= 0] for either in eithers]
    wanted = [factor for each in options for option in each for factor in option]
    required = {f: strict for f, strict in field.required.items() if _varies(f)}
    kept, implied = select(field, required, wanted)
    unsigned = {g for factor in (*required, *wanted) for g in factor.generators if not g.known}
    signs = [
        _relation(g.expression.as_coeff_Mul()[1], g.expression.as_coeff_Mul()[0], sympy.S.Zero, not g.vanishes)
        for g in sorted(unsigned, key=lambda g: g.index)
        if not g.is_number
    ]
    unproved = [
        either.write()
        for either, each in zip(eithers, options, strict=True)
        if not any(implied.issuperset(option) for option in each)
    ]
    stated = [_statement(write, factor, kept, subjects or {}) for factor in kept]
    return tuple(dict.fromkeys([*signs, *stated, *unproved]))


def _varies(factor: Factor) -> bool:
    return not all(generator.is_number for generator in factor.generators)


def _odd_factors(quantity: Exact) -> list[Factor]:
    return [f for f, n in factored(quantity).powers.items() if n % 2 and _varies(f)]


def _relation(left: sympy.Expr, side: int, right: sympy.Expr, strict: bool) -> sympy.Rel:
    return sympy.Rel(left, right, _RELATIONS[int(side), strict], evaluate=False)


def _statement(
    write: Writer, factor: Factor, kept: Mapping[Factor, bool], subjects: Mapping[sympy.Symbol, int]
) -> sympy.Rel:
    field, strict = write.field, kept[factor]
    solved = []
    for generator in sorted(factor.generators, key=lambda g: g.index):
        coefficients = field.coefficients(factor.polynomial, generator)
        if generator.is_number or len(coefficients) != 2:
            continue
        rest, lead = map(field.whole, coefficients)
        if all(kept.get(f) or _plainly_positive(field, f) for f in factored(lead).powers):
            side, subject = generator.expression.as_coeff_Mul()
            length = factored(rest / lead).size - subjects.get(subject, 0)
            if len(factor.terms) > 2 or subject in subjects or lead.numerator.is_constant():
                solved.append((length, subject, side, lead, rest))
    if solved:
        length, subject, side, lead, rest = min(solved, key=lambda each: each[0])
        if length <= len(factor.terms) + 6:
            return _relation(subject, side * lead.sign, write(-rest / lead * int(side)), strict)
    return compare_sides(write, factor, strict)


def compare_sides(write: Writer, factor: Factor, strict: bool, sign: int = 1) -> sympy.Rel:
    """State the factor's sign, with its positive terms on one side and the others on the other."""
    positive, negative = _sides(write.field, factor)[::sign]
    if negative.size < positive.size:
        return _relation(write(negative), -1, write(positive), strict)
    return _relation(write(positive), 1, write(negative), strict)


def _sides(field: Field, factor: Factor) -> tuple[Exact, Exact]:
    groups: dict[Monomial, Exact] = {}
    signs: dict[Monomial, arb] = {}
    for integer, monomial in factor.terms:
        term = field.constant(integer)
        for generator, exponent in monomial:
            term *= field.variable(generator) ** exponent
        key = tuple((g, n) for g, n in monomial if not g.is_number)
        groups[key] = groups.get(key, field.zero) + field.whole(term, term_value(integer, monomial))
        numbers = tuple((g, n) for g, n in monomial if g.is_number)
        signs[key] = signs.get(key, arb(0)) + term_value(integer, numbers)
    positive = sum((part for key, part in groups.items() if signs[key] > 0), field.zero)
    return positive, -sum((part for key, part in groups.items() if signs[key] < 0), field.zero)


def _plainly_positive(field: Field, factor: Factor) -> bool:
    return not (factor.vanishes or _sides(field, factor)[1])


def _special_case(write: Writer, factor: Factor) -> Degenerate:
    """Solve the vanishing factor for a parameter if it is linear in one, or else pin one down."""
    field = write.field
    involved = frozenset().union(*(generator.parameters for generator in factor.generators))
    for symbol in sorted(involved, key=lambda s: (not field.parameters[s].vanishes, s.name)):
        generator = field.parameters[symbol]
        if generator.vanishes:
            return Degenerate(symbol, sympy.S.Zero)
        coefficients = field.coefficients(factor.polynomial, generator)
        if len(coefficients) == 2:
            rest, lead = map(field.whole, coefficients)
            formula = field.expanded(-rest / lead) * generator.expression / symbol
            if formula.free_symbols <= field.parameters.keys() - {symbol}:
                return Degenerate(symbol, sympy.factor(formula))
    return Degenerate(min(involved, key=str), None)
