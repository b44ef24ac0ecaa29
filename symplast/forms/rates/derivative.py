"""The derivative of the load variables, the outputs and the ends of stages by a parameter."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import sympy

from symplast.algebra.compact import size
from symplast.algebra.printing import as_text
from symplast.derivation import Abbreviation, Derivation, Entry, Stage, State
from symplast.derivation.bracketing import mp
from symplast.derivation.values import Values
from symplast.export.legs import is_parametric, quantity_names
from symplast.forms.form import Form, trimmed
from symplast.forms.names import Names
from symplast.forms.orientation import orienting
from symplast.forms.parts import FormStage, Line, Lines
from symplast.forms.points import SHARES, along
from symplast.forms.rates.chain import SHORT, Chain
from symplast.forms.rates.differences import confirm
from symplast.forms.request import Name, free_parameter, notes_on_tables, require_derivation
from symplast.forms.tidying import Tidier
from symplast.forms.traversal import borders_of, covered_names, named_states


def derivative_of(derivation: Derivation, parameter: Name) -> Form:
    """The derivative by a parameter, with the other parameters fixed.

    Within a stage, the quantity that drives the leg is fixed too. The ends of stages and the named
    states are events, which move with the parameter.
    """
    require_derivation(derivation)
    form = trimmed(_Derivative(derivation, free_parameter(derivation, parameter)).form())
    confirm(form)
    return form


class _Derivative:
    def __init__(self, derivation: Derivation, parameter: sympy.Symbol) -> None:
        self.old, self.parameter, self.values = derivation, parameter, Values(derivation)
        self.names, self.tidy = Names(derivation), Tidier.of(derivation)
        self.chains: dict[sympy.Symbol, Chain] = {}
        self._inside: dict[int, Values] = {}
        self.shifts = self.chain(sympy.Dummy())

    def chain(self, variable: sympy.Symbol) -> Chain:
        if variable not in self.chains:
            self.chains[variable] = Chain(self.values.dependence, variable, self.names, self.tidy)
        return self.chains[variable]

    def form(self) -> Form:
        old = self.old
        stages = tuple(map(self.stage, old.stages))
        results = {name: self.state(state) for name, state in old.results.items()}
        ends = {leg: self.state(state) for leg, state in old.ends.items()}
        chains = list(self.chains.values())[::-1]
        return Form(
            kind="derivative",
            derivation=old,
            parameter=self.parameter,
            stages=stages,
            results=results,
            ends=ends,
            where=(*old.where, *(self.oriented(e) for chain in chains for e in chain.where)),
            rates={name: rate for chain in chains for name, rate in chain.rates.items()},
            conditions=old.conditions,
            notes=(*self.notes(), *notes_on_tables(old)),
            unfinished=old.unfinished,
        )

    def rates(
        self, formulas: Mapping[str, sympy.Expr], variable: sympy.Symbol
    ) -> dict[str, sympy.Expr]:
        chain = self.chain(variable)
        chain.prepare(*formulas.values())
        return {name: chain(formula) for name, formula in formulas.items()}

    def lines(self, rates: Mapping[str, sympy.Expr], stage: Stage | None = None) -> Lines:
        turn, variable = orienting(self.inside(stage)), stage and stage.variable
        return Lines({name: Line((turn(self.tidy(x, variable)),)) for name, x in rates.items()})

    def inside(self, stage: Stage | None) -> Values:
        if stage is None:
            return self.values
        if id(stage) not in self._inside:
            number = along(stage, self.values, SHARES[1])
            self._inside[id(stage)] = self.values.at(stage.variable, number)
        return self._inside[id(stage)]

    def oriented(self, entry: Entry) -> Entry:
        if not isinstance(entry, Abbreviation):
            return entry
        names = self.values.dependence.of(entry.formula)
        stage = next((s for s in self.old.stages if s.variable.name in names), None)
        return replace(entry, formula=orienting(self.inside(stage))(entry.formula))

    def state(self, state: State) -> Lines:
        names = (name for name in covered_names(self.old) if name in state)
        finite = {name: state[name] for name in names if not state[name].is_infinite}
        return self.lines(self.rates(finite, self.parameter))

    def stage(self, stage: Stage) -> FormStage:
        borders = self.lines(self.rates(borders_of(stage), self.parameter))
        formulas = {name: stage.formulas[name] for name in quantity_names(self.old)}
        rates, fixed, remark = self.rates(formulas, self.parameter), stage.argument, ""
        if is_parametric(stage) and self.stands_still(stage):
            fixed, remark = stage.variable.name, f"{fixed} stands still in this stage."
        elif is_parametric(stage) and (drift := self.tidy(rates[fixed])) != 0:
            slopes = self.rates(formulas, stage.variable)
            shift = self.shift(stage, self.tidy(-drift / slopes[fixed]))
            rates = {name: rate + slopes[name] * shift for name, rate in rates.items()}
        rates.pop(fixed, None)
        return FormStage(fixed, borders, self.lines(rates, stage), remark)

    def stands_still(self, stage: Stage) -> bool:
        """Whether the leg's argument keeps its value while the stage's variable runs."""
        argument = self.values.along(stage.variable, stage.formulas[stage.argument])
        first, second = (argument(along(stage, self.values, share)) for share in SHARES)
        return bool(mp.almosteq(first, second, 1e-18, 0))

    def shift(self, stage: Stage, formula: sympy.Expr) -> sympy.Expr:
        """The rate at which a stage's variable must change to keep the leg's argument as it is."""
        if size(formula) <= SHORT:
            return formula
        symbol = self.names.fresh(f"d{stage.variable}_d{self.parameter}")
        self.shifts.rates[symbol.name] = stage.variable.name, self.parameter.name
        self.shifts.define(symbol, formula)
        return symbol

    def notes(self) -> Iterator[str]:
        old, values = self.old, self.values
        for place, state in named_states(old).items():
            for name in (n for n in quantity_names(old) if n in state and state[n].is_infinite):
                yield f"{name} is unbounded at {place}, and has no derivative there."
        for condition in old.conditions:
            moves = self.parameter.name in values.dependence.of(condition)
            if moves and values(condition.lhs - condition.rhs) == 0:
                yield (
                    f"The sample lies on the border of the condition {as_text(condition)}. There "
                    "these are derivatives from the side on which it holds."
                )
