"""What changes at collapse when some members are made stronger, and no stiffer.

Their strength grows by the amplitude of `EXTRA`. While the same sections flow, each event moves in
proportion to it. A `change` is such a motion, for each unit of that amplitude.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from symplast.algebra.exact import Exact
from symplast.algebra.linear import Inconsistent
from symplast.engines.direct.programme import ONE, Programme, certify, combined, solve
from symplast.engines.direct.programme.optimum import constraint
from symplast.engines.direct.ultimate.collapse import Collapse
from symplast.engines.direct.ultimate.ranges import Margin, Peak, Range, keeps_sign, range_of
from symplast.engines.direct.ultimate.retracing import Stretch
from symplast.engines.hinges.block import Block, moves_along
from symplast.engines.hinges.sections import Hinge, Surface
from symplast.engines.hinges.superposition import DEAD, Action, Form, Snapshot

EXTRA = Action("extra strength")


@dataclass(frozen=True)
class Benefit:
    """The `gain` of the collapse load and the `rates` of the outputs, with their ranges.

    Without a range, a rate is that of a small increase alone. But the collapse load is concave in
    a strength, so a gain of zero stays zero.
    """

    members: tuple[str, ...]
    gain: Exact
    reach: Range | None = None
    rates: Mapping[str, Exact] = field(default_factory=dict)
    order: Range | None = None


def benefits(collapse: Collapse, outputs: Mapping[str, Form]) -> Iterator[Benefit]:
    """For each member at yield, and for each two that share a hinge. No other has a say."""
    at_yield = [s for s in collapse.loading[-1].at_yield if collapse.state(s.strength)]
    for members in sorted({_members(s) for s in at_yield}, key=lambda group: (len(group), group)):
        yield _Trial(collapse, members, at_yield).benefit(outputs)


def _members(surface: Surface) -> tuple[str, ...]:
    if isinstance(surface, Hinge):
        return (surface.span.member,)
    return tuple(end.name for end in surface.section.ends) or (surface.section.label,)


class _Trial:
    def __init__(
        self, collapse: Collapse, members: tuple[str, ...], at_yield: Sequence[Surface]
    ) -> None:
        self.collapse, self.field, self.members = collapse, collapse.field, members
        self.stronger = {
            surface.identity: self.field.one
            for surface in collapse.places
            if set(_members(surface)) <= set(members)
        }
        if members[0] not in collapse.statics.moments:
            # A bar gains in the sense in which it yields. Its slack is a force times its length.
            length = collapse.elastic.axes[members[0]].length
            self.stronger = {s.identity: length for s in at_yield if s.identity in self.stronger}

    def _slack(self, surface: Surface) -> Form:
        return {**surface.slack, EXTRA: self.stronger.get(surface.identity, self.field.zero)}

    def benefit(self, outputs: Mapping[str, Form]) -> Benefit:
        collapse, gain = self.collapse, self._gain()
        history = collapse.loading
        last = self._change(history[-1])
        if last is None or last(collapse.forms[collapse.factor]) - gain:
            return Benefit(self.members, gain)
        straight = not self._moves_hinges(history[-1].at_yield, last)
        reach = None
        if gain and straight:
            reach = range_of(self._margins(history[-1], last), self._peaks(history[-1], last))
        changes = [*map(self._change, history[:-1]), last]
        if not outputs or (kept := self._kept(changes)) is None:
            return Benefit(self.members, gain, reach)
        rates = {name: last(form) for name, form in outputs.items()}
        return Benefit(self.members, gain, reach, rates, self._order(kept) if straight else None)

    def _gain(self) -> Exact:
        """The least further work in any mechanism of collapse. Several make it a programme."""
        optimum, field = self.collapse.optimum, self.field
        owned = [name for name in optimum.tight if (name.site.name, name.sign) in self.stronger]
        if len(optimum.tight) == len(optimum.multipliers) or not owned:
            return sum((optimum.multipliers[name] for name in owned), field.zero)
        programme = optimum.programme
        tight = {name: constraint(programme, name, optimum.positions) for name in optimum.tight}
        rates = Programme(
            maximise=programme.maximise,
            equations={
                name: {**form, ONE: field.zero} for name, form in programme.equations.items()
            },
            inequalities={
                name: combined((1, {**form, ONE: field.integer(int(name in owned))}))
                for name, form in tight.items()
            },
            scales={name: {ONE: field.one} for name in tight},
        )
        certify(self.collapse.write, best := solve(field, rates))
        return best.value

    def _change(self, stretch: Stretch) -> Snapshot | None:
        """That of the end of a stretch. None if the sections that flow could not all go on."""
        extra = stretch.last.like({EXTRA: self.field.one})
        try:
            slacks = [*map(self._slack, stretch.flowing)]
            change = Block(extra, moves_along(stretch.flowing), slacks).solved(extra)
        except Inconsistent:
            return None
        rate = stretch.line.rate
        if stretch.course.number or stretch.end - 1:
            delays = (-change(self._slack(s)) / rate(s.slack) for s in stretch.arrivals)
            delay = min(delays, key=lambda x: x.value.mid(), default=self.field.zero)
            change = change.plus([(delay, rate)])
        ties = [change(self._slack(surface)) for surface in stretch.at_yield]
        return change if all(not x or (x.sign > 0 and keeps_sign(x)) for x in ties) else None

    def _moves_hinges(self, surfaces: Sequence[Surface], change: Snapshot) -> bool:
        return any(change(s.span.shear(s.position)) for s in surfaces if isinstance(s, Hinge))

    def _kept(self, changes: Sequence[Snapshot | None]) -> list[Snapshot] | None:
        """The changes, if the history stays the same: no event splits, and no hinge travels."""
        history = self.collapse.loading
        kept = [change for change in changes if change is not None]
        if len(kept) < len(history) or any(s.line.free_motions for s in history):
            return None
        for after, change in zip(history[1:], kept, strict=False):
            if any(change(self._slack(surface)) for surface in after.flowing):
                return None
        for stretch, change in zip(history, kept, strict=True):
            if self._moves_hinges(stretch.flowing, change):
                return None
        return kept

    def _margins(self, stretch: Stretch, change: Snapshot) -> list[Margin]:
        return [
            Margin(stretch.last(surface.slack), change(self._slack(surface)), surface)
            for surface in stretch.surfaces
            if not isinstance(surface, Hinge)
        ]

    def _peaks(self, stretch: Stretch, change: Snapshot) -> list[Peak]:
        """Of the spans without a hinge. One that stays in its place needs no margin."""
        hinged = {surface.identity for surface in stretch.at_yield}
        hinged &= {s.identity for s in stretch.surfaces if not change(self._slack(s))}
        peaks = []
        for span in self.collapse.spans:
            if (identity := (span.section.name, span.sign)) not in hinged:
                a, b, k = span.slacks(change)
                extra = self.stronger.get(identity, 0)
                peaks.append(Peak(span.slacks(stretch.last), (a + extra, b + extra, k), span))
        return peaks

    def _order(self, changes: Sequence[Snapshot]) -> Range | None:
        """The range in which each event stays admissible, and after the one before it."""
        history, one = self.collapse.loading, self.field.one
        load = {DEAD: one, **self.collapse.forms[self.collapse.factor]}
        margins, peaks, before = list[Margin](), list[Peak](), self.field.zero
        for stretch, after, change in zip(history, [*history[1:], None], changes, strict=True):
            if self._moves_hinges(stretch.at_yield, change):
                return None
            margins.append(Margin(stretch.end - stretch.start, change(load) - before, None))
            before = change(load)
            for margin in self._margins(stretch, change):
                assert margin.surface is not None
                # A slack that goes on shrinking is guarded by the next event.
                rate = None if after is None else after.line.rate(margin.surface.slack)
                if rate is None or rate.sign > 0 or not keeps_sign(rate):
                    margins.append(margin)
            peaks += self._peaks(stretch, change)
        return range_of(margins, peaks)
