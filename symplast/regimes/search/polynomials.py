"""Conditions that are rational in the parameters that vary. Their roots settle them exactly."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from operator import mul
from typing import Any

import flint
import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from symplast.derivation.arithmetic import to_real
from symplast.derivation.bracketing import Real, mp

MOST_TERMS, HIGHEST_POWER = 2000, 40


class _NotRational(Exception):
    pass


def factors(
    formula: sympy.Expr, variables: Sequence[sympy.Symbol], number: Callable[[sympy.Expr], fmpq]
) -> list[fmpq_mpoly] | None:
    """Polynomials away from whose zeros a formula keeps its sign; None if it is not rational.

    `number` gives the value of a part that holds none of the variables.
    """
    context = fmpq_mpoly_ctx.get(("x", len(variables)))
    one, generators = context.constant(1), dict(zip(variables, context.gens(), strict=True))
    divisors: list[fmpq_mpoly] = []

    @cache
    def read(term: sympy.Expr) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if term.is_Pow and term.exp.is_Integer and abs(term.exp) <= HIGHEST_POWER:
            above, below = read(term.base)[:: 1 if term.exp > 0 else -1]
            divisors.extend([below] * bool(term.exp < 0))
            above, below = above ** abs(int(term.exp)), below ** abs(int(term.exp))
        elif term.is_Mul:
            above, below = (reduce(mul, side) for side in zip(*map(read, term.args), strict=True))
        elif term.is_Add:
            above, below = 0 * one, one
            for top, bottom in map(read, term.args):
                shared = below.gcd(bottom)
                above = above * (bottom / shared) + top * (below / shared)
                below *= bottom / shared
        elif term.free_symbols.isdisjoint(generators):
            return one * number(term), one
        elif term.is_Symbol:
            return generators[term], one
        else:
            raise _NotRational
        if below.is_zero() or len(above) + len(below) > MOST_TERMS:
            raise _NotRational
        return above, below

    try:
        return irreducible([read(formula)[0], *divisors])
    except _NotRational:
        return None


def irreducible(polynomials: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Their different factors."""
    return list({str(part): part for p in polynomials for part, _ in p.factor()[1]}.values())


def rational(number: Real) -> fmpq:
    """A binary number as the fraction that it is."""
    sign, mantissa, exponent, _ = number._mpf_
    return fmpq(int(-mantissa if sign else mantissa)) * fmpq(2) ** int(exponent)


def roots(polynomial: fmpq_mpoly, values: Sequence[fmpq | None]) -> list[Real]:
    """The real roots in the one variable whose value is None."""
    axis = [x is None for x in values].index(True)
    fixed = polynomial.subs({k: x for k, x in enumerate(values) if x is not None})
    terms = {int(powers[axis]): coefficient for powers, coefficient in fixed.terms()}
    line = fmpq_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])
    if line.degree() < 2:
        found = [-line[0] / line[1]] if line.degree() == 1 else []
        return [mp.mpf(int(root.p)) / int(root.q) for root in found]
    with flint.ctx.workprec(mp.prec):
        # A coefficient that was rounded can move a double root a little off the real line.
        isolated: list[Any] = line.complex_roots()
        return [
            to_real(root.real) for root, _ in isolated if abs(root.imag) <= 1e-50 * abs(root.real)
        ]


def projection(pairs: Iterable[tuple[fmpq_mpoly, fmpq_mpoly]], axis: int) -> list[fmpq_mpoly]:
    """Polynomials free of one variable, away from whose zeros the roots in it keep their order.

    No root of one polynomial appears, leaves or meets another unless its leading coefficient or
    its discriminant vanishes, and none passes a root of its partner unless their resultant does.
    """
    distinct = {frozenset((str(a), str(b))): (a, b) for a, b in pairs}
    found = []
    for polynomial in {str(p): p for pair in distinct.values() for p in pair}.values():
        if polynomial.degrees()[axis]:
            polynomial = polynomial.resultant(polynomial.derivative(axis), axis)
        found.append(polynomial)
    found += [
        a.resultant(b, axis) for a, b in distinct.values() if a.degrees()[axis] * b.degrees()[axis]
    ]
    return irreducible(found)
