"""What must stay true of a layout, and what it means when it is about not to."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import partial

import sympy
from flint import arb

from symplast.algebra.compiled import compiled
from symplast.engines.regions.matching.events import Event
from symplast.engines.regions.matching.ledger import Values
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import Formulas, Role, Unknown, placeholder
from symplast.engines.regions.matching.tracing import Place
from symplast.engines.regions.matching.waves import Waves
from symplast.engines.regions.members.equations import Equations
from symplast.engines.regions.members.layout import along, crests, live_driver
from symplast.engines.regions.members.shapes import Shape
from symplast.engines.regions.protocol import Happening
from symplast.errors import OutOfReach

FULLY_PLASTIC, SHARES = arb(10) ** -14, 6
CREST = placeholder("xi")
FRONT = (
    "a zone that is yielding unloads bit by bit, so that each section is left with the peak of its "
    "own history, which has no closed form"
)
TRAVEL = (
    "the peak of the moment moves away from a hinge; model the beam with EI and Mp, whose hinges "
    "can travel"
)


@dataclass(frozen=True)
class Margin:
    """`waves` is not negative over a region; the rest is as in a `Happening`."""

    waves: Waves
    text: str
    yields: bool = False
    commits: bool = False
    refusal: str = ""


class Demands:
    """`margins` and `growing` hold, for each shape, functions of the position."""

    def __init__(self, equations: Equations, defined: Formulas, gauges: list[Unknown]) -> None:
        self.equations, self.defined, self.shapes = equations, defined, equations.shapes
        self.margins = [list(self._margins(shape)) for shape in self.shapes]
        self.growing = [
            [
                (ladder.driver(s.moment) * rung.flow).replaced(defined)
                for ladder, rung in s.region.states
                if rung.flow
            ]
            for s in self.shapes
        ]
        self.turns = [defined.get(turn, turn) for turn in equations.turns.values()]
        places = equations.gauges.unknowns
        self.filling = [
            u for u in gauges if u.dwindles and places[u][0].limits[1].is_finite is not False
        ]

    def _margins(self, shape: Shape) -> Iterator[Margin]:
        region, moment = shape.region, shape.moment
        for k, index, side in region.thresholds():
            ladder, rung = region.states[k]
            beyond = ladder.rungs[index + (side > 0)]
            waves = ((ladder.thresholds[index] - ladder.driver(moment)) * side).replaced(
                self.defined
            )
            yield Margin(waves, beyond.state, not rung.flow, refusal=beyond.refusal)
        live = [(ladder, rung) for ladder, rung in region.states if rung.live]
        for limit in region.behaviour.limits if not live else ():
            yield Margin(limit.margin(moment).replaced(self.defined), "a hinge forms", True, True)
        if region.side:
            yield Margin(
                live_driver(*live[0], moment).slope * region.side, "the moment comes to peak"
            )
        for hinge in self.equations.hinges:
            for site in (s for s in hinge.sites if s.span == region.span and s.start == s.end):
                if site.start in (region.start, region.end):
                    away = hinge.sense * (1 if site.start == region.end else -1)
                    slope = Waves.polynomial(away * moment.slope(site.start)).replaced(self.defined)
                    yield Margin(slope, "the moment levels out beside a hinge", refusal=TRAVEL)

    def at(self, place: Place) -> dict[Hashable, arb]:
        values, found = place.here, dict[Hashable, arb]()
        spans = [(values(shape.region.start), values(shape.region.end)) for shape in self.shapes]
        found |= {("width", k): (end - start).mid() for k, (start, end) in enumerate(spans)}
        found |= {
            ("full", unknown): (values[unknown.name] / FULLY_PLASTIC).log()
            for unknown in self.filling
        }
        found |= {("turn", k): place.rate(compiled(turn)) for k, turn in enumerate(self.turns)}
        for k, (start, end) in enumerate(spans):
            for j, margin in enumerate(self.margins[k]):
                height = along(margin.waves, values)
                found["margin", k, j, 0], found["margin", k, j, 1] = height(start), height(end)
                inside = map(
                    height, crests(margin.waves, values, start, end) if start < end else ()
                )
                found["margin", k, j, None] = min([arb(1), *inside])
            for j, waves in enumerate(self.growing[k]):
                found["rate", k, j] = min(self._rates(place, waves, start, end))
        return found

    def _rates(self, place: Place, waves: Waves, start: arb, end: arb) -> list[arb]:
        def height(x: arb, values: Values) -> arb:
            return along(waves, values)(x)

        shares = 1 if waves.degree in (0, 1) else SHARES
        places = ((start + (end - start) * k / shares).mid() for k in range(shares + 1))
        return [place.rate(partial(height, x)) for x in places]

    def happening(self, key: tuple, place: Place) -> Happening:
        match key:
            case ("width", k):
                region = self.shapes[k].region
                ends, ledger = (region.start, region.end), self.equations.setting.ledger
                return Happening(
                    f"region {region.label} vanishes",
                    Event(region.end - region.start),
                    pinches=not any(map(ledger.is_constant, ends)),
                )
            case ("full", unknown):
                x = self.equations.gauges.unknowns[unknown][1]
                where = (
                    self._place(x)
                    if self.equations.gauges.unknowns[unknown][0].driver.degree
                    else "along a stretch"
                )
                return Happening(
                    f"the section becomes fully plastic {where}",
                    Event(unknown.symbol, limit=True),
                    commits=True,
                )
            case ("turn", k):
                return Happening(
                    "a hinge stops turning", Event(self.turns[k], stationary=True), commits=True
                )
            case ("rate", k, j):
                return self._unloading(self.shapes[k], self.growing[k][j], place)
        _, k, j, end = key
        shape, margin = self.shapes[k], self.margins[k][j]
        if end is None:
            start, stop = (place.here(x) for x in (shape.region.start, shape.region.end))
            x = min(
                crests(margin.waves, place.here, start, stop), key=along(margin.waves, place.here)
            )
            crest = Unknown(CREST, Role.BORDER, self.equations.bounds(shape))
            event = Event(
                margin.waves(CREST), extra={crest: x}, auxiliary=(margin.waves.slope(CREST),)
            )
            where = f"inside {self.equations.line.spans[shape.region.span].name}"
        else:
            x = (shape.region.start, shape.region.end)[end]
            event, where = Event(margin.waves(x)), self._place(x)
        return Happening(
            f"{margin.text} {where}", event, margin.yields, margin.commits, margin.refusal
        )

    def _unloading(self, shape: Shape, waves: Waves, place: Place) -> Happening:
        ends = shape.region.start, shape.region.end
        rates = self._rates(place, waves, *(place.here(x) for x in ends))
        if min(rates) < min(rates[0], rates[-1]) - place.noise:
            raise OutOfReach(FRONT)
        x = ends[0] if rates[0] < rates[-1] else ends[1]
        stalling = waves(x) if self.equations.setting.ledger.is_constant(x) else x
        return Happening(
            f"unloading begins {self._place(x)}", Event(stalling, stationary=True), refusal=FRONT
        )

    def _place(self, x: sympy.Expr) -> str:
        line = self.equations.line
        for span in line.spans:
            if x in (span.start, span.end):
                return f"at {span.left if x == span.start else span.right}"
        after = next((shape.region for shape in self.shapes if shape.region.start == x), None)
        return f"at the start of region {after.label}" if after else "at the peak of the moment"

    def below_limits(self) -> list[sympy.Expr]:
        """That no section in which yielding spreads has passed its plastic moment."""
        formulas = []
        for shape in self.shapes:
            region, flows = shape.region, {r.flow for _, r in shape.region.states if r.live}
            for limit in (limit for limit in region.behaviour.limits if limit.sense in flows):
                margin = limit.margin(shape.moment).replaced(self.defined)
                formulas += [margin(region.start), margin(region.end)]
        return formulas

    def at_ends(self, values: Values) -> list[sympy.Expr]:
        """The margins at the ends of the regions and where they dip between, and the widths."""
        formulas = []
        for shape, margins in zip(self.shapes, self.margins, strict=True):
            start, end = shape.region.start, shape.region.end
            formulas.append(end - start)
            for waves in (margin.waves for margin in margins):
                places = [start, end]
                if waves.degree == 2 and sign(values(waves[2])) > 0:
                    dips = crests(waves, values, values(start), values(end))
                    places += [-waves[1] / (2 * waves[2])] * len(dips)
                formulas += map(waves, places)
        return formulas
