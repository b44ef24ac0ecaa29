"""States of the structure as sums of elastic responses (Melan's influence coefficients)."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from symplast.algebra.exact import Exact, dot
from symplast.algebra.ring import Ring


@dataclass(frozen=True, order=True)
class Action:
    """Something that has an amplitude: a load, a plastic deformation, or the constant one."""

    kind: str
    name: str = ""


class Effect(NamedTuple):
    """A displacement or force that responds to the actions."""

    kind: str
    name: str
    node: str = ""


ONE = Action("one")
DEAD = Action("dead")
ARGUMENT = Action("argument")

Key: TypeAlias = Action | Effect
Form: TypeAlias = Mapping[Key, Exact]
Influence: TypeAlias = Callable[[Action], Mapping[Effect, Exact]]


def combined(*parts: tuple[Exact | int, Form]) -> dict[Key, Exact]:
    """A linear combination of linear forms."""
    total: dict[Key, Exact] = {}
    for weight, form in parts:
        for key, coefficient in form.items():
            total[key] = coefficient * weight + total.get(key, 0)
    return {key: coefficient for key, coefficient in total.items() if coefficient}


class Snapshot:
    """Amplitudes of the actions. Calling it evaluates a linear form; effects are found on demand.

    It serves as a state when the amplitude of `ONE` is one, and as a rate when that is zero.
    """

    def __init__(
        self, ring: Ring, influence: Influence, amplitudes: Mapping[Action, Exact]
    ) -> None:
        self.ring = ring
        self.amplitudes = {action: amount for action, amount in amplitudes.items() if amount}
        self._influence = influence
        self._effects: dict[Effect, Exact] = {}
        self._parts: list[tuple[Exact, Snapshot]] = []

    def __getitem__(self, key: Key) -> Exact:
        ring = self.ring
        if isinstance(key, Action):
            return self.amplitudes.get(key, ring.zero)
        if key not in self._effects:
            terms = [(weight, part[key]) for weight, part in self._parts] or [
                (amount, self._influence(action).get(key, ring.zero))
                for action, amount in self.amplitudes.items()
            ]
            self._effects[key] = dot(ring, terms)
        return self._effects[key]

    def __call__(self, form: Form) -> Exact:
        return dot(self.ring, ((coefficient, self[key]) for key, coefficient in form.items()))

    def like(self, amplitudes: Mapping[Action, Exact]) -> "Snapshot":
        return Snapshot(self.ring, self._influence, amplitudes)

    def plus(self, terms: Iterable[tuple[Exact, "Snapshot"]]) -> "Snapshot":
        parts = [(self.ring.one, self), *terms]
        actions = sorted({action for _, part in parts for action in part.amplitudes})
        total = self.like({a: dot(self.ring, ((w, part[a]) for w, part in parts)) for a in actions})
        if len(parts) == 2:
            total._parts = parts
        return total
