"""Bending with a neutral axis that moves: an unsymmetric section, or an axial force."""

from collections.abc import Iterator

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.sections import wording
from symplast.engines.regions.sections.balance import Balance
from symplast.engines.regions.sections.branches import GAUGE, Branch
from symplast.engines.regions.sections.law import Law
from symplast.engines.regions.sections.naming import upright
from symplast.engines.regions.sections.shape import Shape
from symplast.engines.regions.sections.spread import AXIS, Loading, Reached, Spread

ZERO, ONE = sympy.S.Zero, sympy.S.One
UNLOADS = "the neutral axis moves so far that yielded fibres begin to unload"

# An edge and the step of its piece's number, or None and the side on which fibres unload.
Change = tuple[int | None, int]


def shifting_loading(shape: Shape, law: Law, axial: sympy.Expr) -> Loading:
    """The curve for an axial force within the elastic range."""
    profile = shape.profile
    elastic: Reached = (0,) * len(profile.edges)
    start, reached = _first_yield(shape, axial)
    onset = wording.event(profile, elastic, reached, shape.sense)
    limit = shape.short("m", 1 / start)
    if refusal := _obstacle(shape, law):
        return Loading(limit, (), onset, refusal)
    return Loading(limit, _spreads(shape, law, axial, start, reached), onset)


def _spreads(
    shape: Shape, law: Law, axial: sympy.Expr, start: sympy.Expr, reached: Reached
) -> Iterator[Spread]:
    profile, refusal = shape.profile, ""
    while start != 0 and not refusal:
        balance = Balance(shape, law, reached, axial)
        margins = _margins(shape, law, reached, balance)
        first = shape.ledger.number(start)
        crossings = filter(None, (balance.crossing(line, first) for line in margins.values()))
        crossing = max(crossings, key=lambda crossing: crossing.number, default=None)
        inside = (first + (crossing.number if crossing else 0)) / 2
        axis, moment = balance.solved(inside)
        after, event = reached, ""
        if crossing is None:
            end = ZERO
            _hold_to_the_end(shape, margins, axis)
            limit = sympy.oo if law[-1].slope != 0 else moment.xreplace({GAUGE: end})
        else:
            end = shape.short("g", balance.gauge(crossing), 6)
            shape.ledger.decide(end, strict=True)
            height = balance.height(crossing.line)
            height = (axis if height is None else height).xreplace({GAUGE: end})
            there = {GAUGE: end, AXIS: shape.short("zeta", height)}
            met = [k for k, line in margins.items() if not shape.decide(line.xreplace(there))]
            limit = shape.per_modulus(balance.moment.xreplace(there))
            after = tuple(piece + dict(met).get(edge, 0) for edge, piece in enumerate(reached))
            refusal = UNLOADS if None in dict(met) else ""
            event = refusal or wording.event(profile, reached, after, shape.sense)
        strain = compact((axis - shape.centroid) / shape.reach) / GAUGE
        axis, moment, strain = (
            upright(shape.ledger, f, {GAUGE.name: inside}) for f in (axis, moment, strain)
        )
        branch = Branch(
            wording.state(profile, reached, shape.sense), start, end, moment, 1 / GAUGE, strain
        )
        limit = limit if limit is sympy.oo else shape.short("m", limit)
        yield Spread(branch, limit, reached, event, refusal, axis, balance.moment / shape.modulus)
        start, reached = end, after


def _obstacle(shape: Shape, law: Law) -> str:
    if shape.profile.round:
        return (
            "the neutral axis of a round section that yields under axial force has no closed form"
        )
    if any(piece.power != 1 for piece in law):
        return (
            "with a power law, the neutral axis has a closed form only in a symmetric section "
            "without axial force"
        )
    return ""


def _first_yield(shape: Shape, axial: sympy.Expr) -> tuple[sympy.Expr, Reached]:
    """The elastic strain is axial + (centroid - y)/(reach*GAUGE)."""
    bottom, *inner, top = shape.profile.edges
    stretched = compact((shape.centroid - bottom) / (shape.reach * (1 - axial)))
    squeezed = compact((top - shape.centroid) / (shape.reach * (1 + axial)))
    side = shape.decide(stretched - squeezed)
    reached = (int(side >= 0), *(0 for _ in inner), -int(side <= 0))
    return upright(shape.ledger, stretched if side >= 0 else squeezed), reached


def _margins(
    shape: Shape, law: Law, reached: Reached, balance: Balance
) -> dict[Change, sympy.Expr]:
    """What is positive as long as the state lasts; each is linear in the axis and the gauge.

    A front is convex or concave in the gauge, so it turns back at most once on a branch. Until it
    does, all fronts move inwards. Thus margins that hold at the end hold all along, and the end
    comes after the start.
    """
    margins: dict[Change, sympy.Expr] = {}
    for side in (1, -1):
        for edge, piece in enumerate(reached):
            behind = 0 <= edge - side < len(reached) and reached[edge - side] == piece
            if 0 <= side * piece < len(law) - 1 and not behind:
                corner = law[side * piece + 1].start * shape.reach * GAUGE
                margins[edge, side] = corner - side * (AXIS - shape.profile.edges[edge])
        # Without hardening the section turns about the centroid of its elastic core, and two
        # flanges under a constant force change their stresses in step with the moment.
        safe = law[1].slope == 0 or shape.profile.lumped
        if not safe and any(side * piece > 0 for piece in reached):
            force = balance.force
            margins[None, side] = shape.reach * force.diff(AXIS) + side * force.diff(GAUGE)
    return margins


def _hold_to_the_end(shape: Shape, margins: dict[Change, sympy.Expr], axis: sympy.Expr) -> None:
    """Record that no event comes before the gauge is zero."""
    for line in margins.values():
        margin = line.xreplace({AXIS: axis})
        if not shape.decide(margin.xreplace({GAUGE: ZERO})):
            shape.decide(margin.diff(GAUGE).xreplace({GAUGE: ZERO}))
