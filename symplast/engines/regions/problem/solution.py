"""The solution of a stage in the user's own symbols and units."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import sympy
from flint import arb

from symplast.algebra.compact import compact, factors, size, symbols_in
from symplast.derivation import CoupledRoot, Root
from symplast.engines.regions.course import T
from symplast.engines.regions.matching.blocks import has_formula
from symplast.engines.regions.matching.brackets import bracketed
from symplast.engines.regions.matching.events import (
    Ending,
    Event,
    Finder,
    solve_stage,
    solve_within,
)
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.poles import without_poles
from symplast.engines.regions.matching.solution import Solution, elimination_of
from symplast.engines.regions.matching.system import Point, Role, Unknown
from symplast.engines.regions.matching.tracing import Place, Trace
from symplast.engines.regions.problem.opening import Opening
from symplast.errors import OutOfReach

FAR = arb(10) ** 10
_NEXT_TO = arb(10) ** -7


class StageSolution(Solution):
    """A border `c` that leads keeps its name, and is `c_2` at the end of stage 2."""

    def __init__(
        self, opening: Opening, trace: Trace, number: int, known: Sequence[sympy.Expr], turns: bool
    ) -> None:
        setting, self.scales, self.known = opening.arrangement.setting, opening.scaled.scales, known
        course, ledger = setting.course, setting.ledger
        self.own = {own: symbol for symbol, own in setting.free.items()}
        self.own |= {own: load for load, own in course.loads.items() if own == course.follower}
        self.own[T] = course.argument.symbol
        system = opening.arrangement.system
        super().__init__(ledger, system, trace, number, course.argument, known, turns)
        if self.lead.symbol in self.own and self.variable != self.own[self.lead.symbol]:
            ledger.taken.discard(self.variable.name)
            self.variable = self._leading = self.own[self.lead.symbol]

    def named(
        self, symbols: Sequence[sympy.Expr], suffix: str = ""
    ) -> dict[sympy.Expr, sympy.Expr]:
        names, lead = super().named(symbols, suffix), self.lead.symbol
        if lead in names and lead in self.own and suffix in ("", "_end"):
            names[lead] = super().named([lead])[lead] if suffix else self.own[lead]
        return names

    @property
    def shown(self) -> dict[sympy.Expr, sympy.Expr]:
        return super().shown | self.own

    def _lead(self, turns: bool) -> Unknown:
        """Which constant an unknown starts from is judged on that unknown's own scale."""
        self.starts, first = {}, self.trace.points[0]
        for unknown in self.system.unknowns:
            options = sorted([*self.known, *unknown.bounds, sympy.S.Zero], key=size)
            gaps = (abs(self.ledger.number(x) - first[unknown.name]) for x in options)
            shares = [float(gap / self.scales[unknown.name]) for gap in gaps]
            if unknown.role is not Role.CONSTANT and min(shares) < float(_NEXT_TO):
                self.starts[unknown.symbol] = compact(options[shares.index(min(shares))])
        return super()._lead(turns)

    def limit_of(self, unknown: Unknown) -> sympy.Expr | None:
        scale, points = self.scales[unknown.name], self.trace.points
        first, last = points[0][unknown.name], points[-1][unknown.name]
        if abs(last) > FAR * scale / 2:
            return sign(last, arb(0)) * sympy.oo
        near = (b for b in unknown.bounds if _same(self.ledger.number(b), last, scale))
        return next((b for b in near if not _same(self.ledger.number(b), first, scale)), None)

    def until(self, event: Event | None) -> Ending:
        """Solve the stage, and give all unknowns at the event."""
        kept = len(self.ledger.entries)
        self.solve()
        if event is None:
            self._bracket_lone_roots(kept)
            return {}
        spots: Ending = {}
        if not self.is_coupled:
            event, spots = self._pinned(event)
        if (ending := self._plainly(event, self.trace.places, "_end")) is None:
            if self.is_coupled:
                self.ledger.forget(kept)
                ending = solve_stage(self, event)
            else:
                finder = Finder(self, event, self.trace.places, "_end")
                ending = finder.along_stage() if finder.prefers_stage() else finder.afresh()
        twins = self.system.defined.items()
        ending |= {u: x.xreplace(ending) for u, x in twins if symbols_in(x) <= ending.keys()}
        self._bracket_lone_roots(kept)
        return ending | spots

    def _bracket_lone_roots(self, kept: int) -> None:
        """A root that is left to Newton's method for a pole next to it needs only to lose that."""
        ledger, last = self.ledger, self.trace.points[-1]
        for name, entry in list(ledger.entries.items())[kept:]:
            if not isinstance(entry, CoupledRoot) or len(entry.group) > 1:
                continue
            constant = name in ledger.constants
            points = [{name: ledger.constants[name]}] if constant else self.points
            points = [point if constant else self.essential(point) for point in points]
            for unknown in self.system.unknowns:
                gap = abs(points[-1][name] - last[unknown.name])
                if gap < self.scales[unknown.name] * 2**-80:
                    bare = Root(entry.symbol, entry.equation, -sympy.oo, sympy.oo, None)
                    root = without_poles(ledger, bare, points[len(points) // 2])
                    own = replace(unknown, symbol=entry.symbol)
                    start = self.starts.get(unknown.symbol)
                    starts = {} if start is None else {entry.symbol: start}
                    if root and (found := bracketed(ledger, root, own, starts, points)):
                        ledger.enter(replace(found, single=False))
                    break

    def within(self, event: Event, places: Sequence[Place], suffix: str) -> Ending:
        """The unknowns at the last of some places of the stage, once that is solved."""
        return self._plainly(event, places, suffix) or solve_within(self, event, places, suffix)

    def explicit(self, formula: sympy.Expr) -> sympy.Expr | None:
        """A formula in the running variable and in constants; None if it needs a side equation."""
        running = [name for name in self.entries if name not in self.ledger.constants]
        written = self.ledger.unfolded(self.write(formula), running)
        return None if any(symbol.name in running for symbol in symbols_in(written)) else written

    def _pinned(self, event: Event) -> tuple[Event, Ending]:
        """An event within a region, as one at a fixed point if its place does not move."""
        for (unknown, number), slope in zip(event.extra.items(), event.auxiliary, strict=True):
            if (slope := self.explicit(slope)) is not None:
                point = {unknown.name: number}
                if (spot := self._zero(slope, unknown, point, "_end")) is not None:
                    spots = {unknown.symbol: spot}
                    return Event(event.equation.xreplace(spots)), spots
        return event, {}

    def _zero(
        self, formula: sympy.Expr, unknown: Unknown, point: Point, suffix: str
    ) -> sympy.Expr | None:
        """The zero at this point, if a factor gives it by a formula in constants."""
        ledger, symbol = self.ledger, unknown.symbol
        for base, power in (factors(formula) or (1, []))[1]:
            alone = all(map(ledger.is_constant, symbols_in(base) - {symbol}))
            if power > 0 and alone and has_formula(base, symbol):
                with suppress(OutOfReach):
                    names = self.named([symbol], suffix)
                    elimination = elimination_of(self, [unknown], names, [point])
                    return elimination.solve([base.xreplace(names)])[names[symbol]]
        return None

    def _plainly(self, event: Event, places: Sequence[Place], suffix: str) -> Ending | None:
        """Solve the event together with the conditions, if that needs no coupled roots.

        That keeps what the leg prescribes, as in A = -p_1, where the stage's formulas would hold
        only the border.
        """
        ledger, kept = self.ledger, len(self.ledger.entries)
        if event.stationary:
            return self._summit(event.equation, places[-1], suffix)
        if not self.is_coupled:
            with suppress(OutOfReach):
                ending = Finder(self, event, places, suffix).afresh()
                if not any(type(e) is CoupledRoot for e in list(ledger.entries.values())[kept:]):
                    return ending
        ledger.forget(kept)
        return None

    def _summit(self, formula: sympy.Expr, place: Place, suffix: str) -> Ending | None:
        """The unknowns where a formula is stationary, if all is explicit."""
        found = {unknown: self.explicit(unknown) for unknown in self.found}
        if None in found.values() or (height := self.explicit(formula)) is None:
            return None
        slope = height.diff(self.variable).xreplace({self.variable: self.lead.symbol})
        if (value := self._zero(slope, self.lead, place.point, suffix)) is None:
            return None
        return {
            u: compact(x.xreplace({self.variable: value}))
            for u, x in found.items()
            if x is not None
        }


def _same(first: arb, second: arb, scale: arb) -> bool:
    return bool(abs(first - second) < _NEXT_TO * scale)
