"""All the formulas of a derivation: listing them, changing them, and dropping unused entries."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TypeAlias

import sympy

from symplast.derivation import Abbreviation, CoupledRoot, Derivation, Entry, Root, Stage, State
from symplast.derivation.bracketing import mp
from symplast.derivation.dependence import Dependence, names_in
from symplast.derivation.values import Values
from symplast.errors import OutOfReach
from symplast.export import ownership
from symplast.export.legs import quantity_names
from symplast.export.ownership import formulas_of, sides_of

Change: TypeAlias = Callable[[sympy.Expr], sympy.Expr]
Table: TypeAlias = Mapping[str, sympy.Expr]


def tables_of(state: State) -> tuple[Table, Table, Table, Table]:
    """The quantities, forces, plastic deformations and positions."""
    return state.quantities, state.forces, state.plastic, state.positions


def items_of(state: State) -> dict[str, sympy.Expr]:
    """The four tables in one."""
    return {key: formula for table in tables_of(state) for key, formula in table.items()}


def named_states(derivation: Derivation) -> dict[str, State]:
    """The results and the ends of legs, by the words that a message has for them."""
    results = {name.replace("_", " "): state for name, state in derivation.results.items()}
    return results | {f"the end of leg {leg}": state for leg, state in derivation.ends.items()}


def covered_names(derivation: Derivation) -> tuple[str, ...]:
    """The load variables and outputs, then what only the result of an analysis has."""
    answers = (name for key in derivation.findings for name in derivation.results.get(key, ()))
    return tuple(dict.fromkeys([*quantity_names(derivation), *answers]))


def states_of(derivation: Derivation) -> list[State]:
    """The formulas of the stages, then the named states."""
    return [*(stage.formulas for stage in derivation.stages), *named_states(derivation).values()]


def borders_of(stage: Stage) -> dict[str, sympy.Expr]:
    """The "start" of a stage's variable, and its "end" if it has a finite one."""
    bounded = stage.end is not None and not stage.end.is_infinite
    return {"start": stage.start} | ({"end": stage.end} if bounded else {})


def running_variables(derivation: Derivation) -> set[sympy.Symbol]:
    """The variables of the stages and the coordinates of their zones."""
    stages = derivation.stages
    return {s.variable for s in stages} | {zone.coordinate for s in stages for zone in s.zones}


def parts_of(entry: Entry) -> list[sympy.Expr]:
    """The formulas that a reader is shown for an entry, and the guess of a coupled root."""
    return ownership.parts_of(entry) + ([entry.guess] if isinstance(entry, CoupledRoot) else [])


def formulas_in(derivation: Derivation) -> Iterator[sympy.Basic]:
    """Every formula and comparison outside `where` and the steps."""
    for stage in derivation.stages:
        yield from formulas_of(stage)
    for state in named_states(derivation).values():
        yield from items_of(state).values()
    yield from derivation.conditions


def has_integrals(derivation: Derivation) -> bool:
    """Whether values are good to 20 digits only."""
    parts = [part for entry in derivation.where for part in parts_of(entry)]
    return any(formula.has(sympy.Integral) for formula in (*parts, *formulas_in(derivation)))


def changed_entry(entry: Entry, change: Change, symbol: sympy.Symbol) -> Entry:
    """The entry under another name, with its formulas changed."""
    match entry:
        case Abbreviation():
            return replace(entry, symbol=symbol, formula=change(entry.formula))
        case Root():
            equation, start, stop = map(change, parts_of(entry))
            return replace(entry, symbol=symbol, equation=equation, start=start, stop=stop)
        case CoupledRoot():
            equation, *group, guess = map(change, parts_of(entry))
            return replace(entry, symbol=symbol, equation=equation, guess=guess, group=tuple(group))


def pruned(derivation: Derivation) -> Derivation:
    """The derivation without the entries that none of its formulas and steps needs."""
    formulas = [*formulas_in(derivation), *sides_of(derivation.steps)]
    return replace(derivation, where=needed_entries(derivation.where, formulas))


def needed_entries(where: Iterable[Entry], formulas: Iterable[sympy.Basic]) -> tuple[Entry, ...]:
    """The entries that a reader needs for the formulas."""
    entries = {entry.symbol.name: entry for entry in where}
    waiting, needed = names_in(*formulas), set()
    while waiting:
        if (name := waiting.pop()) in entries and name not in needed:
            needed.add(name)
            waiting |= names_in(*parts_of(entries[name]))
    return tuple(
        entry if str(entry.original) in needed else replace(entry, original=None)
        for name, entry in entries.items()
        if name in needed
    )


def scope(derivation: Derivation, where: Iterable[Entry]) -> Derivation:
    """The derivation's parameters with other entries, for code that evaluates or prints names."""
    return Derivation(
        sample=derivation.sample,
        load_variables=derivation.load_variables,
        outputs=derivation.outputs,
        where=tuple(where),
        symbols=derivation.notation,
    )


def with_root_values(derivation: Derivation) -> Derivation:
    """The derivation with the value at the sample of each constant root that lacks one."""
    dependence, values = Dependence(derivation.where), Values(derivation)
    running = [symbol.name for symbol in running_variables(derivation)]

    def valued(entry: Entry) -> Entry:
        if isinstance(entry, Abbreviation) or entry.value is not None:
            return entry
        if dependence.varies(entry.symbol.name, running):
            return entry
        if not mp.isfinite(number := values(entry.symbol)):
            raise OutOfReach(f"the equation for {entry.symbol} has no root at the sample")
        return replace(entry, value=sympy.Float(mp.nstr(number, 45), 40))

    return replace(derivation, where=tuple(map(valued, derivation.where)))
