"""The inequalities of an arrangement: their margins along a path, and their events."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import cos, pi

import sympy
from flint import arb

from symplast.algebra.compact import compact
from symplast.engines.regions.matching.events import Event
from symplast.engines.regions.matching.ledger import Values
from symplast.engines.regions.matching.newton import sign, zeros
from symplast.engines.regions.matching.system import Role, Unknown, placeholder
from symplast.engines.regions.matching.terms import gathered
from symplast.engines.regions.matching.tracing import Place
from symplast.engines.regions.problem.arrangement import Arrangement
from symplast.engines.regions.problem.magnitudes import extent, largest, rate_of
from symplast.engines.regions.problem.profile import Piece, Unbounded, across
from symplast.engines.regions.problem.request import Pair
from symplast.model.messages import located

GRID = [(1 - cos(pi * k / 24)) / 2 for k in range(25)]
_FLAT, _THIN = arb(2) ** -140, arb(2) ** -30


@dataclass(frozen=True)
class Happening:
    """The end of a stage, at a `spot` of the body if it has one. Without `event` it has no formula.

    It `yields` if a region's inequality is about to fail. The phase `goes_on` past a border that
    only meets a fixed point. If a region `vanishes`, nothing else that happens in it counts.
    `failure` says what is wrong with a stage that would start past it.
    """

    text: str
    event: Event | None
    spot: sympy.Expr | None = None
    yields: bool = False
    goes_on: bool = False
    region: int | None = None
    vanishes: bool = False
    failure: str = ""


@dataclass(frozen=True)
class Limit:
    """A `margin` that is no function of the coordinate, and what it means that it runs out.

    Those of one `family` are the same inequality at several places.
    """

    margin: sympy.Expr
    happening: Happening
    family: Hashable


@dataclass(frozen=True)
class Bound:
    """A region's inequality in one piece. Its `margin` is a formula in the coordinate."""

    piece: int
    stated: Pair
    margin: sympy.Expr
    slope: sympy.Expr


class Demands:
    """`limits` hold at points and `bounds` all over a piece. `growing` is by piece too."""

    def __init__(self, arrangement: Arrangement) -> None:
        self.arrangement, self.setting = arrangement, arrangement.setting
        self.ledger, self.x = self.setting.ledger, arrangement.shelf.x
        self.bounds: list[Bound] = []
        self.growing: list[tuple[int, sympy.Expr, sympy.Expr]] = []
        for index, piece in enumerate(arrangement.pieces):
            part = self.setting.plan.parts[piece.region]
            with located(f"region {piece.region + 1}"):
                for low, high in part.bounds:
                    margin = self._within(piece, high - low)
                    self.bounds.append(Bound(index, (low, high), margin, margin.diff(self.x)))
                self.growing += [(index, x, self._within(piece, x)) for x in part.growing]
        self.limits = [*self._of_ends(), *self._of_widths(), *self._of_conditions()]

    def _within(self, piece: Piece, formula: sympy.Expr) -> sympy.Expr:
        formula = formula.xreplace(self.setting.scalars)
        return gathered(self.arrangement.reader.within(piece, formula), self.x)

    def words(self, formula: sympy.Expr) -> str:
        """A formula of the user's, or a point, in the user's own symbols."""
        course = self.setting.course
        names = {own: symbol for symbol, own in self.setting.free.items()}
        names[course.argument.unknown] = course.argument.symbol
        return self.arrangement.shelf.notation.words(formula.xreplace(names))

    def _reaches(self, low: sympy.Expr, high: sympy.Expr) -> str:
        if self.ledger.is_constant(low) and not low.has(sympy.Function):
            low, high = high, low
        if high.could_extract_minus_sign() and low.is_Add:
            low, high = -low, -high
        return f"{self.words(low)} reaches {self.words(high)}"

    def _fails(self, low: sympy.Expr, high: sympy.Expr) -> str:
        return f"{self.words(low)} <= {self.words(high)} fails"

    def _yielding(self, bound: Bound, where: str, event: Event, spot: sympy.Expr) -> Happening:
        text, failure = (f"{say(*bound.stated)} {where}" for say in (self._reaches, self._fails))
        region = self.arrangement.pieces[bound.piece].region
        return Happening(text, event, spot, yields=True, region=region, failure=failure)

    def _of_ends(self) -> Iterator[Limit]:
        for bound in self.bounds:
            piece = self.arrangement.pieces[bound.piece]
            for end in (piece.start, piece.end):
                with suppress(Unbounded):
                    margin = compact(self.arrangement.reader.value(piece, bound.margin, end))
                    where = f"at {self.x} = {self.words(end)}"
                    happening = self._yielding(bound, where, Event(margin), end)
                    yield Limit(margin, happening, (piece.region, bound.stated))

    def _of_widths(self) -> Iterator[Limit]:
        setting = self.setting
        for index, part in enumerate(setting.plan.parts):
            width = setting.ends[index + 1] - setting.ends[index]
            text = f"the {part.state} region vanishes"
            ends = Happening(text, Event(width), setting.ends[index], region=index, vanishes=True)
            yield Limit(width, ends, width)
        whole = {setting.ends[k + 1] - end for k, end in enumerate(setting.ends[:-1])}
        gaps = [piece.end - piece.start for piece in self.arrangement.pieces]
        for gap in dict.fromkeys([*gaps, *self.arrangement.reader.guards]):
            if gap not in whole:
                ahead, behind = gap.as_independent(*setting.borders, as_Add=True)
                side = -1 if behind.could_extract_minus_sign() else 1
                text = f"{self.words(side * behind)} passes {self.words(-side * ahead)}"
                yield Limit(gap, Happening(text, Event(gap), goes_on=True), gap)

    def _of_conditions(self) -> Iterator[Limit]:
        for pair, margin in zip(self.setting.plan.bounds, self.arrangement.bounds, strict=True):
            happening = Happening(self._reaches(*pair), Event(margin), failure=self._fails(*pair))
            yield Limit(margin, happening, pair)

    def watch(self, place: Place) -> dict[Hashable, arb]:
        """All margins, each relative to the size of its terms."""
        margins: dict[Hashable, arb] = {}
        for k, limit in enumerate(self.limits):
            size = extent(limit.margin, place.here) + abs(rate_of(place, limit.margin))
            margins["limit", k] = (place.here(limit.margin) / size).mid() if size > 0 else arb(0)
        for k, bound in enumerate(self.bounds):
            margins["inside", k] = self._lowest(bound, place)[0]
            for side in (0, 1):
                margins["beside", k, side] = self._beside(bound, place, side)
        for k, (index, _, formula) in enumerate(self.growing):
            margins["growing", k] = self._growth(formula, self._grid(index, place), place)
        return margins

    def _growth(self, formula: sympy.Expr, grid: list[arb], place: Place) -> arb:
        """The least rate. In a region that has hardly opened, rates are lost in their errors."""
        ends = self.setting.ends
        if grid[-1] - grid[0] < _THIN * place.here(ends[-1] - ends[0]):
            return arb(1)
        spots = [self._there(place, x) for x in grid]
        rates = [rate for spot in spots if (rate := rate_of(spot, formula)).is_finite()]
        size = largest([*rates, *(extent(formula, spot.here) for spot in spots[::6])])
        return (min(rates) / size + _THIN**2).mid() if rates and size > 0 else arb(0)

    def _grid(self, piece: int, place: Place) -> list[arb]:
        return across(self.arrangement.pieces[piece], place.here, GRID)

    def _at(self, values: Values, x: arb) -> Values:
        return self.ledger.at({**values, self.x.name: x})

    def _there(self, place: Place, x: arb) -> Place:
        here, ahead = self._at(place.here, x), self._at(place.ahead, x)
        return Place(place.point, place.direction, here, ahead)

    def _size(self, bound: Bound, place: Place) -> arb:
        middle = self._there(place, self._grid(bound.piece, place)[11])
        return (extent(bound.margin, middle.here) + abs(rate_of(middle, bound.margin))).mid()

    def _lowest(self, bound: Bound, place: Place) -> tuple[arb, arb]:
        """The least margin at which the slope changes sign within the piece, and where that is."""
        grid, size = self._grid(bound.piece, place), self._size(bound, place)
        unit = (grid[-1] - grid[0]) / size
        turns = zeros(lambda x: (self._at(place.here, x)(bound.slope) * unit).mid(), grid)
        depths = [((self._at(place.here, x)(bound.margin) / size).mid(), x) for x in turns]
        return min(depths, key=lambda pair: pair[0], default=(arb(1), grid[0]))

    def _beside(self, bound: Bound, place: Place, side: int) -> arb:
        """Where a margin is zero at an end by the conditions, it is its slope that must hold."""
        piece, size = self.arrangement.pieces[bound.piece], self._size(bound, place)
        end, other = (piece.start, piece.end)[:: -1 if side else 1]

        def margin(values: Values) -> arb:
            return self._at(values, values(end))(bound.margin) / size

        if not abs(margin(place.here)) + abs(place.rate(margin)) < _FLAT:
            return arb(1)
        slope = self._at(place.here, place.here(end))(bound.slope) * place.here(other - end) / size
        return slope.mid() if sign(slope) else arb(0)

    def happening(self, key: Hashable, place: Place) -> Happening:
        assert isinstance(key, tuple)
        parts = self.setting.plan.parts
        if key[0] == "limit":
            return self.limits[key[1]].happening
        if key[0] == "growing":
            index, formula, _ = self.growing[key[1]]
            region = self.arrangement.pieces[index].region
            name, where = self.words(formula), f"in the {parts[region].state} region"
            text, failure = f"{name} stops growing {where}", f"{name} falls {where}"
            return Happening(text, None, region=region, failure=failure)
        bound = self.bounds[key[1]]
        piece = self.arrangement.pieces[bound.piece]
        if key[0] == "beside":
            end = (piece.start, piece.end)[key[2]]
            event = Event(bound.slope.xreplace({self.x: end}))
            return self._yielding(bound, f"next to {self.x} = {self.words(end)}", event, end)
        spot, ends = placeholder(self.x.name), self.setting.ends
        fixed = all(map(self.ledger.is_constant, (ends[0], ends[-1])))
        unknown = Unknown(spot, Role.BORDER, (ends[0], ends[-1]) if fixed else ())
        margin, slope = (each.xreplace({self.x: spot}) for each in (bound.margin, bound.slope))
        event = Event(margin, extra={unknown: self._lowest(bound, place)[1]}, auxiliary=(slope,))
        return self._yielding(bound, f"within the {parts[piece.region].state} region", event, spot)
