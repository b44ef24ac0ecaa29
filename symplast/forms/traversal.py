"""All the formulas of a derivation: listing them, changing them, and dropping unused entries."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import TypeAlias

import sympy

from symplast.derivation import Abbreviation, CoupledRoot, Derivation, Entry, Root, Stage, State
from symplast.derivation.bracketing import mp
from symplast.derivation.dependence import Dependence, names_in
from symplast.derivation.values import Values
from symplast.errors import OutOfReach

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


def states_of(derivation: Derivation) -> list[State]:
    """The formulas of the stages, then the named states."""
    return [*(stage.formulas for stage in derivation.stages), *named_states(derivation).values()]


def running_variables(derivation: Derivation) -> set[sympy.Symbol]:
    """The variables of the stages and the coordinates of their zones."""
    stages = derivation.stages
    return {s.variable for s in stages} | {zone.coordinate for s in stages for zone in s.zones}


def parts_of(entry: Entry) -> list[sympy.Expr]:
    """The formulas of an entry, its own formula or equation first."""
    match entry:
        case Abbreviation():
            return [entry.formula]
        case Root():
            return [entry.equation, entry.start, entry.stop]
        case CoupledRoot():
            return [entry.equation, entry.guess, *entry.group]


def formulas_of(stage: Stage) -> Iterator[sympy.Basic]:
    """Every formula and comparison of a stage."""
    yield from (stage.start, stage.start if stage.end is None else stage.end)
    yield from (*items_of(stage.formulas).values(), *stage.throughout, *stage.growing)
    for zone in stage.zones:
        yield from (zone.start, zone.end, *zone.fields.values(), *zone.margins, *zone.growing)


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
            equation, guess, *group = map(change, parts_of(entry))
            return replace(entry, symbol=symbol, equation=equation, guess=guess, group=tuple(group))


def changed_state(state: State, change: Change) -> State:
    """The state with each formula changed."""
    return State(*({key: change(x) for key, x in table.items()} for table in tables_of(state)))


def pruned(derivation: Derivation) -> Derivation:
    """The derivation without the entries that none of its formulas and steps needs."""
    entries = {entry.symbol.name: entry for entry in derivation.where}
    sides = (
        side for step in derivation.steps for e in step.equations for side in (e.left, e.right)
    )
    waiting = names_in(*formulas_in(derivation), *(x for x in sides if not isinstance(x, str)))
    needed: set[str] = set()
    while waiting:
        if (name := waiting.pop()) in entries and name not in needed:
            needed.add(name)
            waiting |= names_in(*parts_of(entries[name]))
    where = (
        entry if str(entry.original) in needed else replace(entry, original=None)
        for name, entry in entries.items()
        if name in needed
    )
    return replace(derivation, where=tuple(where))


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
