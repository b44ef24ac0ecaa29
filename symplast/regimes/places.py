"""Where some derivations hold, as a reader wants it: between borders, or under few conditions."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import count

import sympy

from symplast.algebra.compact import size
from symplast.derivation.bracketing import Real
from symplast.derivation.values import Values, total
from symplast.export.ownership import names_of
from symplast.regimes.parts import Border, Interval
from symplast.regimes.search.box import SLIVER, Line
from symplast.regimes.search.conditions import Condition
from symplast.regimes.search.solving import in_parameters, solved
from symplast.regimes.search.spans import Cut, Span, common, joined, without
from symplast.regimes.search.survey import Survey, curves_of
from symplast.regimes.search.territory import Territory

# If a border is longer than this, all get names.
BRIEF = 10


class Borders:
    """The borders on the line of a search in one parameter."""

    def __init__(self, survey: Survey) -> None:
        self.territories, (self.line,) = survey.cover.territories, survey.rows
        self.stretches = survey.partition(self.line)
        spans = [x.span for x in self.stretches] + [x for x, _ in survey.cover.holes(self.line)]
        # Slivers between borders that were found in floats are no gaps.
        cuts = sorted({cut.at for span in spans for cut in span})
        groups = [[cuts[0]]]
        blurred = {cut.at for span in spans for cut in span if not cut.exact}
        for place in cuts[1:]:
            soft = not blurred.isdisjoint((place, groups[-1][-1]))
            if soft and place - groups[-1][-1] <= self.line.blur:
                groups[-1].append(place)
            else:
                groups.append([place])
        self._at: dict[Real, Border] = {}
        first, *inner, last = map(self._border, groups)
        if any(x.formula is None or x.names is not None or size(x.formula) > BRIEF for x in inner):
            names = self._names()
            inner = [x if _is_bare(x) else replace(x, symbol=next(names)) for x in inner]
        self.inner = tuple(inner)
        for group, border in zip(groups, (first, *inner, last), strict=True):
            self._at |= dict.fromkeys(group, border)

    def of(self, members: Collection[Territory]) -> tuple[Interval, ...]:
        return self.intervals(x.span for x in self.stretches if x.owner in members)

    def intervals(self, spans: Iterable[Span]) -> tuple[Interval, ...]:
        """The spans between their borders, with those that meet made one."""
        found: list[Interval] = []
        for low, high in joined(spans):
            interval = Interval(self._at[low.at], self._at[high.at], (low.side < 0, high.side > 0))
            last = found[-1] if found else None
            if last and last.high is interval.low and (last.closed[1] or interval.closed[0]):
                found[-1] = Interval(last.low, interval.high, (last.closed[0], interval.closed[1]))
            else:
                found.append(interval)
        return tuple(found)

    def _names(self) -> Iterator[sympy.Symbol]:
        taken = {name for each in self.territories for name in names_of(each.derivation)}
        stem = f"{self.line.axis.name}_"
        while any(name.removeprefix(stem).isdigit() for name in taken):
            stem += "b"
        return (sympy.Symbol(f"{stem}{k}") for k in count(1))

    def _border(self, places: list[Real]) -> Border:
        line = self.line
        for at, end in ((line.low, 0), (line.high, 1)):
            if at in places:
                return Border(float(at), line.box.ranges[line.axis][end])
        if 0 in places:
            return Border(0.0, sympy.S.Zero)
        # A demand that is broken only slowly holds in floats a little past its exact border.
        near = 100 * line.blur
        ends = [
            (k, cut)
            for k, territory in enumerate(self.territories)
            for span in territory.spans(line)
            for cut in span
        ]
        own = [(k, cut) for k, cut in ends if cut.at in places]
        if not any(cut.exact for _, cut in own):
            own += [(k, cut) for k, cut in ends if cut.exact and abs(cut.at - places[0]) < near]
        options = [self._stated(k, cut) for k, cut in own] or [Border(float(places[0]))]
        return min(options, key=_clumsiness)

    def _stated(self, index: int, cut: Cut) -> Border:
        territory, value = self.territories[index], float(cut.at)
        if cut.condition is None:
            stated = self._vanishing(territory, cut.at)
        elif (formula := solved(cut.condition, self.line, cut.at)) is not None:
            plain = in_parameters(formula, territory.derivation)
            return Border(value, formula, names=index) if plain is None else Border(value, plain)
        else:
            stated = self._vanishing(territory, cut.at, [cut.condition.stated])
        if stated is None:
            return Border(value)
        equation = sympy.Eq(*stated.args, evaluate=False)
        if (plain := in_parameters(equation, territory.derivation)) is None:
            return Border(value, equation=equation, names=index)
        return Border(value, equation=plain)

    def _vanishing(
        self, territory: Territory, place: Real, conditions: Iterable[sympy.Rel] = ()
    ) -> sympy.Rel | None:
        """The condition whose sides meet there, if one does. At a pole none need."""
        there = Values(territory.derivation, {self.line.axis: _exactly(place)})

        def gap(values: Values, condition: sympy.Rel) -> Real:
            return abs(total([values(condition.lhs), -values(condition.rhs)]))

        met = conditions or territory.implicit
        return next((c for c in met if gap(there, c) < SLIVER * gap(territory.values, c)), None)


def _exactly(place: Real) -> sympy.Rational:
    mantissa, exponent = abs(place).man_exp
    return (1 if place > 0 else -1) * mantissa * sympy.Integer(2) ** exponent


def _is_bare(border: Border) -> bool:
    return border.formula is not None and border.names is None and border.formula.is_Atom


def _clumsiness(border: Border) -> tuple[bool, bool, bool, int]:
    stated = border.equation if border.formula is None else border.formula
    length = 0 if stated is None else size(stated)
    return border.formula is None, stated is None, border.names is not None, length


class Outlines:
    """Finds the few conditions that mark off some derivations from the rest of a box."""

    def __init__(self, survey: Survey) -> None:
        self.survey, self.exact = survey, survey.planar and survey.proved
        self.parts = {line: survey.partition(line) for line in survey.lines}
        self._plain = {
            condition: in_parameters(condition.stated, territory.derivation)
            for territory in survey.cover.territories
            for condition in territory.conditions
        }

    def of(self, members: Collection[Territory]) -> tuple[sympy.Rel, ...] | None:
        """None if no choice of their own conditions does, as when they form no convex set."""
        stated = {self._plain[c]: c for territory in members for c in territory.conditions}
        inside = {line: self._inside(line, members) for line in self.parts}
        chosen = [
            condition
            for plain, condition in stated.items()
            if plain is not None
            and not any(without(spans, condition.spans(x)) for x, spans in inside.items() if spans)
        ]
        if self.exact:
            lines = self.survey.between(curves_of([*chosen, *self.survey.walls]))
            inside |= {line: self._inside(line, members) for line in lines}
        if not self._suffice(chosen, inside):
            return None
        for condition in sorted(chosen, key=lambda c: -size(c.stated)):
            if self._suffice(rest := [c for c in chosen if c is not condition], inside):
                chosen = rest
        return tuple(self._plain[condition] for condition in chosen)

    def _inside(self, line: Line, members: Collection[Territory]) -> list[Span]:
        parts = self.parts.get(line) or self.survey.partition(line)
        return joined(stretch.span for stretch in parts if stretch.owner in members)

    def _suffice(self, conditions: list[Condition], inside: dict[Line, list[Span]]) -> bool:
        for line, spans in inside.items():
            holding = [line.whole]
            for condition in conditions:
                holding = holding and common(holding, condition.spans(line))
            if without(spans, holding):
                return False
            # A border belongs to both sides, unless it is a special case of its own.
            extra, parts = without(holding, spans), self.parts.get(line, ())
            special = [x.span for x in parts if x.owner.special and not x.span.width]
            strays = common(extra, special) or any(span.width for span in extra)
            if strays and not any(condition.runs_along(line) for condition in conditions):
                return False
        return True
