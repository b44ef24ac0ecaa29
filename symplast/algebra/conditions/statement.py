"""Write the conditions of a derivation as a reader wants them: `a < (2 - sqrt(2))*l`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import sympy

from symplast.algebra.conditions.roots import (
    by_roots,
    radicand_conditions,
    root_replacements,
    without_consequences,
    without_roots,
)
from symplast.algebra.conditions.selection import select
from symplast.algebra.conditions.sides import sides
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.relations import factored
from symplast.algebra.ring import Factor
from symplast.algebra.tidy import Writer

# A longer condition reads no better for being solved for an arbitrary symbol.
LONGEST_SOLVED = 80
_RELATIONS = {(1, True): ">", (1, False): ">=", (-1, True): "<", (-1, False): "<="}


@dataclass(frozen=True)
class Either:
    """A condition that holds if one of the `options` has nothing negative. `write` states it."""

    options: Sequence[Sequence[Exact]]
    write: Callable[[], sympy.Rel]


class Degenerate(Exception):
    """The general formulas divide by zero at the sample. `symbol = formula` describes that case."""

    def __init__(self, symbol: sympy.Symbol, formula: sympy.Expr | None) -> None:
        self.symbol, self.formula = symbol, formula


def state_conditions(
    write: Writer,
    eithers: Sequence[Either] = (),
    subjects: Mapping[sympy.Symbol, int] | None = None,
) -> tuple[sympy.Rel, ...]:
    """The conditions for all that was required or written, each solved for a symbol if it can be.

    `subjects` says by how many terms a condition may grow to be solved for a particular symbol.
    """
    field = write.field
    for meaning in list(field.definitions.values()):
        if isinstance(meaning, Exact):
            write(meaning)
    for factor, strict in list(field.required.items()):
        if strict and factor.vanishes:
            raise special_case(field, factor)
    in_roots = partial(by_roots, field, root_replacements(field))

    def odd_factors(quantity: Exact) -> list[Factor]:
        odd = [factor for factor, exponent in factored(quantity).powers.items() if exponent % 2]
        return [part for factor in odd for part in in_roots(factor) if _varies(part)]

    options = [
        [
            [factor for quantity in option for factor in odd_factors(quantity)]
            for option in either.options
            if all(quantity.sign >= 0 for quantity in option)
        ]
        for either in eithers
    ]
    wanted = [factor for each in options for option in each for factor in option]
    required: dict[Factor, bool] = {}
    for factor, strict in field.required.items():
        for part in filter(_varies, in_roots(factor)):
            required[part] = strict or required.get(part, False)
    kept, implied = select(field, required, wanted)
    kept = without_roots(field, kept)
    kept = without_consequences(field, kept)
    kept |= radicand_conditions(field, kept)
    unsigned = {g for factor in (*required, *wanted) for g in factor.generators if not g.known}
    signs = [
        _relation(
            g.expression.as_coeff_Mul()[1],
            g.expression.as_coeff_Mul()[0],
            sympy.S.Zero,
            not g.vanishes,
        )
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


def _relation(left: sympy.Expr, side: int, right: sympy.Expr, strict: bool) -> sympy.Rel:
    return sympy.Rel(left, right, _RELATIONS[int(side), strict], evaluate=False)


def _statement(
    write: Writer, factor: Factor, kept: Mapping[Factor, bool], subjects: Mapping[sympy.Symbol, int]
) -> sympy.Rel:
    field, strict = write.field, kept[factor]
    solved = []
    for generator in sorted(factor.generators, key=lambda g: g.index):
        if len(factor.terms) > LONGEST_SOLVED and generator.expression not in subjects:
            continue
        coefficients = field.coefficients(factor.polynomial, generator)
        elsewhere = any(
            generator.parameters < g.parameters for g in factor.generators if g is not generator
        )
        if generator.is_number or len(coefficients) != 2 or elsewhere:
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
            bound = write(-rest / lead * int(side))
            if not bound.has(subject):
                return _relation(subject, side * lead.sign, bound, strict)
    return compare_sides(write, factor, strict)


def compare_sides(write: Writer, factor: Factor, strict: bool, sign: int = 1) -> sympy.Rel:
    """State the factor's sign, with its positive terms on one side and the others on the other."""
    positive, negative = sides(write.field, factor)[::sign]
    if negative.size < positive.size:
        return _relation(write(negative), -1, write(positive), strict)
    return _relation(write(positive), 1, write(negative), strict)


def _plainly_positive(field: Field, factor: Factor) -> bool:
    return not (factor.vanishes or sides(field, factor)[1])


def special_case(field: Field, factor: Factor) -> Degenerate:
    """Solve the vanishing factor for a parameter if it is linear in one, or else pin one down."""
    involved = frozenset().union(*(generator.parameters for generator in factor.generators))
    for symbol in sorted(involved, key=str):
        generator = field.parameters[symbol]
        coefficients = field.coefficients(factor.polynomial, generator)
        if len(coefficients) == 2:
            rest, lead = map(field.whole, coefficients)
            formula = field.expanded(-rest / lead) * generator.expression / symbol
            if formula.free_symbols <= field.parameters.keys() - {symbol}:
                return Degenerate(symbol, sympy.factor(formula))
    return Degenerate(min(involved, key=str), None)
