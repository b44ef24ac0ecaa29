"""Formulas as fast functions of balls, for following a solution numerically in high precision."""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import Any, TypeAlias

import sympy
from flint import arb

from symplast.algebra.balls import FUNCTIONS, precision
from symplast.errors import InputError

BITS = 400
Numbers: TypeAlias = Mapping[str, arb]
Compiled: TypeAlias = Callable[[Numbers], arb]

_ROUNDING = arb(2) ** -220
_NODES = 40
_WORK = Counter[str]()


@lru_cache(maxsize=2**15)
def compiled(formula: sympy.Expr) -> Compiled:
    """The formula as a function of numbers by name. Where it is not real, they are not finite.

    Call it under `precision(BITS)`. An `Integral` is good to some 15 digits, but is a smooth
    function of its arguments to all of them.
    """
    lines: list[str] = []
    known: dict[sympy.Expr, str] = {}
    space: dict[str, Any] = {"arb": arb, "root": _root, "power": _power, "integral": _integral}

    def constant(value: Any) -> str:
        space[name := f"k{len(space)}"] = value
        return name

    def visit(term: sympy.Expr) -> str:
        if term not in known:
            if term.is_Atom and not term.is_Symbol:
                known[term] = constant(_number(term))
            else:
                text = code(term)
                known[term] = f"t{len(lines)}"
                lines.append(f"    {known[term]} = {text}")
        return known[term]

    def code(term: sympy.Expr) -> str:
        if term.is_Symbol:
            return f"v[{constant(term.name)}]"
        if isinstance(term, sympy.Integral):
            ((variable, low, high),) = term.limits
            parts = constant(compiled(term.function)), constant(variable.name), "v"
            return f"integral({', '.join(parts)}, {visit(low)}, {visit(high)})"
        if term.is_Pow and term.exp.is_Integer:
            # In python-flint, a power of a ball that is centred on zero is NaN.
            return f"{visit(term.base)}.mid()**{int(term.exp)}"
        if term.is_Pow and term.exp.is_Rational and term.exp.q == 2:
            return f"root({visit(term.base)})**{term.exp.p}"
        arguments, name = [visit(part) for part in term.args], type(term).__name__
        if name in FUNCTIONS:
            return f"{arguments[0]}.{name}()"
        if name in ("Add", "Mul"):
            return (" + " if term.is_Add else "*").join(arguments)
        if call := {"Pow": "power", "Abs": "abs", "atan2": "arb.atan2"}.get(name):
            return f"{call}({', '.join(arguments)})"
        raise InputError(f"{term} is not a real formula that Symplast can evaluate")

    result = visit(formula)
    # The source holds only names made above: none of the formula's own text reaches it.
    exec("\n".join(["def function(v):", *lines, f"    return {result}.mid()"]), space)
    function: Compiled = space["function"]
    return function


def _number(atom: sympy.Expr) -> arb:
    with precision(BITS):
        if atom.is_Rational:
            return arb(atom.p) / atom.q
        if atom in (sympy.oo, -sympy.oo):
            return arb.pos_inf() if atom > 0 else arb.neg_inf()
        return arb(str(atom.evalf(130))) if atom.is_real else arb.nan()


def _root(radicand: arb) -> arb:
    middle = radicand.mid()
    return arb(0) if -_ROUNDING < middle < _ROUNDING**2 else middle.sqrt()


def _power(base: arb, exponent: arb) -> arb:
    middle = base.mid()
    return arb(0) if -_ROUNDING < middle <= 0 < exponent else middle**exponent


class _Beside(dict[str, arb]):
    def __init__(self, outer: Numbers) -> None:
        self.outer = outer

    def __missing__(self, name: str) -> arb:
        return self.outer[name]


def quadratures() -> int:
    """How many integrals have been worked out so far: a measure of work that is not a time."""
    return _WORK["quadratures"]


def _integral(integrand: Compiled, name: str, outer: Numbers, low: arb, high: arb) -> arb:
    total, numbers = arb(0), _Beside(outer)
    if abs(high - low) < _ROUNDING:
        return total
    _WORK["quadratures"] += 1
    # A geometric spacing copes with a power of the variable when one limit is near zero.
    geometric = low > _ROUNDING and high > _ROUNDING
    width = (high / low).log() if geometric else high - low
    for fraction, weight in _rule():
        x = low * (width * fraction).exp() if geometric else low + width * fraction
        numbers[name] = x.mid()
        total += weight * integrand(numbers) * (x if geometric else 1)
    return total * width


@cache
def _rule() -> list[tuple[arb, arb]]:
    """Gauss's rule in an angle, whose sine squared smooths square roots at both ends."""
    with precision(BITS):
        nodes = [arb.legendre_p_root(_NODES, k, weight=True) for k in range(_NODES)]
        angles = [((1 + node) * arb.pi() / 4, weight * arb.pi() / 4) for node, weight in nodes]
        return [((a.sin() ** 2).mid(), (weight * (2 * a).sin()).mid()) for a, weight in angles]
