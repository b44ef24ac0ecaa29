"""What becomes of a derivation's conditions as a parameter goes to its limit."""

import math

import sympy

from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.errors import OutOfReach
from symplast.export.python import Emitted
from symplast.forms.expansion.terms import Terms
from symplast.forms.orientation import orienting
from symplast.forms.parts import Verdict
from symplast.forms.points import holds

ZERO = sympy.S.Zero
# Emitted code works in floats, and is asked at this share of the way from the limit.
FOR_FLOATS = sympy.Rational(1, 10**5)


def conditions_near(terms: Terms) -> tuple[list[sympy.Rel], Verdict]:
    """Conditions on the other parameters under which the old ones hold close enough to the limit.

    Each is that the first term of the series of an old one is positive.
    """
    setting, old = terms.setting, terms.setting.derivation
    parameter, tidy = setting.approach.parameter, setting.tidy
    near = Values(old, setting.close_to(old.sample, setting.ratio**2))
    failed = [c for c in old.conditions if not holds(c, near)]
    found, level, kept = [], [], []
    for condition in old.conditions:
        if parameter.name not in near.dependence.of(condition):
            found.append(condition)
            continue
        try:
            limiting, vanishes = _limiting(terms, condition)
        except OutOfReach:
            kept.append(condition)
            continue
        found.append(limiting)
        level += [condition] * (vanishes and condition not in failed)
    found += [tidy.comparison(x, ZERO, strict=False) for x in setting.relied]
    if (point := setting.approach.point).free_symbols:
        found.append(tidy.comparison(tidy.signs(parameter) * point, ZERO, strict=True))
    throughout = bool(failed) or _holds_throughout(old, terms)
    verdict = Verdict(tuple(failed), tuple(level), tuple(kept), throughout)
    turn = orienting(setting.values)
    stated = (c.func(*map(turn, c.args), evaluate=False) for c in found if c is not None)
    return list(dict.fromkeys(stated)), verdict


def _limiting(terms: Terms, condition: sympy.Rel) -> tuple[sympy.Rel | None, bool]:
    """The condition in the limit, or None if it always holds; and whether its sides meet there."""
    if condition.rel_op == "!=":
        raise OutOfReach("it is no inequality")
    tidy = terms.setting.tidy
    gap = terms.series(
        condition.gts - condition.lts, lambda s: bool(s.terms) or s.error == math.inf
    )
    if not gap.terms:
        raise OutOfReach("its sides are equal")
    power, first = gap.leading()
    formula = terms.written(first)
    if tidy.signs(tidy.unsigned(formula)) < 0:
        raise OutOfReach("it holds for no parameters")
    found = tidy.comparison(formula, ZERO, strict=True, subject=condition.lhs)
    return found, power > 0


def _holds_throughout(derivation: Derivation, terms: Terms) -> bool:
    if not any(stage.zones or stage.throughout or stage.growing for stage in derivation.stages):
        return True
    sample = terms.setting.close_to(derivation.sample, FOR_FLOATS)
    return bool(Emitted(derivation)("holds", at={p.name: float(x) for p, x in sample.items()}))
