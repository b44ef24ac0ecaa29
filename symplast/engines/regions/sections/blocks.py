"""The two stress blocks of a fully plastic section of rectangles, in the user's own dimensions.

As the axis rises through a strip, the strip passes from compression to tension. So the force and
the moment anywhere in a layer follow from those at one place in it, its `Anchor`.
"""

from typing import NamedTuple

import sympy

from symplast.algebra.compact import compact, factors, size
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.sections.branches import Properties
from symplast.engines.regions.sections.naming import named
from symplast.engines.regions.sections.profile import profile_of
from symplast.engines.regions.sections.strips import Slab
from symplast.model.sections import Section

ZERO = sympy.S.Zero


class Layer(NamedTuple):
    """A rectangle between two depths below the top."""

    width: sympy.Expr
    upper: sympy.Expr
    lower: sympy.Expr


class Anchor(NamedTuple):
    """A fully plastic state, with the `height` of its axis over the centroid."""

    force: sympy.Expr
    moment: sympy.Expr
    height: sympy.Expr


class Blocks:
    """`layers` are numbered like the bands of a profile, from the bottom up."""

    def __init__(self, ledger: Ledger, section: Section, constants: Properties) -> None:
        self.ledger, self.constants, self.stress = ledger, constants, constants.stress
        profile = profile_of(section, lambda _, formula: formula, sympy.Dummy())
        depths = [compact(profile.length * (profile.edges[-1] - y)) for y in profile.edges]
        slabs = [strip for strip in profile.strips if isinstance(strip, Slab)]
        self.symmetric, self.layers = profile.symmetric, []
        for band in range(len(profile.bands)):
            width = profile.breadth * sum(s.width for s in slabs if s.first <= band < s.last)
            self.layers.append(Layer(compact(width), depths[band + 1], depths[band]))

    def force(self, edge: int) -> sympy.Expr:
        """With the axis at the bottom of the layer of this number."""
        areas = [_product(layer.width * (layer.lower - layer.upper)) for layer in self.layers]
        net = sympy.Add(*areas[:edge]) - sympy.Add(*areas[edge:])
        return self.stress * min(compact(net), net, key=size)

    def pure_bending(self, band: int) -> Anchor:
        """The axis halves the area, and is known to lie in this layer."""
        depth, layer = self.constants.top, self.layers[band]
        if not self.symmetric:
            below_edge = self.force(band + 1) / (2 * self.stress * layer.width)
            depth = named(self.ledger, "d_p", layer.upper + below_edge)
        moment = named(self.ledger, "M_p", self._about_axis(band, depth))
        return Anchor(ZERO, moment, named(self.ledger, "y_p", self.constants.top - depth))

    def at_edge(self, edge: int) -> Anchor:
        """The axis lies at the bottom of the layer of this number."""
        depth, number = self.layers[edge].lower, len(self.layers) - edge
        force = named(self.ledger, f"N_{number}", self.force(edge))
        height = named(self.ledger, f"y_{number}", compact(self.constants.top - depth))
        moment = self._about_axis(edge, depth) - force * height
        return Anchor(force, named(self.ledger, f"M_{number}", moment), height)

    def changes(self, band: int, start: sympy.Expr, end: sympy.Expr) -> tuple[sympy.Expr, ...]:
        """The force and the moment that are added as the axis rises between two heights."""
        y, jump = self.ledger.symbol("y"), 2 * self.stress * self.layers[band].width
        return tuple(sympy.Integral(f, (y, start, end)) for f in (jump, -jump * y))

    def state(self, band: int, anchor: Anchor, force: sympy.Expr, side: int) -> Anchor:
        """The `changes`, solved for the force. It lies above the anchor's if `side` is 1."""
        gap = side * (force - anchor.force)
        shift = sympy.Mul(side, gap, 1 / (2 * self.stress * self.layers[band].width))
        lever = anchor.height + shift / 2
        change = gap * (-side * lever) if anchor.moment == 0 else sympy.Mul(-side, gap, lever)
        return Anchor(force, anchor.moment + change, anchor.height + shift)

    def _about_axis(self, band: int, depth: sympy.Expr) -> sympy.Expr:
        """The moment of both blocks about an axis in this layer: each area times its arm."""
        terms: list[sympy.Expr] = []
        for number, (width, upper, lower) in enumerate(self.layers):
            if number == band:
                terms += (_product(width * (depth - end) ** 2 / 2) for end in (upper, lower))
            else:
                arm = (depth - (upper + lower) / 2) * (1 if number > band else -1)
                terms.append(_product(width * (lower - upper) * arm))
        return self.stress * sympy.Add(*terms)


def _product(formula: sympy.Expr) -> sympy.Expr:
    number, parts = factors(formula) or (formula, [])
    return sympy.Mul(number, *(base**exponent for base, exponent in parts))
