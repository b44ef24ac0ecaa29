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

Fraction = tuple[list[Exact], list[Exact]]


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


def rational_integral(field: Field, integrand: Exact, variable: Generator) -> Exact | None:
    """An antiderivative, if it is a rational function."""
    rational, fractions = _partial_fractions(field, simplest(integrand), variable)
    return None if any(any(above) for above, _ in fractions) else rational


def integral(write: Writer, integrand: Exact, variable: Generator, start: Exact) -> Integral:
    """Integrate from `start` to the variable, with no pole in between."""
    field = write.field
    rational, fractions = _partial_fractions(field, simplest(integrand), variable)
    x_0 = write.briefly(start, variable.expression.name.partition("_")[0])
    rest = write(rational) - write.briefly(substitute(rational, {variable: start}), "c")
    logarithms = []

    def ratio(monic: list[Exact]) -> sympy.Expr:
        parts = [write.briefly(part, "c") for part in monic]
        side = horner(field, monic, start).sign
        now, then = (
            sympy.Add(*(side * part * point**n for n, part in enumerate(parts)))
            for point in (variable.expression, x_0)
        )
        return now / then

    while fractions:
        above, below = fractions.pop()
        above, below = ([part / below[-1] for part in parts] for parts in (above, below))
        if not any(above):
            continue
        if len(below) > 4:
            raise OutOfReach("an integral has a denominator of a degree above three")
        if len(below) == 4:
            fractions += _split_cubic(write, above, below)
            continue
        # What is proportional to the derivative of the denominator gives a logarithm.
        if weight := above[-1] / len(above):
            logarithms.append((write.briefly(weight, "c"), ratio(below)))
        if len(below) == 3 and (left := above[0] - weight * below[1]):
            centre = -below[1] / 2
            square = centre**2 - below[0]
            field.require(square * square.sign, strict=True)
            root = field.sqrt(square * square.sign)
            if square.sign < 0:
                middle, width = write.briefly(centre, "c"), write.briefly(root, "c")
                now, then = (sympy.atan((p - middle) / width) for p in (variable.expression, x_0))
                rest += write.briefly(left / root, "c") * (now - then)
            else:
                upper, lower = (ratio([side * root - centre, field.one]) for side in (-1, 1))
                logarithms.append((write.briefly(left / (2 * root), "c"), upper / lower))
    return Integral(rest, tuple(logarithms))


def _partial_fractions(
    field: Field, integrand: Exact, variable: Generator
) -> tuple[Exact, list[Fraction]]:
    """Ostrogradsky's method: integrand = R' + a sum of proper fractions with simple poles."""
    x = field.element(variable)
    above, poles = _over_poles(field, integrand, variable)

    def degree(polynomial: Exact) -> int:
        return len(coefficients(field, polynomial.numerator, variable)) - 1

    below = prod((pole**n for pole, n in poles.items()), start=field.one)
    repeated = prod((pole ** (n - 1) for pole, n in poles.items()), start=field.one)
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


def _over_poles(
    field: Field, integrand: Exact, variable: Generator
) -> tuple[Exact, dict[Exact, int]]:
    """The numerator, and the factors below it with their multiplicities.

    Factors that differ only by a constant are one, even if names in them hide that.
    """
    form, poles = factored(integrand), dict[Exact, int]()
    above = form.number
    for factor, exponent in form.powers.items():
        whole = field.whole(factor.polynomial)
        if exponent > 0 or variable not in factor.generators:
            above *= whole**exponent
            continue
        leading = _polynomial(field, whole, variable)[-1]
        for pole in (*poles, whole):
            ratio = leading / _polynomial(field, pole, variable)[-1]
            if not whole - ratio * pole:
                above *= ratio**exponent
                poles[pole] = poles.get(pole, 0) - exponent
                break
    return above, poles


def _polynomial(field: Field, quantity: Exact, variable: Generator) -> list[Exact]:
    divisor = field.whole(quantity.denominator)
    return [part / divisor for part in coefficients(field, quantity.numerator, variable)]


def _split_cubic(write: Writer, above: list[Exact], below: list[Exact]) -> list[Fraction]:
    """Name a real root of the monic cubic, and split the fraction at it."""
    field = write.field
    d, c, b, _ = below
    symbol = field.fresh("rho")
    # The cubic is negated to be positive on the left. Cauchy's bound encloses its roots.
    named = [write.briefly(part, "c") for part in below]
    equation = -sympy.Add(*(part * symbol**n for n, part in enumerate(named)))
    bound = sum(map(abs, named))
    reach = ball(bound, field.values)

    def negated(point: arb) -> arb:
        return -(((point + b.value) * point + c.value) * point + d.value)

    grid = [reach * (2 * n - 4001) / 4001 for n in range(4002)]
    index = next(n for n, point in enumerate(grid) if not negated(point) > 0)
    value = refine_root(negated, grid[index - 1], grid[index])
    root = field.define(
        symbol, Implicit(equation, -bound, bound), value, field.parameters_of(b, c, d)
    )
    quadratic = [c + root * (b + root), b + root, field.one]
    residue = horner(field, above, root) / horner(field, quadratic, root)
    slope = above[2] - residue
    rest = [above[1] - residue * quadratic[1] + root * slope, slope]
    return [([residue], [-root, field.one]), (rest, quadratic)]
