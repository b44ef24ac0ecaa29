"""Limits on formulas, so that a few rows cannot stand for more than a machine can work out.

They may be raised but never lowered, or files that were saved would cease to open.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod

import sympy
from flint import arb

from symplast.algebra.balls import FUNCTIONS
from symplast.errors import InputError

MAX_NODES = 100_000
MAX_DEPTH = 100
MAX_CALLS = 16
MAX_INTEGRALS = 4
MAX_DEGREE = 10_000
MAX_BITS = 10**6

_EXPONENTIAL = {"exp", "sinh", "cosh"}


@dataclass(frozen=True)
class Extent:
    """The `nodes` and `depth` of a term written out, how deep its `calls` and `integrals` nest,
    and the highest power to which it raises a symbol or a number.
    """

    nodes: int
    depth: int
    calls: int
    integrals: int
    degree: int


def extent_of(term: sympy.Basic, parts: Sequence[Extent]) -> Extent:
    """The extent of a term from those of its arguments. One that is too large is refused."""
    degree = max((part.degree for part in parts), default=1)
    if term.is_Pow and term.exp.is_Rational:
        degree *= max(1, -(-abs(term.exp.p) // term.exp.q))
    limits = len(term.limits) if isinstance(term, sympy.Integral) else 0
    extent = Extent(
        1 + sum(part.nodes for part in parts),
        1 + max((part.depth for part in parts), default=0),
        bool(term.is_Function) + max((part.calls for part in parts), default=0),
        limits + max((part.integrals for part in parts), default=0),
        degree,
    )
    for size, limit, what in (
        (extent.nodes, MAX_NODES, "nodes"),
        (extent.depth, MAX_DEPTH, "levels"),
        (extent.calls, MAX_CALLS, "levels of functions"),
        (extent.integrals, MAX_INTEGRALS, "levels of integrals"),
        (extent.degree, MAX_DEGREE, "as a power"),
    ):
        if size > limit:
            raise InputError(f"a formula has more than {limit:,} {what}")
    # SymPy works out x**(p/q) from integer powers of x, as high as p or q.
    if term.is_Pow and term.base.is_Rational and term.exp.is_Rational:
        bits = max(abs(term.base.p), term.base.q).bit_length() - 1
        if bits * max(abs(term.exp.p), term.exp.q) > 10 * MAX_BITS:
            raise InputError("a formula holds a power with too many digits")
    return extent


class Magnitudes:
    """Call it with a formula to get a rough value, or NaN where a symbol in it is not `known`.

    It refuses a value such as 9**9**9 from the leaves up, before any exact arithmetic meets it.
    """

    def __init__(self, known: Mapping[str, arb]) -> None:
        self.known = known
        self._values: dict[sympy.Basic, arb] = {}

    def __call__(self, term: sympy.Basic) -> arb:
        if term not in self._values:
            value = self._value(term, [self(part) for part in term.args])
            if value.abs_lower() > _HUGE or 0 < value.abs_lower() <= value.abs_upper() < 1 / _HUGE:
                raise InputError("a formula has a value with too many digits")
            self._values[term] = value
        return self._values[term]

    def _value(self, term: sympy.Basic, parts: list[arb]) -> arb:
        name = type(term).__name__
        if term.is_Symbol:
            return self.known.get(term.name, arb.nan())
        if term.is_Rational:
            return arb(term.p) / term.q
        if term.is_Float or term.is_NumberSymbol:
            return arb(str(term.evalf(15)))
        if term.is_Pow and parts[1].abs_lower() > MAX_DEGREE:
            raise InputError(f"a formula has more than {MAX_DEGREE:,} as a power")
        if name in _EXPONENTIAL and parts[0].abs_lower() > MAX_BITS:
            raise InputError("a formula has a value with too many digits")
        if name in FUNCTIONS:
            value: arb = getattr(parts[0], name)()
            return value
        match name:
            case "Add":
                return sum(parts, arb(0))
            case "Mul":
                return prod(parts, start=arb(1))
            case "Pow":  # A power of a negative number is as large where it is not real.
                return (parts[0] if term.exp.is_Integer else abs(parts[0])) ** parts[1]
            case "Abs":
                return abs(parts[0])
            case "Min" | "Max":
                return (min if name == "Min" else max)(parts)
            case "floor" | "ceiling":
                return parts[0]
        return arb.nan()


_HUGE = arb(2) ** MAX_BITS
