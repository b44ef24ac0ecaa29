"""Derive at new samples until a line is covered, and remember where that failed."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import sympy

from symplast.derivation.bracketing import Real, mp
from symplast.engines.choice import derive
from symplast.errors import InputError, OutOfReach
from symplast.model import Model, Script
from symplast.regimes.search.box import Box, Line, Point, short
from symplast.regimes.search.solving import in_parameters, solved
from symplast.regimes.search.spans import AFTER, BEFORE, Cut, Span, without
from symplast.regimes.search.territory import Territory

# Where a gap is tried, as shares of its width: in the middle, and if that fails, towards its ends.
MIDDLE = (1 / 3, 2 / 3)
FLANKS = ((0.15, 0.3), (0.02, 0.06), (1e-3, 4e-3), (1e-5, 4e-5))
# Two causes of failure are parted to this share of a gap.
PARTED = 1e-2
# Gaps between the same conditions recur on many lines. After so many failures in them, they are
# tried in the middle alone; after twice as many, no more.
PATIENCE = 24
FAILURES = 4


@dataclass(frozen=True)
class Failure:
    """Why there is no derivation at a point. Without a `point`, none was tried."""

    cause: str
    point: Point | None = None
    invalid: bool = False

    @property
    def kind(self) -> str:
        """The cause without its numbers, which is the same for all points of one part."""
        return re.sub(r"(?<![\w.])-?\d[\d.]*(e[-+]?\d+)?", "#", self.cause)


class Cover:
    """The derivations found so far. Gaps get `most` at most, and a few times as many failures."""

    def __init__(self, subject: Model | Script, box: Box, most: int) -> None:
        self.subject, self.box, self.most = subject, box, most
        self.territories: list[Territory] = []
        self._tally = Counter[bool]()
        self._lines: dict[Hashable, Line] = {}
        self._outcomes: dict[Hashable, Territory | Failure] = {}
        self._failures: dict[Line, dict[Real, Failure]] = {}
        self._failed: Counter[Hashable] = Counter()
        self._last: dict[Hashable, Failure] = {}

    @property
    def exhausted(self) -> bool:
        return self._tally[True] >= self.most or self._tally[False] >= FAILURES * self.most

    def line(self, axis: sympy.Symbol, through: Point) -> Line:
        key = axis, frozenset((p, x) for p, x in through.items() if p != axis)
        if key not in self._lines:
            self._lines[key] = Line(self.box, axis, through)
        return self._lines[key]

    def derived(self, point: Point) -> Territory | Failure:
        """What a derivation at this point gives."""
        if (key := frozenset(point.items())) not in self._outcomes:
            try:
                moved = self.subject.with_sample({p.name: x for p, x in point.items()})
                derivation = moved.derive() if isinstance(moved, Script) else derive(moved)
            except (InputError, OutOfReach) as error:
                self._outcomes[key] = Failure(str(error), point, isinstance(error, InputError))
            else:
                self._outcomes[key] = Territory(self.box, derivation)
        return self._outcomes[key]

    def gaps(self, line: Line) -> list[Span]:
        """What no derivation covers. Zero stands alone, since signs change there."""
        spans = (span for territory in self.territories for span in territory.spans(line))
        rest, zero = without([line.whole], spans), Span(Cut(mp.zero, BEFORE), Cut(mp.zero, AFTER))
        parts = without(rest, [zero]) + [zero] * any(gap.has(mp.zero) for gap in rest)
        return sorted(gap for gap in parts if not line.is_sliver(gap))

    def fill(self, line: Line) -> None:
        """Try the gaps of a line, the widest first, until nothing is left to try."""
        while not self.exhausted:
            gaps = sorted(self.gaps(line), key=lambda gap: -gap.width)
            trial = next(((gap, x) for gap in gaps for x in self._trials(line, gap)), None)
            if trial is None:
                return
            if failure := self.attempt(line, trial[1]):
                key = self._key(line, trial[0])
                self._failed[key] += 1 if trial[0].width else 2 * PATIENCE
                self._last[key] = failure

    def attempt(self, line: Line, place: sympy.Expr) -> Failure | None:
        """Derive at a place on the line, and keep the derivation or else the failure."""
        outcome, at = self.derived(line.point(place)), line.mark(self.box.number(place))
        if isinstance(outcome, Territory):
            if outcome not in self.territories and any(x.has(at) for x in outcome.spans(line)):
                self.territories.append(outcome)
                self._tally[True] += 1
                return None
            cause = "the formulas derived there do not meet their own conditions in floats"
            outcome = Failure(cause, outcome.point)
        self._tally[False] += 1
        self._failures.setdefault(line, {})[at] = outcome
        return outcome

    def holes(self, line: Line) -> Iterator[tuple[Span, list[Failure]]]:
        """The gaps that are left, parted by their causes, each with the failures in it."""
        for gap in self.gaps(line):
            met, low = self._failures_in(line, gap), gap.low
            if not met:
                yield gap, [self._untried(line, gap)]
                continue
            run = [met[0][1]]
            for (before, first), (after, second) in pairwise(met):
                if first.kind != second.kind:
                    cut = Cut(self.box.number(short(before, after)), AFTER, exact=False)
                    yield Span(low, cut), run
                    low, run = cut, []
                run.append(second)
            yield Span(low, gap.high), run

    def _untried(self, line: Line, gap: Span) -> Failure:
        if like := self._last.get(self._key(line, gap)):
            return like
        if self.exhausted:
            return Failure(
                f"the search stopped after {self._tally.total()} samples; narrow the range"
            )
        return Failure("this point has no closed form that could serve as a sample")

    def _failures_in(self, line: Line, gap: Span) -> list[tuple[Real, Failure]]:
        met = self._failures.get(line, {})
        return [(place, met[place]) for place in sorted(met) if gap.has(place)]

    def _key(self, line: Line, gap: Span) -> Hashable:
        """What the gaps on parallel lines that continue this one have in common."""
        ends = (
            (cut.condition and cut.condition.stated, cut.side, cut.at == 0, cut.exact)
            for cut in gap
        )
        return line.axis, frozenset(p for p, x in line.others.items() if x == 0), *ends

    def _trials(self, line: Line, gap: Span) -> Iterator[sympy.Expr]:
        met = self._failures_in(line, gap)
        failed = self._failed[self._key(line, gap)] if line.through else 0
        if failed >= 2 * PATIENCE:
            return
        if not gap.width:
            yield from () if met else self._exact(line, gap)
            return
        shares = [MIDDLE]
        if failed < PATIENCE:
            shares += [side for a, b in FLANKS for side in ((a, b), (1 - b, 1 - a))]
        for window in shares:
            low, high = (gap.low.at + gap.width * share for share in window)
            # Floats cannot say on which side of a border that they found a point so near it lies.
            blurred = any(
                not cut.exact and abs((low + high) / 2 - cut.at) < line.blur / 4 for cut in gap
            )
            tried = any(low < place < high for place, _ in met)
            if not (blurred or tried) and high - low > line.resolution / 4:
                yield short(low, high)
        for (low, first), (high, second) in pairwise(met if failed < PATIENCE else ()):
            if first.kind != second.kind and high - low > PARTED * gap.width:
                yield short(low + (high - low) / 3, high - (high - low) / 3)

    def _exact(self, line: Line, gap: Span) -> Iterator[sympy.Expr]:
        """The exact number at which a gap of no width lies."""
        place = gap.low.at
        ends = zip((line.low, line.high), self.box.ends(line.axis, line.through), strict=True)
        yield from (exact for at, exact in ((0, sympy.S.Zero), *ends) if at == place)
        for condition in filter(None, (cut.condition for cut in gap)):
            formula = solved(condition, line, place)
            if formula is not None:
                formula = in_parameters(formula, condition.derivation, mp.inf)
            if formula is not None:
                yield formula.xreplace(self.box.sample | line.through)
