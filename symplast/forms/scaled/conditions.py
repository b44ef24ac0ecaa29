"""The conditions of a dimensionless form, and the signs of its running variables."""

import sympy

from symplast.algebra.compact import size
from symplast.derivation import Stage
from symplast.forms.scaled.reduction import Reduction


def reduced_conditions(rewrite: Reduction) -> tuple[sympy.Rel, ...]:
    """The old conditions, and the signs that the change of variables relies on."""
    old, groups, tidy = rewrite.old, rewrite.groups, rewrite.tidy
    signed = [groups.signs[p] * groups.reduced[p] for p in groups.replaced if groups.signs[p]]
    # A stage that runs from zero to first yield shows the sign of that scale.
    shown = {s.end for s in old.stages if s.start == 0 and s.variable.name == s.argument}
    driven = dict.fromkeys(stage.argument for stage in old.stages)
    divisors = {name: rewrite.sign(name) * rewrite.divisors[name] for name in driven}
    given = [tidy.unsigned(x) for x in (*signed, *divisors.values())]
    implied = {tidy.unsigned(x) for name, x in divisors.items() if rewrite.scales[name] in shown}
    found, relied = [], False
    for condition in old.conditions:
        if condition.rel_op in ("==", "!="):
            found.append(rewrite.sides(condition))
            continue
        sides = rewrite.reduced(condition.gts), rewrite.reduced(condition.lts)
        strict, subject = condition.rel_op in ("<", ">"), groups.replaced.get(condition.lhs)
        alone, helped = (
            tidy.comparison(*sides, strict, x, subject or condition.lhs) for x in ((), given)
        )
        better = helped is not None and alone is not None and size(helped) < size(alone)
        found.append(helped if better else alone)
        relied |= better
    found += [tidy.comparison(x, sympy.S.Zero, True) for x in given if relied or x not in implied]
    return tuple(dict.fromkeys(c for c in found if c is not None))


def positive_variables(rewrite: Reduction) -> list[sympy.Symbol]:
    """The new variables that only ever rise from zero, and so are positive."""
    rising: dict[sympy.Symbol, bool] = {}
    before: Stage | None = None
    for stage in rewrite.old.stages:
        follows = before is not None and (before.variable, before.end) == (
            stage.variable,
            stage.start,
        )
        rises = stage.direction * rewrite.sign(stage.variable.name) > 0
        rising[stage.variable] = (
            rising.get(stage.variable, True) and rises and (follows or stage.start == 0)
        )
        before = stage
    return [rewrite.variable(x) for x, always in rising.items() if always]
