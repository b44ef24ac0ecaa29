"""Conditions that hold a square root of parameters."""

from collections.abc import Mapping

from symplast.algebra.conditions.selection import not_implied
from symplast.algebra.conditions.sides import sides
from symplast.algebra.conjugates import binomial
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.relations import lowered
from symplast.algebra.ring import Factor, Generator
from symplast.algebra.univariate import substitute


def by_roots(field: Field, replacements: Mapping[Generator, Exact], factor: Factor) -> list[Factor]:
    """The same condition, with the parameters replaced that `root_replacements` finds."""
    quantity = field.whole(factor.polynomial)
    replaced = substitute(quantity, replacements)
    if repr(replaced) == repr(quantity):
        return [factor]
    return [part for part, _ in field.factor(replaced.numerator)[1]]


def root_replacements(field: Field) -> dict[Generator, Exact]:
    """Write w as r**2/M, where r = sqrt(M*w) occurs in the derivation.

    The root is then a free variable, and no relation is needed to compare two conditions.
    """
    roots = [g for g in field.generators if g.square is not None and not g.is_number]
    replacements: dict[Generator, Exact] = {}
    used: set[Generator] = set()
    for root in roots:
        assert root.square is not None
        inside = field.generators_in(root.square)
        plain = all(g in field.parameters.values() or g.is_number for g in inside)
        if not plain or used & {*inside}:
            continue
        for parameter in (g for g in inside if not g.is_number):
            rest, *lead = field.coefficients(root.square, parameter)
            if len(lead) == 1 and rest.is_zero() and min(lead[0].coeffs()) > 0:
                replacements[parameter] = field.element(root) ** 2 / field.whole(lead[0])
                used.update(inside)
                break
    return replacements


def without_roots(field: Field, conditions: Mapping[Factor, bool]) -> dict[Factor, bool]:
    """Write squares of roots out again, and square away a root that stands alone on one side."""
    plain: dict[Factor, bool] = {}
    for factor, strict in conditions.items():
        roots = [g for g in factor.generators if g.is_radical]
        forms = [[factor]]
        if len(roots) == 1:
            polynomial = lowered(field, factor.polynomial)
            forms.append([part for part, _ in field.factor(polynomial)[1]])
            positive, negative = sides(field, factor)
            squared = lowered(field, (positive**2 - negative**2).numerator)
            if roots[0] not in field.generators_in(squared):
                forms.insert(0, [part for part, _ in field.factor(squared)[1]])
        forms = [[part for part in form if sides(field, part)[1]] for form in forms]
        forms = [form for form in forms if len(form) == 1] or [[factor]]
        (best,) = min(
            forms, key=lambda form: len(form[0].terms) - 2 * form[0].generators.isdisjoint(roots)
        )
        plain[best] = strict or plain.get(best, False)
    return plain


def radicand_conditions(field: Field, kept: Mapping[Factor, bool]) -> dict[Factor, bool]:
    """What else it takes for each root to be real.

    The proofs behind `kept` took that for granted. So a radicand is positive only if that follows
    from the conditions that come before its root.
    """
    found: dict[Factor, bool] = {}
    for root in (g for g in field.generators if g.is_radical):
        assert root.square is not None
        factors = [factor for factor, _ in field.factor(root.square)[1]]
        targets = {
            factor: field.required.get(factor, False)
            for factor in factors
            if factor not in kept and factor not in found and sides(field, factor)[1]
        }
        earlier = {
            factor: strict
            for factor, strict in {**kept, **found}.items()
            if all(g.index < root.index or g.is_number for g in factor.generators)
        }
        found |= {f: targets[f] for f in not_implied(field, targets, earlier)}
    return found


def without_consequences(field: Field, kept: Mapping[Factor, bool]) -> dict[Factor, bool]:
    """Drop a condition with a root if the others settle the signs that remain after squaring."""
    needed = dict(kept)
    for factor, strict in sorted(kept.items(), key=lambda item: -len(item[0].terms)):
        if (parts := binomial(field, factor)) is None:
            continue
        # The positive term decides alone if the other is positive too, or is the smaller.
        positive = [part for part in (parts.plain, parts.weight) if part.sign > 0]
        signs = positive if len(positive) == 2 else [*positive, parts.norm]
        targets = {
            part: strict
            for quantity in signs
            for part, n in field.factor(quantity.numerator)[1]
            if (strict or n % 2) and sides(field, part)[1]
        }
        others = {f: is_strict for f, is_strict in needed.items() if f is not factor}
        targets = {f: s for f, s in targets.items() if f not in others or (s and not others[f])}
        if parts.norm and not not_implied(field, targets, others):
            needed = others
    return needed
