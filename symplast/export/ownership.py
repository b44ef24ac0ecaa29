"""Which stage each entry of `where` belongs to."""

from collections.abc import Iterable, Iterator

import sympy

from symplast.derivation import (
    Abbreviation,
    CoupledRoot,
    Derivation,
    Entry,
    Root,
    Stage,
    State,
    Step,
)
from symplast.derivation.dependence import Dependence, names_in
from symplast.derivation.renaming import formulas_in


class Ownership:
    """`stage` maps an entry's name to the number of the first stage that needs it, if one does.

    A repeated entry goes with its original, and so does one that is needed only to be repeated.
    """

    def __init__(self, derivation: Derivation, dependence: Dependence) -> None:
        self.derivation, self.dependence = derivation, dependence
        self.variables = {stage.variable.name for stage in derivation.stages}
        self.variables |= {z.coordinate.name for stage in derivation.stages for z in stage.zones}
        self.stage: dict[str, int] = {}
        for number, stage in enumerate(derivation.stages, 1):
            steps = [step for step in derivation.steps if step.stage == number - 1]
            formulas = [*formulas_of(stage), *sides_of(steps)]
            for name in self.reach(formulas, known=self.stage):
                self.stage[name] = number
        for entry in derivation.where:
            if entry.original is not None and entry.original.name in dependence.entries:
                self._adopt(entry.symbol.name, entry.original)
        for entry in derivation.where:
            # Such as the root at a peak, which no later stage needs.
            if entry.original is not None and (owner := self.stage.get(entry.symbol.name)):
                self.stage |= dict.fromkeys(self.reach(parts_of(entry), known=self.stage), owner)
        self._follow_inputs()

    def _follow_inputs(self) -> None:
        """What only a result needs goes with the last stage that it uses."""
        states = (*self.derivation.results.values(), *self.derivation.ends.values())
        shown = self.reach(x for state in states for x in (*state.values(), *state.forces.values()))
        for entry in (entry for entry in self.derivation.where if entry.symbol.name in shown):
            owners = [self.stage[n] for n in names_in(*parts_of(entry)) if n in self.stage]
            if owners:
                self.stage.setdefault(entry.symbol.name, max(owners))

    def _adopt(self, name: str, original: sympy.Symbol) -> None:
        if original.name not in self.stage:
            stages = self.derivation.stages[: self.stage.get(name)]
            running = [
                number
                for number, stage in enumerate(stages, 1)
                if self.dependence.varies(original.name, [stage.variable.name])
            ]
            for other in self.reach([original], known=self.stage) if running else ():
                self.stage[other] = running[-1]
        if original.name in self.stage:
            self.stage[name] = self.stage[original.name]

    def runs(self, name: str) -> bool:
        """Whether an entry changes with a stage's variable or a zone's coordinate."""
        return self.dependence.varies(name, self.variables)

    def reach(self, formulas: Iterable[sympy.Basic], known: Iterable[str] = ()) -> set[str]:
        """The entries that a reader needs for the formulas, beyond the `known` ones."""
        entries, seen = self.dependence.entries, set(known)
        found, waiting = set(), list(names_in(*formulas))
        while waiting:
            if (name := waiting.pop()) in entries and name not in seen:
                seen.add(name)
                found.add(name)
                waiting += names_in(*parts_of(entries[name]))
        return found


def parts_of(entry: Entry) -> list[sympy.Expr]:
    """The formulas that a reader is shown for an entry, its own formula or equation first."""
    match entry:
        case Abbreviation():
            return [entry.formula]
        case Root():
            return [entry.equation, entry.start, entry.stop]
        case CoupledRoot():
            return [entry.equation, *entry.group]


def formulas_of(stage: Stage) -> Iterator[sympy.Basic]:
    """Every formula of a stage."""
    state = stage.formulas
    yield from (stage.start, stage.start if stage.end is None else stage.end)
    for table in (state, state.forces, state.plastic, state.positions):
        yield from table.values()
    yield from (*stage.throughout, *stage.growing)
    for zone in stage.zones:
        yield from (zone.start, zone.end, *zone.fields.values(), *zone.margins, *zone.growing)


def sides_of(steps: Iterable[Step]) -> list[sympy.Expr]:
    """The formulas in the equations of some steps."""
    sides = (side for step in steps for e in step.equations for side in (e.left, e.right))
    return [side for side in sides if not isinstance(side, str)]


def names_of(derivation: Derivation) -> set[str]:
    """All names that a reader may meet."""
    names = {*map(str, derivation.sample), *derivation.load_variables, *derivation.outputs}
    names |= {entry.symbol.name for entry in derivation.where}
    names |= names_in(*sides_of(derivation.steps), *formulas_in(derivation.findings))
    for key, finding in derivation.findings.items():
        for state in (derivation.results.get(key, State({})), *finding.states.values()):
            names |= {*state, *state.forces, *state.plastic, *state.positions}
    for stage in derivation.stages:
        state = stage.formulas
        names |= {stage.variable.name, *state.forces, *state.plastic, *state.positions}
        names |= {name for z in stage.zones for name in (z.coordinate.name, *z.fields)}
    return names
