"""One formula in high precision: compiled once, and run on FLINT's numbers.

The radii of FLINT's balls are dropped. It has no use for infinities, so a formula that meets one is
run again on mpmath's numbers.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import sympy
from flint import arb

from symplast.derivation.bracketing import Real, mp
from symplast.derivation.dependence import names_in
from symplast.derivation.quadrature import integral

# Of the 115 digits carried, a sum that loses 65 to cancellation is an exact zero. A root must be
# better than that, so its equation may lose 85.
CANCELLED, CANCELLED_IN_TRIAL = 1e-65, 1e-85


def to_ball(number: Real) -> arb:
    """An mpmath number as FLINT's."""
    sign, mantissa, exponent, _ = mp.convert(number)._mpf_
    if not mantissa and exponent:
        return arb(float(number))
    return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))


def to_real(ball: arb) -> Real:
    """A FLINT number as mpmath's."""
    if not ball.is_finite():
        return mp.mpf(float(ball))
    return mp.mpf(tuple(map(int, ball.mid().man_exp())))


def total(terms: list[Real], cancelled: float = CANCELLED) -> Real:
    """The sum, which is exactly zero where only rounding is left of it."""
    result = mp.fsum(terms)
    return mp.zero if abs(result) < cancelled * max(map(abs, terms)) else result


def calculate(formula: sympy.Expr, known: Mapping[str, arb], cancelled: float) -> arb:
    """The value of a formula, given those of its symbols. One that is not real is NaN."""
    code, constants, names = _compiled(formula)
    result: arb = code(known, constants, _FAST[cancelled])
    if result.is_finite():
        return result.mid()
    if any(known[name].is_nan() for name in names):
        return arb.nan()
    reals = {name: to_real(known[name]) for name in names}
    return to_ball(code(reals, [to_real(c) for c in constants], _CAREFUL[cancelled]))


@lru_cache(maxsize=2**15)
def _compiled(formula: sympy.Expr) -> tuple[Callable[..., Any], list[arb], set[str]]:
    constants: list[arb] = []

    def code(part: sympy.Expr) -> str:
        if part.is_Symbol:
            return f"v[{part.name!r}]"
        if part.is_Atom:
            number = part.evalf(mp.dps + 3)
            other = float(number) if number.is_extended_real else mp.nan
            constants.append(to_ball(number if number.is_real else other))
            return f"c[{len(constants) - 1}]"
        if isinstance(part, sympy.Integral):
            *inner, (variable, low, high) = part.limits
            integrand = code(sympy.Integral(part.function, *inner) if inner else part.function)
            function = f"lambda x: (lambda v: {integrand})(v | {{{variable.name!r}: x}})"
            return f"o.integral({function}, {code(low)}, {code(high)})"
        if part.is_Pow and part.exp.is_Integer:
            return f"o.power({code(part.base)}, {part.exp})"
        if part.is_Pow and part.exp.is_Rational and part.exp.q == 2:
            return f"o.power(o.call('sqrt', {code(part.base)}), {part.exp.p})"
        parts = [code(argument) for argument in part.args]
        if part.is_Mul:
            return f"({'*'.join(parts)})"
        listed = ", ".join(parts)
        if part.is_Add or part.is_Pow:
            return f"o.{'add' if part.is_Add else 'power'}({listed})"
        return f"o.call({type(part).__name__!r}, {listed})"

    # Names enter the source as string literals only.
    return eval(f"lambda v, c, o: {code(formula)}"), constants, names_in(formula)


class _Careful:
    """The operations on mpmath's numbers."""

    integral = staticmethod(integral)

    def __init__(self, cancelled: float) -> None:
        self.cancelled = cancelled

    def add(self, *terms: Real) -> Real:
        return total(list(terms), self.cancelled)

    def power(self, base: Real, exponent: Real) -> Real:
        result = mp.inf if base == 0 and exponent < 0 else base**exponent
        return result if isinstance(result, mp.mpf) else mp.nan

    def call(self, name: str, *parts: Real) -> Real:
        if any(map(mp.isnan, parts)):
            return mp.nan
        others: dict[str, Callable[..., Real]] = {"Abs": abs, "Min": min, "Max": max}
        result = (others.get(name) or getattr(mp, name))(*parts)
        if not isinstance(result, mp.mpf):
            return mp.nan
        vanishes = name in _VANISHING and abs(result) < self.cancelled * abs(parts[0]) < mp.inf
        return mp.zero if vanishes else result


class _Fast:
    """The operations on FLINT's numbers."""

    power = staticmethod(pow)

    def __init__(self, cancelled: float) -> None:
        self.cancelled, self.careful = arb(cancelled), _Careful(cancelled)

    def add(self, first: arb, *others: arb) -> arb:
        result = sum(others, first)
        # Terms that cancel to this degree cannot all be much larger than the first.
        return _ZERO if abs(result) < self.cancelled * abs(first) else result

    def call(self, name: str, *parts: arb) -> arb:
        if not parts[0].is_finite():
            return arb.nan()
        if name not in _NATIVE:
            return to_ball(self.careful.call(name, *map(to_real, parts)))
        result: arb = _NATIVE[name](parts[0].mid())
        vanishes = name in _VANISHING and abs(result) < self.cancelled * abs(parts[0])
        return _ZERO if vanishes else result

    def integral(self, function: Callable[[arb], arb], low: arb, high: arb) -> arb:
        def integrand(x: Real) -> Real:
            return to_real(function(to_ball(x)))

        return to_ball(integral(integrand, to_real(low), to_real(high)))


_ZERO = arb(0)
# Such as log(1) and sin(pi), with an argument that is right to the last digit only.
_VANISHING = {"sin", "cos", "tan", "cot", "log", "acos", "acosh"}
_NATIVE: dict[str, Callable[[arb], arb]] = {"Abs": abs} | {
    name: getattr(arb, name)
    for name in "sqrt sin cos tan sinh cosh tanh asin atan asinh log exp".split()  # noqa: SIM905
}
_FAST = {level: _Fast(level) for level in (CANCELLED, CANCELLED_IN_TRIAL)}
_CAREFUL = {level: _Careful(level) for level in (CANCELLED, CANCELLED_IN_TRIAL)}
