"""The points at which a form is compared with its derivation."""

import sympy

from symplast.derivation import Derivation, Stage
from symplast.derivation.bracketing import Real, mp
from symplast.derivation.values import Values, total

# No simple fractions, at which a formula might happen to be right.
SHARES = (mp.mpf("0.2113"), mp.mpf("0.7887"))


def along(stage: Stage, values: Values, share: Real) -> Real:
    """The variable at a share of a stage."""
    return between(*values.span(stage), share)


def between(start: Real, stop: Real, share: Real) -> Real:
    """A share of the way; towards infinity, that share of twice the start."""
    if mp.isinf(stop):
        return start + mp.sign(stop) * 2 * (abs(start) or 1) * share
    return start + (stop - start) * share


def generic_sample(derivation: Derivation) -> dict[sympy.Symbol, sympy.Expr]:
    """The sample moved a little, so that nothing vanishes that does so only at round numbers.

    A parameter that a condition ties to others stays, and so do they.
    """
    dependence = Values(derivation).dependence
    tied = dependence.of(*(c for c in derivation.conditions if c.rel_op == "=="))
    return {
        p: x if p.name in tied else x * (1 + sympy.Rational(sympy.prime(k + 30) ** 2, 10**12))
        for k, (p, x) in enumerate(derivation.sample.items())
    }


def holds(condition: sympy.Rel, values: Values) -> bool:
    """Whether a condition is true. It is not if a side has no real value."""
    gap = total([values(condition.lhs), -values(condition.rhs)])
    return not mp.isnan(gap) and bool(sympy.Rel(int(mp.sign(gap)), 0, condition.rel_op))


def as_rational(number: Real, digits: int = 100) -> sympy.Rational:
    """A number in the form in which a sample holds it."""
    return sympy.Rational(mp.nstr(number, digits))
