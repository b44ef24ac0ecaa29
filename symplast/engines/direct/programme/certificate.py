"""Turn the feasibility of the primal and the dual solution into conditions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import sympy

from symplast.algebra.conditions import Either
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.relations import factored
from symplast.algebra.tidy import Writer
from symplast.engines.direct.programme.optimum import Optimum
from symplast.engines.direct.programme.problem import ONE, Form, Key, combined
from symplast.engines.direct.programme.projection import (
    MOST_FREE,
    MOST_ROWS,
    Projection,
    asks_more,
    at_least,
    on_the_face,
    projected,
    written,
)
from symplast.engines.direct.programme.pruning import require_all
from symplast.engines.direct.programme.shortening import Ledger, Shortener
from symplast.engines.direct.programme.spans import guessed, raised
from symplast.engines.hinges.admissibility import peak_condition


@dataclass(frozen=True)
class Witness:
    """An optimal point that is admissible wherever the conditions hold, and `eithers` among them.

    Each variable is a form in symbols for free variables, which the field defines. Mostly there
    are none. Calling the witness writes the value of a form.
    """

    write: Writer
    values: Mapping[Key, Form]
    eithers: Sequence[Either]

    def __call__(self, form: Form) -> sympy.Expr:
        parts = combined(*((c, self.values[key]) for key, c in form.items() if key in self.values))
        return written(self.write, parts)


@dataclass(frozen=True)
class _Peak(Either):
    """That a parabola is nowhere negative."""

    a: Exact
    b: Exact
    k: Exact


def strictest(eithers: Sequence[Either]) -> list[Either]:
    """Without the parabolas that lie above another for all parameters."""

    def follows(one: Either, other: Either) -> bool:
        if not (isinstance(one, _Peak) and isinstance(other, _Peak) and at_least(other.k, one.k)):
            return False
        ways = (one.a, one.b), (one.b, one.a)
        return any(at_least(a, other.a) and at_least(b, other.b) for a, b in ways)

    kept: list[Either] = []
    for either in eithers:
        if not any(follows(either, other) for other in kept):
            kept = [*(other for other in kept if not follows(other, either)), either]
    return kept


def certify(write: Writer, optimum: Optimum, *, widen: bool = True) -> Witness:
    """Require of the field all that makes the optimum one. Pass the `eithers` on to `concluded`.

    With `widen`, a few free variables are eliminated, so that the conditions are those under which
    any admissible point exists. The witness is then `optimum.values` only if they serve as widely.
    """
    field = optimum.field
    for multiplier in optimum.multipliers.values():
        field.require(multiplier)
    for name in (name for name in optimum.multipliers if name in optimum.positions):
        field.require(optimum.positions[name])
        field.require(1 - optimum.positions[name])
    require_finite(field, optimum.prices.values())
    parabolas = (optimum.programme.parabolas[name] for name in optimum.apart)
    eithers = [e for p in parabolas for e in _unbroken(write, *map(optimum, (p.a, p.b, p.k)))]
    values, more = _admissible(write, optimum, widen and optimum.freedom <= MOST_FREE)
    require_finite(field, (x for form in values.values() for x in form.values()))
    if isinstance(write, Shortener):
        write.offer(form[ONE] for form in values.values() if [*form] == [ONE])
    return Witness(write, {ONE: {ONE: field.one}, **values}, [*eithers, *more])


def _admissible(
    write: Writer, optimum: Optimum, widen: bool
) -> tuple[dict[Key, Form], list[Either]]:
    """A point that keeps to the `forms`, or to the parabolas that they stand for."""
    field, spans = optimum.field, guessed(optimum)
    slacks = [*{repr(x): x for form in optimum.forms.values() if (x := optimum(form))}.values()]
    projection: Projection | None
    if best := raised(optimum, spans) if widen and spans else None:
        projection, spans = best.projection, []
    else:
        free = widen and optimum.freedom
        projection = projected(on_the_face(optimum, optimum.forms)) if free else None
    if isinstance(field, Ledger) and (spans or (optimum.freedom and not projection)):
        field.narrowed = field.narrowed or len(slacks) > MOST_ROWS or asks_more(field, slacks)
    if not (projection and asks_more(field, slacks, [*projection.needs, *projection.signs])):
        require_all(field, slacks)
        return {key: {ONE: x} for key, x in optimum.values.items()}, []
    values = projection.point(write)
    for slope in best.slopes if best else ():
        field.require(slope)
    return values, [e for each in (best.parabolas if best else ()) for e in _unbroken(write, *each)]


def require_finite(field: Field, quantities: Iterable[Exact]) -> None:
    """A proof needs all of its numbers, also those that are not printed."""
    for x in {str(x.denominator): x for x in quantities}.values():
        if not x.denominator.is_constant():
            for factor, exponent in factored(x).powers.items():
                if exponent < 0:
                    field.keep_sign(factor, strict=True)


def _unbroken(write: Writer, a: Exact, b: Exact, k: Exact) -> list[Either]:
    """A parabola is nowhere negative just if k <= (sqrt(a) + sqrt(b))**2."""
    field = write.field
    room = 4 * a * b - (k - a - b) ** 2
    if k.sign <= 0:
        field.require(-k)
    elif not (a and b):
        field.require(a + b - k)
    elif not room:
        return []
    elif _is_square(a * b):
        field.require(a + b + 2 * field.sqrt(a * b) - k)
    elif pairs := [
        pair for pair in ((a, b), (b, a)) if (k - pair[0]).sign > 0 and _is_square(pair[0] / k)
    ]:
        near, far = pairs[0]
        field.require(far - k * (1 - field.sqrt(near / k)) ** 2)
    else:
        return [_Peak([[a + b - k], [room]], lambda: peak_condition(write, a, b, k), a, b, k)]
    return []


def _is_square(quantity: Exact) -> bool:
    """Whether its root needs none of a parameter."""
    odd = (factor for factor, exponent in factored(quantity).powers.items() if exponent % 2)
    return all(generator.is_number for factor in odd for generator in factor.generators)
