"""Conditions on a single ratio such as a/l, which the roots of their polynomials settle exactly."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import prod

from flint import acb_poly, arb, arb_poly

from symplast.algebra.balls import power_of_two, precision, sign
from symplast.algebra.conditions.claims import Exponents, claim_of
from symplast.algebra.conditions.sides import by_monomial
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.relations import factored
from symplast.algebra.ring import Factor, Generator
from symplast.algebra.univariate import closed_root


def real_roots(coefficients: Sequence[arb]) -> list[arb] | None:
    """The real roots to 150 digits, or None for a polynomial that has a multiple root."""
    try:
        with precision(1500):
            roots = acb_poly(list(coefficients)).roots(tol=power_of_two(-500), maxprec=4000)
    except ValueError:
        return None
    return [root.real for root in roots if root.imag.contains(0)]


def narrowed(
    field: Field, required: Mapping[Factor, bool], variables: Sequence[Generator]
) -> dict[Factor, bool]:
    """Keep, of the conditions on each ratio, those that bound it; solve the quadratic ones."""
    kept: dict[Factor, bool] = {}
    groups: dict[Exponents, dict[Factor, tuple[arb_poly, list[arb]]]] = {}
    for factor, strict in required.items():
        along = claim_of(factor.terms, variables, strict).along()
        if along is None or (roots := real_roots(along[1])) is None:
            kept[factor] = strict
        else:
            positive = [root for root in roots if root > 0]
            groups.setdefault(along[0], {})[factor] = arb_poly(along[1]), positive
    for direction, group in groups.items():
        powers = (field.element(g) ** n for g, n in zip(variables, direction, strict=True))
        kept |= _bounds(field, prod(powers, start=field.one), group, required)
    return kept


def _bounds(
    field: Field,
    ratio: Exact,
    group: Mapping[Factor, tuple[arb_poly, list[arb]]],
    required: Mapping[Factor, bool],
) -> dict[Factor, bool]:
    roots = sorted(
        ((r, f) for f, (_, found) in group.items() for r in found), key=lambda x: x[0].mid()
    )
    below = [(root, factor) for root, factor in roots if root < ratio.value]
    above = [(root, factor) for root, factor in roots if not root < ratio.value]
    kept: dict[Factor, bool] = {}
    binding: list[arb_poly] = []
    for root, factor in below[-1:] + above[:1]:
        strict = any(required[other] for r, other in roots if r.overlaps(root))
        if (explicit := _quadratic_root(field, factor, ratio, root)) is not None:
            kept |= {f: strict for f in factored(ratio - explicit).powers if len(f.terms) > 1}
            binding.append(arb_poly([-root, 1] if root < ratio.value else [root, -1]))
        else:
            kept[factor] = strict
            binding.append(group[factor][0])
    # A bound that stays a polynomial can hold again further out, where the others still count.
    points = [arb(0), *(root for root, _ in roots), *(2 * root for root, _ in roots[-1:])]
    for point in ((a + b) / 2 for a, b in pairwise(points) if not a.overlaps(b)):
        if all(polynomial(point) > 0 for polynomial in binding):
            for factor in [f for f in group if not group[f][0](point) > 0][:1]:
                kept[factor] = required[factor]
                binding.append(group[factor][0])
    return kept


def _quadratic_root(field: Field, factor: Factor, ratio: Exact, root: arb) -> Exact | None:
    """The root of a quadratic in the ratio, unless that needs a root of a root."""
    groups = by_monomial(field, factor)
    if len(groups) > 3:
        return None
    lowest = min(groups, key=lambda group: (group.monomial.value.log() / ratio.value.log()).mid())
    parts = [
        sum((g.number for g in groups if not g.monomial - lowest.monomial * ratio**n), field.zero)
        for n in range(3)
    ]
    if not parts[2] or sum(map(bool, parts)) < len(groups):
        return None
    slope = 2 * parts[2].value * root + parts[1].value
    explicit = closed_root(field, parts, sign(slope))
    surds = field.generators_in(explicit.numerator, explicit.denominator)
    return explicit if all(g.square is not None and g.square.is_constant() for g in surds) else None
