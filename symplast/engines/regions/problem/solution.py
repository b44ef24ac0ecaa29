"""The solution of a stage in the user's own symbols and units."""

from collections.abc import Sequence

import sympy
from flint import arb

from symplast.algebra.compact import compact, size, symbols_in
from symplast.derivation import CoupledRoot
from symplast.engines.regions.course import T
from symplast.engines.regions.matching.events import Ending, Event, Finder, solve_stage
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.solution import Solution
from symplast.engines.regions.matching.system import Role, Unknown
from symplast.engines.regions.matching.tracing import Trace
from symplast.engines.regions.problem.opening import Opening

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
        last = points[-1][unknown.name]
        if abs(last) > FAR * scale / 2:
            return sign(last, arb(0)) * sympy.oo
        near = (b for b in unknown.bounds if abs(self.ledger.number(b) - last) < _NEXT_TO * scale)
        return next(near, None)

    def until(self, event: Event | None) -> Ending:
        """Solve the stage, and give all unknowns at the event.

        The event is solved for afresh where that needs at most single roots: it then keeps what
        the leg prescribes, as in A = -p_1, where the stage's formulas would hold only the border.
        """
        kept = len(self.ledger.entries)
        self.solve()
        if event is None:
            return {}
        ending = None
        if not (event.stationary or self.is_coupled):
            middle = len(self.ledger.entries)
            ending = Finder(self, event, self.trace.places, "_end").afresh()
            if not all(map(self._is_plain, list(self.ledger.entries)[middle:])):
                ending = None
        if ending is None:
            self.ledger.forget(kept)
            ending = solve_stage(self, event)
        twins = self.system.defined.items()
        return ending | {u: x.xreplace(ending) for u, x in twins if symbols_in(x) <= ending.keys()}

    def _is_plain(self, name: str) -> bool:
        return not isinstance(self.ledger.entries[name], CoupledRoot)
