"""Sections that have reached a moment beyond which they cannot go."""

from collections.abc import Iterator

import sympy
from flint import arb

from symplast.engines.regions.matching.ledger import Values
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.members.ladder import Limit
from symplast.engines.regions.members.past import Hinge, Site
from symplast.engines.regions.members.setting import Setting

_REACHED = arb(2) ** -140


def limit_of(setting: Setting, site: Site, index: int) -> Limit:
    """One of the limits of the section at a site."""
    pieces = enumerate(setting.past.pieces)
    return next(
        setting.behaviours[k].limits[index] for k, piece in pieces if piece.span == site.span
    )


def ripe_hinges(setting: Setting, values: Values) -> list[Hinge]:
    """The hinges that may turn from the state that the past has left.

    Where the moment is at its limit on both sides of a node, or all along a stretch, any spread of
    the rotation would do. It is taken as even, which is the limit of vanishing hardening.
    """
    groups: list[tuple[list[Site], int, int]] = []
    for site, index, sense in _sites(setting, values):
        group = next(
            (g for g in groups if g[1:] == (index, sense) and _touch(setting, g[0][-1], site)), None
        )
        if group is None:
            groups.append(([site], index, sense))
        elif site not in group[0]:
            group[0].append(site)
    return [
        Hinge(tuple([site for site in sites if site.start != site.end] or sites), index, sense)
        for sites, index, sense in groups
    ]


def _sites(setting: Setting, values: Values) -> Iterator[tuple[Site, int, int]]:
    past = setting.past
    for piece, moment, behaviour in zip(past.pieces, past.moments, setting.behaviours, strict=True):
        for index, limit in enumerate(behaviour.limits):
            places = (piece.start, (piece.start + piece.end) / 2, piece.end)
            reached = [not sign(values(limit.margin(moment)(x)), _REACHED) for x in places]
            if all(reached):
                yield Site(piece.span, piece.start, piece.end), index, limit.sense
            else:
                ends = (x for x, full in zip(places[::2], reached[::2], strict=True) if full)
                yield from ((Site(piece.span, x, x), index, limit.sense) for x in ends)


def _touch(setting: Setting, first: Site, second: Site) -> bool:
    if first.end != second.start:
        return False
    node = setting.line.nodes[second.span]
    continuous = not setting.line.holds(node)[2] and setting.actions.couple[node] == sympy.S.Zero
    return first.span == second.span or continuous
