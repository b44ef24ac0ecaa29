"""Sums of powers, sines and hyperbolic sines, and the linear equations that they solve."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import sympy

from symplast.algebra.compact import compact, size, symbols_in
from symplast.engines.regions.matching.ledger import Ledger, Values
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import Formulas

X = sympy.Symbol("<xi >")
# Each function's derivative, with its sign.
_DERIVATIVE = {"cos": ("sin", -1), "sin": ("cos", 1), "cosh": ("sinh", 1), "sinh": ("cosh", 1)}


class Wave(NamedTuple):
    """s**power * function(number*s), with s = X - origin. Without a function, a power of X."""

    power: int
    function: str = ""
    number: sympy.Expr = sympy.S.Zero
    origin: sympy.Expr = sympy.S.Zero

    def at(self, x: sympy.Expr) -> sympy.Expr:
        s = x - self.origin
        return s**self.power * (
            getattr(sympy, self.function)(self.number * s) if self.function else 1
        )


@dataclass(frozen=True)
class Waves:
    """A function of X: the sum of waves times coefficients."""

    terms: Mapping[Wave, sympy.Expr] = field(default_factory=dict)

    @staticmethod
    def of(pairs: Iterable[tuple[Wave, sympy.Expr]]) -> "Waves":
        terms: dict[Wave, sympy.Expr] = {}
        for wave, coefficient in pairs:
            terms[wave] = terms.get(wave, sympy.S.Zero) + coefficient
        return Waves({wave: value for wave, value in terms.items() if value != 0})

    @staticmethod
    def polynomial(*coefficients: sympy.Expr) -> "Waves":
        return Waves.of((Wave(power), value) for power, value in enumerate(coefficients))

    def __add__(self, other: "Waves | sympy.Expr") -> "Waves":
        other = other if isinstance(other, Waves) else Waves.polynomial(other)
        return Waves.of([*self.terms.items(), *other.terms.items()])

    def __sub__(self, other: "Waves | sympy.Expr") -> "Waves":
        return self + other * -1

    def __mul__(self, factor: sympy.Expr) -> "Waves":
        return Waves.of((wave, value * factor) for wave, value in self.terms.items())

    def __getitem__(self, power: int) -> sympy.Expr:
        return self.terms.get(Wave(power), sympy.S.Zero)

    def __call__(self, x: sympy.Expr) -> sympy.Expr:
        return sympy.Add(*(value * wave.at(x) for wave, value in self.terms.items()))

    @cached_property
    def formula(self) -> sympy.Expr:
        return self(X)

    @property
    def degree(self) -> int | None:
        """That of a polynomial; None if there are true waves."""
        if any(wave.function for wave in self.terms):
            return None
        return max((wave.power for wave in self.terms), default=0)

    @cached_property
    def slope(self) -> "Waves":
        pairs = []
        for wave, value in self.terms.items():
            if wave.power:
                pairs.append((wave._replace(power=wave.power - 1), wave.power * value))
            if wave.function:
                function, side = _DERIVATIVE[wave.function]
                pairs.append((wave._replace(function=function), side * wave.number * value))
        return Waves.of(pairs)

    def replaced(self, formulas: Formulas) -> "Waves":
        return Waves.of(
            (
                Wave(w.power, w.function, w.number.xreplace(formulas), w.origin.xreplace(formulas)),
                value.xreplace(formulas),
            )
            for w, value in self.terms.items()
        )

    def pruned(self, values: Values) -> "Waves":
        """With short coefficients, and without those that vanish identically."""
        return Waves({w: compact(x) for w, x in self.terms.items() if sign(values(x))})

    def equals(self, other: "Waves", values: Values) -> bool:
        return not any(sign(values(x)) for x in (self - other).terms.values())


def particular(ledger: Ledger, values: Values, forcing: Waves, factor: sympy.Expr) -> Waves:
    """A solution y of y'' = factor*y + forcing, by undetermined coefficients.

    Each round meets the highest power left, and leaves lower ones of the same wave number.
    """
    solution, left = Waves(), forcing
    while left.terms:
        wave = max(left.terms, key=lambda each: each.power)
        value, higher = left.terms[wave], wave.power + 1
        gap = compact((-1 if wave.function in ("cos", "sin") else 1) * wave.number**2 - factor)
        if sign(values(gap)):
            if ledger.is_constant(gap):
                ledger.divides(gap)
            guess = Waves({wave: value / gap})
        elif not wave.function:
            guess = Waves({Wave(higher + 1): value / (higher * (higher + 1))})
        else:
            function = _DERIVATIVE[wave.function][0]
            slope = _DERIVATIVE[function][1] * wave.number
            guess = Waves(
                {wave._replace(power=higher, function=function): value / (2 * higher * slope)}
            )
        rest = left - guess.slope.slope + guess * factor
        done = {wave, *guess.terms}
        left = Waves({w: x for w, x in rest.terms.items() if w not in done})
        solution += guess
    numbers = {s.name for wave in forcing.terms for s in symbols_in(wave.number)}
    return Waves({w: _tidy(ledger, w, x, numbers) for w, x in solution.terms.items()})


def _tidy(ledger: Ledger, wave: Wave, value: sympy.Expr, numbers: set[str]) -> sympy.Expr:
    """A coefficient in which the wave numbers cancel if they can, or else have a name."""
    value = compact(value)
    if not wave.function:
        return value
    inner = (entry.symbol.name for entry in ledger.needed(map(sympy.Symbol, numbers)))
    basic = {*map(str, ledger.sample), *numbers, *inner}
    parts = (x for x in sympy.Mul.make_args(value) if {s.name for s in symbols_in(x)} <= basic)
    factor = sympy.Mul(*parts)
    short = min(factor, compact(ledger.unfolded(factor, numbers)), key=size)
    if ledger.is_constant(short):
        side = sign(ledger.number(short)) or 1
        short = side * ledger.name("rho", side * short, 4)
    return value / factor * short


def homogeneous(
    side: int, number: sympy.Expr, origin: sympy.Expr, a: sympy.Expr, b: sympy.Expr
) -> Waves:
    """The general solution of y'' = side*number**2*y."""
    if not side:
        return Waves.polynomial(a - b * origin, b)
    even, odd = ("cosh", "sinh") if side > 0 else ("cos", "sin")
    return Waves({Wave(0, even, number, origin): a, Wave(0, odd, number, origin): b})
