"""Derive beside the sample, and turn to a special case where the general formulas fail at it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import combinations

import sympy

from symplast.algebra.balls import precision
from symplast.algebra.compact import factors
from symplast.algebra.compiled import BITS, compiled
from symplast.derivation import Derivation
from symplast.engines.regions.matching.blocks import by_powers
from symplast.engines.regions.matching.ledger import Ledger, Singular
from symplast.engines.regions.matching.newton import ZERO
from symplast.engines.regions.matching.system import Formulas
from symplast.errors import InputError, OutOfReach

NUDGES = (1, -1, 2, -2)


class Borderline(InputError):
    """A request that is impossible beside the sample, but by so little that it may not be at it."""


def attempted(
    sample: Mapping[sympy.Symbol, sympy.Expr],
    taken: Iterable[str],
    work: Callable[[Ledger, Formulas], Derivation],
) -> Derivation:
    """Run `work` with a new ledger until its formulas hold at the sample.

    `work` must replace the parameters that it is told are fixed: one whose sample is zero, and one
    that a special case ties to others. The conditions gain an equation for each. Raises
    `OutOfReach`, with the stages so far, for a derivation that is unfinished.
    """
    taken, nudges = list(taken), list(NUDGES)
    with precision(BITS):
        numbers = {symbol: compiled(value)({}) for symbol, value in sample.items()}
        fixed = {p: sympy.S.Zero for p in sorted(sample, key=str) if abs(numbers[p]) < ZERO**1.5}
        while True:
            try:
                derivation = work(Ledger(sample, taken, nudges[0]), fixed)
                break
            except Borderline as error:
                if not (nudges := nudges[1:]):
                    raise InputError(str(error)) from None
            except Singular as case:
                special = _special_case(sample, fixed, case.formula)
                fixed = {p: x.xreplace(special) for p, x in fixed.items()} | special
    equalities = [sympy.Eq(symbol, formula, evaluate=False) for symbol, formula in fixed.items()]
    derivation = replace(derivation, conditions=(*equalities, *derivation.conditions))
    if derivation.unfinished:
        raise OutOfReach(derivation.unfinished, derivation if derivation.stages else None)
    return derivation


def _special_case(
    sample: Mapping[sympy.Symbol, sympy.Expr], fixed: Formulas, formula: sympy.Expr | None
) -> dict[sympy.Expr, sympy.Expr]:
    """Solve what vanishes for a parameter; failing that, tie one to another of the same size."""
    free = sorted(sample.keys() - fixed.keys(), key=str, reverse=True)
    numbers = {symbol.name: compiled(value)({}) for symbol, value in sample.items()}
    for base, _ in ((formula is not None and factors(formula)) or (1, []))[1]:
        for symbol in free if abs(compiled(base)(numbers)) < ZERO else ():
            if (terms := by_powers(base, symbol)) and terms.keys() == {0, 1}:
                return {symbol: sympy.factor(-terms[0] / terms[1])}
    involved = [symbol for symbol in free if formula is None or formula.has(symbol)]
    for first, second in combinations(involved, 2):
        for side in (1, -1):
            if sample[first] == side * sample[second]:
                return {first: side * second}
    if formula is not None and involved:
        return {involved[0]: sample[involved[0]]}
    raise OutOfReach(
        "the formulas are singular at this very sample, where two events or two quantities "
        "coincide; write that coincidence into the model, or change a sample value slightly"
    )
