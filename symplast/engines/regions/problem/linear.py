"""The general solution of one linear differential equation, and antiderivatives.

Equations with constant coefficients and those of Euler's type are polynomials P in a derivative D,
which is d/dx or x*d/dx. Their solutions are written down from the factors of P.
"""

from collections.abc import Sequence
from functools import lru_cache

import sympy

from symplast.algebra.compact import compact, factors, size, symbols_in
from symplast.algebra.printing import as_text
from symplast.engines.regions.matching.blocks import by_powers
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.terms import (
    Shape,
    gathered,
    is_elementary,
    shape_of,
    split,
    without_number,
)
from symplast.engines.regions.problem.budget import within_budget
from symplast.engines.regions.problem.magnitudes import vanishes
from symplast.errors import OutOfReach

D, J, TIME, ORIGIN = sympy.symbols("<D> <J> <time> <origin>")
General = tuple[list[sympy.Expr], sympy.Expr]


class Calculus:
    """Solves and integrates in `x`.

    Logarithms and powers are taken of `x/length`, and waves and exponentials of `x - ORIGIN`.
    """

    def __init__(self, ledger: Ledger, x: sympy.Symbol, length: sympy.Expr) -> None:
        self.ledger, self.x, self.length = ledger, x, length

    def solve(self, coefficients: Sequence[sympy.Expr], forcing: sympy.Expr) -> General | None:
        """The homogeneous solutions and a particular one, or None if they are not found.

        The derivatives from the zeroth up, each times its coefficient, add up to the `forcing`.
        """
        x, order = self.x, len(coefficients) - 1
        monic = tuple(compact(each / coefficients[-1]) for each in coefficients)
        forcing = gathered(forcing / compact(coefficients[-1]), x)
        for weight in (sympy.S.One, x):
            if (polynomial := _characteristic(monic, x, weight)) is None:
                continue
            if (basis := self._homogeneous(polynomial, weight)) is None:
                return None
            particular = self._particular(polynomial, weight, forcing * weight**order)
            if particular is None and order < 3:
                particular = self._varied(basis, forcing)
            if particular is not None:
                return basis, particular
        if monic[0] == 0 and order > 1 and (slope := self.solve(monic[1:], forcing)):
            basis = [without_number(self.integral(each), x) for each in slope[0]]
            return [sympy.S.One, *basis], self.integral(slope[1])
        if order == 1:
            basis = [_exponential(-self.integral(monic[0]), x)]
            return basis, self._varied(basis, forcing)
        return None

    def integral(self, formula: sympy.Expr) -> sympy.Expr:
        """An antiderivative. Raises `OutOfReach` if no elementary one is found."""
        x, total = self.x, sympy.S.Zero
        for shape, coefficient in split(formula, x).items():
            if (coefficient := compact(coefficient)) == 0:
                continue
            found = self._particular(D, x, shape * x) or self._particular(D, sympy.S.One, shape)
            found = found or self._of_a_power(shape) or _integrated(shape, x)
            if found is None:
                raise OutOfReach(f"no elementary integral of {as_text(shape)} was found")
            total += coefficient * found
        return total

    def _of_a_power(self, shape: sympy.Expr) -> sympy.Expr | None:
        """The integral of a power of a linear formula, whose logarithm is of a ratio."""
        x, (base, power) = self.x, shape.as_base_exp()
        if x in symbols_in(slope := base.diff(x)) | symbols_in(power):
            return None
        if vanishes(self.ledger, power + 1):
            reference = base.xreplace({x: self.length})
            return sympy.log(base / reference if reference else -base / slope / self.length) / slope
        return shape * base / (slope * (power + 1))

    def _varied(self, basis: Sequence[sympy.Expr], forcing: sympy.Expr) -> sympy.Expr:
        """Variation of the constants, for the first and the second order."""
        if len(basis) == 1:
            return basis[0] * self.integral(forcing / basis[0])
        (u, v), x = basis, self.x
        wronskian = compact(u * v.diff(x) - v * u.diff(x))
        for wave in wronskian.atoms(sympy.sin, sympy.sinh):
            other = (sympy.cos if isinstance(wave, sympy.sin) else sympy.cosh)(wave.args[0]) ** 2
            square = 1 - other if isinstance(wave, sympy.sin) else other - 1
            wronskian = compact(wronskian.xreplace({wave**2: square}))
        first, second = (self.integral(each * forcing / wronskian) for each in basis)
        return v * first - u * second

    def _clock(self, weight: sympy.Expr) -> sympy.Expr:
        return self.x if weight == 1 else sympy.log(self.x / self.length)

    def _turn(self, weight: sympy.Expr) -> sympy.Expr:
        return self.x - ORIGIN if weight == 1 else self._clock(weight)

    def _homogeneous(self, polynomial: sympy.Expr, weight: sympy.Expr) -> list[sympy.Expr] | None:
        basis, clock = [], self._clock(weight)
        for factor, power in (factors(polynomial) or (1, [(polynomial, 1)]))[1]:
            if D in symbols_in(factor):
                if (modes := self._modes(by_powers(factor, D) or {}, weight)) is None:
                    return None
                basis += [mode * clock**k for k in range(power) for mode in modes]
        return sorted(basis, key=size)

    def _modes(self, terms: dict[sympy.Expr, sympy.Expr], weight: sympy.Expr) -> list | None:
        """The solutions that belong to one irreducible factor of the polynomial."""
        degree = int(max(terms))
        monic = [compact(terms.get(k, sympy.S.Zero) / terms[degree]) for k in range(degree)]
        if degree == 1:
            return [self._growth(-monic[0], weight)]
        if degree == 2:
            return self._pair(-monic[1] / 2, monic[1] ** 2 / 4 - monic[0], weight)
        if degree != 4 or monic[1] != 0 or monic[3] != 0:
            return None
        middle, zero = -monic[2] / 2, sympy.S.Zero
        if self._side(gap := middle**2 - monic[0]) > 0:
            squares = (middle + side * self.ledger.sqrt(gap) for side in (1, -1))
            return [mode for square in squares for mode in self._pair(zero, square, weight)]
        modulus = self.ledger.sqrt(monic[0])
        decay = self._number((modulus + middle) / 2)
        waves, turn = self._pair(zero, (middle - modulus) / 2, weight), decay * self._turn(weight)
        return [each(turn) * wave for each in (sympy.cosh, sympy.sinh) for wave in waves]

    def _pair(self, rate: sympy.Expr, square: sympy.Expr, weight: sympy.Expr) -> list[sympy.Expr]:
        """The solutions for the roots rate ± sqrt(square)."""
        side = self._side(square)
        number = self._number(side * square)
        if side > 0 and (weight != 1 or rate != 0):
            return [self._growth(rate + each, weight) for each in (number, -number)]
        waves = (sympy.cosh, sympy.sinh) if side > 0 else (sympy.cos, sympy.sin)
        return [self._growth(rate, weight) * wave(number * self._turn(weight)) for wave in waves]

    def _number(self, square: sympy.Expr) -> sympy.Expr:
        number = self.ledger.sqrt(compact(square))
        return number if number.is_number else self.ledger.name("k", number)

    def _side(self, formula: sympy.Expr) -> int:
        if not self.ledger.is_constant(formula):
            raise OutOfReach(
                "whether its solutions wave or grow depends on a load or an unknown; make that a "
                "parameter"
            )
        return self.ledger.decide(formula, strict=True)

    def _growth(self, rate: sympy.Expr, weight: sympy.Expr) -> sympy.Expr:
        if weight == 1:
            return sympy.exp(rate * self._turn(weight))
        return self.x**rate if rate.is_Integer else (self.x / self.length) ** rate

    def _particular(
        self, polynomial: sympy.Expr, weight: sympy.Expr, forcing: sympy.Expr
    ) -> sympy.Expr | None:
        total = sympy.S.Zero
        for term, coefficient in split(forcing, self.x).items():
            if coefficient != 0:
                if (shape := shape_of(term, self.x, weight)) is None:
                    return None
                total += coefficient * self._response(polynomial, weight, shape)
        return total

    def _response(self, polynomial: sympy.Expr, weight: sympy.Expr, shape: Shape) -> sympy.Expr:
        """Divide by P(D + rate + J), in which D acts on the clock alone and J on the wave.

        That is U + J*V, and J**2 is a number, so its inverse is (U - J*V)/(U**2 - J**2*V**2).
        """
        rate, square = map(self.ledger.unfolded, (shape.rate, shape.square))
        shifted = polynomial.xreplace({D: D + rate + (J if shape.wave else 0)})
        terms = by_powers(shifted, J) or {}
        even, odd = (
            sympy.Add(*(c * square ** (k // 2) for k, c in terms.items() if k % 2 == parity))
            for parity in (0, 1)
        )
        if shape.wave is None:
            found = self._divided(even, shape.degree)
        else:
            part = self._divided(even**2 - square * odd**2, shape.degree)
            slope = weight * shape.wave.diff(self.x)
            found = _applied(even, part) * shape.wave - _applied(odd, part) * slope
        return shape.growth * found.xreplace({TIME: shape.clock or self._clock(weight)})

    def _divided(self, polynomial: sympy.Expr, degree: int) -> sympy.Expr:
        """The polynomial in `TIME` that the operator turns into TIME**degree."""
        terms = {int(k): compact(c) for k, c in (by_powers(polynomial, D) or {}).items()}
        terms = {k: c for k, c in terms.items() if not vanishes(self.ledger, c)}
        lowest, series = min(terms), list[sympy.Expr]()
        for k in range(degree + 1):
            known = sum(terms.get(lowest + k - j, 0) * c for j, c in enumerate(series))
            series.append(compact((int(k == 0) - known) / terms[lowest]))
        powers = ((degree + lowest - k, c) for k, c in enumerate(series))
        return sympy.Add(
            *(c * TIME**n * sympy.factorial(degree) / sympy.factorial(n) for n, c in powers)
        )


@lru_cache(maxsize=2**10)
def _characteristic(
    monic: tuple[sympy.Expr, ...], x: sympy.Symbol, weight: sympy.Expr
) -> sympy.Expr | None:
    total, operator = sympy.S.Zero, sympy.S.One
    for order, coefficient in enumerate(monic):
        constant = compact(coefficient * weight ** (len(monic) - 1 - order))
        if x in symbols_in(constant):
            return None
        total, operator = total + constant * operator, operator * (D - order * weight.diff(x))
    return total


def _applied(operator: sympy.Expr, formula: sympy.Expr) -> sympy.Expr:
    terms = (by_powers(operator, D) or {}).items()
    return sympy.Add(*(c * formula.diff(TIME, k) for k, c in terms))


def _exponential(exponent: sympy.Expr, x: sympy.Symbol) -> sympy.Expr:
    """The exponential, with each multiple of a logarithm as a power."""
    terms = ((shape, compact(c)) for shape, c in split(exponent, x).items() if shape != 1)
    parts = (s.args[0] ** c if isinstance(s, sympy.log) else sympy.exp(c * s) for s, c in terms)
    return without_number(sympy.Mul(*parts), x)


@lru_cache(maxsize=2**10)
def _integrated(shape: sympy.Expr, x: sympy.Symbol) -> sympy.Expr | None:
    """SymPy's integral. Symbols are given out as positive, and the result is checked later."""
    positive = {s: sympy.Symbol(s.name, positive=True) for s in symbols_in(shape)}
    found = within_budget(
        lambda: sympy.integrate(shape.xreplace(positive), positive[x], conds="none")
    )
    if found is None or not is_elementary(found):
        return None
    return found.xreplace({new: old for old, new in positive.items()})
