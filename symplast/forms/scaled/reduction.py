"""Rewrite a derivation in its groups and scaled quantities."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import sympy

from symplast.algebra.compact import size
from symplast.derivation import Abbreviation, Derivation, Entry, Stage, State, Zone
from symplast.derivation.bracketing import mp
from symplast.export.legs import is_parametric
from symplast.forms.names import Names
from symplast.forms.scaled.groups import Groups
from symplast.forms.scaled.scaling import field_name
from symplast.forms.tidying import Tidier, is_monomial
from symplast.forms.traversal import changed_entry, tables_of

# A scale that is longer than this in the groups gets a name.
LONGEST_SCALE = 12


class Reduction:
    """`scales` holds, in the old symbols, what each quantity, variable and field is divided by.

    `renamed` holds their new names, and `named` those of the scales that are long.
    """

    def __init__(
        self,
        derivation: Derivation,
        groups: Groups,
        scales: Mapping[str, sympy.Expr],
        renamed: Mapping[str, str],
        names: Names,
    ) -> None:
        self.old, self.groups, self.scales, self.renamed = derivation, groups, scales, renamed
        self.names, self.tidy = names, Tidier(groups.signs)
        self.where: list[Entry] = []
        self.divisors: dict[str, sympy.Expr] = {}
        self.named: dict[str, sympy.Symbol] = {}
        self.symbols = {
            entry.symbol: names.fresh(entry.symbol.name, "_bar")
            for entry in derivation.where
            if entry.symbol.name in groups.units
        }
        self.substitution = {**groups.reduced, **self.symbols}

    def add_entries(self, entries: Iterable[Entry]) -> None:
        """Rewrite entries. One that has become a short product is written out instead."""
        entries = [entry for entry in entries if entry.symbol not in self.groups.definitions]
        ahead: set[sympy.Symbol] = set()
        for entry in entries:
            symbol = self.symbols.get(entry.symbol, entry.symbol)
            new = changed_entry(entry, lambda x: self.tidy.briefly(self.reduced(x)), symbol)
            new = replace(new, original=self.symbols.get(entry.original, entry.original))
            if not isinstance(new, Abbreviation):
                ahead |= entry.equation.free_symbols  # type: ignore[union-attr]
                self.where.append(replace(new, value=None))
                continue
            formula = self.tidy(new.formula)
            short = size(formula) <= 2 or (is_monomial(formula) and entry.symbol in self.symbols)
            if short and entry.symbol not in ahead:
                self.substitution[entry.symbol] = formula
            else:
                self.where.append(replace(new, formula=formula))
                self.tidy.meanings[symbol] = formula

    def add_scale(self, key: str, stem: str) -> sympy.Expr:
        """Rewrite a scale, whose entries must have been added, and name it if it is long."""
        divisor = self.tidy(self.reduced(self.scales[key]))
        if size(divisor) > LONGEST_SCALE:
            self.where.append(Abbreviation(symbol := self.names.fresh(stem, "_bar"), divisor))
            self.tidy.meanings[symbol] = divisor
            self.named[key] = divisor = symbol
        self.divisors[key] = divisor
        return divisor

    def reduced(self, formula: sympy.Expr) -> sympy.Expr:
        """A formula in the new symbols, divided by the references that it scales with."""
        return formula.xreplace(self.substitution)

    def ratio(
        self, formula: sympy.Expr, key: str, variable: sympy.Symbol | None = None
    ) -> sympy.Expr:
        """A formula over the scale of a key, in the new symbols. Fields get less care."""
        if formula.is_infinite:
            return formula * self.sign(key)
        new = self.reduced(formula) / self.divisors[key]
        return (
            self.tidy.briefly(new) if key.startswith(field_name("")) else self.tidy(new, variable)
        )

    def sign(self, key: str) -> int:
        return int(mp.sign(self.groups.values(self.scales[key])))

    def variable(self, old: sympy.Symbol) -> sympy.Symbol:
        return old if self.renamed[old.name] == old.name else sympy.Symbol(self.renamed[old.name])

    def state(self, state: State, variable: sympy.Symbol | None = None) -> State:
        return State(
            *(
                {self.renamed[key]: self.ratio(x, key, variable) for key, x in table.items()}
                for table in tables_of(state)
            )
        )

    def stage(self, old: Stage) -> Stage:
        name, variable = old.variable.name, self.variable(old.variable)
        formulas, argument = self.state(old.formulas, variable), self.renamed[old.argument]
        if not is_parametric(old) and argument in formulas:
            formulas = replace(formulas, quantities={**formulas, argument: variable})
        return replace(
            old,
            argument=argument,
            variable=variable,
            start=self.ratio(old.start, name),
            end=None if old.end is None else self.ratio(old.end, name),
            direction=old.direction * self.sign(name),
            formulas=formulas,
            throughout=tuple(map(self.sides, old.throughout)),
            zones=tuple(self.zone(zone, variable) for zone in old.zones),
            growing=self.checks(old.growing),
        )

    def zone(self, old: Zone, variable: sympy.Symbol) -> Zone:
        fields = {key: field_name(key) for key in old.fields}
        return replace(
            old,
            coordinate=self.variable(old.coordinate),
            start=self.ratio(old.start, old.coordinate.name, variable),
            end=self.ratio(old.end, old.coordinate.name, variable),
            fields={
                self.renamed[key]: self.ratio(old.fields[name], key) for name, key in fields.items()
            },
            margins=self.checks(old.margins),
            growing=self.checks(old.growing),
        )

    def checks(self, formulas: Iterable[sympy.Expr]) -> tuple[sympy.Expr, ...]:
        return tuple(self.tidy.briefly(self.reduced(formula)) for formula in formulas)

    def sides(self, comparison: sympy.Rel) -> sympy.Rel:
        left, right = (self.tidy(self.reduced(side)) for side in comparison.args)
        return comparison.func(left, right, evaluate=False)
