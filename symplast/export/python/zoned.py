"""The function `_history` of a derivation with zones, which runs on any kind of number."""

from collections.abc import Iterator

import sympy

from symplast.derivation import Abbreviation, Derivation, Root, Stage, State, Zone
from symplast.derivation.bracketing import mp
from symplast.export.legs import DerivedLeg, is_parametric
from symplast.export.python import comparisons
from symplast.export.python.history import History, quoted, sections_of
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
        direction, stages = self._direction(leg), []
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
        if self._last(leg) is not None:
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
        """The argument at each border, from the side on which its formula is regular."""
        if not leg.stages:
            return super()._borders(leg)
        stages = list(leg.stages.items())
        starts = [self._reached(leg, k, stage, 0) for k, stage in stages]
        ends = [self._reached(leg, k, stage, 1) for k, stage in stages]
        before, last = (
            self._stated(leg, state)
            for state in (self.derivation.ends.get(leg.number - 1), self._last(leg))
        )
        pairs = zip([before, *ends], [*starts, last], strict=True)
        return [min(pair, key=lambda candidate: candidate[0])[1] for pair in pairs]

    def _stated(self, leg: DerivedLeg, state: State | None) -> tuple[int, str]:
        if state is None or leg.argument not in state:
            return 9, ""
        return 1, self._constant(state[leg.argument])

    def _reached(self, leg: DerivedLeg, k: int, stage: Stage, side: int) -> tuple[int, str]:
        """Code for the argument at a stage's start or end, after a rank: the lower, the sounder."""
        code, span = self._span(stage), self.values.span(stage)
        if not is_parametric(stage):
            return 0, code[side]
        argument = self.values.along(stage.variable, stage.formulas[leg.argument])
        endless = 4, self._constant(self._direction(leg) * sympy.oo)
        if mp.isinf(span[side]):
            return endless
        if mp.isfinite(argument(span[side])):
            return 2, f"_stage_{k}({self._typed(code[side])})[{quoted(leg.argument)}]"
        inward = stage.direction if mp.isinf(span[1]) else span[1 - side] - span[side]
        near, nearer = (argument(span[side] + inward * share) for share in (1e-12, 1e-24))
        # Coupled roots may not be found that far out. The leg itself then says if it has an end.
        stops = leg.end is not None or self.derivation.unfinished or self.derivation.collapse
        lost = mp.isnan(nearer) and k == max(leg.stages) and not stops
        if side and (lost or abs(nearer) > 1.01 * abs(near)):
            return endless
        if not side and k == 1 and abs(nearer) < 1e-3 * abs(near):  # The history starts at zero.
            return 3, "0"
        step = stage.direction if mp.isinf(span[1]) else f"{code[1 - side]} - ({code[side]})"
        point = f"{self._typed(code[side])} + ({step})*_real.nudge"
        return 3, f"_stage_{k}({point})[{quoted(leg.argument)}]"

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
