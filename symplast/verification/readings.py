"""Derived quantities and borders at the points that a source speaks of, in high precision."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy
from sympy.core.function import AppliedUndef

from symplast.derivation import Derivation, Stage, State, evaluate
from symplast.derivation.bracketing import Real, mp, narrow, profile
from symplast.derivation.values import Values, total
from symplast.errors import SymplastError
from symplast.model import Response
from symplast.model.analyses import KEYS
from symplast.model.messages import suggestion
from symplast.model.published import Along, Border, Definition, Published, Reading

SAME = mp.mpf(10) ** -30
LARGEST = mp.mpf(10) ** 300


class Missed(Exception):
    """The history has no such point, border or field. The message is a sentence for the reader."""

    def __init__(self, message: str = "The history does not reach this point.") -> None:
        super().__init__(message)


@dataclass(frozen=True)
class Spot:
    """A `state` with its `values`. Where its stage is known, `running` is the variable's value."""

    state: State
    values: Values
    stage: Stage | None = None
    running: Real = None


class History:
    """The history at one choice of the parameters."""

    def __init__(self, derivation: Derivation, point: Mapping[sympy.Symbol, sympy.Expr]) -> None:
        self.derivation, self.point = derivation, point
        self.values = Values(derivation, point)
        self._spots: dict[object, Spot] = {}

    def spot(self, place: Published | Reading) -> Spot:
        key = place.state, place.leg, place.at
        if key not in self._spots:
            self._spots[key] = self._find(place)
        return self._spots[key]

    def _find(self, place: Published | Reading) -> Spot:
        derivation, leg = self.derivation, place.leg
        if leg is None:
            return Spot(_named_state(derivation, str(place.state)), self.values)
        if place.at is not None:
            name, target = place.at[0], self.values(place.at[1])
            for stage in (stage for stage in derivation.stages if stage.leg == leg):
                for spot in self._crossings(stage, name, target):
                    return spot
            end = derivation.ends.get(leg)
            if end is None or not _same(self.values(end[name]), target):
                raise Missed
        if leg in derivation.ends:
            last = next((stage for stage in derivation.stages[::-1] if stage.leg <= leg), None)
            return Spot(derivation.ends[leg], self.values, last, last and self.values.span(last)[1])
        with suppress(SymplastError):
            evaluate(replace(derivation, sample=self.point), leg)  # Does this leg end in collapse?
            return Spot(derivation.results["collapse"], self.values)
        raise Missed

    def _crossings(self, stage: Stage, name: str, target: Real) -> Iterator[Spot]:
        """The points of a stage at which a quantity has that value, in order."""
        quantity = self.values.along(stage.variable, stage.formulas[name])
        span = self.values.span(stage)
        monotonic = name == stage.argument and stage.end is not None
        heights = [(x, quantity(x)) for x in span] if monotonic else []
        if not heights or not all(mp.isfinite(height) for _, height in heights):
            heights = profile(quantity, *span)
        inside, side = span[0], 0
        for x, height in heights:
            if _same(height, target):
                yield Spot(stage.formulas, self.values.at(stage.variable, x), stage, x)
            elif side * (height - target) < 0:
                t = narrow(lambda t, s=side: s * total([quantity(t), -target]), inside, x)  # type: ignore[misc]
                yield Spot(stage.formulas, self.values.at(stage.variable, t), stage, t)
            inside, side = x, mp.sign(height - target)

    def border(self, spot: Spot, term: Border) -> Real:
        spot = spot if spot.stage else self._within_a_stage(spot)
        assert spot.stage is not None
        borders = [
            zone.end
            for zone, following in pairwise(spot.stage.zones)
            if zone.body == following.body and term.body in ("", zone.body)
        ]
        if abs(term.number) > len(borders):
            raise Missed(f"There is no {term} at this point: the zones have {len(borders)}.")
        values = self.values.at(spot.stage.variable, spot.running)
        return values(borders[term.number - (term.number > 0)])

    def field(self, spot: Spot, term: Along, position: Real) -> Real:
        spot = spot if spot.stage else self._within_a_stage(spot)
        assert spot.stage is not None
        zones = [zone for zone in spot.stage.zones if term.body in ("", zone.body)]
        if len(bodies := dict.fromkeys(zone.body for zone in zones)) > 1:
            raise Missed(f"{term} needs a body as its third argument: {', '.join(bodies)}.")
        values = self.values.at(spot.stage.variable, spot.running)
        for zone in zones:
            if values(zone.start) <= position <= values(zone.end):
                fields = {str(name): formula for name, formula in zone.fields.items()}
                if term.name not in fields:
                    known = ", ".join(fields) or "no fields"
                    raise Missed(f"There is no {term}: the zone has {known}.")
                return values.at(zone.coordinate, position)(fields[term.name])
        raise Missed(f"There is no {term} at this point: no zone holds that position.")

    def _within_a_stage(self, spot: Spot) -> Spot:
        """Find the first stage that passes through a named state."""
        wanted = {name: spot.values(formula) for name, formula in spot.state.items()}
        for stage in self.derivation.stages:
            if stage.argument not in wanted:  # the factor of the dead load
                continue
            for there in self._crossings(stage, stage.argument, wanted[stage.argument]):
                if all(_same(there.values(there.state[k]), x) for k, x in wanted.items()):
                    return there
        raise Missed("No stage passes through this state, so it has no borders.")


class Scope:
    """Call it with a formula of the source to get its value at one point of a history."""

    def __init__(
        self, history: History, where: Mapping[str, Definition], place: Published | Reading
    ) -> None:
        self.history, self.where, self.place = history, where, place
        self._known: dict[str, Real] = {}
        self._others = {(place.state, place.leg, place.at): self}

    def __call__(self, formula: sympy.Expr, bound: Mapping[str, Real] | None = None) -> Real:
        bound = bound or {}
        if isinstance(formula, Border):
            return self.history.border(self.history.spot(self.place), formula)
        if isinstance(formula, Along):
            position = self(formula.position, bound)
            return self.history.field(self.history.spot(self.place), formula, position)
        if formula.is_Symbol:
            return bound[formula.name] if formula.name in bound else self._named(formula)
        if formula.is_Atom or isinstance(formula, sympy.Integral):
            numbers = {x: _float(self(x, bound)) for x in formula.free_symbols}
            return self.history.values(formula.xreplace(numbers))
        parts = [self(part, bound) for part in formula.args]
        if any(mp.isnan(part) or LARGEST < abs(part) < mp.inf for part in parts):
            return mp.nan
        if isinstance(formula, AppliedUndef):
            function: sympy.Lambda = self.where[formula.name]
            return self(function.expr, dict(zip(map(str, function.variables), parts, strict=True)))
        if formula.is_Add or formula.is_Mul:
            return total(parts) if formula.is_Add else mp.fprod(parts)
        return self.history.values(formula.func(*map(_float, parts), evaluate=False))

    def _named(self, symbol: sympy.Symbol) -> Real:
        if symbol.name not in self._known:
            self._known[symbol.name] = self._look_up(symbol)
        return self._known[symbol.name]

    def _look_up(self, symbol: sympy.Symbol) -> Real:
        meaning, derivation = self.where.get(symbol.name), self.history.derivation
        if isinstance(meaning, Reading):
            other = Scope(self.history, self.where, meaning)
            other._others = self._others
            key = meaning.state, meaning.leg, meaning.at
            return self._others.setdefault(key, other)(meaning.quantity)
        if meaning is not None:
            return self(meaning)
        found = (name for key in derivation.findings for name in derivation.results.get(key, ()))
        if symbol.name in (derived := {*derivation.load_variables, *derivation.outputs, *found}):
            spot = self.history.spot(self.place)
            model = derivation.model
            if symbol.name not in spot.state and model and symbol.name in model.outputs:
                formula = _from_forces(symbol.name, model.outputs[symbol.name], spot.state)
                # Not through `self`: a name of the source's `where` may be an abbreviation's too.
                loads = {x: self(x) for x in formula.free_symbols if x.name in derived}
                return spot.values(formula.xreplace({x: _float(n) for x, n in loads.items()}))
            if symbol.name not in spot.state:
                raise Missed(
                    f"There is no {symbol} here, only {', '.join(spot.state) or 'tables'}."
                )
            return spot.values(spot.state[symbol])
        return self.history.values(symbol)


def _named_state(derivation: Derivation, name: str) -> State:
    """A result, or a part of a finding: "domain: safe domain, corner 2"."""
    key, colon, part = name.partition(":")
    if key not in derivation.results:
        raise Missed(f"[{key}] was not derived.") if key in KEYS else Missed
    if not colon:
        return derivation.results[key]
    finding = derivation.findings[key]
    states = dict(finding.states)
    for table, polygon in finding.polygons.items():
        for number, corner in enumerate(polygon.corners, 1):
            quantities = dict(zip(polygon.variables, corner, strict=True))
            states[f"{table}, corner {number}"] = State(quantities)
    for table, state in states.items():
        if table.casefold().split() == part.casefold().split():
            return state
    raise Missed(f"[{key}] has no {part.strip()!r}{suggestion(part.strip(), states)}")


def _from_forces(name: str, output: sympy.Expr, state: State) -> sympy.Expr:
    """An output that a state does not list, from the section forces that it does."""
    responses = output.atoms(Response)
    if missing := sorted(str(x) for x in responses if str(x) not in state.forces):
        raise Missed(f"There is no {name} here, as this state does not give {missing[0]}.")
    return output.xreplace({x: state.forces[str(x)] for x in responses})


def _float(number: Real) -> sympy.Expr:
    return sympy.Float(number, mp.dps)


def _same(first: Real, second: Real) -> bool:
    return bool(abs(first - second) <= SAME * abs(second) < mp.inf)
