"""Which derivations have the same formula for a result, and which tell the same story."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cache

import numpy as np
import sympy

from symplast.derivation import Derivation, State
from symplast.derivation.bracketing import mp
from symplast.derivation.values import Values
from symplast.regimes.search.territory import Territory
from symplast.verification.domain import Domain

# Formulas are the same if they agree to these digits at some random points, in all parameters.
# An integral has 20.
DIGITS, POINTS, STEP = 18, 2, 1e-3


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


def story(territory: Territory) -> Hashable:
    """The order of events, and each mechanism with the senses of its flows."""
    derivation = territory.derivation
    mechanisms = (
        (key, name, flow, sign)
        for key, finding in derivation.findings.items()
        for name, mechanism in finding.mechanisms.items()
        for flow, rate in mechanism.flows.items()
        if (sign := mp.sign(territory.values(rate)))
    )
    return description(derivation), frozenset(mechanisms)


def description(derivation: Derivation) -> str:
    """What happens, in sentences."""
    told = (s.event.replace("end of the leg", f"leg {s.leg} ends") for s in derivation.stages)
    events = ", then ".join(filter(None, told))
    sentences = [f"Events: {events}"] * bool(events)
    sentences += ["The load has a peak"] * (derivation.peak is not None)
    sentences += [finding.verdict or finding.title for finding in derivation.findings.values()]
    return " ".join(f"{sentence.removesuffix('.')}." for sentence in sentences) or "Nothing moves."


class Likeness:
    """Sorts derivations by their formulas, which it compares in numbers.

    The same formula may be written in other names or roots, and a special case lacks a parameter.
    """

    def __init__(self, territories: Sequence[Territory]) -> None:
        self.territories = territories
        self.states = [states_of(territory.derivation) for territory in territories]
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
