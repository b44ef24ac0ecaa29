"""Where a stretch ends: at an event, or at the target of the leg."""

from typing import NamedTuple

import sympy
from flint import arb

from symplast.algebra.compact import compact
from symplast.derivation import Root
from symplast.engines.regions.matching.attempts import Borderline
from symplast.engines.regions.matching.newton import crossing, sign
from symplast.engines.regions.sections.history.course import (
    ONE,
    PROGRESS,
    ZERO,
    Course,
    Exit,
    Stretch,
)
from symplast.engines.regions.sections.powers import terms_of


class Target(NamedTuple):
    """The "curvature" or the "moment" at the end of the leg `number`; None if it has no end."""

    number: int
    quantity: str
    value: sympy.Expr | None


def ending(
    course: Course, stretch: Stretch, target: Target
) -> tuple[sympy.Expr | None, Exit | None]:
    """The progress at the target if the stretch gets there, and the exit that is reached."""
    shape, exits = course.specimen.shape, stretch.exits
    formula = stretch.explicit(getattr(stretch, target.quantity))
    if target.value is None:
        return None, _first(course, exits)
    if releases := target.quantity == "moment" and target.value == 0:
        exits = tuple(way for way in exits if not way.opposite)
    if (goal := linear(formula, target.value)) is not None:
        first = _first(course, (Exit(goal, "", None), *exits))
        if first is not None and first.progress is not goal:
            return None, first
        ties = (way for way in exits if not sign(shape.ledger.number(way.progress - goal)))
        return goal, next(ties, None)
    shortfall = course.direction * (target.value - formula)
    if (first := _first(course, exits)) is not None:
        side = shape.decide(shortfall.xreplace({PROGRESS: first.progress}))
        if side >= 0:
            return None if side else first.progress, first
    elif target.quantity == "moment" and stretch.limit is not sympy.oo and not releases:
        reserve = stretch.limit - course.direction * target.value
        if shape.decide(reserve, strict=True) <= 0:
            raise Borderline(f"leg {target.number}: the moment must stay below the plastic moment")
    return _solved(course, shortfall, first.progress if first else sympy.oo, target), None


def linear(formula: sympy.Expr, value: sympy.Expr) -> sympy.Expr | None:
    """The progress at which a formula has a value, if it is linear in the progress."""
    terms = terms_of(formula, PROGRESS)
    if terms.keys() - {ONE} != {PROGRESS}:
        return None
    return compact((value - terms.get(ONE, ZERO)) / terms[PROGRESS])


def _first(course: Course, exits: tuple[Exit, ...]) -> Exit | None:
    """Of exits that coincide, the one that is listed first."""
    shape, best = course.specimen.shape, None
    for way in exits:
        if best is None or sign(shape.ledger.number(way.progress - best.progress)) < 0:
            best = way
    if best is not None:
        for way in exits:
            shape.decide(way.progress - best.progress)
    return best


def _solved(course: Course, shortfall: sympy.Expr, stop: sympy.Expr, target: Target) -> sympy.Expr:
    """The zero of a formula that falls as the progress goes on: a power, or else a named root."""
    ledger, terms = course.specimen.ledger, terms_of(shortfall, PROGRESS)
    if len(terms) == 2 and ONE in terms:
        ((monomial, factor),) = (term for term in terms.items() if term[0] != 1)
        base, power = monomial.as_base_exp()
        if base == PROGRESS:
            return compact(-terms[ONE] / factor) ** (1 / power)
    root = ledger.symbol(f"chi_{target.number}")
    equation = shortfall.xreplace({PROGRESS: root})
    ledger.enter(Root(root, equation, course.start, stop, None, single=True))

    def height(progress: arb) -> arb:
        return ledger.at({root.name: progress})(equation)

    inside = course.just_after()
    outside = 2 * inside + 1 if stop is sympy.oo else ledger.number(stop) - arb(2) ** -100
    while stop is sympy.oo and height(outside) > 0:
        inside, outside = outside, 4 * outside
    ledger.settle({root.name: crossing(height, inside, outside)})
    return root
