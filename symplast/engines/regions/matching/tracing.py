"""Follow the solution of a system with one free unknown, at the sample, up to its first event."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import sympy
from flint import arb

from symplast.engines.regions.matching.ledger import Ledger, Values
from symplast.engines.regions.matching.newton import crossing, norm
from symplast.engines.regions.matching.system import Point, Solver, System
from symplast.errors import OutOfReach

# Integrals have 15 digits, so that further out their error would pass for an event.
FAR, FAR_WITH_INTEGRALS = arb(10) ** 16, arb(10) ** 10
MOST_STEPS, FEWEST_POINTS = 600, 7
_AHEAD, _NOISE, _ROUGH, _TIE = (arb(2) ** -bits for bits in (182, 132, 110, 100))


@dataclass(frozen=True)
class Place:
    """A solution, and the direction in which the path goes on from it, with no long component."""

    point: Point
    direction: Point
    here: Values
    ahead: Values

    def rate(self, measure: Callable[[Values], arb]) -> arb:
        """How fast something changes along the path."""
        return ((measure(self.ahead) - measure(self.here)) / _AHEAD).mid()

    @property
    def noise(self) -> arb:
        """How far below zero a margin or a rate may lie that vanishes identically."""
        return _NOISE * (1 + norm(list(self.point.values()))) ** 2


Watch: TypeAlias = Callable[[Place], Mapping[Hashable, arb]]


@dataclass(frozen=True)
class Trace:
    """Places along a stage. `events` are the watched margins that end it; none if nothing does."""

    places: list[Place]
    events: list[Hashable]

    @property
    def points(self) -> list[Point]:
        return [place.point for place in self.places]


class Path:
    """Continuation in the unknown that changes fastest, on scales that straighten power laws."""

    def __init__(self, ledger: Ledger, system: System) -> None:
        self.ledger, self.solver = ledger, Solver(ledger, system)
        rough = any(equation.has(sympy.Integral) for equation in system.equations)
        self.far = FAR_WITH_INTEGRALS if rough else FAR
        self.dwindling = {unknown.name for unknown in system.unknowns if unknown.dwindles}

    def place(self, point: Point, lead: str, sense: int) -> Place | None:
        """The place at a solution, facing the way in which `lead` changes with this sense."""
        if (rates := self.solver.rates(point, lead)) is None:
            return None
        longest = norm([rate / self._scale(name, point[name]) for name, rate in rates.items()])
        direction = {name: (sense * rate / longest).mid() for name, rate in rates.items()}
        ahead = {name: (x + _AHEAD * direction[name]).mid() for name, x in point.items()}
        return Place(point, direction, self.ledger.at(point), self.ledger.at(ahead))

    def follow(self, start: Place, argument: str, watch: Watch) -> Trace:
        """Go on until a watched margin turns negative, or the argument is past all bounds."""
        places, step, longest = [start], 0.05, 3.0
        for _ in range(MOST_STEPS):
            if abs(places[-1].point[argument]) > self.far:
                return Trace(places, [])
            after, miss = self._step(places[-1], step)
            if after is None:
                if (step := step / 2) < 1e-18:
                    break
                continue
            if crossed := _crossed(after, watch):
                try:
                    end, events = self._first_event(places[-1], after, crossed, watch)
                except OutOfReach:
                    # The step may have landed on another branch.
                    if (step := step / 2) < 1e-8:
                        raise
                    longest = max(step, 0.2)
                    continue
                return Trace(self._filled([*places, end]), events)
            places.append(after)
            remote = max(abs(float(self._warp(*each))) for each in after.point.items()) > 4
            step = min(step * (2 if miss < 0.08 else 1), longest if remote else 0.2)
        raise OutOfReach("the solution of the matching conditions cannot be followed any further")

    def locate(self, before: Place, after: Place, margin: Callable[[Place], arb]) -> Place:
        """The place between two others at which a margin, positive at the first, is zero."""
        lead = self._lead(before)
        known = {before.point[lead].repr(): before, after.point[lead].repr(): after}

        def at(number: arb) -> Place:
            if number.repr() not in known:
                near = sorted(known.values(), key=lambda p: abs(p.point[lead] - number).mid())
                known[number.repr()] = self._between(near[0], near[1], lead, number)
            return known[number.repr()]

        return at(crossing(lambda x: margin(at(x)), before.point[lead], after.point[lead], _NOISE))

    def _between(self, first: Place, second: Place, lead: str, number: arb) -> Place:
        share = (number - first.point[lead]) / (second.point[lead] - first.point[lead])
        guess = {
            name: (x + share * (second.point[name] - x)).mid() for name, x in first.point.items()
        }
        point = self.solver.solve(guess | {lead: number}, lead, _ROUGH)
        place = point and self.place(point, lead, 1 if first.direction[lead] > 0 else -1)
        if not place:
            raise OutOfReach("the matching conditions are singular where a region changes")
        return place

    def _first_event(
        self, before: Place, after: Place, crossed: list[Hashable], watch: Watch
    ) -> tuple[Place, list[Hashable]]:
        candidates, first, last = list(crossed), watch(before), watch(after)
        for _ in range(30):
            key = min(crossed, key=lambda k: (first[k] / (first[k] - last[k])).mid())
            after = self.locate(before, after, lambda place, key=key: watch(place)[key])  # type: ignore[misc]
            last = watch(after)
            if not (crossed := [k for k, margin in last.items() if margin < -_TIE and k != key]):
                return after, [k for k in candidates if k == key or abs(last[k]) < _TIE]
            candidates += [k for k in crossed if k not in candidates]
        raise OutOfReach("the order of events cannot be settled at this sample")

    def _filled(self, places: list[Place]) -> list[Place]:
        parts, filled = -(-(FEWEST_POINTS - 1) // (len(places) - 1)), places[:1]
        for before, after in pairwise(places):
            lead = self._lead(before)
            first, last = before.point[lead], after.point[lead]
            numbers = ((first + (last - first) * k / parts).mid() for k in range(1, parts))
            filled += [*(self._between(before, after, lead, x) for x in numbers), after]
        return filled

    def _step(self, place: Place, step: float) -> tuple[Place | None, float]:
        """The next place, and by what share of the step the prediction missed it."""
        lead, aim = self._lead(place), {}
        for name, x in place.point.items():
            aim[name] = self._warp(name, x) + step * place.direction[name] / self._scale(name, x)
        guess = {n: (z.exp() if n in self.dwindling else z.sinh()).mid() for n, z in aim.items()}
        if (point := self.solver.solve(guess, lead, _ROUGH)) is None:
            return None, 1
        miss = float(norm([self._warp(name, x) - aim[name] for name, x in point.items()])) / step
        sense = 1 if place.direction[lead] > 0 else -1
        return self.place(point, lead, sense) if miss < 0.3 else None, miss

    def _lead(self, place: Place) -> str:
        speeds = {n: abs(place.direction[n] / self._scale(n, x)) for n, x in place.point.items()}
        return max(speeds, key=lambda name: float(speeds[name]))

    def _warp(self, name: str, number: arb) -> arb:
        return number.log() if name in self.dwindling else number.asinh()

    def _scale(self, name: str, number: arb) -> arb:
        return number if name in self.dwindling else (1 + number**2).sqrt()


def _crossed(place: Place, watch: Watch) -> list[Hashable]:
    noise = place.noise
    return [key for key, margin in watch(place).items() if margin < -noise]
