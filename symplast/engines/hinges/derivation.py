"""From a model to its derivation, with the special cases that a sample can land on."""

from dataclasses import replace

import sympy

from symplast.algebra.balls import ball, precision
from symplast.algebra.conditions import Degenerate, special_case
from symplast.algebra.field import Field
from symplast.algebra.tidy import Writer
from symplast.derivation import Derivation
from symplast.engines.hinges.account import account_of
from symplast.engines.hinges.impasse import Impasse
from symplast.engines.hinges.walk import Walk
from symplast.errors import InputError, OutOfReach
from symplast.model import Model

ATTEMPTS = 16


def derive(model: Model) -> Derivation:
    """Derive the history of a structure of bars and of beams with plastic hinges."""
    with precision():
        # A symbol has the sign of its sample, so a sample of zero makes it zero.
        zeros = [symbol for symbol, x in model.sample.items() if ball(x, {}).contains(0)]
    fixed = dict.fromkeys(sorted(zeros, key=str), sympy.S.Zero)
    while True:
        try:
            with precision():
                derivation = _beside_the_sample(model, fixed)
            break
        except Degenerate as case:
            special = {
                case.symbol: model.sample[case.symbol] if case.formula is None else case.formula
            }
            fixed = {
                symbol: formula.xreplace(special) for symbol, formula in fixed.items()
            } | special
    equalities = [sympy.Eq(symbol, formula, evaluate=False) for symbol, formula in fixed.items()]
    derivation = replace(derivation, conditions=(*equalities, *derivation.conditions))
    if derivation.unfinished:
        raise OutOfReach(derivation.unfinished, derivation if derivation.stages else None)
    return derivation


def _beside_the_sample(model: Model, fixed: dict[sympy.Symbol, sympy.Expr]) -> Derivation:
    """A history can be possible on one side of a tie alone, so an impasse there means a new try.

    A target that is the collapse load just at the sample is the usual case.
    """
    taken = [*map(str, model.load_variables), *model.outputs]
    for attempt in range(ATTEMPTS):
        write = Writer(Field(model.sample, taken=taken, fixed=fixed, attempt=attempt))
        walk = Walk(model, write)
        try:
            walk.run()
        except OutOfReach as reason:
            return account_of(walk, str(reason))
        except Impasse as impasse:
            ties = [factor for factor in impasse.margins if factor.vanishes]
            if not ties:
                raise InputError(str(impasse)) from None
        else:
            return account_of(walk)
    raise special_case(write.field, ties[0])
