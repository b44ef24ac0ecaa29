"""One stage: follow a phase to its first event, solve it, and write down what it gives."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import sympy
from flint import arb

from symplast.algebra.compact import compact, symbols_in
from symplast.derivation import Stage, State
from symplast.engines.regions.course import Course, T
from symplast.engines.regions.increments import increments
from symplast.engines.regions.matching.conditions import PROVED_UP_TO, is_algebraic
from symplast.engines.regions.matching.events import (
    Event,
    Finder,
    at_zero,
    solve_afresh,
    solve_stage,
    solve_within,
)
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.orientation import oriented
from symplast.engines.regions.matching.solution import Solution
from symplast.engines.regions.matching.system import Formulas, Role
from symplast.engines.regions.matching.tracing import Path, Place
from symplast.engines.regions.protocol import Happening, Phase
from symplast.errors import OutOfReach

OWN = TARGET, TURN = "target", "turn"
STILL, NO_WAY = arb(10) ** -20, arb(10) ** -8
WRITTEN_OUT, IN_A_HEADING, NEAREST = 36, 20, 2


class Passage:
    """`happenings` end the stage, the one that is solved for first; none if it has no end."""

    def __init__(
        self,
        ledger: Ledger,
        course: Course,
        phase: Phase,
        start: Place,
        known: Sequence[sympy.Expr],
        index: int,
    ) -> None:
        self.ledger, self.course, self.phase, self.index = ledger, course, phase, index
        self.path = Path(ledger, phase.system)
        self.trace = self.path.follow(start, T.name, self._watch)
        self.last, keys = self.trace.places[-1], self.trace.events
        if TURN in keys:
            self._refuse_false_turn()
        happenings = [self._happening(key) for key in keys]
        self.happenings = sorted(happenings, key=lambda h: (not h.substitute, bool(h.event.extra)))
        self._refuse_at_once()
        self.turns, self.counted = TURN in keys, dict[str, sympy.Expr]()
        self.event = self.happenings[0].event if happenings else None
        stalls = bool(self.event and self.event.stationary) or self.turns
        self.solution = solution = Solution(
            ledger, phase.system, self.trace, index + 1, course.argument, known, stalls
        )
        self.closing = (self.happenings[0].substitute if happenings else None) or phase
        if self.closing is phase:
            self.ending = solve_stage(solution, self.event)
        else:
            solution.solve()
            self.ending = solve_afresh(
                solution, self.closing.system, self.closing.guess, self.event
            )
        if self.closing is phase and self.event:
            twins = {u.symbol: solution.reduced(u.symbol) for u in phase.system.unknowns}
            finite = {u: x for u, x in twins.items() if symbols_in(x) <= self.ending.keys()}
            self.ending |= {u: x.xreplace(self.ending) for u, x in finite.items()}
        for happening in self.happenings:
            self.ending |= happening.settles

    def _watch(self, place: Place) -> dict[Hashable, arb]:
        course, margins = self.course, dict(self.phase.watch(place))
        margins[TURN] = course.direction * place.direction[T.name]
        if course.target is not None:
            margins = {TARGET: course.direction * place.here(course.target - T)} | margins
        return margins

    def _refuse_at_once(self) -> None:
        """What is wrong from the start shows only once it has outgrown the rounding errors."""
        first, last = self.trace.points[0], self.last.point
        names = (u.name for u in self.phase.system.unknowns if u.role <= Role.BORDER)
        if all(abs(last[name] - first[name]) < NO_WAY for name in names):
            for happening in (each for each in self.happenings if each.refusal):
                raise OutOfReach(happening.refusal)

    def _refuse_false_turn(self) -> None:
        """The argument also stands still where it nears a limit, and where two borders meet."""
        name, before = self.course.argument.symbol, self.trace.places[-2]
        if self.course.by and abs(before.direction[T.name]) < STILL:
            raise OutOfReach(f"{name} tends to a limit while {self.course.by} grows without bound")
        if any(
            self.phase.happening(k, self.last).pinches for k in self.trace.events if k not in OWN
        ):
            raise OutOfReach(
                "two yielding zones run into each other, and the matching conditions are singular "
                "where they meet"
            )

    def _happening(self, key: Hashable) -> Happening:
        course = self.course
        if key == TARGET:
            return Happening("", Event(T - course.target), commits=True)
        if key != TURN:
            return self.phase.happening(key, self.last)
        name = course.argument.symbol
        refusal = f"{name} turns back, so the structure snaps; drive the leg by another output"
        text = f"{name} can go no further" if course.by else f"{name} reaches its peak"
        return Happening(
            text, Event(T, stationary=True), commits=True, refusal=course.by and refusal
        )

    @property
    def is_unbounded(self) -> bool:
        """Whether the argument has no finite value at the end."""
        return T not in self.ending

    @property
    def arrives(self) -> bool:
        """Whether the stage ends at the leg's target."""
        if self.course.target is None or self.is_unbounded:
            return False
        return not sign(self.ledger.number(self.course.target - self.ending[T]), arb(2) ** -140)

    def stage(self, text: str, before: State | None = None) -> Stage:
        """The stage with this event. If it is linear, it counts from the state `before`."""
        solution, lead = self.solution, self.solution.lead
        report = self.phase.report(solution, self.index)
        quantities = dict(self.phase.quantities)
        if not self.course.number:
            quantities[self.course.argument.symbol.name] = T
        for name, (value, _) in self.course.controls.items():
            quantities[name] = value
        end = self.ending.get(lead.symbol)
        if end is None and (limit := solution.limit_of(lead)) is not None and limit.is_finite:
            end = limit
        stage = Stage(
            leg=self.course.number,
            argument=self.course.argument.symbol.name,
            variable=solution.variable,
            start=self._constant(solution.unit * solution.starts[lead.symbol], IN_A_HEADING),
            end=None if end is None else self._constant(solution.unit * end, IN_A_HEADING),
            direction=solution.sense,
            event=text,
            formulas=State(
                {name: solution.write(x) for name, x in quantities.items()},
                {name: solution.write(x) for name, x in self.phase.forces.items()},
            ),
            throughout=report.throughout,
            zones=report.zones,
            growing=report.growing,
        )
        self.counted = increments(solution, stage, before) if before else {}
        stage = replace(
            stage, formulas=replace(stage.formulas, quantities={**stage.formulas, **self.counted})
        )
        middle = self.ledger.at(solution.middle)
        self.report = oriented(report, middle)
        return oriented(stage, middle)

    def state(self, ending: Formulas | None = None) -> State:
        """The state at the end, or where the unknowns have other values."""
        phase = self.phase if ending else self.closing
        controlled = {name: value for name, (value, _) in self.course.controls.items()}
        tables = ({**phase.quantities, **controlled}, phase.forces)
        quantities, forces = ({k: self._at(x, ending) for k, x in t.items()} for t in tables)
        for name, formula in self.counted.items() if not ending and T in self.ending else ():
            if not symbols_in(quantities[name]) <= self.ledger.sample.keys():
                end = self.course.target if self.arrives else self.ending[T]
                at_end = formula.xreplace({self.solution.variable: self.solution.unit * end})
                quantities[name] = compact(at_end)
        return State(quantities, forces)

    def _at(self, formula: sympy.Expr, ending: Formulas | None) -> sympy.Expr:
        if ending or self.closing is self.phase:
            if self.solution.vanishes(formula):
                return sympy.S.Zero
            formula = self.solution.reduced(formula)
        if not ending and self.event and self.event.limit:
            finder = Finder(self.solution, self.event, self.trace.places, "")
            if growth := finder.grows(formula):
                return growth * sympy.oo
            formula = at_zero(formula, finder.closing)
        return self._constant(formula.xreplace(ending or self.ending))

    def _constant(self, formula: sympy.Expr, limit: int = WRITTEN_OUT) -> sympy.Expr:
        return self.ledger.plain(formula, self.ledger.outside_functions(formula), limit)

    def load_rates(self) -> list[int]:
        """The sign of the rate of the load that follows, at each place."""
        assert self.course.follower is not None
        name = self.course.follower.name
        if name in self.last.direction:
            return [sign(place.direction[name], place.noise) for place in self.trace.places]
        load = self.phase.system.defined[self.course.follower]
        return [sign(p.rate(lambda values: values(load)), p.noise) for p in self.trace.places]

    def peak(self) -> State | None:
        """The state at which the load that follows stops growing in size, within this stage."""
        load, places = self.phase.quantities[self.course.by], self.trace.places
        for k, (before, after) in enumerate(pairwise(self.load_rates())):
            if before * after < 0 and before * places[k].here(load) > 0:

                def rising(place: Place, side: int = before) -> arb:
                    return side * place.rate(lambda values: values(load))

                top = self.path.locate(places[k], places[k + 1], rising)
                event = Event(compact(load), stationary=True)
                found = solve_within(self.solution, event, [*places[: k + 1], top], "_peak")
                self._require_inside(found[self.solution.lead.symbol])
                return self.state(found)
        return None

    def _require_inside(self, value: sympy.Expr) -> None:
        """Record that a value of the running variable lies within the stage."""
        solution, lead = self.solution, self.solution.lead.symbol
        self.ledger.require(solution.sense * (value - solution.starts[lead]), strict=True)
        if lead in self.ending:
            self.ledger.require(solution.sense * (self.ending[lead] - value))

    def require_margins(self) -> None:
        """Record that the stage has a length, and that no other event comes before its own.

        A margin with no algebraic form is listed only where a leg ends, and only if it is among the
        next to run out. The zones hold them all.
        """
        solution, lead = self.solution, self.solution.lead.symbol
        if self.closing is not self.phase or self.is_unbounded:
            return
        course, nearest = self.course, []
        if course.target is not None and not self.arrives:
            way = course.direction * (course.target - self.ending[T])
            self._require(way, always=False)
        length = solution.sense * (self.ending[lead] - solution.starts[lead])
        if self.arrives:
            length = course.direction * (course.target - solution.starts[T])
        self._require(length, always=self.arrives)
        for margin in self.phase.margins(self.last):
            value = self.last.here(margin)
            if value > 10**-12 and not self._require(margin.xreplace(self.ending), always=False):
                rate = self.last.rate(lambda values, margin=margin: values(margin))  # type: ignore[misc]
                nearest += [(float(value / -rate), margin)] * (rate < -self.last.noise)
        distinct: Mapping[str, sympy.Expr] = {f"{far:.9e}": margin for far, margin in nearest}
        for far in sorted(distinct, key=float)[: NEAREST * self.arrives]:
            self._require(distinct[far].xreplace(self.ending), always=True)

    def _require(self, formula: sympy.Expr, always: bool) -> bool:
        ledger = self.ledger
        if not ledger.is_constant(formula) or not sign(ledger.number(formula)):
            return True
        if ledger.is_bracket(formula):
            return True
        implicit = ledger.has_roots(formula)
        written = formula if implicit else ledger.plain(formula, ledger.entries, PROVED_UP_TO)
        if algebraic := is_algebraic(ledger, written):
            ledger.require(written)
        elif always:
            ledger.require(compact(formula))
        return algebraic or always
