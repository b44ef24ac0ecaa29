"""The function `_history` of `formulas.py`, which holds all the formulas."""

import json
from collections.abc import Mapping

import sympy

from symplast.derivation import Derivation, Stage, State
from symplast.derivation.values import Values
from symplast.export.legs import DerivedLeg, is_parametric, legs_of, quantity_names, sections_of
from symplast.export.python import comparisons
from symplast.export.python.borders import direction_of, last_state
from symplast.export.python.layout import indent, listing, prose, statement
from symplast.export.python.scope import Scope


def quoted(name: str) -> str:
    """A name as a string literal."""
    return json.dumps(name, ensure_ascii=False) if name.isprintable() else repr(name)


def tables_of(derivation: Derivation) -> dict[tuple[str, str, str], dict[str, sympy.Expr]]:
    """The formulas of each table of the findings, by the finding's key, its kind and its name."""
    tables = {}
    for key, finding in derivation.findings.items():
        for name, state in finding.states.items():
            tables[key, "states", name] = {**state, **sections_of(state)}
        for name, motion in finding.mechanisms.items():
            tables[key, "mechanisms", name] = {
                **motion.velocities,
                **motion.flows,
                **motion.positions,
            }
        for name, polygon in finding.polygons.items():
            tables[key, "polygons", name] = {
                f"{variable} {number}": formula
                for number, corner in enumerate(polygon.corners, 1)
                for variable, formula in zip(polygon.variables, corner, strict=True)
            }
    return tables


class History:
    """Writes the body of a function of the parameters that returns `holds, legs, states`."""

    generic = False

    def __init__(self, derivation: Derivation, names: Mapping[str, str]) -> None:
        self.derivation, self.names, self.values = derivation, names, Values(derivation)
        running = {stage.variable.name for stage in derivation.stages}
        running |= {zone.coordinate.name for stage in derivation.stages for zone in stage.zones}
        self.scope = Scope(names, self.values.dependence, running, self.generic)
        self.functions: list[str] = []
        self.states: list[State] = []

    def body(self) -> list[str]:
        """The lines, not yet indented."""
        derivation = self.derivation
        self.scope.prepare(self._wanted())
        tests = [self._sign(symbol) for symbol in derivation.sample]
        tests += [comparisons.test(c, self.values, self.scope) for c in derivation.conditions]
        legs = [line for leg in legs_of(derivation) for line in self._leg(leg)]
        tests += self._stage_tests()
        named = {**derivation.results, **{f"end_{k}": end for k, end in derivation.ends.items()}}
        states = [
            f"{quoted(name)}: {self._state(state, name in derivation.findings)}"
            for name, state in named.items()
        ]
        for number, table in enumerate(tables_of(derivation).values(), 1):
            self._table(f"_found_{number}", [], table)
            states.append(f"{number}: _found_{number}")
        return [
            *self.scope.lines,
            "",
            *self.functions,
            "return (",
            *indent(listing("_all(", tests, "),")),
            *indent(["{", *indent(legs), "},"]),
            *indent(listing("{", states, "},")),
            ")",
        ]

    def _wanted(self) -> list[sympy.Expr]:
        """The formulas whose constant parts come first."""
        return [entry.symbol for entry in self.derivation.where] + [
            formula for stage in self.derivation.stages for formula in stage.formulas.values()
        ]

    def _stage_tests(self) -> list[str]:
        stages = self.derivation.stages
        return [self._throughout(c, stage) for stage in stages for c in stage.throughout]

    def _sign(self, symbol: sympy.Symbol) -> str:
        number = self.values(symbol)
        return f"{self.names[symbol.name]} {'>' if number > 0 else '<' if number < 0 else '=='} 0"

    def _constant(self, formula: sympy.Expr) -> str:
        self.scope.prepare([formula])
        return self.scope.code(formula)

    def _span(self, stage: Stage) -> tuple[str, str]:
        end = stage.direction * sympy.oo if stage.end is None else stage.end
        return self._constant(stage.start), self._constant(end)

    def _table(self, name: str, variables: list[str], formulas: Mapping[str, sympy.Expr]) -> None:
        scope = self.scope.inner(*variables)
        scope.prepare(formulas.values())
        rows = [
            line
            for key, formula in formulas.items()
            for line in statement(f"{quoted(key)}: ", scope.code(formula), ",")
        ]
        self.functions += scope.function(name, variables, ["return {", *indent(rows), "}"])

    def _state(self, state: State, whole: bool = False) -> str:
        for index, other in enumerate(self.states, 1):
            if dict(other) == dict(state) and sections_of(other) == sections_of(state):
                return f"_state_{index}"
        self.states.append(state)
        name = f"_state_{len(self.states)}"
        keys = state if whole else quantity_names(self.derivation)
        quantities = {key: state[key] for key in keys if key in state}
        self._table(name, [], quantities | sections_of(state))
        return name

    def _throughout(self, comparison: sympy.Rel, stage: Stage) -> str:
        scope, name = self.scope.inner(stage.variable.name), f"_margin_{next(self.scope.serial)}"
        parts = comparisons.sides(comparison, self.values)
        scope.prepare(parts)
        body = listing("return _margin(", map(scope.code, parts), ")")
        self.functions += scope.function(name, [stage.variable.name], body)
        return f"_throughout({name}, {', '.join(self._span(stage))})"

    def _tables(self, k: int, stage: Stage) -> None:
        self.functions += prose(f"Leg {stage.leg}, stage {k}. Event: {stage.event}", "# ")
        self._table(f"_stage_{k}", [stage.variable.name], stage.formulas)
        self._table(f"_sections_{k}", [stage.variable.name], sections_of(stage.formulas))

    def _leg(self, leg: DerivedLeg) -> list[str]:
        stages = []
        for k, stage in leg.stages.items():
            self._tables(k, stage)
            inverse = f", _inverse(_stage_{k}, {', '.join(self._span(stage))})"
            stages.append(f"(_stage_{k}, _sections_{k}{inverse * is_parametric(stage)})")
        lines = [
            f"argument={quoted(leg.argument)},",
            f"direction={direction_of(leg, self.values)},",
            *listing("borders=[", self._borders(leg), "],"),
            *listing("stages=[", stages, "],"),
        ]
        last = last_state(self.derivation, leg)
        if last is not None and not (leg.stages and self._rational(leg.stages[max(leg.stages)])):
            lines.append(f"last={self._state(last)},")
        return [f"{leg.number}: _Leg(", *indent(lines), "),"]

    def _rational(self, stage: Stage) -> bool:
        """Whether the formulas are explicit and polynomial, so that they are sound at the end."""
        name, dependence = stage.variable.name, self.values.dependence
        return not is_parametric(stage) and not any(
            name in dependence.of(part)
            for formula in (*stage.formulas.values(), *sections_of(stage.formulas).values())
            for part in formula.atoms(sympy.Symbol, sympy.Pow, sympy.Function)
            if part != stage.variable
        )

    def _borders(self, leg: DerivedLeg) -> list[str]:
        """The argument where each stage starts, and where the last one ends."""
        if not leg.stages:
            assert leg.end is not None
            return [self._constant(leg.end[leg.argument])] * 2
        borders, reached = [], ""
        for k, stage in leg.stages.items():
            start, end = self._span(stage)
            if not is_parametric(stage):
                borders.append(start)
                reached = end
                continue
            borders.append(reached or f"_stage_{k}({start})[{quoted(leg.argument)}]")
            reached = ""
        if reached:
            return [*borders, reached]
        if (last := last_state(self.derivation, leg)) is not None and leg.argument in last:
            return [*borders, self._constant(last[leg.argument])]
        if stage.end is None:
            return [*borders, self._constant(direction_of(leg, self.values) * sympy.oo)]
        return [*borders, f"_stage_{k}({end})[{quoted(leg.argument)}]"]
