"""Regions: the longest stretches of a layout that have one law, with the borders between them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase

import sympy
from flint import arb

from symplast.algebra.compact import compact
from symplast.engines.regions.matching.ledger import Values
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import placeholder
from symplast.engines.regions.matching.waves import Waves
from symplast.engines.regions.members.ladder import Behaviour, Ladder, Rung
from symplast.engines.regions.members.layout import Patch
from symplast.engines.regions.members.past import Hinge, Piece
from symplast.engines.regions.members.setting import Setting
from symplast.errors import OutOfReach


@dataclass(frozen=True)
class Region:
    """Its first `piece` stands for all that it covers. A border that moves is an unknown.

    `cause` says what puts a moving start where it is: the indices of a ladder and of its threshold,
    or None for a crest of the moment.
    """

    label: str
    piece: Piece
    behaviour: Behaviour
    rungs: tuple[int, ...]
    side: int
    start: sympy.Expr
    end: sympy.Expr
    numbers: tuple[arb, arb]
    cause: tuple[int, int] | None = None
    moves: bool = False

    @property
    def span(self) -> int:
        return self.piece.span

    @property
    def middle(self) -> arb:
        return ((self.numbers[0] + self.numbers[1]) / 2).mid()

    @property
    def states(self) -> list[tuple[Ladder, Rung]]:
        ladders = self.behaviour.ladders
        return [(ladder, ladder.rungs[k]) for ladder, k in zip(ladders, self.rungs, strict=True)]

    @property
    def flexibility(self) -> sympy.Expr:
        """The factor of the moment in the curvature."""
        added = (ladder.bending * rung.slope * ladder.gain for ladder, rung in self.states)
        return compact(self.behaviour.flexibility + sympy.Add(*added))

    @property
    def offset(self) -> Waves:
        """What the curvature holds besides a multiple of the moment and the bends."""
        total = Waves.polynomial(self.piece.curl)
        for ladder, rung in self.states:
            total += (rung.offset + rung.slope * ladder.shift) * ladder.bending
        return total

    @property
    def state(self) -> str:
        """The state in words."""
        if states := [rung.state for _, rung in self.states if rung.flow]:
            return ", ".join(states)
        strained = self.piece.curl != 0 or any(r.bends or r.offset.terms for _, r in self.states)
        elastic = "elastic" if self.flexibility != 0 else "rigid"
        return f"{elastic}, having yielded before" if strained else elastic

    def thresholds(self) -> list[tuple[int, int, int]]:
        """The thresholds that lie ahead: the ladder's index, the threshold's, and 1 if it is above.

        A part that yields has its last threshold behind it for as long as it does not unload.
        """
        return [
            (k, index, side)
            for k, (ladder, rung) in enumerate(self.states)
            for side, index in ((-1, self.rungs[k] - 1), (1, self.rungs[k]))
            if 0 <= index < len(ladder.thresholds) and rung.flow != -side
        ]


def regions_of(
    setting: Setting, patches: Sequence[Patch], hinges: Sequence[Hinge], values: Values
) -> list[Region]:
    """Join neighbours that differ in nothing, and give names to the borders that move."""
    past, regions = setting.past, list[Region]()
    sites = [kink.site for kink in past.kinks] + [site for h in hinges for site in h.sites]
    joints = {(site.span, x) for site in sites for x in (site.start, site.end)}
    for before, patch in zip([None, *patches], patches, strict=False):
        piece, behaviour = past.pieces[patch.piece], setting.behaviours[patch.piece]
        region = Region(
            "",
            piece,
            behaviour,
            patch.rungs,
            patch.side,
            piece.start,
            piece.end,
            (patch.start, patch.end),
        )
        for _, rung in region.states:
            if rung.refusal:
                raise OutOfReach(rung.refusal)
        moves = before is not None and before.piece == patch.piece
        if (
            regions
            and (moves or (piece.span, piece.start) not in joints)
            and _alike(regions[-1], region, values)
        ):
            regions[-1] = replace(
                regions[-1], end=piece.end, numbers=(regions[-1].numbers[0], patch.end)
            )
            continue
        if before and moves:
            pairs = enumerate(zip(before.rungs, patch.rungs, strict=True))
            cause = next(((k, b if b < a else b - 1) for k, (a, b) in pairs if a != b), None)
            region = replace(region, cause=cause, moves=True)
        regions.append(region)
    return _labelled(regions)


def _labelled(regions: list[Region]) -> list[Region]:
    """Regions are a, b, ...; a moving border is named for the region that it ends."""
    several = sum(region.moves for region in regions) > 1
    for k, region in enumerate(regions):
        label = ascii_lowercase[k % 26] * (k // 26 + 1) if len(regions) > 1 else ""
        regions[k] = replace(region, label=label)
        if region.moves:
            border = placeholder("lambda", regions[k - 1].label if several else "")
            regions[k - 1], regions[k] = (
                replace(regions[k - 1], end=border),
                replace(regions[k], start=border),
            )
    return regions


def _alike(first: Region, second: Region, values: Values) -> bool:
    if (first.span, first.side) != (second.span, second.side):
        return False
    if sign(values(first.piece.curl - second.piece.curl)):
        return False
    for (_, one), (_, other) in zip(first.states, second.states, strict=True):
        bends, others = ([*rung.bends, *filter(None, [rung.live])] for rung in (one, other))
        if (one.flow, one.slope, len(bends)) != (other.flow, other.slope, len(others)):
            return False
        crests = (values(bend.crest) for bend in one.bends if bend.driver.degree == 2)
        if any(first.middle < crest < second.middle for crest in crests):
            return False
        if not one.offset.equals(other.offset, values):
            return False
        if not all(a.equals(b, values) for a, b in zip(bends, others, strict=True)):
            return False
    ahead = [
        [(k, side, r.behaviour.ladders[k].thresholds[i]) for k, i, side in r.thresholds()]
        for r in (first, second)
    ]
    return len(ahead[0]) == len(ahead[1]) and all(
        a[:2] == b[:2] and a[2].equals(b[2], values) for a, b in zip(*ahead, strict=True)
    )
