"""Where along the line each state holds, read from the moment and from what the past has left."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from flint import arb

from symplast.algebra.compiled import compiled
from symplast.engines.regions.matching.ledger import Values
from symplast.engines.regions.matching.newton import ZERO, sign, zeros
from symplast.engines.regions.matching.waves import Waves, X
from symplast.engines.regions.members.ladder import Ladder, Rung
from symplast.engines.regions.members.setting import Setting

Function = Callable[[arb], arb]
SEARCHED = 8


@dataclass(frozen=True)
class Patch:
    """A stretch of the piece with this index, with each ladder on one rung.

    `side` is the sign of the slope of a parabolic moment that drives a live bend.
    """

    piece: int
    rungs: tuple[int, ...]
    side: int = 0
    start: arb = field(default_factory=arb, compare=False)
    end: arb = field(default_factory=arb, compare=False)


@dataclass(frozen=True)
class Stretch:
    """The moment between two positions, as a solution has it."""

    span: int
    start: arb
    end: arb
    moment: Waves
    values: Values


def along(waves: Waves, values: Values) -> Function:
    """The waves as a function of a position in numbers."""
    function = compiled(waves.formula)

    def at(x: arb) -> arb:
        values[X.name] = x
        return function(values)

    return at


def crests(waves: Waves, values: Values, start: arb, end: arb) -> list[arb]:
    """The positions between two others at which the waves are stationary."""
    degree = waves.degree
    if degree is not None and degree < 2:
        return []
    parts = 1 if degree == 2 else SEARCHED
    points = [(start + (end - start) * k / parts).mid() for k in range(parts + 1)]
    return zeros(along(waves.slope, values), points)


def at_rest(setting: Setting) -> list[Patch]:
    """The layout in which nothing yields."""
    number, pieces = setting.ledger.number, setting.past.pieces
    return [
        Patch(
            k,
            tuple(ladder.rest for ladder in behaviour.ladders),
            0,
            number(piece.start),
            number(piece.end),
        )
        for k, (piece, behaviour) in enumerate(zip(pieces, setting.behaviours, strict=True))
    ]


def live_driver(ladder: Ladder, rung: Rung, moment: Waves) -> Waves:
    """The moment of the branch that a rung is on."""
    assert rung.live is not None
    return rung.live.driver + ladder.driver(moment) * rung.gain


def read_layout(setting: Setting, stretches: Sequence[Stretch]) -> list[Patch]:
    """The layout that the laws give for this moment."""
    patches = []
    for whole in at_rest(setting):
        span = setting.past.pieces[whole.piece].span
        inside = [
            s
            for s in stretches
            if s.span == span and s.end > whole.start + ZERO and s.start < whole.end - ZERO
        ]
        patches += _Reader(
            setting, whole, inside or [s for s in stretches if s.span == span]
        ).patches()
    return patches


class _Reader:
    def __init__(self, setting: Setting, whole: Patch, stretches: Sequence[Stretch]) -> None:
        self.whole, self.stretches = whole, stretches
        self.ladders = setting.behaviours[whole.piece].ladders
        self.excess = [
            [
                [ladder.driver(s.moment) - threshold for s in stretches]
                for threshold in ladder.thresholds
            ]
            for ladder in self.ladders
        ]

    def patches(self) -> list[Patch]:
        whole = self.whole
        cuts = [x for ladder in self.excess for waves in ladder for x in self._zeros(waves)]
        patches = [Patch(whole.piece, self._rungs(a, b), 0, a, b) for a, b in _between(whole, cuts)]
        return [part for patch in patches for part in self._split_at_crest(patch)]

    def _function(self, waves: Sequence[Waves]) -> Function:
        functions = [along(w, s.values) for w, s in zip(waves, self.stretches, strict=True)]

        def at(x: arb) -> arb:
            index = next((k for k, s in enumerate(self.stretches) if x <= s.end), -1)
            return functions[index](x)

        return at

    def _zeros(self, waves: Sequence[Waves]) -> list[arb]:
        start, end = self.whole.start, self.whole.end
        points = [start, end]
        for each, stretch in zip(waves, self.stretches, strict=True):
            low, high = max(stretch.start, start), min(stretch.end, end)
            points += [low, high, *crests(each, stretch.values, low, high)] * (low < high)
        return zeros(self._function(waves), sorted(points))

    def _rungs(self, start: arb, end: arb) -> tuple[int, ...]:
        rungs, places = [], [(start + (end - start) * share).mid() for share in (0.3, 0.6)]
        for ladder, excess in zip(self.ladders, self.excess, strict=True):
            sides = [sign(sum(map(self._function(waves), places), arb(0))) for waves in excess]
            rung = ladder.rest
            while rung < len(sides) and sides[rung] > 0:
                rung += 1
            while 0 < rung <= ladder.rest and sides[rung - 1] < 0:
                rung -= 1
            rungs.append(rung)
        return tuple(rungs)

    def _split_at_crest(self, patch: Patch) -> list[Patch]:
        stretch = self.stretches[0]
        for ladder, index in zip(self.ladders, patch.rungs, strict=True):
            if ladder.rungs[index].live is not None:
                driver = live_driver(ladder, ladder.rungs[index], stretch.moment)
                if sign(stretch.values(driver[2])):
                    slope = along(driver.slope, stretch.values)
                    parts = _between(patch, crests(driver, stretch.values, patch.start, patch.end))
                    return [
                        Patch(patch.piece, patch.rungs, sign(slope((a + b) / 2)), a, b)
                        for a, b in parts
                    ]
        return [patch]


def _between(patch: Patch, cuts: Sequence[arb]) -> list[tuple[arb, arb]]:
    """The stretches into which cuts divide a patch. Cuts that coincide are one."""
    marks = [patch.start]
    for cut in sorted(cuts):
        if marks[-1] + ZERO < cut < patch.end - ZERO:
            marks.append(cut)
    return list(pairwise([*marks, patch.end]))
