"""Differences such as `sqrt(2*l**2 - a**2) - l`, seen through their conjugates."""

from collections import Counter
from dataclasses import dataclass

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.relations import MOST_TERMS, Factored, factored, lowered
from symplast.algebra.ring import Factor
from symplast.algebra.univariate import coefficients, substitute


@dataclass(frozen=True)
class Binomial:
    """`plain + weight*root`. Its product with its conjugate is the `norm`, which has no root."""

    plain: Exact
    weight: Exact
    root: Exact
    norm: Exact


def binomial(field: Field, factor: Factor) -> Binomial | None:
    """The factor in that form, if it holds one root of parameters."""
    roots = [g for g in factor.generators if g.square is not None and not g.is_number]
    if len(roots) != 1 or roots[0].is_below_one or len(factor.terms) > MOST_TERMS // 8:
        return None
    parts = coefficients(field, lowered(field, factor.polynomial), roots[0])
    if len(parts) != 2 or not parts[0]:
        return None
    root = field.element(roots[0])
    norm = lowered(field, (parts[0] ** 2 - (parts[1] * root) ** 2).numerator)
    return Binomial(parts[0], parts[1], root, field.whole(norm))


def without_cancellation(field: Field, form: Factored) -> Factored:
    """Write a difference that vanishes at a border of the model as its norm over its conjugate.

    As it stands it would lose all its digits near that border, in floating point.
    """
    number, powers = form.number, Counter(form.powers)
    for factor, exponent in form.powers.items():
        parts = binomial(field, factor)
        if parts is None or parts.plain.sign == parts.weight.sign or not parts.norm:
            continue
        borders = (f for f, strict in field.required.items() if strict and len(f.terms) in (2, 3))
        if any(_vanishes_on(field, parts, border) for border in borders):
            content, norm = field.factor(parts.norm.numerator)
            below = factored(parts.plain - parts.weight * parts.root)
            number *= (content / below.number) ** exponent
            powers.subtract({factor: exponent})
            powers.update({part: n * exponent for part, n in norm})
            powers.subtract({part: n * exponent for part, n in below.powers.items()})
    return Factored(number, {factor: n for factor, n in powers.items() if n})


def _vanishes_on(field: Field, parts: Binomial, border: Factor) -> bool:
    """Whether the norm vanishes there, and through the difference, not through its conjugate."""
    if not (parts.norm.numerator % field.current(border.polynomial)).is_zero():
        return False
    for generator in sorted(border.generators, key=lambda g: g.index):
        line = coefficients(field, border.polynomial, generator)
        if generator in field.parameters.values() and len(line) == 2:
            there = {generator: -line[0] / line[1]}
            opposed = substitute(parts.plain * parts.weight, there).sign < 0
            return opposed and there[generator].sign > 0
    return False
