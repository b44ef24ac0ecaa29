"""The true border for rigid spans under uniform load, whose end moments statics leaves free.

A parabola gains from a rise of either end. So if one admissible point has all the ends at their
highest, the parabolas hold somewhere just if they hold there.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.engines.direct.programme.face import Part, owner
from symplast.engines.direct.programme.optimum import Optimum
from symplast.engines.direct.programme.problem import ONE, Form, Key, evaluated, is_constant
from symplast.engines.direct.programme.projection import (
    Projection,
    at_least,
    on_the_face,
    projected,
    tightest,
)
from symplast.engines.direct.programme.tableau import Tableau

# An end is the least of its bounds, and each of those makes a condition of its own.
MOST_BOUNDS = 3


@dataclass(frozen=True)
class Raised:
    """The `projection` of the linear constraints, and each (a, b, k) that a parabola can come to.

    That holds while none of the `slopes` is negative.
    """

    projection: Projection
    parabolas: list[tuple[Exact, Exact, Exact]]
    slopes: list[Exact]


def guessed(optimum: Optimum) -> list[Key]:
    """The parabolas whose linear stand-ins are stricter than they are themselves."""
    parabolas = optimum.programme.parabolas
    names = dict.fromkeys(owner(name) for name in optimum.forms if owner(name) in parabolas)
    return [
        name
        for name in names
        if name not in optimum.positions
        and optimum(parabolas[name].a)
        and optimum(parabolas[name].b)
    ]


def raised(optimum: Optimum, names: Sequence[Key]) -> Raised | None:
    """Raise the ends of these parabolas, unless one can only rise at the cost of another."""
    field, parabolas = optimum.field, optimum.programme.parabolas
    if any(owner(name) in names for name in optimum.held):
        return None
    parts = {Part(role, n): form for n in names for role, form in vars(parabolas[n]).items()}
    linear = {name: form for name, form in optimum.forms.items() if owner(name) not in names}
    tableau = on_the_face(optimum, linear | parts)
    ends = _as_variables(field, tableau, [part for part in parts if part.role != "k"])
    rows = {part: tableau.remove(part) for part in parts}
    if not all(is_constant(rows[Part("k", name)]) for name in names):
        return None
    if (projection := projected(tableau, highest=ends)) is None:
        return None
    heights = _Heights(field)
    for key, limits in reversed(projection.stages):
        if key in ends and limits[0][key].sign < 0:
            forms = [{k: c for k, c in limit.items() if k != key} for limit in limits]
            heights.bounds[key] = heights.least(forms)
    cases = [[*product(*(heights.least([rows[Part(r, n)]]) for r in "abk"))] for n in names]
    if not all(cases):
        return None
    return Raised(projection, [(a, b, k) for each in cases for a, b, k in each], heights.slopes)


def _as_variables(field: Field, tableau: Tableau[Exact], ends: Sequence[Part]) -> list[Key]:
    """Change the free variables so that as many of the ends as can be are among them."""
    chosen: list[Key] = []
    for end in ends:
        row = tableau.rows[end]
        if others := [key for key in row if key is not ONE and key not in chosen]:
            tableau.add(meaning := Part("meaning", end), row | {end: -field.one})
            tableau.eliminate(meaning, tableau.cheapest(row, others))
            chosen.append(end)
    return chosen


class _Heights:
    """Each variable is the least of its `bounds`, while none of the `slopes` is negative."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.bounds: dict[Key, list[Exact]] = {}
        self.slopes: list[Exact] = []

    def least(self, forms: Sequence[Form]) -> list[Exact]:
        """What the least of the forms can be. Nothing, if one that counts falls as an end rises."""
        terms = [(key, c) for form in forms for key, c in form.items() if key is not ONE]
        if not all(self.bounds.get(key) for key, _ in terms):
            return []
        self.slopes += [c * c.sign for _, c in terms]
        rising = [form for form in forms if not _falling(form)]
        values = [x[ONE] for x in tightest([{ONE: x} for f in rising for x in self._values(f, {})])]
        idle = all(self._is_above(form, values) for form in forms if _falling(form))
        return values if idle and len(values) <= MOST_BOUNDS else []

    def _is_above(self, form: Form, values: Sequence[Exact]) -> bool:
        """Whether it is never below the least of the values. No variable exceeds any bound."""
        return any(
            all(any(at_least(x, y) for y in values) for x in self._values(form, highest))
            for highest in self._choices(_falling(form))
        )

    def _values(self, form: Form, given: dict[Key, Exact]) -> Iterator[Exact]:
        for choice in self._choices([key for key in form if key is not ONE and key not in given]):
            yield evaluated(self.field, form, given | choice)

    def _choices(self, keys: Sequence[Key]) -> Iterator[dict[Key, Exact]]:
        for values in product(*(self.bounds[key] for key in keys)):
            yield dict(zip(keys, values, strict=True))


def _falling(form: Form) -> list[Key]:
    return [key for key, c in form.items() if key is not ONE and c.sign < 0]
