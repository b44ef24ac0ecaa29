"""Where the text and the report define each name: once, and only if they use it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import sympy

from symplast.derivation import Abbreviation, CoupledRoot, Derivation, Root, Stage
from symplast.derivation.dependence import names_in
from symplast.derivation.values import Values
from symplast.export import account, proofs
from symplast.export.legs import DerivedLeg, legs_of
from symplast.export.ownership import Ownership, sides_of
from symplast.export.repeats import Repeat, repeats


@dataclass(frozen=True)
class System:
    """Roots that are found together."""

    roots: tuple[CoupledRoot, ...]


Definition: TypeAlias = Abbreviation | Root | System | Repeat


class Placement:
    """The definitions `within` each stage and `after` its event, by its number, and `general` ones.

    Bars and hinges have few constants, which serve many stages and are general. A derivation with
    zones or repeated entries is `staged`: it has hundreds, and each goes with its stage.
    """

    def __init__(self, derivation: Derivation, values: Values, *, report: bool) -> None:
        self.derivation, self.values, self.report = derivation, values, report
        self.ownership = Ownership(derivation, values.dependence)
        self.staged = any(stage.zones for stage in derivation.stages)
        self.staged |= any(entry.original is not None for entry in derivation.where)
        self.within: dict[int, list[Definition]] = defaultdict(list)
        self.after: dict[int, list[Definition]] = defaultdict(list)
        self.general: list[Definition] = []
        self._place()

    def through(self, roots: Sequence[Root | CoupledRoot]) -> list[str]:
        """The later entries by which the equations reach their unknowns."""
        used = names_in(*(root.equation for root in roots))
        return [name for name in self.values.dependence.loop[roots[0].symbol.name] if name in used]

    def precedes(self, definition: Definition) -> bool:
        """Whether a stage's definition is a formula in the parameters, which its steps may use."""
        if not self.staged or not isinstance(definition, Abbreviation):
            return False
        entries, names = self.values.dependence.entries, self.ownership.reach([definition.symbol])
        explicit = all(isinstance(entries[name], Abbreviation) for name in names)
        return explicit and not self.ownership.runs(definition.symbol.name)

    def _place(self) -> None:
        derivation, ownership = self.derivation, self.ownership
        inside = {
            number: list(self._shown_within(leg, number))
            for leg in legs_of(derivation)
            for number in leg.stages
        }
        shown = [formula for formulas in inside.values() for formula in formulas]
        needed = ownership.reach([*shown, *self._shown_elsewhere()])
        all_repeats = list(repeats(ownership, self.values))
        for repeat in all_repeats[::-1]:
            if originals := [e.original for e in repeat.entries if e.symbol.name in needed]:
                needed |= ownership.reach([*originals, repeat.point], known=needed)
        late = self._late(inside, needed)
        first: dict[str, Repeat] = {}
        for repeat in all_repeats:
            if entries := tuple(e for e in repeat.entries if e.symbol.name in needed):
                first[entries[0].symbol.name] = replace(repeat, entries=entries)
        needed -= {e.symbol.name for r in first.values() for e in r.entries[1:]}
        stated = {(e.left, e.right) for step in derivation.steps for e in step.equations}
        for entry in derivation.where:
            name, definition = entry.symbol.name, self._definition(entry)
            if name not in needed or (definition := first.get(name, definition)) is None:
                continue
            restated = isinstance(entry, Abbreviation) and (entry.symbol, entry.formula) in stated
            if restated and self.report and self.staged and name not in first:
                continue
            if name not in ownership.stage or not (self.staged or ownership.runs(name)):
                self.general.append(definition)
            else:
                places = self.after if name in late or name in first else self.within
                places[ownership.stage[name]].append(definition)

    def _definition(self, entry: Abbreviation | Root | CoupledRoot) -> Definition | None:
        if not isinstance(entry, CoupledRoot):
            return entry
        members = [self.values.dependence.entries[symbol.name] for symbol in entry.group]
        roots = tuple(member for member in members if isinstance(member, CoupledRoot))
        return System(roots) if entry == roots[0] else None

    def _late(self, inside: dict[int, list[sympy.Basic]], needed: set[str]) -> set[str]:
        """The constants that a stage brings only for its events, and for later stages."""
        ownership, late = self.ownership, set()
        for number, formulas in inside.items():
            own = {name for name in needed if ownership.stage.get(name) == number}
            running = [sympy.Symbol(name) for name in own if ownership.runs(name)]
            late |= own - ownership.reach([*formulas, *running], known=needed - own)
        return late

    def _shown_within(self, leg: DerivedLeg, number: int) -> Iterator[sympy.Basic]:
        stage = leg.stages[number]
        yield stage.start
        yield from (x for _, x in account.stage_rows(self.derivation, leg, number, self.values))
        yield from stage.throughout
        yield from (x for zone in stage.zones for x in (zone.start, zone.end))
        if self.report:
            yield from _checks_and_fields(stage)
            steps = self.derivation.steps
            yield from sides_of(s for s in steps if s.stage == number - 1 and not s.concludes)

    def _shown_elsewhere(self) -> Iterator[sympy.Basic]:
        derivation = self.derivation
        yield from (stage.end for stage in derivation.stages if stage.end is not None)
        for result in account.results_of(derivation):
            yield from (x for _, x in account.result_rows(derivation, result, self.report))
        for key in derivation.findings:
            yield from proofs.shown(derivation, key, self.report)
        yield from derivation.conditions
        yield from sides_of(derivation.steps if self.report else ())


def _checks_and_fields(stage: Stage) -> Iterator[sympy.Expr]:
    yield from stage.growing
    for zone in stage.zones:
        yield from (*zone.fields.values(), *zone.margins, *zone.growing)
