"""From a model to its derivation, with the special cases that a sample can land on."""

from collections.abc import Sequence
from dataclasses import replace

import sympy

from symplast.algebra.balls import precision
from symplast.algebra.conditions import Degenerate
from symplast.algebra.field import Field
from symplast.algebra.printing import as_text
from symplast.algebra.tidy import Writer
from symplast.derivation import Derivation
from symplast.engines.hinges.account import account_of
from symplast.engines.hinges.walk import BeyondCollapse, Walk
from symplast.errors import InputError, OutOfReach
from symplast.model import Leg, Model

ATTEMPTS = 16


def derive(model: Model, history: Sequence[Leg] | None = None) -> Derivation:
    """Derive the response of a model to its history, or to the one given here.

    Raises `InputError` for a structure that is a mechanism, or a history that it cannot follow.
    Raises `OutOfReach`, with the stages so far, where the history leaves what has a closed form.
    """
    if history is not None:
        model = model.with_history(history)
    if model.load_variables and not model.history:
        name = model.load_variables[0]
        raise InputError(f"[[history]]: no leg moves {name}, and [parameters] gives it no sample")
    fixed: dict[sympy.Symbol, sympy.Expr] = {}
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
    """Where a target is the collapse load just at the sample, step to the side that is safe."""
    taken = [*map(str, model.load_variables), *model.outputs]
    for attempt in range(ATTEMPTS):
        write = Writer(Field(model.sample, taken=taken, fixed=fixed, attempt=attempt))
        walk = Walk(model, write)
        try:
            walk.run()
        except BeyondCollapse as beyond:
            error = _too_much(write, beyond)
            if not beyond.barely:
                break
        except OutOfReach as reason:
            return account_of(walk, str(reason))
        else:
            if not walk.passages:
                raise InputError(
                    "[[history]]: there is no leg and no dead load, so nothing to derive"
                )
            return account_of(walk)
    raise error from None


def _too_much(write: Writer, beyond: BeyondCollapse) -> InputError:
    course, limit = beyond.course, beyond.limit
    assert course.target is not None
    if not course.number:
        return InputError(
            f"[[loads]]: the structure collapses under {float(limit.value):.6g} times its dead load"
        )
    formula = write(limit)
    short = formula.free_symbols and formula.free_symbols <= write.field.parameters.keys()
    return InputError(
        f"{course.place}, {course.argument}: the target {float(course.target.value):.10g} is beyond "
        f"the collapse load, {course.argument} = {f'{as_text(formula)} = ' if short else ''}"
        f'{float(limit.value):.10g}; lower it, or write "{"rise" if course.direction > 0 else "fall"}"'
    )
