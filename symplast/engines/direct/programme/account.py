"""What every engine on a programme does first and last: the field, the conditions, the names."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace

import sympy

from symplast.algebra.balls import ball, precision
from symplast.algebra.conditions import Degenerate, Either, state_conditions
from symplast.algebra.field import Field, Implicit
from symplast.algebra.tidy import Writer
from symplast.derivation import Abbreviation, CoupledRoot, Derivation, Root
from symplast.derivation.findings import Finding
from symplast.derivation.parts import Entry, State
from symplast.engines.direct.programme.certificate import strictest
from symplast.engines.direct.programme.positions import Coupled
from symplast.engines.direct.programme.shortening import Ledger, Shortener
from symplast.model import Model

SUFFICIENT = (
    "The conditions are sufficient, but may be narrower than they need be: they rest on a choice "
    "made at the sample among the forces or mechanisms that are not unique. The formulas may also "
    "hold outside them, and another sample may give other conditions."
)


def derived(
    model: Model, build: Callable[[Writer], Derivation], taken: Sequence[str] = ()
) -> Derivation:
    """Run `build` with a writer for the model's field, and again if the sample is a special case.

    `taken` has the user's names that are no parameters, load variables or outputs.
    """
    names = [*taken, *map(str, model.load_variables), *model.outputs]
    with precision():
        zeros = (symbol for symbol, x in model.sample.items() if ball(x, {}).contains(0))
        fixed = dict.fromkeys(sorted(zeros, key=str), sympy.S.Zero)
        while True:
            try:
                derivation = build(Shortener(Ledger(model.sample, taken=names, fixed=fixed)))
                break
            except Degenerate as case:
                meaning = model.sample[case.symbol] if case.formula is None else case.formula
                fixed = {s: x.xreplace({case.symbol: meaning}) for s, x in fixed.items()}
                fixed[case.symbol] = meaning
    special = (sympy.Eq(*pair, evaluate=False) for pair in fixed.items())
    return replace(derivation, conditions=(*special, *derivation.conditions))


def concluded(
    write: Writer,
    model: Model,
    key: str,
    result: State,
    finding: Finding,
    *,
    eithers: Sequence[Either] = (),
    notes: Sequence[str] = (),
) -> Derivation:
    """The derivation, with the conditions for all that was required, and the names that it uses."""
    write = write.plain if isinstance(write, Shortener) else write
    conditions = state_conditions(write, strictest(eithers), _subjects(model))
    if conditions and isinstance(write.field, Ledger) and write.field.narrowed:
        notes = [*notes, SUFFICIENT]
    meanings = write.definitions(_formulas((result, finding, conditions)))
    return Derivation(
        title=model.title,
        source=model.source,
        sample=model.sample,
        load_variables=tuple(map(str, model.load_variables)),
        where=tuple(_entries(write.field, meanings)),
        conditions=conditions,
        results={key: result},
        findings={key: finding},
        notes=tuple(notes),
        model=model,
    )


def _subjects(model: Model) -> dict[sympy.Symbol, int]:
    """A condition reads best as a bound on a ratio of loads."""
    loads = (x for load in model.loads for x in vars(load).values() if isinstance(x, sympy.Expr))
    ratios = (x.free_symbols & model.sample.keys() for x in loads)
    return {symbol: 4 for symbols in ratios if len(symbols) == 1 for symbol in symbols}


def _formulas(part: object) -> Iterator[sympy.Basic]:
    if isinstance(part, sympy.Basic):
        yield part
    elif is_dataclass(part):
        yield from _formulas([getattr(part, each.name) for each in fields(part)])
    elif isinstance(part, Mapping | tuple | list):
        for each in part.values() if isinstance(part, Mapping) else part:
            yield from _formulas(each)


def _entries(
    field: Field, meanings: Mapping[sympy.Symbol, sympy.Expr | Implicit]
) -> Iterator[Entry]:
    """The roots of one group follow each other, at the place of the last of them."""

    def digits(symbol: sympy.Symbol) -> sympy.Float:
        return sympy.Float(field.values[symbol].str(45, radius=False), 40)

    waiting: dict[sympy.Symbol, Coupled] = {}
    for symbol, meaning in meanings.items():
        if isinstance(meaning, Coupled):
            waiting[symbol], group = meaning, tuple(meaning.group)
            for each in group if waiting.keys() >= {*group} else ():
                yield CoupledRoot(
                    each, waiting[each].equation, group, waiting[each].start, digits(each)
                )
        elif isinstance(meaning, Implicit):
            yield Root(symbol, meaning.equation, meaning.start, meaning.stop, digits(symbol))
        else:
            yield Abbreviation(symbol, meaning)
