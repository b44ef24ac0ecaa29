"""Formulas as exact quantities, with each decision taken at the sample and put on record."""

import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

import sympy
from flint import arb

from symplast.algebra.balls import ball, power_of_two, sign
from symplast.algebra.exact import Exact
from symplast.algebra.relations import factored, lowered
from symplast.algebra.ring import NEGLIGIBLE, NUDGE, Factor, Generator, Ring, term_formula
from symplast.errors import InputError, OutOfReach


@dataclass(frozen=True)
class Implicit:
    """The first zero of `equation` from `start` towards `stop`."""

    equation: sympy.Expr
    start: sympy.Expr
    stop: sympy.Expr


@dataclass(frozen=True)
class Radical:
    radicand: Exact


def generic(seed: str) -> arb:
    """A number between 1/2 and 1 that stands in no relation to any other."""
    return (1 + random.Random(seed).getrandbits(256) * power_of_two(-256)) / 2


class Field(Ring):
    """The quantities of one derivation. Use it inside `balls.precision()`.

    Values are taken a tiny generic step away from the sample, so a tie that remains there is an
    identity. Each `attempt` steps in another direction. The parameters in `fixed` are replaced by
    formulas in the others; those whose sample is zero must be among them.

    `required` maps each factor whose sign was relied on to whether it must also not be zero.
    `definitions` holds what was given a name, or gave a root, with its value in `values`.
    """

    def __init__(
        self,
        sample: Mapping[sympy.Symbol, sympy.Expr],
        *,
        taken: Iterable[str] = (),
        fixed: Mapping[sympy.Symbol, sympy.Expr] | None = None,
        attempt: int = 0,
    ) -> None:
        super().__init__()
        self.required: dict[Factor, bool] = {}
        self.definitions: dict[sympy.Symbol, sympy.Expr | Exact | Radical | Implicit] = {}
        self.values: dict[sympy.Symbol, arb] = {}
        self.parameters: dict[sympy.Symbol, Generator] = {}
        self._taken = {*taken, *map(str, sample)}
        self._fixed = dict(fixed or {})
        self._read: dict[sympy.Expr, Exact] = {}
        self._names: dict[str, Exact] = {}
        self._roots: dict[str, Exact] = {}
        for symbol in sorted(set(sample) - set(self._fixed), key=str):
            seed = f"{symbol} {attempt // 2}"
            side = random.Random(f"side {seed}").choice((-1, 1)) * (-1) ** attempt
            step = side * generic(seed) * power_of_two(-NUDGE)
            self.values[symbol] = ball(sample[symbol], {}) * (1 + step)
            self._read[symbol] = self.opaque(symbol, self.values[symbol], {symbol}, known=True)
            self.parameters[symbol] = self.generators[-1]

    def require(self, quantity: Exact, *, strict: bool = False) -> None:
        """Record that the formulas need this quantity to be positive, or at least zero."""
        if quantity.sign < 0 or (strict and not quantity):
            raise OutOfReach("the order of events cannot be settled at this sample")
        for factor, exponent in factored(quantity).powers.items():
            if exponent % 2 or exponent < 0 or strict:
                self.keep_sign(factor, strict=strict or exponent < 0)

    def keep_sign(self, factor: Factor, *, strict: bool) -> None:
        self.required[factor] = strict or self.required.get(factor, False)
        for root in factor.generators if strict and len(factor.terms) == 1 else ():
            if root.square is not None and not root.is_below_one:
                for inside, _ in self.factor(root.square)[1]:
                    self.keep_sign(inside, strict=True)

    def fresh(self, stem: str, *, bare: bool = False) -> sympy.Symbol:
        """A new symbol such as `k_3`, or plain `k` if `bare`, that is none of the user's."""
        name, number = stem, 0
        while name in self._taken or not (bare or number):
            number += 1
            name = f"{stem}_{number}"
        self._taken.add(name)
        return sympy.Symbol(name)

    def parameters_of(self, *quantities: Exact) -> frozenset[sympy.Symbol]:
        parts = [part for x in quantities for part in (x.numerator, x.denominator)]
        return frozenset().union(*(g.parameters for g in self.generators_in(*parts)))

    def opaque(
        self,
        expression: sympy.Expr,
        value: arb,
        parameters: Iterable[sympy.Symbol],
        *,
        known: bool = False,
        vanishes: bool = False,
    ) -> Exact:
        """Adjoin an expression that the arithmetic is not to look into."""
        if not value.is_finite():
            raise InputError(f"{expression} is not a real number at the sample")
        side, parameters = sign(value), frozenset(parameters)
        if not side:
            return self.zero
        generator = Generator(
            expression=side * expression,
            value=side * value,
            parameters=parameters,
            known=known or not parameters,
            vanishes=vanishes,
        )
        return side * self.adjoin(generator)

    def define(
        self,
        symbol: sympy.Symbol,
        definition: sympy.Expr | Exact | Implicit,
        value: arb,
        parameters: Iterable[sympy.Symbol],
        *,
        known: bool = False,
    ) -> Exact:
        """Adjoin a symbol that stands for its definition."""
        self.definitions[symbol], self.values[symbol] = definition, value
        vanishes = isinstance(definition, Exact) and vanishes_at_sample(definition)
        return self.opaque(symbol, value, parameters, known=known, vanishes=vanishes)

    def abbreviated(self, quantity: Exact, stem: str, most: int) -> Exact:
        """The quantity if it has at most so many terms, or else a name for it."""
        if quantity.size <= most:
            return quantity
        # Names can hide that it is a plain number, but its value at a generic point cannot.
        near = Fraction(float(quantity.value)).limit_denominator(10**6)
        if (quantity.value * near.denominator - near.numerator).contains(0):
            return self.integer(near.numerator) / near.denominator
        if (key := repr(quantity)) not in self._names:
            parameters = self.parameters_of(quantity)
            self._names[key] = self.define(self.fresh(stem), quantity, quantity.value, parameters)
        return self._names[key]

    def running(self, symbol: sympy.Symbol, value: arb) -> Generator:
        """Adjoin a variable that moves within a stage."""
        self.adjoin(Generator(expression=symbol, value=value, running=True))
        return self.generators[-1]

    def read(self, formula: sympy.Expr) -> Exact:
        """The quantity that a formula in the parameters stands for."""
        if formula not in self._read:
            self._read[formula] = self._convert(formula)
        return self._read[formula]

    def _convert(self, formula: sympy.Expr) -> Exact:
        if formula.is_Rational:
            return self.integer(formula.p) / formula.q
        if formula.has(*self._fixed):
            return self.read(formula.xreplace(self._fixed))
        if formula.is_Add:
            return sum(map(self.read, formula.args), self.zero)
        if formula.is_Mul:
            return self.read(formula.args[0]) * self.read(sympy.Mul(*formula.args[1:]))
        if formula.is_Pow and formula.exp.is_Rational and formula.exp.q <= 2:
            base = self.read(formula.base)
            power = (self.sqrt(base) if formula.exp.q == 2 else base) ** formula.exp.p
            if formula.exp < 0:
                self.require(base * base.sign, strict=True)
            return power
        if isinstance(formula, sympy.Abs):
            inner = self.read(formula.args[0])
            self.require(inner * inner.sign)
            return inner * inner.sign
        if isinstance(formula, sympy.tan | sympy.cot | sympy.sec | sympy.csc):
            sine, cosine = sympy.sin(*formula.args), sympy.cos(*formula.args)
            ratios = {"tan": sine / cosine, "cot": cosine / sine, "sec": 1 / cosine}
            return self.read(ratios.get(type(formula).__name__, 1 / sine))
        if isinstance(formula, sympy.sin | sympy.cos):
            return self._trigonometric(formula)
        return self._function(formula)

    def _function(self, formula: sympy.Expr) -> Exact:
        value = ball(formula, self.values)
        small = bool(abs(value) < NEGLIGIBLE)
        return self.opaque(formula, value, formula.free_symbols, vanishes=small)

    def _trigonometric(self, formula: sympy.Expr) -> Exact:
        if (expanded := sympy.expand_trig(formula)) != formula:
            return self.read(expanded)
        if isinstance(formula, sympy.cos):
            return self._function(formula)
        cosine = self.read(sympy.cos(*formula.args))
        sine = self._function(formula)
        if sine:
            self.generators[-1].square = (1 - cosine**2).numerator
        return sine

    def sqrt(self, quantity: Exact, stem: str = "r") -> Exact:
        """The square root, with square factors taken out. What stays under it gets a name."""
        if quantity.sign < 0:
            raise InputError("a square root is not a real number at the sample")
        if not quantity:
            return quantity
        above, below = (lowered(self, p) for p in (quantity.numerator, quantity.denominator))
        form = factored(self.whole(above) / self.whole(below))
        outside, inside = self.one, self.one
        for factor, exponent in form.powers.items():
            whole = self.whole(factor.polynomial, factor.value)
            if exponent % 4:
                self.keep_sign(factor, strict=exponent < 0)
            outside *= whole ** (exponent // 2)
            inside *= whole ** (exponent % 2)
        divisor = self.whole(form.number.denominator)
        number = lowered(self, form.number.numerator * form.number.denominator)
        content, primitive = number.primitive()
        outside *= self._integer_root(int(content)) / (divisor * divisor.sign)
        inside *= self.whole(primitive)
        return outside * self._root(inside, stem)

    def _integer_root(self, integer: int) -> Exact:
        root = self.one
        for prime, exponent in sympy.factorint(integer, limit=2**15).items():
            root *= int(prime) ** (int(exponent) // 2)
            if exponent % 2:
                root *= self._root(self.integer(int(prime)), "")
        return root

    def _root(self, radicand: Exact, stem: str) -> Exact:
        if radicand.numerator.is_one():
            return radicand
        key = repr(radicand)
        if key not in self._roots:
            parameters, value = self.parameters_of(radicand), radicand.value.sqrt()
            short = radicand.size <= (2 if parameters else 3)
            expression = sympy.sqrt(self.expanded(radicand)) if short else self.fresh(stem)
            if not short:
                self.definitions[expression], self.values[expression] = Radical(radicand), value
            elif (denested := _denested(expression)) is not None:
                self._roots[key] = self.read(denested)
                return self._roots[key]
            small = vanishes_at_sample(radicand)
            self._roots[key] = self.opaque(
                expression, value, parameters, known=True, vanishes=small
            )
            self.generators[-1].square = radicand.numerator
        return self._roots[key]

    def expanded(self, quantity: Exact) -> sympy.Expr:
        """The quantity as it is held, with no tidying."""
        above, below = (
            sympy.Add(*(term_formula(*term) for term in self.terms(p)))
            for p in (quantity.numerator, quantity.denominator)
        )
        return above / below


def vanishes_at_sample(quantity: Exact) -> bool:
    """Whether a quantity is zero at the sample, identically or by coincidence."""
    return not quantity or any(f.vanishes for f, _ in quantity.ring.factor(quantity.numerator)[1])


def _denested(root: sympy.Expr) -> sympy.Expr | None:
    """A nested numerical root as a sum of plain ones, if it is one."""

    def nested(formula: sympy.Expr) -> bool:
        return any(
            not power.base.is_Rational or power.exp.q > 2 for power in formula.atoms(sympy.Pow)
        )

    if root.free_symbols or not nested(root):
        return None
    denested = sympy.sqrtdenest(root)
    return None if nested(denested) or not denested.is_Add else denested
