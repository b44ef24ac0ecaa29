"""One stage: follow an arrangement to its first event, solve it, and write down what it gives."""

from collections.abc import Hashable
from itertools import pairwise
from math import log10

import sympy
from flint import arb

from symplast.derivation import Abbreviation, Stage, State, Zone
from symplast.engines.regions.course import T
from symplast.engines.regions.matching.events import Event
from symplast.engines.regions.matching.forms import best, cost
from symplast.engines.regions.matching.newton import norm, sign
from symplast.engines.regions.matching.poles import short_of_poles
from symplast.engines.regions.matching.system import Formulas, Role
from symplast.engines.regions.matching.tracing import Place, Trace
from symplast.engines.regions.problem.demands import Happening
from symplast.engines.regions.problem.magnitudes import extent, is_zero, largest, stated, vanishes
from symplast.engines.regions.problem.notation import fields_in, is_earlier
from symplast.engines.regions.problem.opening import Opening
from symplast.engines.regions.problem.profile import Past, Piece, across
from symplast.engines.regions.problem.solution import FAR, StageSolution
from symplast.errors import OutOfReach

TARGET, TURN, ENDLESS = "target", "turn", "endless"
BODY, SHORT = "the body", 10


class Passage:
    """`happenings` end the stage, the one that is solved for first; none if it has no end."""

    def __init__(self, opening: Opening, last: Past) -> None:
        self.opening, self.last, self.demands = opening, last, opening.demands
        self.arrangement, self.setting = opening.arrangement, opening.arrangement.setting
        self.ledger, self.course = self.setting.ledger, self.setting.course
        self.writer = self.arrangement.shelf.writer
        self.x, self.number, scaled = self.arrangement.shelf.x, last.number + 1, opening.scaled
        self.path = scaled.path.follow(opening.place, T.name, self._watch)
        self.places = [scaled.real(place) for place in self.path.places]
        keys = [] if ENDLESS in self.path.events else self.path.events
        self.turns = TURN in keys
        found = [self._happening(key) for key in keys]
        gone = {each.region for each in found if each.vanishes}
        found = [each for each in found if each.vanishes or each.region not in gone]
        self.happenings = sorted(found, key=_awkwardness)
        self.event = self.happenings[0].event if keys else None
        if keys and self.event is None:
            there = stated(self.course.argument.symbol, self.places[-1].point[T.name])
            raise OutOfReach(
                f"at {there}, {found[0].text}; a region that starts to unload has no closed form"
            )
        known = [*last.state.values(), *last.scalars.values(), *last.spots]
        known += [x for piece in last.pieces for x in (piece.start, piece.end)]
        trace = Trace(self.places, keys)
        try:
            self.solution = StageSolution(opening, trace, self.number, known, self.turns)
        except OutOfReach:
            if keys:
                raise
            there = stated(self.course.argument.symbol, self.places[-1].point[T.name])
            raise OutOfReach(f"the solution grows without bound as it nears {there}") from None
        self.ending = self.solution.until(self.event)

    def _watch(self, place: Place) -> dict[Hashable, arb]:
        course, real = self.course, self.opening.scaled.real(place)
        margins: dict[Hashable, arb] = {}
        if course.target is not None:
            scale = self.opening.scaled.scales[T.name]
            margins[TARGET] = (course.direction * real.here(course.target - T) / scale).mid()
        margins |= self.demands.watch(real)
        margins[TURN] = course.direction * place.direction[T.name]
        return margins | {ENDLESS: (1 - norm(list(place.point.values())) / FAR).mid()}

    def _happening(self, key: Hashable) -> Happening:
        if key == TARGET:
            return Happening("", Event(T - self.course.target))
        if key == TURN:
            text = f"{self.course.argument.symbol} can go no further"
            return Happening(text, Event(T, stationary=True))
        return self.demands.happening(key, self.places[-1])

    @property
    def arrives(self) -> bool:
        """Whether the stage ends at the leg's target."""
        target = self.course.target
        return bool(self.event and target is not None and self._same(target, self.ending[T], T))

    def _same(self, first: sympy.Expr, second: sympy.Expr, unknown: sympy.Symbol) -> bool:
        scale = self.opening.scaled.scales[unknown.name]
        return not sign(self.ledger.number(first - second) / scale, arb(2) ** -140)

    def constant(self, formula: sympy.Expr, ending: Formulas | None = None) -> sympy.Expr:
        """A formula in the unknowns at the end of the stage, or where they have other values."""
        solution, ending = self.solution, ending or self.ending
        raw = solution.reduced(formula).xreplace(ending)
        forms = [self.writer.constant(raw)]
        retried = cost(forms[0]) > SHORT and not formula.has(self.x)
        if retried and (along := solution.explicit(formula)) is not None:
            along = along.xreplace({**ending, solution.variable: ending[solution.lead.symbol]})
            forms += [self.writer.constant(along)] if self._agree(along, raw) else []
        return best([form for form in forms if self._agree(form, raw)] or [raw])

    def _agree(self, form: sympy.Expr, raw: sympy.Expr) -> bool:
        """Whether a form has the value, which it may lack where the stage is singular."""
        ends = [self.places[-1].here(end) for end in self.setting.ends]
        values = self.ledger.at({self.x.name: ((3 * ends[0] + 4 * ends[-1]) / 7).mid()})
        return is_zero(form - raw, values) and values(form).is_finite()

    def running(self, formula: sympy.Expr) -> sympy.Expr:
        """A formula in the unknowns, in the running variable."""
        solution = self.solution
        formula = solution.reduced(formula).xreplace(solution.found)
        return self.writer.write(formula, solution.entries)

    def state(self, ending: Formulas | None = None) -> State:
        quantities = self.arrangement.quantities.items()
        return State({name: self.constant(x, ending) for name, x in quantities})

    def past(self) -> Past:
        """What the stage leaves."""
        setting, pieces = self.setting, []
        for piece in self.arrangement.pieces:
            start, end = self.constant(piece.start), self.constant(piece.end)
            if not vanishes(self.ledger, end - start):
                own = {f: x for f, x in piece.fields.items() if not is_earlier(f)}
                fields = {f: self.constant(x) for f, x in own.items()}
                pieces.append(Piece(piece.region, start, end, fields))
        scalars = {s: self.constant(x) for s, x in setting.scalars.items() if not is_earlier(s)}
        spots = [h.spot.xreplace(self.ending) for h in self.happenings if h.spot is not None]
        return Past(
            self.number,
            self.state(),
            {**self.last.scalars, **scalars},
            tuple(pieces),
            tuple(self.constant(spot) for spot in spots if self.ledger.is_constant(spot)),
        )

    def name_constants(self) -> None:
        """Define each unknown that has a name by itself, and not by others, where that is short."""
        ledger, solution = self.ledger, self.solution
        if all(isinstance(ledger.entries[name], Abbreviation) for name in solution.entries):
            constants = (
                u.symbol
                for u in self.arrangement.system.unknowns
                if u.role is Role.CONSTANT or solution.names[u.symbol].name in solution.entries
            )
            for symbol, formula in [(solution.names[c], self.running(c)) for c in constants]:
                if not any(s.name in solution.entries for s in formula.free_symbols):
                    ledger.enter(Abbreviation(symbol, formula))
                    ledger.typical[symbol.name] = solution.middle

    def stage(self, text: str) -> Stage:
        solution, lead = self.solution, self.solution.lead
        end = self.ending.get(lead.symbol)
        if end is None and (limit := solution.limit_of(lead)) is not None and limit.is_finite:
            end = limit
        bounds = [self.running(margin) for margin in self.arrangement.bounds]
        guards = [self.running(x) for x in dict.fromkeys(self.arrangement.reader.guards)]
        poles = short_of_poles(self.ledger, self.arrangement.system, self.places)
        moving = [
            x
            for x in (*bounds, *guards, *map(self.running, poles))
            if not self.ledger.is_constant(x)
        ]
        return Stage(
            leg=self.course.number,
            argument=self.course.argument.symbol.name,
            variable=solution.variable,
            start=solution.starts[lead.symbol],
            end=None if end is None else self.constant(end),
            direction=solution.sense,
            event=text,
            formulas=State({name: self._quantity(name) for name in self.arrangement.quantities}),
            throughout=tuple(sympy.Rel(x, 0, ">=", evaluate=False) for x in dict.fromkeys(moving)),
            zones=tuple(self._zone(index) for index in range(len(self.arrangement.pieces))),
        )

    def _quantity(self, name: str) -> sympy.Expr:
        """A load or an output. A straight line reads best as its start plus its change."""
        formula, solution = self.running(self.arrangement.quantities[name]), self.solution
        variable, start = solution.variable, solution.starts[solution.lead.symbol]
        if (
            not self.last.pieces
            or start == 0
            or not self.ledger.is_constant(formula.diff(variable))
        ):
            return formula
        line = self.last.state[name] + self.writer.tidy(formula.diff(variable)) * (variable - start)
        same = all(is_zero(line - formula, self.ledger.at(p)) for p in solution.points[1:3])
        return line if same and cost(line) <= 1.25 * cost(formula) else formula

    def _zone(self, index: int) -> Zone:
        piece, demands = self.arrangement.pieces[index], self.demands
        label, state = self.setting.label(piece.region), self.setting.plan.parts[piece.region].state
        fields = {f.name: x for f, x in piece.fields.items() if not is_earlier(f)}
        margins = [(b.margin, b.stated) for b in demands.bounds if b.piece == index]
        growing = [(formula, ()) for k, _, formula in demands.growing if k == index]
        return Zone(
            BODY,
            f"{label}: {state}" if label else state,
            self.x,
            self.running(piece.start),
            self.running(piece.end),
            {name: self.running(formula) for name, formula in fields.items()},
            tuple(self._of_order_one(piece, *each) for each in margins),
            tuple(self._of_order_one(piece, *each) for each in growing),
        )

    def _of_order_one(
        self, piece: Piece, formula: sympy.Expr, sides: tuple[sympy.Expr, ...]
    ) -> sympy.Expr:
        """Over the constant side of its inequality, or else a power of ten if it needs one."""
        ledger = self.ledger
        units = [x for x in sides if x.free_symbols <= ledger.sample.keys() and not fields_in(x)]
        if units and (side := ledger.decide(units[0], strict=True)):
            return self.running(formula / (side * units[0]))
        written = self.running(formula)
        for factor in sympy.Mul.make_args(written):
            if factor.as_base_exp()[0] in ledger.sample:
                written /= sign(ledger.number(factor), arb(0)) * factor
        here = self.places[min(len(self.places) // 2, 8)].here
        points = (ledger.at({**here, self.x.name: x}) for x in across(piece, here, (0.2, 0.8)))
        digits = round(log10(float(largest(extent(formula, point) for point in points)) or 1))
        return written if abs(digits) <= 3 else written / sympy.Integer(10) ** digits

    def load_rates(self) -> list[int]:
        """The sign of the rate of the load that follows, at each place."""
        assert self.course.follower is not None
        name = self.course.follower.name
        return [sign(place.direction[name], arb(2) ** -132) for place in self.path.places]

    def peak(self) -> State | None:
        """The state at which the load that follows stops growing in size, within this stage."""
        assert self.course.follower is not None
        scaled, places, load = self.opening.scaled, self.path.places, self.course.follower
        for k, (before, after) in enumerate(pairwise(self.load_rates())):
            if before * after < 0 and before * places[k].point[load.name] > 0:

                def rising(place: Place, side: int = before) -> arb:
                    return side * place.direction[load.name]

                top = scaled.real(scaled.path.locate(places[k], places[k + 1], rising))
                event, way = Event(load, stationary=True), [*self.places[: k + 1], top]
                return self.state(self.solution.within(event, way, "_peak"))
        return None


def _awkwardness(happening: Happening) -> tuple[bool, ...]:
    event = happening.event
    if event is None:
        return True, True, True, True
    return False, event.stationary, bool(event.extra), happening.yields
