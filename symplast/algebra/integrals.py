"""Integrals of rational functions, as a rational part plus real logarithms and arctangents."""

from dataclasses import dataclass
from math import prod

import sympy
from flint import arb

from symplast.algebra.balls import ball, refine_root
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field, Implicit
from symplast.algebra.linear import Inconsistent, LinearSystem
from symplast.algebra.relations import factored, simplest
from symplast.algebra.ring import Generator
from symplast.algebra.tidy import Writer
from symplast.algebra.univariate import coefficients, derivative, horner, substitute
from symplast.errors import OutOfReach


@dataclass(frozen=True)
class Integral:
    """`rest` plus each weight times the logarithm of its ratio. It is zero at the start."""

    rest: sympy.Expr
    logarithms: tuple[tuple[sympy.Expr, sympy.Expr], ...]

    @property
    def formula(self) -> sympy.Expr:
        return self.rest + sum(weight * sympy.log(ratio) for weight, ratio in self.logarithms)

    @property
    def exponential(self) -> sympy.Expr:
        return sympy.exp(self.rest) * prod(ratio**weight for weight, ratio in self.logarithms)


def integral(write: Writer, integrand: Exact, variable: Generator, start: Exact) -> Integral:
    """Integrate from `start` to the variable, with no pole between them."""
    field, x = write.field, write.field.element(variable)
    rational, fractions = _partial_fractions(field, simplest(integrand), variable)
    rest = write(rational - substitute(rational, {variable: start}))
    logarithms = []
    while fractions:
        above, below = fractions.pop()
        if not any(above):
            continue
        if len(below) > 4:
            raise OutOfReach("an integral has a denominator of a degree above three")
        if len(below) == 4:
            fractions += _split_cubic(write, above, below)
            continue
        # What is proportional to the derivative of the denominator gives a logarithm.
        weight = above[-1] / (below[-1] * len(above))
        now, then = horner(field, below, x), horner(field, below, start)
        if weight:
            logarithms.append((write(weight), write(now / then)))
        if len(below) == 3 and (left := above[0] - weight * below[1]):
            c, b, a = below
            discriminant = b**2 - 4 * a * c
            field.require(discriminant * discriminant.sign, strict=True)
            root = field.sqrt(discriminant * discriminant.sign)
            slope, first = 2 * a * x + b, 2 * a * start + b
            if discriminant.sign < 0:
                angle = sympy.atan(write(slope / root)) - sympy.atan(write(first / root))
                rest += write(2 * left / root) * angle
            else:
                ratio = write((slope - root) / (first - root)) / write((slope + root) / (first + root))
                logarithms.append((write(left / root), ratio))
    return Integral(rest, tuple(logarithms))


Fraction = tuple[list[Exact], list[Exact]]


def _partial_fractions(
    field: Field, integrand: Exact, variable: Generator
) -> tuple[Exact, list[Fraction]]:
    """Ostrogradsky's method: integrand = R' + a sum of proper fractions with simple poles."""
    x = field.element(variable)
    poles = {
        field.whole(factor.polynomial): -exponent
        for factor, exponent in factored(integrand).powers.items()
        if exponent < 0 and variable in factor.generators
    }

    def degree(polynomial: Exact) -> int:
        return len(coefficients(field, polynomial.numerator, variable)) - 1

    below = prod((pole**n for pole, n in poles.items()), start=field.one)
    repeated = prod((pole ** (n - 1) for pole, n in poles.items()), start=field.one)
    above = integrand * below
    highest = degree(repeated) + max(degree(above) - degree(below) + 1, 0)
    rational = [x**n / repeated for n in range(highest + 1)]
    simple = [(pole, n) for pole in poles for n in range(degree(pole))]
    trials = [derivative(term, variable) for term in rational] + [x**n / pole for pole, n in simple]
    rows: dict[int, dict[int, Exact]] = {n: {} for n in range(degree(above) + 1)}
    for unknown, trial in enumerate(trials):
        for n, entry in enumerate(_polynomial(field, trial * below, variable)):
            rows.setdefault(n, {})[unknown] = entry
    system = LinearSystem(field, [rows[n] for n in sorted(rows)], range(len(trials)))
    try:
        weights = system.solve(dict(enumerate(_polynomial(field, above, variable))))
    except Inconsistent:
        raise OutOfReach("an integral has poles that cannot be told apart") from None
    fractions = [
        (
            [weights[len(rational) + i] for i, (other, _) in enumerate(simple) if other is pole],
            _polynomial(field, pole, variable),
        )
        for pole in poles
    ]
    return sum((weights[i] * term for i, term in enumerate(rational)), field.zero), fractions


def _polynomial(field: Field, quantity: Exact, variable: Generator) -> list[Exact]:
    divisor = field.whole(quantity.denominator)
    return [part / divisor for part in coefficients(field, quantity.numerator, variable)]


def _split_cubic(write: Writer, above: list[Exact], below: list[Exact]) -> list[Fraction]:
    """Name a real root of the cubic, and split the fraction at it."""
    field = write.field
    d, c, b = (part / below[3] for part in below[:3])
    symbol = field.fresh("rho")
    # The cubic is negated to be positive on the left. Cauchy's bound encloses its roots.
    equation = -(symbol**3 + write(b) * symbol**2 + write(c) * symbol + write(d))
    bound = 1 + sum(abs(write(part)) for part in (b, c, d))
    reach = ball(bound, field.values)

    def negated(point: arb) -> arb:
        return -(((point + b.value) * point + c.value) * point + d.value)

    grid = [reach * (2 * n - 4001) / 4001 for n in range(4002)]
    index = next(n for n, point in enumerate(grid) if not negated(point) > 0)
    value = refine_root(negated, grid[index - 1], grid[index])
    root = field.define(symbol, Implicit(equation, -bound, bound), value, field.parameters_of(b, c, d))
    quadratic = [c + root * (b + root), b + root, field.one]
    numerator = [part / below[3] for part in above]
    residue = horner(field, numerator, root) / horner(field, quadratic, root)
    slope = numerator[2] - residue
    rest = [numerator[1] - residue * quadratic[1] + root * slope, slope]
    return [([residue], [-root, field.one]), (rest, quadratic)]
