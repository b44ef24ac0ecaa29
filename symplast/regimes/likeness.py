"""Which derivations have the same formula for a result, and which tell the same story."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
import sympy

from symplast.derivation import Derivation, State
from symplast.derivation.bracketing import mp
from symplast.derivation.values import Values
from symplast.export.wording import listed
from symplast.regimes.search.territory import Territory
from symplast.verification.domain import Domain

# Formulas are the same if they agree to these digits at some random points, in all parameters.
# An integral has 20.
DIGITS, POINTS, STEP = 18, 2, 1e-3
MOST_FLOWS = 6
CORNERS = "the corners of all polygons"


def states_of(derivation: Derivation) -> dict[str, State]:
    """The named states, by their keys in the emitted `results`."""
    return {**derivation.results, **{f"end_{k}": end for k, end in derivation.ends.items()}}


def quantities_of(derivations: Sequence[Derivation]) -> Iterator[tuple[str, str]]:
    """The result and the name of each quantity. An end that is always a named result is not new."""
    states = [states_of(derivation) for derivation in derivations]
    named = dict.fromkeys(key for derivation in derivations for key in derivation.results)
    ends = sorted({k for derivation in derivations for k in derivation.ends})
    for key in (*named, *(f"end_{k}" for k in ends)):
        if key in named or not any(all(s.get(key) == s.get(x) for s in states) for x in named):
            names = (name for each in states for name in each.get(key, ()))
            yield from ((key, name) for name in dict.fromkeys(names))


def _corners(derivation: Derivation) -> dict[str, sympy.Expr]:
    return {
        f"{key} {name} {k}": x
        for key, finding in derivation.findings.items()
        for name, polygon in finding.polygons.items()
        for k, x in enumerate(x for corner in polygon.corners for x in corner)
    }


def story(territory: Territory) -> tuple[str, frozenset[str]]:
    """What happens, and the sense of each flow in the mechanisms that prove it."""
    derivation = territory.derivation
    flows = (
        f"{flow} {'>' if sign > 0 else '<'} 0"
        for finding in derivation.findings.values()
        if not finding.polygons
        for mechanism in finding.mechanisms.values()
        for flow, rate in mechanism.flows.items()
        if (sign := mp.sign(territory.values(rate)))
    )
    return _sentences(derivation), frozenset(flows)


def descriptions(stories: Sequence[tuple[str, frozenset[str]]]) -> Iterator[str]:
    """Where several tell the same in words, each adds the flows that set it apart."""
    for words, flows in stories:
        shared = flows.intersection(*(others for same, others in stories if same == words))
        own = sorted(flows - shared)
        if len(own) > MOST_FLOWS:
            own[MOST_FLOWS - 1 :] = [f"{len(own) - MOST_FLOWS + 1} more"]
        yield f"{words} Its mechanism has {listed(own, str)}." if own else words


def _sentences(derivation: Derivation) -> str:
    told = (s.event.replace("end of the leg", f"leg {s.leg} ends") for s in derivation.stages)
    events = ", then ".join(filter(None, told))
    sentences = [f"Events: {events}"] * bool(events)
    sentences += ["The load has a peak"] * (derivation.peak is not None)
    for finding in derivation.findings.values():
        shapes = [f"{name}, {len(x.corners)}" for name, x in finding.polygons.items()]
        sentences.append(
            f"Corners: {'; '.join(shapes)}" if shapes else finding.verdict or finding.title
        )
    return " ".join(f"{sentence.removesuffix('.')}." for sentence in sentences) or "Nothing moves."


class Likeness:
    """Sorts derivations by their formulas, which it compares in numbers.

    The same formula may be written in other names or roots, and a special case lacks a parameter.
    """

    def __init__(self, territories: Sequence[Territory]) -> None:
        self.territories = territories
        derivations = [territory.derivation for territory in territories]
        self.states = [states_of(x) | {CORNERS: State(_corners(x))} for x in derivations]
        self._near, self._values = cache(self._points_near), cache(self._values_near)

    def classes(self, key: str, name: str) -> list[list[int]]:
        """Indices of derivations. The formula of the first in a list is right for all in it."""
        found: list[list[int]] = []
        for k in sorted(range(len(self.states)), key=lambda k: self.territories[k].special):
            nearest = sorted(found, key=lambda group: min(abs(k - other) for other in group))
            group = next((g for g in nearest if self._serves(g[0], k, key, name)), None)
            if group is None:
                found.append([k])
            else:
                group.append(k)
        return sorted(found, key=min)

    def polygons(self) -> list[list[list[int]]]:
        """The `classes` of each coordinate of a corner, which is an answer without a name."""
        names = dict.fromkeys(name for states in self.states for name in states[CORNERS])
        return [self.classes(CORNERS, name) for name in names]

    def formula(self, index: int, key: str, name: str) -> sympy.Expr | None:
        state = self.states[index].get(key)
        return None if state is None else state.get(name)

    def _serves(self, other: int, own: int, key: str, name: str) -> bool:
        """Whether another derivation's formula is right around a derivation's own sample."""
        theirs, ours = self.formula(other, key, name), self.formula(own, key, name)
        if theirs is None or ours is None:
            return theirs is ours
        pairs = (
            (self._values(other, own, k)(theirs), self._values(own, own, k)(ours))
            for k in range(POINTS)
        )
        return all(a == b or abs(a - b) < 10**-DIGITS * min(abs(a), abs(b)) for a, b in pairs)

    def _points_near(self, index: int) -> list[dict[str, sympy.Expr]]:
        derivation = self.territories[index].derivation
        domain, sample = Domain(derivation), {p.name: x for p, x in derivation.sample.items()}
        steps = np.random.default_rng(0).uniform(-STEP, STEP, (POINTS, len(domain.free)))
        return [sample | domain.point(step) for step in steps]

    def _values_near(self, index: int, near: int, point: int) -> Values:
        return Values(self.territories[index].derivation, self._near(near)[point])
