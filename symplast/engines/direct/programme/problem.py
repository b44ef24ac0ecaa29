"""What a programme is: linear forms whose coefficients are exact quantities."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from flint import arb

from symplast.algebra.exact import Exact, dot
from symplast.algebra.ring import Ring

# Variables and constraints may be named by anything that can be hashed.
Key: TypeAlias = Any
Form: TypeAlias = Mapping[Key, Exact]
Row: TypeAlias = dict[Key, arb]

# The key of the constant term of a form.
ONE: Hashable = object()


@dataclass(frozen=True)
class Parabola:
    """The constraint that a*(1 - x) + b*x - k*x*(1 - x) is nowhere negative for 0 < x < 1.

    The programme's inequalities must imply that `a` and `b` are not negative.
    """

    a: Form
    b: Form
    k: Form

    def at(self, x: Exact) -> Form:
        return combined((1 - x, self.a), (x, self.b), (x * (x - 1), self.k))

    def above(self, x: Exact) -> tuple[Form, Form]:
        """By how much each end lies above the parabola that touches zero at x.

        The constraint holds if neither is negative. It is tight at x just if both are zero.
        """
        return combined((1, self.a), (-(x**2), self.k)), combined(
            (1, self.b), (-((1 - x) ** 2), self.k)
        )


@dataclass(frozen=True, kw_only=True)
class Programme:
    """Make `maximise` greatest, with all `equations` zero and no other constraint negative.

    Variables are free in sign. Without an objective, the task is to find an admissible point.

    The variables of the objective are the answer, and the others only bear witness to it. Where
    those are not unique, the least ratio of an inequality or a parabola to its entry in `scales`
    is made greatest. A scale, such as a strength, may hold the variables of the objective and no
    others. It defaults to the size of the constant term.
    """

    maximise: Form = field(default_factory=dict)
    equations: Mapping[Key, Form] = field(default_factory=dict)
    inequalities: Mapping[Key, Form] = field(default_factory=dict)
    parabolas: Mapping[Key, Parabola] = field(default_factory=dict)
    scales: Mapping[Key, Form] = field(default_factory=dict)

    def scale(self, name: Key) -> Form:
        if name in self.scales:
            return self.scales[name]
        form = self.parabolas[name].a if name in self.parabolas else self.inequalities[name]
        return {ONE: form[ONE] * form[ONE].sign} if ONE in form else {}


class Infeasible(ArithmeticError):
    """No point is admissible. The constraints in `names`, with the equations, exclude it."""

    def __init__(self, names: list[Key]) -> None:
        self.names = names


class Unbounded(ArithmeticError):
    """There are admissible points, and the objective grows among them without bound."""


def combined(*terms: tuple[Exact | int, Form]) -> dict[Key, Exact]:
    """The sum of multiples of forms."""
    total: dict[Key, Exact] = {}
    for weight, form in terms:
        for key, entry in form.items():
            if isinstance(weight, int) and abs(weight) == 1:
                part = entry if weight > 0 else -entry
            else:
                part = entry * weight
            total[key] = total[key] + part if key in total else part
    return {key: entry for key, entry in total.items() if entry}


def evaluated(ring: Ring, form: Form, values: Mapping[Key, Exact]) -> Exact:
    """The value of a form. Variables that are missing are zero."""
    pairs = ((c, ring.one if key is ONE else values.get(key, ring.zero)) for key, c in form.items())
    return dot(ring, pairs)


def in_balls(form: Form) -> Row:
    """The form at the point beside the sample."""
    return {key: entry.value for key, entry in form.items() if entry}


def row_sum(*terms: tuple[arb | int, Row]) -> Row:
    total: Row = {}
    for weight, row in terms:
        for key, entry in row.items():
            total[key] = total.get(key, 0) + weight * entry
    return {key: entry for key, entry in total.items() if not entry.contains(0)}


def row_value(row: Row, point: Row) -> arb:
    terms = (
        c if key is ONE else c * point[key] for key, c in row.items() if key is ONE or key in point
    )
    return sum(terms, arb(0))


def is_constant(form: Mapping[Key, object]) -> bool:
    return len(form) == (ONE in form)
