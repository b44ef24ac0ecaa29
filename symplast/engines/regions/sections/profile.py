"""The width of a section over its depth, and the moments of any part of its area."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate, groupby
from typing import NamedTuple

import sympy

from symplast.engines.regions.sections.strips import Disc, Lump, Slab, Strip
from symplast.model import Box, Circle, ISection, Rectangle, Sandwich, Stack, TSection, Tube
from symplast.model.sections import Section

ZERO, ONE = sympy.S.Zero, sympy.S.One
Ratio = Callable[[str, sympy.Expr], sympy.Expr]


class Level(NamedTuple):
    """A height `y` in the band above the edge numbered `band`; -1 is below the section."""

    y: sympy.Expr
    band: int


@dataclass(frozen=True)
class Profile:
    """`edges` are the heights at which the width changes its formula, from the bottom up.

    Heights are in units of `length`, and widths in units of `breadth`. A `symmetric` profile has
    y = 0 in its middle. `bands` names what lies between each edge and the next, and `dummy` is the
    variable of an integral that has no closed form.
    """

    edges: tuple[sympy.Expr, ...]
    strips: tuple[Strip, ...]
    bands: tuple[str, ...]
    symmetric: bool
    length: sympy.Expr
    breadth: sympy.Expr
    dummy: sympy.Symbol

    @property
    def bottom(self) -> Level:
        return Level(self.edges[0], -1)

    @property
    def top(self) -> Level:
        return Level(self.edges[-1], len(self.bands))

    @property
    def middle(self) -> Level:
        """The axis of a symmetric profile."""
        return Level(ZERO, len(self.bands) // 2)

    @property
    def round(self) -> bool:
        return any(isinstance(strip, Disc) for strip in self.strips)

    @property
    def lumped(self) -> bool:
        return any(isinstance(strip, Lump) for strip in self.strips)

    def integral(self, power: sympy.Expr | int, low: Level, high: Level) -> sympy.Expr:
        """That of y**power over the area between two levels."""
        total, power = ZERO, sympy.sympify(power)
        for strip in self.strips:
            if isinstance(strip, Lump):
                if low.band < strip.edge <= high.band:
                    total += strip.area * self.edges[strip.edge] ** power
            elif high.band >= strip.first and low.band < strip.last:
                start = low.y if low.band >= strip.first else self.edges[strip.first]
                end = high.y if high.band < strip.last else self.edges[strip.last]
                total += strip.integral(power, start, end, self.dummy)
        return total

    def whole(self, power: int) -> sympy.Expr:
        """The integral of y**power over the section."""
        return ZERO if self.symmetric and power % 2 else self.integral(power, self.bottom, self.top)

    def facing(self, sense: int) -> "Profile":
        """The profile with the side on top that bending in this sense compresses."""
        if sense > 0:
            return self
        strips, last = self.strips, len(self.bands)
        if self.symmetric:
            return replace(self, bands=self.bands[::-1])
        slabs = [strip for strip in strips if isinstance(strip, Slab)]
        strips = tuple(Slab(last - s.last, last - s.first, s.width) for s in slabs)
        edges = tuple(-edge for edge in reversed(self.edges))
        return replace(self, edges=edges, strips=strips, bands=self.bands[::-1])


def profile_of(section: Section, ratio: Ratio, dummy: sympy.Symbol) -> Profile:
    """`ratio` is given a name and a formula for each proportion, and returns what stands for it."""
    strips: tuple[Strip, ...]
    match section:
        case Sandwich(area, depth):
            strips = Lump(0, ONE), Lump(1, ONE)
            return Profile((-ONE, ONE), strips, ("",), True, depth / 2, area / depth, dummy)
        case Rectangle(width, depth):
            return Profile((-ONE, ONE), (Slab(0, 1, ONE),), ("",), True, depth / 2, width, dummy)
        case Circle(diameter):
            radius = diameter / 2
            return Profile((-ONE, ONE), (Disc(0, 1, ONE),), ("",), True, radius, radius, dummy)
        case Tube(diameter, thickness):
            bore, radius = ratio("rho", (diameter - 2 * thickness) / diameter), diameter / 2
            strips = Disc(0, 3, ONE), Disc(1, 2, bore, -1)
            bands = "the bottom wall", "the side walls", "the top wall"
            return Profile((-ONE, -bore, bore, ONE), strips, bands, True, radius, radius, dummy)
        case ISection(width, depth, flange, web) | Box(width, depth, flange, web):
            webs = 2 if isinstance(section, Box) else 1
            thin = ratio("beta", webs * web / width)
            inner = ratio("gamma", (depth - 2 * flange) / depth)
            strips = Slab(0, 3, ONE), Slab(1, 2, thin - 1)
            bands = "the bottom flange", "the webs" if webs > 1 else "the web", "the top flange"
            return Profile((-ONE, -inner, inner, ONE), strips, bands, True, depth / 2, width, dummy)
        case TSection(width, depth, flange, web):
            thin, upper = ratio("beta", web / width), ratio("gamma", flange / depth)
            strips, edges = (Slab(0, 1, thin), Slab(1, 2, ONE)), (-ONE, -upper, ZERO)
            return Profile(edges, strips, ("the web", "the flange"), False, depth, width, dummy)
    assert isinstance(section, Stack)
    return _stacked(section, ratio, dummy)


def _stacked(stack: Stack, ratio: Ratio, dummy: sympy.Symbol) -> Profile:
    runs = [list(run) for _, run in groupby(enumerate(stack.layers, 1), lambda item: item[1][0])]
    layers = [(run[0][1][0], sympy.Add(*(depth for _, (_, depth) in run))) for run in runs]
    count, breadth = len(layers), layers[0][0]
    widths = [ratio(f"beta_{run[0][0]}", run[0][1][0] / breadth) for run in runs]
    *depths, depth = accumulate(thickness for _, thickness in layers)
    if symmetric := layers == layers[::-1]:
        shares = [(depth - 2 * above) / depth for above in depths[: count // 2]]
        upper = [ONE, *(ratio(f"gamma_{k}", share) for k, share in enumerate(shares, 1))]
        edges, depth = (*(-edge for edge in upper), *reversed(upper)), depth / 2
    else:
        inner = [-ratio(f"gamma_{k}", above / depth) for k, above in enumerate(depths, 1)]
        edges = (-ONE, *reversed(inner), ZERO)
    strips = tuple(Slab(k, k + 1, width) for k, width in enumerate(reversed(widths)))
    bands = tuple(f"layer {run[0][0]}" if count > 1 else "" for run in reversed(runs))
    return Profile(edges, strips, bands, symmetric, depth, breadth, dummy)
