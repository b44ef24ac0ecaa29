"""The exact conditions for an admissible point to exist, by Fourier and Motzkin's elimination."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import sympy

from symplast.algebra.conditions.witnesses import where_true
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.relations import factored
from symplast.algebra.ring import Factor
from symplast.algebra.tidy import Writer
from symplast.engines.direct.programme.face import Part
from symplast.engines.direct.programme.optimum import Optimum
from symplast.engines.direct.programme.problem import (
    ONE,
    Form,
    Key,
    combined,
    is_constant,
)
from symplast.engines.direct.programme.pruning import require_all
from symplast.engines.direct.programme.tableau import Tableau

MOST_FREE = 6
MOST_ROWS = 250
MOST_TERMS = 40


@dataclass(frozen=True)
class _Bound:
    """A form that is not negative, made from the inequalities with the numbers in `origins`."""

    form: Form
    origins: frozenset[int]


@dataclass(frozen=True)
class Projection:
    """A point exists just if none of the `needs` is negative, while the `signs` stay positive.

    The `stages` have the variables as they were eliminated, each with its bounds on one side.
    """

    tableau: Tableau[Exact]
    stages: list[tuple[Key, list[Form]]]
    needs: list[Exact]
    signs: list[Exact]

    def point(self, write: Writer) -> dict[Key, Form]:
        """Require what the existence of a point needs, and return one in named variables."""
        require_all(write.field, self.needs)
        for quantity in self.signs:
            write.field.require(quantity, strict=True)
        return _point(write, self.tableau, self.stages)


def on_the_face(optimum: Optimum, forms: Mapping[Key, Form]) -> Tableau[Exact]:
    """The forms that are not held, in the variables that are free among the optima."""
    held = set(optimum.held)
    equations = [*optimum.programme.equations.values(), *(optimum.forms[n] for n in optimum.held)]
    numbered = {Part("equation", i): form for i, form in enumerate(equations)}
    tableau = Tableau({name: form for name, form in forms.items() if name not in held} | numbered)
    tableau.impose(numbered)
    return tableau


def projected(tableau: Tableau[Exact], highest: Sequence[Key] = ()) -> Projection | None:
    """Eliminate all variables from these inequalities, unless that is too much.

    Those that are to be `highest` go last, and keep their upper bounds.
    """
    bounds = [_Bound(form, frozenset([i])) for i, form in enumerate(tableau.rows.values())]
    stages: list[tuple[Key, list[Form]]] = []
    signs: list[Exact] = []
    while keys := list(dict.fromkeys(k for bound in bounds for k in bound.form if k is not ONE)):
        key = min(keys, key=lambda k: (k in highest, _pairs(bounds, k)))
        signs += [c * c.sign for bound in bounds if (c := bound.form.get(key))]
        bounds, lower, upper = _without(bounds, key, len(stages) + 2)
        sides = [side for side in (lower, upper) if side]
        stages.append((key, sides[-1] if key in highest else min(sides, key=len)))
        sizes = (c.size for bound in bounds for c in bound.form.values())
        if len(bounds) > MOST_ROWS or max(sizes, default=0) > MOST_TERMS:
            return None
    return Projection(tableau, stages, [bound.form[ONE] for bound in bounds if bound.form], signs)


def _pairs(bounds: Sequence[_Bound], key: Key) -> int:
    sides = [bound.form[key].sign for bound in bounds if key in bound.form]
    return sides.count(1) * sides.count(-1)


def _without(
    bounds: Sequence[_Bound], key: Key, most: int
) -> tuple[list[_Bound], list[Form], list[Form]]:
    """The bounds that remain, and the lower and upper ones of the variable, with it as +1 or -1.

    By Chernikov's rule, a bound made from more than `most` inequalities is implied by others.
    """
    sides: dict[int, list[_Bound]] = {0: [], 1: [], -1: []}
    for bound in bounds:
        if (c := bound.form.get(key)) is None:
            sides[0].append(bound)
        else:
            sides[c.sign].append(_Bound(combined((c.sign / c, bound.form)), bound.origins))
    made = [
        _Bound(combined((1, low.form), (1, high.form)), origins)
        for low in sides[1]
        for high in sides[-1]
        if len(origins := low.origins | high.origins) <= most
    ]
    return _distinct(sides[0] + made), [b.form for b in sides[1]], [b.form for b in sides[-1]]


def _distinct(bounds: list[_Bound]) -> list[_Bound]:
    """Without the constants that are positive for all parameters, and each constant once."""
    constants = {repr(b.form[ONE]): b for b in bounds if [*b.form] == [ONE]}
    return [
        *(bound for bound in bounds if not is_constant(bound.form)),
        *(bound for bound in constants.values() if not _is_evident(bound.form[ONE])),
    ]


def _is_evident(x: Exact) -> bool:
    known = all(g.known for g in x.ring.generators_in(x.numerator, x.denominator))
    return known and min(*x.numerator.coeffs(), *x.denominator.coeffs()) > 0


def at_least(x: Exact, y: Exact) -> bool:
    """Whether x is plainly no less than y, for all parameters."""
    return not x.value < y.value and (not (excess := x - y) or _is_evident(excess))


def tightest(forms: list[Form]) -> list[Form]:
    """Without those that exceed another for all parameters."""

    def exceeds(form: Form, other: Form) -> bool:
        excess = combined((1, form), (-1, other))
        return is_constant(excess) and all(map(_is_evident, excess.values()))

    kept: list[Form] = []
    for form in forms:
        if not any(exceeds(form, other) for other in kept):
            kept = [*(other for other in kept if not exceeds(other, form)), form]
    return kept


def _odd_factors(quantities: Iterable[Exact]) -> list[Factor]:
    return list({f: None for x in quantities for f, n in factored(x).powers.items() if n % 2})


def asks_more(field: Field, slacks: Sequence[Exact], needs: Sequence[Exact] = ()) -> bool:
    """Whether a slack is negative at some random point where all that is needed holds."""
    given = [*field.required, *_odd_factors(needs)]
    true = where_true(field, [*given, *_odd_factors(slacks)])
    return bool((true[: len(given)].all(axis=0) & ~true.all(axis=0)).any())


def written(write: Writer, form: Form) -> sympy.Expr:
    """A form whose variables are symbols."""
    return sympy.Add(*(write(c) * (1 if key is ONE else key) for key, c in form.items()))


def _point(
    write: Writer, tableau: Tableau[Exact], stages: list[tuple[Key, list[Form]]]
) -> dict[Key, Form]:
    """Put each free variable on the tightest of its bounds on one side, the last one first."""
    field = write.field
    values: dict[Key, Form] = {ONE: {ONE: field.one}}

    def substituted(form: Form) -> Form:
        return combined(*((c, values[key]) for key, c in form.items() if key in values))

    for key, limits in reversed(stages):
        side = limits[0][key].sign
        ends = [combined((-side, form)) for form in tightest([*map(substituted, limits)])]
        if len(ends) == 1:
            values[key] = ends[0]
            continue
        formulas = (written(write, end) for end in ends)
        extreme = partial(sympy.Max if side > 0 else sympy.Min, evaluate=False)
        field.definitions[symbol := field.fresh("X")] = extreme(*formulas)
        values[key] = {symbol: field.one}
    for key, meaning in reversed(tableau.replaced):
        values[key] = substituted(meaning)
    return values
