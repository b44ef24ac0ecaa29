"""Conditions that hold a square root of parameters."""

from collections.abc import Mapping

from symplast.algebra.conditions.sides import sides
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.relations import lowered
from symplast.algebra.ring import Factor, Generator
from symplast.algebra.univariate import substitute


def by_roots(field: Field, factor: Factor) -> list[Factor]:
    """The same condition with w written as r**2/M, where r = sqrt(M*w) occurs in the derivation.

    The root is then a free variable, and no relation is needed to compare two conditions.
    """
    quantity = field.whole(factor.polynomial)
    replaced = substitute(quantity, _replacements(field))
    if repr(replaced) == repr(quantity):
        return [factor]
    return [part for part, _ in field.factor(replaced.numerator)[1]]


def _replacements(field: Field) -> dict[Generator, Exact]:
    roots = [g for g in field.generators if g.square is not None and not g.is_number]
    replacements: dict[Generator, Exact] = {}
    used: set[Generator] = set()
    for root in roots:
        assert root.square is not None
        inside = field.generators_in(root.square)
        if not all(
            (g in field.parameters.values() and g.known) or g.is_number for g in inside
        ) or used & {*inside}:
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
        roots = [g for g in factor.generators if g.square is not None and not g.is_number]
        roots = [g for g in roots if not g.expression.as_coeff_Mul()[1].is_Function]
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
