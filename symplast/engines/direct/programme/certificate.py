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
from symplast.engines.direct.programme.projection import projected, written
from symplast.engines.direct.programme.pruning import require_all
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
    eithers = [either for name in optimum.apart for either in _unbroken(write, optimum, name)]
    slacks = {repr(x): x for form in optimum.forms.values() if (x := optimum(form))}.values()
    values = projected(write, optimum, list(slacks)) if widen else None
    if values is None:
        require_all(field, slacks)
        values = {key: {ONE: x} for key, x in optimum.values.items()}
    require_finite(field, (x for form in values.values() for x in form.values()))
    return Witness(write, {ONE: {ONE: field.one}, **values}, eithers)


def require_finite(field: Field, quantities: Iterable[Exact]) -> None:
    """A proof needs all of its numbers, also those that are not printed."""
    for x in {str(x.denominator): x for x in quantities}.values():
        if not x.denominator.is_constant():
            for factor, exponent in factored(x).powers.items():
                if exponent < 0:
                    field.keep_sign(factor, strict=True)


def _unbroken(write: Writer, optimum: Optimum, name: Key) -> list[Either]:
    """A parabola is nowhere negative just if k <= (sqrt(a) + sqrt(b))**2."""
    field, parabola = optimum.field, optimum.programme.parabolas[name]
    a, b, k = (optimum(form) for form in (parabola.a, parabola.b, parabola.k))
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
        return [Either([[a + b - k], [room]], lambda: peak_condition(write, a, b, k))]
    return []


def _is_square(quantity: Exact) -> bool:
    """Whether its root needs none of a parameter."""
    odd = (factor for factor, exponent in factored(quantity).powers.items() if exponent % 2)
    return all(generator.is_number for factor in odd for generator in factor.generators)
