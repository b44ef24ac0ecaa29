"""The matching conditions of a layout: at the supports, at the nodes and at the borders."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from string import ascii_lowercase

import sympy
from flint import arb

from symplast.algebra.compact import compact
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import Point, Role, Unknown, condensed, placeholder
from symplast.engines.regions.members.gauges import Gauges
from symplast.engines.regions.members.hinges import limit_of
from symplast.engines.regions.members.layout import Patch, live_driver
from symplast.engines.regions.members.past import Hinge, Site
from symplast.engines.regions.members.regions import Region, regions_of
from symplast.engines.regions.members.setting import Condition, Setting
from symplast.engines.regions.members.shapes import Shape, Thrust, first_order, second_order


class Equations:
    """`sides` holds, for each span, the sign of the axial force that acts on its deflection.

    `near` has numbers near the solution for the course's unknowns and the spans' end moments.
    Statics is solved first, as far as it goes: `settled` gives what that eliminates.
    """

    def __init__(
        self,
        setting: Setting,
        patches: Sequence[Patch],
        hinges: Sequence[Hinge],
        sides: Sequence[int],
        near: Point,
    ) -> None:
        self.setting, self.line, self.hinges, self.sides = setting, setting.line, hinges, sides
        ledger, follower = setting.ledger, setting.course.follower
        labels = ascii_lowercase if len(hinges) > 1 else [""]
        self.turns = {
            h: placeholder("phi", label) for h, label in zip(hinges, labels, strict=False)
        }
        self.shapes: list[Shape] = []
        self.statical = [*setting.shear_conditions(), *self._moment_conditions(statical=True)]
        removable = [*setting.ends, *filter(None, [follower])]
        self.left, self.settled = condensed(ledger, [c.equation for c in self.statical], removable)
        self.values = values = ledger.at(
            {**near, **{turn.name: arb(0) for turn in self.turns.values()}}
        )
        values.update({symbol.name: values(formula) for symbol, formula in self.settled.items()})
        self.gauges = Gauges(ledger, values, setting.past.gauges)
        self.thrusts = self._thrusts()
        regions = [self._curled(region) for region in regions_of(setting, patches, hinges, values)]
        values.update({region.start.name: region.numbers[0] for region in regions if region.moves})
        self.shapes = [self._shape(region) for region in regions]
        self.matching = [
            *self._moment_conditions(statical=False),
            *(condition for k in range(len(self.line.nodes)) for condition in self._at_node(k)),
            *(condition for pair in pairwise(self.shapes) for condition in self._at_border(*pair)),
        ]

    def _thrusts(self) -> list[Thrust]:
        ledger, self.numbers, thrusts = self.setting.ledger, dict[sympy.Expr, sympy.Expr](), []
        for side, force in zip(self.sides, self.setting.thrust, strict=True):
            square = compact(side * force.xreplace(self.settled))
            if not side:
                number = sympy.S.Zero
            elif ledger.is_constant(square):
                ledger.require(square, strict=True)
                number = ledger.name("k", ledger.sqrt(square))
            else:
                label = ascii_lowercase[len(self.numbers)] if self.numbers else ""
                number = self.numbers.setdefault(square, placeholder("k", label))
                self.values[number.name] = self.values(square).sqrt().mid()
            thrusts.append(Thrust(side, number))
        return thrusts

    def _curled(self, region: Region) -> Region:
        """The region with the curvature of a hinge that is spread over it."""
        for hinge, turn in self.turns.items():
            for site in hinge.sites:
                if site.span == region.span and self.values(
                    site.start
                ) < region.middle < self.values(site.end):
                    curl = region.piece.curl + hinge.sense * turn
                    region = replace(region, piece=replace(region.piece, curl=curl))
        return region

    def _shape(self, region: Region) -> Shape:
        setting, thrust = self.setting, self.thrusts[region.span]
        statics = setting.statics[region.span].replaced(self.settled)
        if not thrust.side:
            return first_order(setting.ledger, region, statics, self.gauges)
        # Measured from the side of a free or pinned end, each region's constants follow in turn.
        first, last = (self.line.holds(self.line.nodes[k]) for k in (0, -1))
        origin = region.end if last[:0:-1] < first[:0:-1] else region.start
        if first[1:] == last[1:]:  # Mirror images then have equal or opposite constants.
            side = sign(region.middle - 0.5)
            origin = (region.start, sympy.S.Half, region.end)[1 + side]
        return second_order(setting.ledger, region, statics, self.values, thrust, origin)

    def shape_at(self, span: int, end: int) -> Shape:
        """The first shape of a span if `end` is 0, and its last if it is 1."""
        return [shape for shape in self.shapes if shape.region.span == span][-end]

    def moment_at(self, span: int, x: sympy.Expr) -> sympy.Expr:
        if not self.sides[span]:
            return compact(self.setting.statics[span](x))
        shapes = (shape for shape in self.shapes if shape.region.span == span)
        return next(s for s in shapes if x in (s.region.start, s.region.end)).moment(x)

    def end_of(self, span: int, end: int) -> sympy.Expr:
        return (self.line.spans[span].start, self.line.spans[span].end)[end]

    def kink(self, span: int, x: sympy.Expr) -> sympy.Expr:
        """The plastic rotation at one section of a span."""
        site = Site(span, x, x)
        past = (kink.rotation for kink in self.setting.past.kinks if kink.site == site)
        return sympy.Add(
            *past, *(h.sense * turn for h, turn in self.turns.items() if site in h.sites)
        )

    def deflection_at(self, span: int, end: int) -> sympy.Expr:
        return self.shape_at(span, end).deflection(self.end_of(span, end), self.gauges.at)

    def rotation_at(self, span: int, end: int) -> sympy.Expr:
        """That of the node, which lies beyond any kink at the span's end."""
        x = self.end_of(span, end)
        return self.shape_at(span, end).rotation(x, self.gauges.at) + (2 * end - 1) * self.kink(
            span, x
        )

    def _moment_conditions(self, statical: bool) -> Iterator[Condition]:
        """Those that statics alone can state, or else the others."""
        setting, line = self.setting, self.line
        for k, node in enumerate(line.nodes):
            joined = setting.joined(k)
            for span, end in [(k - 1, 1)] * (k > 0) + [(k, 0)] * (k < len(line.spans)):
                if (span, end) not in joined and statical != bool(self.sides[span]):
                    moment = self.moment_at(span, self.end_of(span, end))
                    yield Condition(f"{line.spans[span].name} is pinned at {node}", moment)
            if not line.holds(node)[2] and statical != any(self.sides[span] for span, _ in joined):
                moments = (
                    (2 * end - 1) * self.moment_at(j, self.end_of(j, end)) for j, end in joined
                )
                if joined or setting.actions.couple[node] != 0:
                    yield Condition(
                        f"moments balance at {node}",
                        sympy.Add(*moments),
                        setting.actions.couple[node],
                    )
        for hinge in self.hinges:
            if statical != bool(self.sides[(site := hinge.sites[0]).span]):
                limit = hinge.sense * limit_of(setting, site, hinge.limit).moment
                yield Condition(
                    "the hinge is at its limit", self.moment_at(site.span, site.start), limit
                )

    def _at_node(self, k: int) -> Iterator[Condition]:
        node, actions = self.line.nodes[k], self.setting.actions
        _, across, turning = self.line.holds(node)
        meeting = [(k - 1, 1)] * (k > 0) + [(k, 0)] * (k < len(self.line.spans))
        for what, ends, held, given, value in (
            ("deflection", meeting, across, actions.shift[node], self.deflection_at),
            ("slope", self.setting.joined(k), turning, actions.turn[node], self.rotation_at),
        ):
            for group in [[end] for end in ends] if held else [ends] * (len(ends) == 2):
                thrusts = {self.thrusts[span].value for span, _ in group}
                factor = (len(thrusts) == 1 and thrusts.pop()) or 1
                left, right = (*(value(*end) for end in group), given)[:2]
                sides = (
                    compact(sympy.expand_mul(factor * x, deep=False)) if factor != 1 else x
                    for x in (left, right)
                )
                yield Condition(
                    f"the {what} is {'given' if held else 'continuous'} at {node}", *sides
                )

    def _at_border(self, before: Shape, after: Shape) -> Iterator[Condition]:
        region, x, gauge = after.region, after.region.start, self.gauges.at
        if before.region.span != region.span:
            return
        place = f"between regions {before.region.label} and {region.label}"
        kink = self.kink(region.span, x)
        if region.moves and region.cause is None:
            ladder, rung = next(state for state in region.states if state[1].live)
            yield Condition(
                f"the moment peaks {place}", live_driver(ladder, rung, after.moment).slope(x)
            )
        elif region.cause is not None:
            ladder = region.behaviour.ladders[region.cause[0]]
            for shape in (before, after) if after.thrust.side else (after,):
                threshold = ladder.thresholds[region.cause[1]](x)
                yield Condition(
                    f"the yield condition holds {place}", ladder.driver(shape.moment)(x), threshold
                )
        if not after.thrust.side:
            deflections = (shape.deflection(x, gauge) for shape in (before, after))
            yield Condition(f"the deflection is continuous {place}", *deflections)
            yield Condition(
                f"the slope is continuous {place}",
                before.rotation(x, gauge) + kink,
                after.rotation(x, gauge),
            )
            return
        if not region.moves:
            yield Condition(
                f"the deflection is continuous {place}", before.moment(x), after.moment(x)
            )
        slope = before.moment.slope(x) + after.thrust.value * kink
        yield Condition(f"the slope is continuous {place}", slope, after.moment.slope(x))

    def bounds(self, shape: Shape) -> tuple[sympy.Expr, sympy.Expr]:
        """The nearest fixed borders on either side of a region's start."""
        index, constant = self.shapes.index(shape), self.setting.ledger.is_constant
        starts = (other.region.start for other in self.shapes[index::-1])
        ends = (other.region.end for other in self.shapes[index:])
        return next(filter(constant, starts)), next(filter(constant, ends))

    def borders(self) -> list[Unknown]:
        moving = (shape for shape in self.shapes if shape.region.moves)
        return [Unknown(shape.region.start, Role.BORDER, self.bounds(shape)) for shape in moving]

    def identities_hold(self, point: Point) -> bool:
        """Whether what was equal near the solution is equal at it."""
        values = self.setting.ledger.at(point)
        return not any(sign(values(formula)) for formula in self.gauges.assumed)
