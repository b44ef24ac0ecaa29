"""Where one derivation holds."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from symplast.derivation import Abbreviation, Derivation
from symplast.derivation.bracketing import mp
from symplast.derivation.values import Values
from symplast.export.python import Emitted
from symplast.regimes.search.box import Box, Line
from symplast.regimes.search.conditions import Condition, Implicit
from symplast.regimes.search.spans import AFTER, BEFORE, Cut, Span, common, joined

# What only the emitted code can judge is tried at so many points of a span. Each round of bisection
# gains a factor of SECTIONS.
TRIALS, SECTIONS, ROUNDS = 33, 16, 7


class Territory:
    """`conditions` are explicit in the parameters that vary, and include their signs.

    A `scanned` derivation asks for more, which the emitted `holds` checks: `implicit` conditions,
    that its roots exist, or demands throughout a stage or a zone.
    """

    def __init__(self, box: Box, derivation: Derivation) -> None:
        self.box, self.derivation, self.values = box, derivation, Values(derivation)
        self.point = {p: derivation.sample[p] for p in box.ranges}
        self.conditions: list[Condition] = []
        self.implicit: list[sympy.Rel] = []
        signs = [
            sympy.Rel(p, 0, ("==", ">", "<")[int(mp.sign(self.values(p)))], evaluate=False)
            for p in box.ranges
        ]
        for stated in dict.fromkeys(filter(self._varies, (*signs, *derivation.conditions))):
            try:
                self.conditions.append(Condition(box, derivation, self.values, stated))
            except Implicit:
                self.implicit.append(stated)
        self.scanned = bool(self.implicit) or any(map(self._varies, _demands(derivation)))
        self.special = any(c.stated.rel_op == "==" for c in self.conditions)
        self._spans: dict[Line, list[Span]] = {}

    @property
    def proved(self) -> bool:
        """Whether `spans` is certain, however thin a span or a hole in it may be."""
        return not self.scanned and all(condition.proved for condition in self.conditions)

    def spans(self, line: Line) -> list[Span]:
        """Where on a line it holds."""
        if line not in self._spans:
            spans = [line.whole]
            for condition in self.conditions:
                spans = spans and common(spans, condition.spans(line))
            if self.scanned:
                spans = joined(part for span in spans for part in self._scan(line, span))
            self._spans[line] = spans
        return self._spans[line]

    def _varies(self, formula: sympy.Basic) -> bool:
        return any(p.name in self.values.dependence.of(formula) for p in self.box.ranges)

    @cached_property
    def _emitted(self) -> Emitted:
        return Emitted(self.derivation)

    def _holds(self, line: Line, places: Any) -> Any:
        at = {p.name: float(x) for p, x in line.others.items()} | {line.axis.name: places}
        return np.broadcast_to(self._emitted("holds", at=at), np.shape(places))

    def _scan(self, line: Line, span: Span) -> Iterator[Span]:
        low, high = float(span.low.at), float(span.high.at)
        inset = min(float(line.blur) / 2, (high - low) / 4)
        shares = (1 - np.cos(np.linspace(0, np.pi, TRIALS))) / 2
        own = float(self.values(line.axis))
        places = low + inset + (high - low - 2 * inset) * shares
        places = np.unique([*places, *[own] * (low < own < high)])
        holds = self._holds(line, places)
        cuts = [span.low] * bool(holds[0])
        for k in np.flatnonzero(holds[1:] != holds[:-1]):
            inside, outside = places[k : k + 2][:: 1 if holds[k] else -1]
            edge = line.mark(mp.mpf(self._edge(line, inside, outside)))
            cuts.append(Cut(edge, AFTER if holds[k] else BEFORE, exact=False))
        cuts += [span.high] * bool(holds[-1])
        return map(Span, cuts[::2], cuts[1::2])

    def _edge(self, line: Line, inside: float, outside: float) -> float:
        """The last point at which it holds."""
        for _ in range(ROUNDS if len(self.box.ranges) == 1 else ROUNDS - 2):
            places = np.linspace(inside, outside, SECTIONS + 1)
            last = int(np.argmin([*self._holds(line, places[1:-1]), False]))
            inside, outside = places[last : last + 2]
        return inside


def _demands(derivation: Derivation) -> Iterator[sympy.Basic]:
    """The formulas on which it depends whether the emitted code holds, beyond the conditions."""
    yield from (entry.symbol for entry in derivation.where if not isinstance(entry, Abbreviation))
    for stage in derivation.stages:
        if stage.throughout or stage.growing or stage.zones:
            yield from (stage.start, *stage.throughout, *stage.growing)
            yield from [] if stage.end is None else [stage.end]
        for zone in stage.zones:
            yield from (zone.start, zone.end, *zone.margins, *zone.growing)
