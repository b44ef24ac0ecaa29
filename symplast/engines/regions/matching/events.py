"""The state at an event within a stage or at its end, in formulas of the parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import sympy
from flint import arb

from symplast.algebra.angles import joined
from symplast.algebra.compact import compact, size, symbols_in
from symplast.derivation import Abbreviation, Root
from symplast.engines.regions.matching.blocks import blocks_of, effort
from symplast.engines.regions.matching.elimination import INLINE, rounded
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.solution import Solution, elimination_of
from symplast.engines.regions.matching.system import (
    Formulas,
    Point,
    Role,
    Solver,
    System,
    Unknown,
    placeholder,
)
from symplast.engines.regions.matching.tracing import Place
from symplast.errors import OutOfReach

Ending = dict[sympy.Expr, sympy.Expr]


@dataclass(frozen=True)
class Event:
    """`equation` is zero at the event; if it is `stationary`, its rate along the path is.

    It may hold `extra` unknowns, given with their values, which the `auxiliary` equations fix. The
    path only approaches an event that is a `limit`; its equation is an unknown that dwindles.
    """

    equation: sympy.Expr
    stationary: bool = False
    limit: bool = False
    extra: Mapping[Unknown, arb] = field(default_factory=dict)
    auxiliary: tuple[sympy.Expr, ...] = ()


class Finder:
    """Solves for the last of the `places`. The new entries' names end in `suffix`."""

    def __init__(
        self, solution: Solution, event: Event, places: Sequence[Place], suffix: str
    ) -> None:
        self.solution, self.ledger, self.event = solution, solution.ledger, event
        self.places, self.suffix = places, suffix
        self.unknowns = [*solution.system.unknowns, *event.extra]
        self.auxiliary = [solution.reduced(equation) for equation in event.auxiliary]
        self.closing = compact(solution.reduced(event.equation))
        extra = {unknown.name: number for unknown, number in event.extra.items()}
        self.points = [place.point | extra for place in places]
        if event.stationary:
            self._add_rates()

    def _add_rates(self) -> None:
        lead, rates = self.solution.lead, {}
        for unknown in self.solution.system.unknowns:
            stem, label = unknown.name[1:-1].split(" ")
            rate = placeholder(f"d{stem}", label)
            rates[unknown.symbol] = sympy.S.One if unknown is lead else rate
            self.unknowns += [] if unknown is lead else [Unknown(rate)]
            for point, place in zip(self.points, self.places, strict=True):
                point[rate.name] = (
                    place.direction[unknown.name] / place.direction[lead.name]
                ).mid()

        def derivative(formula: sympy.Expr) -> sympy.Expr:
            return sympy.Add(
                *(formula.diff(u) * rates[u] for u in symbols_in(formula) & rates.keys())
            )

        self.auxiliary += map(derivative, self.solution.system.equations)
        self.closing = derivative(self.closing)

    def prefers_stage(self) -> bool:
        """Whether the event is best found along the stage's formulas, not by solving afresh."""
        equations = [*self.solution.system.equations, *self.auxiliary, self.closing]
        preferred = [u.symbol for u in sorted(self.unknowns, key=lambda u: (not u.bounds, u.role))]
        if self.event.limit or self.event.extra:
            return False
        if self.event.stationary or (blocks := blocks_of(equations, preferred)) is None:
            return True
        coupled, roots = effort(blocks, preferred)
        held = [u for u in self.unknowns if u.symbol in symbols_in(self.closing)]
        borders = all(u.role is Role.BORDER for u in held) and held != [self.solution.lead]
        return bool(coupled or (roots and not borders))

    def afresh(self) -> Ending:
        """Solve the stage's equations together with the event's."""
        equations = [*self.solution.system.equations, *self.auxiliary, self.closing]
        unknowns, ending = self.unknowns, {}
        if self.event.limit:
            unbounded = {u.symbol for u in unknowns if self.grows(u.symbol)}
            finite = (e for e in equations[:-1] if unbounded.isdisjoint(symbols_in(e)))
            equations = [at_zero(equation, self.closing) for equation in finite]
            unknowns = [u for u in unknowns if u.symbol not in {*unbounded, self.closing}]
            ending = {self.closing: sympy.S.Zero}
        names = self.solution.named([u.symbol for u in unknowns], self.suffix)
        elimination = elimination_of(self.solution, unknowns, names, self.points[-1:])
        first, last, starts = self.points[0], self.points[-1], self.solution.starts
        elimination.guesses = {
            names[u.symbol]: starts[u.symbol] + rounded(last[u.name] - first[u.name])
            for u in unknowns
            if u.symbol in starts
        }
        found = elimination.solve([equation.xreplace(names) for equation in equations])
        return ending | {u.symbol: found[names[u.symbol]] for u in unknowns}

    def along_stage(self) -> Ending:
        """Repeat the stage's formulas at the first zero of the event's equation."""
        ledger, solution, lead = self.ledger, self.solution, self.solution.lead
        names = solution.named([u.symbol for u in self.unknowns], self.suffix)
        kept, symbol, fixed = len(ledger.entries), names[lead.symbol], self._fixed()
        if lead.symbol not in fixed:
            ledger.enter(Root(symbol, sympy.S.Zero, sympy.S.Zero, sympy.S.Zero, None))
        value = fixed.get(lead.symbol, symbol)
        copies = _repeated(ledger, solution, value, self.suffix)
        ending = {u: formula.xreplace(copies) for u, formula in solution.found.items()}
        if lead.symbol not in fixed:
            elimination = elimination_of(solution, self.unknowns, names, self.points[1:])
            elimination.found = {names[u]: formula for u, formula in ending.items()}
            found = elimination.solve(
                [e.xreplace(names).xreplace(elimination.found) for e in self.auxiliary]
            )
            closing = self.closing.xreplace(names).xreplace(found)
            closing = joined(ledger.plain(closing, list(ledger.entries)[kept:], 40))
            closing = _without_scale(ledger, closing)
            side = sign(ledger.at(self.points[-2])(self.closing), arb(0))
            stop = max(lead.bounds or (-sympy.oo, sympy.oo), key=self._how_far)
            ledger.enter(Root(symbol, side * closing, solution.starts[lead.symbol], stop, None))
        numbers = {names[u.symbol].name: self.points[-1][u.name] for u in self.unknowns}
        entered = list(ledger.entries.items())[kept:]
        roots = [name for name, entry in entered if not isinstance(entry, Abbreviation)]
        ledger.settle({name: numbers[name] for name in roots})
        return ending | fixed

    def _how_far(self, bound: sympy.Expr) -> float:
        return self.solution.sense * float(self.ledger.number(bound))

    def _fixed(self) -> Ending:
        """The unknown that the event's equation gives at once, as that of a leg's end does."""
        held = symbols_in(self.closing) & {u.symbol for u in self.solution.system.unknowns}
        if self.event.stationary or len(held) != 1:
            return {}
        (symbol,) = held
        if symbol in symbols_in(slope := self.closing.diff(symbol)):
            return {}
        return {symbol: compact(-self.closing.xreplace({symbol: 0}) / slope)}

    def grows(self, formula: sympy.Expr) -> int:
        """The sign of a formula that grows without bound towards a limit; 0 if it settles."""
        gauge, last = self.closing.name, self.points[-1]
        halfway = min(self.points, key=lambda p: abs(float((p[gauge] ** 2 / last[gauge]).log())))
        early, late = (self.ledger.at(point)(formula) for point in (halfway, last))
        return sign(late, arb(0)) if abs(late) > abs(early) * 1.001 + arb(2) ** -100 else 0


def at_zero(formula: sympy.Expr, symbol: sympy.Symbol) -> sympy.Expr:
    """The limit of a formula as a positive symbol goes to zero."""
    if symbol not in symbols_in(formula):
        return formula
    for form in (formula, compact(formula)):
        powers = {
            p: sympy.S.Zero
            for p in form.atoms(sympy.Pow)
            if p.base == symbol and not p.exp.is_number
        }
        value = form.xreplace(powers | {symbol: sympy.S.Zero})
        if not value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            return value
    small = sympy.Dummy(positive=True)
    if size(formula) < 300 and not formula.has(sympy.Integral):
        value = sympy.limit(formula.xreplace({symbol: small}), small, 0)
        if not value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.Limit, sympy.sign):
            return value
    raise OutOfReach("the formulas have no limit in closed form where the section is fully plastic")


def _without_scale(ledger: Ledger, formula: sympy.Expr) -> sympy.Expr:
    """A formula of the same sign, without the factors that are numbers or parameters."""
    parts = sympy.Mul.make_args(formula)
    scale = sympy.Mul(*(x for x in parts if x.is_Rational or x.as_base_exp()[0] in ledger.sample))
    return sign(ledger.number(scale), arb(0)) * formula / scale


def _repeated(ledger: Ledger, solution: Solution, value: sympy.Expr, suffix: str) -> Formulas:
    """Enter the stage's entries again, with this value for its leading unknown."""
    copies = {solution.variable: solution.unit * value, solution.found[solution.lead.symbol]: value}
    running = [ledger.entries[name] for name in solution.entries if name not in ledger.constants]
    copies |= {entry.symbol: ledger.symbol(entry.symbol.name + suffix) for entry in running}
    for entry in running:
        symbol = copies[entry.symbol]
        if isinstance(entry, Abbreviation):
            formula = entry.formula.xreplace(copies)
            if size(short := compact(formula)) <= INLINE and ledger.is_constant(short):
                formula = short
            ledger.enter(Abbreviation(symbol, formula, entry.symbol))
        else:
            equation = entry.equation.xreplace(copies)
            ledger.enter(replace(entry, symbol=symbol, equation=equation, original=entry.symbol))
    return copies


def solve_stage(solution: Solution, event: Event | None) -> Ending:
    """Solve the stage, and give the unknowns at its end: those that are finite there."""
    ledger, kept = solution.ledger, len(solution.ledger.entries)
    solution.solve()
    if event is None:
        return {}
    finder = Finder(solution, event, solution.trace.places, "_end")
    if not solution.is_coupled:
        return finder.along_stage() if finder.prefers_stage() else finder.afresh()
    ledger.forget(kept)
    ending = finder.afresh()
    solution.solve(ending)
    return ending


def solve_within(solution: Solution, event: Event, places: Sequence[Place], suffix: str) -> Ending:
    """The unknowns at the last of some places of a stage that is solved."""
    finder = Finder(solution, event, places, suffix)
    return finder.afresh() if solution.is_coupled else finder.along_stage()


def solve_afresh(solution: Solution, system: System, guess: Point, event: Event | None) -> Ending:
    """The end of a stage from another system, which holds where the stage's own is singular."""
    assert event is not None
    closed = replace(system, equations=(*system.equations, event.equation))
    if (point := Solver(solution.ledger, closed).solve(guess)) is None:
        raise OutOfReach("the matching conditions are singular where the stage ends")
    names = solution.named([unknown.symbol for unknown in system.unknowns], "_end")
    elimination = elimination_of(solution, system.unknowns, names, [point])
    found = elimination.solve([equation.xreplace(names) for equation in closed.equations])
    return {unknown.symbol: found[names[unknown.symbol]] for unknown in system.unknowns}
