"""Which lines to cover, what to keep of the derivations found, and what that proves."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations, combinations_with_replacement, pairwise, product
from typing import NamedTuple

import sympy
from flint import fmpq, fmpq_mpoly
from scipy.stats.qmc import Halton

from symplast.derivation import Derivation
from symplast.derivation.bracketing import Real, mp
from symplast.regimes.search import polynomials
from symplast.regimes.search.box import Line, short
from symplast.regimes.search.conditions import Condition
from symplast.regimes.search.cover import Cover
from symplast.regimes.search.spans import Span, common, without
from symplast.regimes.search.territory import Territory

# Parallel lines in a plane are at most the first share of its height apart, and the second where
# they meet different regimes. Scans are slow, so a plane that needs them gets fewer.
SPACING, SCANNED_SPACING = (1 / 48, 1 / 800), (1 / 10, 1 / 40)
# With more parameters, so many lines in each direction are spread over the box.
SPREAD, MOST_LINES = 32, 1500


class Stretch(NamedTuple):
    span: Span
    owner: Territory


def precedence(derivations: Sequence[Derivation]) -> list[int]:
    """The order in which to ask them. One without a peak may still hold where another has it."""
    return sorted(range(len(derivations)), key=lambda k: -len(derivations[k].results))


class Survey:
    """`lines` are all that were covered. In a plane, `rows` are those along the first axis."""

    def __init__(self, cover: Cover) -> None:
        self.cover, self.box, self.axis = cover, cover.box, cover.box.axes[0]
        self.planar = len(self.box.ranges) == 2
        self.across = next((p for p in self.box.ranges if p != self.axis), self.axis)
        self.lines: dict[Line, None] = {}

    def run(self) -> None:
        cover, own = self.cover, {p: self.box.sample[p] for p in self.box.ranges}
        if self.box.contains(own):
            cover.attempt(cover.line(self.axis, own), own[self.axis])
        self._add([cover.line(self.axis, self.box.point([1 / 2] * len(own)))])
        self._explore()
        for territory in [each for each in cover.territories if each.scanned]:
            self._look_within(territory)
        self._prune()
        for territory in list(cover.territories):
            self._centre(territory)
        self._explore()

    @property
    def rows(self) -> list[Line]:
        rows = (line for line in self.lines if line.axis == self.axis)
        return sorted(rows, key=lambda line: line.others.get(self.across, 0))

    @property
    def proved(self) -> bool:
        """Whether what holds on the lines is sure to hold between them."""
        if self.planar:
            return self._is_rational() and not self.between(self._pairs())
        return len(self.box.ranges) == 1 and all(t.proved for t in self.cover.territories)

    def partition(self, line: Line) -> list[Stretch]:
        """The stretches of a line in order, each with the first derivation that holds on it."""
        territories, rest, found = self.cover.territories, [line.whole], list[Stretch]()
        for k in precedence([territory.derivation for territory in territories]):
            spans = territories[k].spans(line)
            found += [
                Stretch(span, territories[k])
                for span in common(rest, spans)
                if not line.is_sliver(span)
            ]
            rest = without(rest, spans)
        return sorted(found, key=lambda stretch: stretch.span)

    def between(self, pairs: Iterable[tuple[fmpq_mpoly, fmpq_mpoly]]) -> list[Line]:
        """A row for each strip, in which these pairs of curves do not cross, that has none yet."""
        axis = list(self.box.ranges).index(self.axis)
        at: list[fmpq | None] = [fmpq(0) if p == self.axis else None for p in self.box.ranges]
        side = Line(self.box, self.across, {})
        curves = polynomials.projection(pairs, axis)
        marks = {side.mark(x) for curve in curves for x in polynomials.roots(curve, at)}
        marks = {side.low, side.high, *(x for x in marks if side.low < x < side.high)}
        heights = [side.mark(row.others[self.across]) for row in self.rows]
        return [
            self._row(low, high)
            for low, high in pairwise(sorted(marks))
            if not any(low < height < high for height in heights)
        ]

    def _row(self, low: Real, high: Real) -> Line:
        height = short(low + (high - low) * 0.4, high - (high - low) * 0.4)
        return self.cover.line(self.axis, {self.across: height})

    def _add(self, lines: Iterable[Line]) -> bool:
        fresh = [line for line in dict.fromkeys(lines) if line not in self.lines]
        fresh = fresh[: MOST_LINES - len(self.lines)]
        for line in fresh:
            self.lines[line] = None
            self.cover.fill(line)
        return bool(fresh)

    def _explore(self) -> None:
        """A line through a sample crosses the borders of its regime, into the neighbours."""
        for line in self.lines:
            self.cover.fill(line)
        while True:
            territories = self.cover.territories
            territories.sort(key=self._position)
            if not (
                self._add(self.cover.line(p, t.point) for t in territories for p in self.box.axes)
                or self._add(self._finer() if self.planar else self._spread)
                or (self.planar and self._is_rational() and self._add(self.between(self._pairs())))
            ):
                return

    @cached_property
    def _spread(self) -> list[Line]:
        count = len(self.box.ranges)
        shares = Halton(count, scramble=False).random(SPREAD + 1)[1:] if count > 1 else []
        return [self.cover.line(p, self.box.point(x)) for x in shares for p in self.box.axes]

    def _finer(self) -> list[Line]:
        side, rows = Line(self.box, self.across, {}), self.rows
        scanned = any(territory.scanned for territory in self.cover.territories)
        coarse, fine = (x * side.whole.width for x in (SCANNED_SPACING if scanned else SPACING))
        owners = [[stretch.owner for stretch in self.partition(row)] for row in rows]
        heights = [side.low, *(row.others[self.across] for row in rows), side.high]
        found = [
            self._row(low, high)
            for (low, below), (high, above) in pairwise(
                zip(heights, [[], *owners, []], strict=True)
            )
            if high - low > (coarse if below == above else fine)
        ]
        if side.whole.has(mp.zero) and self.across in self.box.axes:
            found.append(self.cover.line(self.axis, {self.across: sympy.S.Zero}))
        return found

    def _is_rational(self) -> bool:
        conditions = [c for territory in self.cover.territories for c in territory.conditions]
        plain = all(condition.factors is not None for condition in conditions + self.walls)
        return plain and not any(territory.scanned for territory in self.cover.territories)

    @cached_property
    def walls(self) -> list[Condition]:
        """The ends of the rows, as conditions."""
        blank = Territory(self.box, Derivation(sample=self.box.sample))
        ends = (sympy.Ne(self.axis, end, evaluate=False) for end in self.box.ranges[self.axis])
        return [Condition(self.box, blank.derivation, blank.values, end) for end in ends]

    def _pairs(self) -> list[tuple[fmpq_mpoly, fmpq_mpoly]]:
        """The curves whose order makes the cover of a row what it is.

        While those of one derivation keep their order, its spans stay between the same curves.
        While the ends of neighbouring spans keep theirs, no gap opens between them.
        """
        groups = {frozenset(self.walls + each.conditions) for each in self.cover.territories}
        for row in self.rows:
            spans = [
                span
                for stretch in self.partition(row)
                for span in stretch.owner.spans(row)
                if common([span], [stretch.span])
            ]
            for first, second in combinations(spans, 2):
                if max(first.low.at, second.low.at) <= min(first.high.at, second.high.at):
                    ends = product(first, second)
                    groups |= {frozenset(filter(None, (a.condition, b.condition))) for a, b in ends}
        return [pair for group in groups for pair in curves_of(group)]

    def _look_within(self, territory: Territory) -> None:
        """Derive near both ends of a span, where a history may have a peak that it lacks inside."""
        line = self.cover.line(self.axis, territory.point)
        for span, window in product(territory.spans(line), ((0.01, 0.04), (0.96, 0.99))):
            if span.width > line.blur:
                place = short(*(span.low.at + span.width * share for share in window))
                other, at = self.cover.derived(line.point(place)), self.box.number(place)
                if isinstance(other, Territory) and not any(
                    each.has(at) for rival in self._rivals(other) for each in rival.spans(line)
                ):
                    self.cover.territories.append(other)

    def _rivals(self, territory: Territory) -> list[Territory]:
        """The others that have as many results."""
        count = len(territory.derivation.results)
        others = (other for other in self.cover.territories if other is not territory)
        return [other for other in others if len(other.derivation.results) >= count]

    def _prune(self) -> None:
        """Drop each derivation that others can stand in for, the smallest first."""

        def extent(territory: Territory) -> tuple[bool, Real]:
            spans = ((span, line) for line in self.lines for span in territory.spans(line))
            return not territory.special, sum(span.width / line.whole.width for span, line in spans)

        for territory in sorted(self.cover.territories, key=extent):
            if self._replaces(self._rivals(territory), territory):
                self.cover.territories.remove(territory)

    def _replaces(self, others: Sequence[Territory], territory: Territory) -> bool:
        return all(
            line.is_sliver(rest)
            for line in self.lines
            if territory.spans(line)
            for rest in without(territory.spans(line), (x for t in others for x in t.spans(line)))
        )

    def _centre(self, territory: Territory) -> None:
        """Derive again from the middle, if the sample lies near a border."""
        point = territory.point
        for axis in self.box.axes * min(len(self.box.axes), 2):
            line, at = self.cover.line(axis, point), self.box.number(point[axis])
            owned = [x.span for x in self.partition(line) if x.owner is territory]
            owned = owned or territory.spans(line)
            span = max(owned, key=lambda x: (x.has(at), x.width), default=None)
            if span and span.width and not 0.2 <= (at - span.low.at) / span.width <= 0.8:
                point = line.point(short(*(span.low.at + span.width * x for x in (1 / 3, 2 / 3))))
        other = self.cover.derived(point)
        if isinstance(other, Territory) and other not in self.cover.territories:
            as_rich = len(other.derivation.results) >= len(territory.derivation.results)
            if as_rich and self._replaces([other], territory):
                self.cover.territories[self.cover.territories.index(territory)] = other

    def _position(self, territory: Territory) -> list[Real]:
        return [self.box.number(territory.point[p]) for p in reversed(self.box.ranges)]


def curves_of(conditions: Iterable[Condition]) -> list[tuple[fmpq_mpoly, fmpq_mpoly]]:
    """All pairs of the polynomials of these conditions."""
    curves = [factor for condition in conditions for factor in condition.factors or ()]
    return list(combinations_with_replacement(curves, 2))
