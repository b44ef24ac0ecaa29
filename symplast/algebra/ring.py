"""A ring of integer polynomials that gains a generator for each new symbol, root or function."""

from dataclasses import dataclass, field
from typing import TypeAlias

import sympy
from flint import arb, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx

from symplast.algebra.balls import power_of_two, sign
from symplast.algebra.exact import Exact

Monomial: TypeAlias = tuple[tuple["Generator", int], ...]
Terms: TypeAlias = list[tuple[int, Monomial]]

# Values are taken 2**-NUDGE away from the sample. What is this small there is zero at the sample.
NUDGE = 200
NEGLIGIBLE = power_of_two(-80)


@dataclass(eq=False, kw_only=True)
class Generator:
    """A variable of the ring. Unless it is `running`, it stands for a positive `expression`.

    Its sign is `known` if it needs no condition. `square` is a polynomial in earlier generators,
    for a square root or a sine. It `vanishes` if it is zero at the sample itself.
    """

    expression: sympy.Expr
    value: arb
    parameters: frozenset[sympy.Symbol] = frozenset()
    known: bool = True
    running: bool = False
    vanishes: bool = False
    square: fmpz_mpoly | None = None
    index: int = field(init=False)

    @property
    def is_number(self) -> bool:
        return not (self.parameters or self.running)

    @property
    def is_below_one(self) -> bool:
        return isinstance(self.expression.as_coeff_Mul()[1], sympy.cos | sympy.sin)

    @property
    def is_radical(self) -> bool:
        """Whether it is a square root of parameters."""
        return self.square is not None and not (self.is_number or self.is_below_one)

    @property
    def is_surd(self) -> bool:
        return self.is_number and self.square is not None


@dataclass(eq=False)
class Factor:
    """An irreducible polynomial, with the sign that makes its value positive.

    `lowered` remembers it as a number and factors in which no surd is squared.
    """

    polynomial: fmpz_mpoly
    terms: Terms
    value: arb
    generators: frozenset[Generator]
    lowered: "tuple[Exact, list[tuple[Factor, int]]] | None" = None

    @property
    def vanishes(self) -> bool:
        """Whether it is zero at the sample itself."""
        lasting = [term for term in self.terms if not any(g.vanishes for g, _ in term[1])]
        sizes = [term_value(*term) for term in lasting]
        return not abs(sum(sizes, arb(0))) > NEGLIGIBLE * sum(map(abs, sizes), arb(0))


def term_value(coefficient: int, monomial: Monomial) -> arb:
    value = arb(coefficient)
    for generator, exponent in monomial:
        value *= generator.value**exponent
    return value


def term_formula(coefficient: int, monomial: Monomial) -> sympy.Expr:
    return sympy.Mul(coefficient, *(generator.expression**n for generator, n in monomial))


def _irreducible(polynomial: fmpz_mpoly) -> tuple[int, list[tuple[fmpz_mpoly, int]]]:
    try:
        content, parts = polynomial.factor()
    except OverflowError:
        # python-flint 0.9 fails to sort integer factors with long coefficients; rational ones work.
        context = polynomial.context()
        rational = fmpq_mpoly(polynomial, fmpq_mpoly_ctx.get(context.names(), context.ordering()))
        scale, pieces = rational.factor()
        content = scale.p
        parts = [(context.from_dict({e: c.p for e, c in part.terms()}), n) for part, n in pieces]
    return int(content), parts


class Ring:
    """Later generators lead in the term order, so a remainder by `r**2 - square` removes `r**2`."""

    def __init__(self) -> None:
        self.generators: list[Generator] = []
        self._context = fmpz_mpoly_ctx.get(("x0",), "lex")
        self._factorings: dict[str, tuple[int, list[tuple[Factor, int]]]] = {}
        self._factors: dict[str, Factor] = {}
        self._integers: dict[int, Exact] = {}
        self.zero, self.one = self.integer(0), self.integer(1)

    def adjoin(self, generator: Generator) -> Exact:
        generator.index = len(self.generators)
        self.generators.append(generator)
        if generator.index == self._context.nvars():
            size = generator.index + max(4, generator.index // 2)
            self._context = fmpz_mpoly_ctx.get(tuple(f"x{i}" for i in range(size))[::-1], "lex")
            for root in self.generators:
                root.square = None if root.square is None else self.current(root.square)
        return self.element(generator)

    def slot(self, generator: Generator) -> int:
        return self._context.nvars() - 1 - generator.index

    def variable(self, generator: Generator) -> fmpz_mpoly:
        return self._context.gen(self.slot(generator))

    def element(self, generator: Generator) -> Exact:
        return Exact(self, self.variable(generator), self.constant(1), generator.value)

    def constant(self, integer: int) -> fmpz_mpoly:
        return self._context.constant(integer)

    def integer(self, integer: int) -> Exact:
        if integer not in self._integers:
            self._integers[integer] = self.whole(self.constant(integer), arb(integer))
        return self._integers[integer]

    def whole(self, polynomial: fmpz_mpoly, value: arb | None = None) -> Exact:
        return Exact(self, self.current(polynomial), self.constant(1), value)

    def current(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        """The same polynomial, with room for the generators adjoined since it was made."""
        if polynomial.context() is self._context:
            return polynomial
        return polynomial.project_to_context(self._context)

    def generators_in(self, *polynomials: fmpz_mpoly) -> list[Generator]:
        """The generators that occur, latest first."""
        found = {
            index
            for polynomial in polynomials
            for index, degree in enumerate(reversed(polynomial.degrees()))
            if degree > 0
        }
        return [self.generators[index] for index in sorted(found, reverse=True)]

    def terms(self, polynomial: fmpz_mpoly) -> Terms:
        used = [(g, -1 - g.index) for g in self.generators_in(polynomial)]
        return [
            (int(coefficient), tuple((g, int(powers[i])) for g, i in used if powers[i]))
            for powers, coefficient in polynomial.terms()
        ]

    def evaluate(self, polynomial: fmpz_mpoly) -> arb:
        return sum((term_value(*term) for term in self.terms(polynomial)), arb(0))

    def coefficients(self, polynomial: fmpz_mpoly, generator: Generator) -> list[fmpz_mpoly]:
        """The coefficients of the powers of a generator, lowest first."""
        rest, found = self.current(polynomial), []
        while not rest.is_zero():
            rest, lowest = divmod(rest, self.variable(generator))
            found.append(lowest)
        return found

    def factor(self, polynomial: fmpz_mpoly) -> tuple[int, list[tuple[Factor, int]]]:
        """The signed content and the factors with their multiplicities. Equal factors are one."""
        key = str(polynomial)
        if key not in self._factorings:
            content, parts = _irreducible(polynomial)
            factors = []
            for part, multiplicity in parts:
                factor = self._factor(part)
                if factor.polynomial.leading_coefficient() * part.leading_coefficient() < 0:
                    content *= (-1) ** multiplicity
                factors.append((factor, multiplicity))
            self._factorings[key] = content, factors
        return self._factorings[key]

    def _factor(self, polynomial: fmpz_mpoly) -> Factor:
        key = str(polynomial)
        if key not in self._factors:
            terms = self.terms(polynomial)
            value = sum((term_value(*term) for term in terms), arb(0))
            if sign(value) < 0:
                polynomial, value, terms = -polynomial, -value, [(-c, m) for c, m in terms]
            generators = frozenset(self.generators_in(polynomial))
            self._factors[key] = Factor(polynomial, terms, value, generators)
        return self._factors[key]
