"""The function `_history` of a derivation with zones, which runs on any kind of number."""

from collections.abc import Iterator

import sympy

from symplast.derivation import Abbreviation, Derivation, Root, Stage, Zone
from symplast.derivation.bracketing import mp
from symplast.export.legs import DerivedLeg, is_parametric, sections_of
from symplast.export.python import comparisons
from symplast.export.python.borders import Reached, borders_of, direction_of, last_state
from symplast.export.python.history import History, quoted, tables_of
from symplast.export.python.layout import indent, listing, statement
from symplast.export.python.scope import Scope


def is_zoned(derivation: Derivation) -> bool:
    """Whether a derivation has zones, or anything else that only `ZonedHistory` can write."""
    return (
        any(stage.zones or stage.growing for stage in derivation.stages)
        or not all(
            isinstance(entry, Abbreviation) or (isinstance(entry, Root) and entry.value is not None)
            for entry in derivation.where
        )
        or any(formula.has(sympy.Integral) for formula in _written(derivation))
    )


def _written(derivation: Derivation) -> Iterator[sympy.Basic]:
    """All the formulas of a derivation that has no zones and no coupled roots."""
    yield from _used(derivation)
    for entry in derivation.where:
        yield entry.formula if isinstance(entry, Abbreviation) else entry.equation


def _used(derivation: Derivation) -> Iterator[sympy.Basic]:
    """The formulas outside `where`, in the order of the history."""
    for stage in derivation.stages:
        yield stage.start
        yield from (*stage.formulas.values(), *sections_of(stage.formulas).values())
        yield from (side for comparison in stage.throughout for side in comparison.args)
        yield from (*stage.growing, *(part for zone in stage.zones for part in _parts(zone)))
        yield from [] if stage.end is None else [stage.end]
    for state in (*derivation.results.values(), *derivation.ends.values()):
        yield from (*state.values(), *sections_of(state).values())
    yield from (x for table in tables_of(derivation).values() for x in table.values())
    yield from (side for comparison in derivation.conditions for side in comparison.args)


def _parts(zone: Zone) -> list[sympy.Expr]:
    return [zone.start, zone.end, *zone.fields.values(), *zone.margins, *zone.growing]


class ZonedHistory(History):
    """Writes `_history` for the runtime's `_Solution`, which checks the stages' conditions."""

    generic = True

    def _wanted(self) -> list[sympy.Expr]:
        return list(_used(self.derivation))

    def _stage_tests(self) -> list[str]:
        return []

    def _leg(self, leg: DerivedLeg) -> list[str]:
        direction, stages = direction_of(leg, self.values), []
        for k, stage in leg.stages.items():
            self._tables(k, stage)
            self._inside(k, stage)
            parts = [
                "_real",
                f"(_stage_{k}, _sections_{k}, _inside_{k})",
                f"({', '.join(self._span(stage))}, {stage.direction})",
            ]
            parts += [quoted(leg.argument), str(direction)] if is_parametric(stage) else []
            stages += listing(f"{k}: _Stage(", parts, "),")
        lines = [
            f'"argument": {quoted(leg.argument)},',
            f'"direction": {direction},',
            *listing('"borders": [', self._borders(leg), "],"),
            '"stages": {',
            *indent(stages),
            "},",
        ]
        if leg.number - 1 in self.derivation.ends:
            lines.append(f'"first": "end_{leg.number - 1}",')
        if last_state(self.derivation, leg) is not None:
            name = "collapse" if leg.end is None else f"end_{leg.number}"
            lines.append(f'"last": "{name}",')
        return [f"{leg.number}: {{", *indent(lines), "},"]

    def _inside(self, k: int, stage: Stage) -> None:
        scope = self.scope.inner(stage.variable.name)
        sides = [comparisons.sides(comparison, self.values) for comparison in stage.throughout]
        scope.prepare(
            [*stage.growing, *(side for parts in sides for side in parts)]
            + [part for zone in stage.zones for part in _parts(zone)]
        )
        margins = [f"_margin({', '.join(map(scope.code, parts))})" for parts in sides]
        functions, zones = [""], []
        for index, zone in enumerate(stage.zones, 1):
            functions += _checks(f"_checks_{index}", zone, scope.inner(zone.coordinate.name))
            functions += _fields(f"_fields_{index}", zone, scope.inner(zone.coordinate.name))
            ends = f"{scope.code(zone.start)}, {scope.code(zone.end)}"
            zones.append(f"({quoted(zone.body)}, {ends}, _checks_{index}, _fields_{index})")
        lists = (margins, map(scope.code, stage.growing), zones)
        body = ["return (", *(line for x in lists for line in indent(listing("[", x, "],"))), ")"]
        self.functions += scope.function(f"_inside_{k}", [stage.variable.name], functions + body)

    def _borders(self, leg: DerivedLeg) -> list[str]:
        return [
            self._reached(leg, border) if isinstance(border, Reached) else self._constant(border)
            for border in borders_of(self.derivation, leg, self.values)
        ]

    def _reached(self, leg: DerivedLeg, border: Reached) -> str:
        stage, side = leg.stages[border.stage], border.side
        code = self._span(stage)
        point = self._typed(code[side])
        if border.limit:
            endless = mp.isinf(self.values.span(stage)[1])
            step = stage.direction if endless else f"{code[1 - side]} - ({code[side]})"
            point += f" + ({step})*_real.nudge"
        return f"_stage_{border.stage}({point})[{quoted(leg.argument)}]"

    def _typed(self, code: str) -> str:
        return code if code.isidentifier() else f"_real({code})"


def _checks(name: str, zone: Zone, scope: Scope) -> list[str]:
    scope.prepare([*zone.margins, *zone.growing])
    parts = (listing("[", map(scope.code, x), "],") for x in (zone.margins, zone.growing))
    body = ["return (", *(line for part in parts for line in indent(part)), ")"]
    return scope.function(name, [zone.coordinate.name], body)


def _fields(name: str, zone: Zone, scope: Scope) -> list[str]:
    scope.prepare(zone.fields.values())
    fields = [
        line
        for key, formula in zone.fields.items()
        for line in statement(f"{quoted(key)}: ", scope.code(formula), ",")
    ]
    return scope.function(name, [zone.coordinate.name], ["return {", *indent(fields), "}"])
