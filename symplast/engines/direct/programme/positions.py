"""Formulas for the places at which parabolas touch zero: closed forms, or else named roots."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from math import prod

import sympy
from flint import arb, fmpz_mpoly

from symplast.algebra.balls import power_of_two, sign
from symplast.algebra.conditions import real_roots
from symplast.algebra.conditions.sides import sides
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field, Implicit, generic
from symplast.algebra.relations import factored, simplest
from symplast.algebra.ring import Generator, term_formula, term_value
from symplast.algebra.tidy import Writer
from symplast.algebra.univariate import closed_root, coefficients, depends, derivative, substitute
from symplast.engines.direct.programme.face import GOAL, Part
from symplast.engines.direct.programme.problem import ONE, Form, Key, Parabola, Programme, Row
from symplast.engines.direct.programme.shortening import Ledger, by_places
from symplast.engines.direct.programme.tableau import Tableau
from symplast.errors import OutOfReach

# Places get names if one of them needs the root of more terms than this, since they enter all else.
MOST_UNDER_ROOT = 2
# Past this many terms, taking an unknown out of two equations makes nothing more readable.
MOST_COMBINED = 60


@dataclass(frozen=True)
class Coupled(Implicit):
    """One of the equations for the symbols in `group`. `start` and `stop` are a guess."""

    group: sympy.Tuple


def exact_positions(field: Field, problem: Programme, values: Row) -> dict[Key, Exact]:
    """The stationary places of a programme of equations and parabolas, from their values."""
    unknowns = _Unknowns(field)
    places = {name: unknowns.standing_for(x) for name, x in values.items()}
    if not unknowns.values:
        return places
    forms: dict[Key, Form] = {**problem.equations, GOAL: problem.maximise}
    for name, parabola in problem.parabolas.items():
        forms |= {Part(role, name): form for role, form in vars(parabola).items()}
    tableau = Tableau(forms)
    tableau.impose(problem.equations)
    ends: list[Form] = []
    balances = {key: {ONE: c} for key, c in tableau.rows[GOAL].items()}
    for name, x in places.items():
        parabola = Parabola(*(tableau.rows[Part(role, name)] for role in "abk"))
        ends += parabola.above(x)
        for key, c in parabola.at(x).items():
            balances.setdefault(key, {})[name] = c
    balances.pop(ONE, None)
    solution = unknowns.solved(
        [*unknowns.consistency(ends), *unknowns.consistency([*balances.values()])]
    )
    return {name: substitute(x, solution) for name, x in places.items()}


class _Unknowns:
    """Variables whose true `values` are known as numbers. The field has them a little off."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.values: dict[Generator, arb] = {}

    def standing_for(self, x: arb) -> Exact:
        """Places that are equal or mirrored at the generic point share one unknown."""
        field, near = self.field, Fraction(float(x)).limit_denominator(1000)
        if (x * near.denominator - near.numerator).contains(0):
            return field.integer(near.numerator) / near.denominator
        for unknown, value in self.values.items():
            if x.overlaps(value) or x.overlaps(1 - value):
                return field.element(unknown) if x.overlaps(value) else 1 - field.element(unknown)
        step = generic(f"place {len(field.generators)}") * power_of_two(-60)
        unknown = field.running(sympy.Dummy(), x.mid() + step)
        self.values[unknown] = x
        return field.element(unknown)

    def true(self, quantity: Exact) -> arb:
        def value(polynomial: fmpz_mpoly) -> arb:
            terms = self.field.terms(polynomial)
            parts = (
                prod((self.values.get(g, g.value) ** n for g, n in m), start=arb(c))
                for c, m in terms
            )
            return sum(parts, arb(0))

        return value(quantity.numerator) / value(quantity.denominator)

    def consistency(self, forms: Sequence[Form]) -> list[Exact]:
        """What is left of linear equations once all pivots are used that are truly not zero."""
        tableau = Tableau(dict(enumerate(forms)))
        while pivots := [
            (len(row), entry.size, i, key)
            for i, row in tableau.rows.items()
            for key, entry in row.items()
            if key is not ONE and sign(self.true(entry))
        ]:
            tableau.eliminate(*min(pivots, key=lambda pivot: pivot[:2])[2:])
        return [entry for row in tableau.rows.values() for entry in row.values()]

    def solved(self, equations: list[Exact]) -> dict[Generator, Exact]:
        """Take one unknown after another out of the equations, for as long as that goes."""
        solution: dict[Generator, Exact] = {}
        relations: list[Exact] = []
        while left := [unknown for unknown in self.values if unknown not in solution]:
            equations = self._vanishing(equations)
            relations += equations
            found = self._one_of(self._vanishing(self._separated(equations, left)), left)
            found = found or self._one_of(equations, left)
            if not found and len(left) == 2:
                found = self._one_of(self._vanishing(self._lowered(equations, left)), left)
            found = found or self._named(equations, left)
            solution = {u: substitute(x, found) for u, x in solution.items()} | found
            if len(found) < len(left):
                equations = [substitute(equation, found) for equation in equations]
        solution = {unknown: simplest(x) for unknown, x in solution.items()}
        if not self._are_plain(*solution.values()):
            solution = {
                u: x if self._is_surd(x) else self.field.abbreviated(x, "xi", 2)
                for u, x in solution.items()
            }
        if isinstance(self.field, Ledger):
            self.field.relate(relations, solution)
        return solution

    def _are_plain(self, *places: Exact) -> bool:
        used = self.field.generators_in(*(p for x in places for p in (x.numerator, x.denominator)))
        roots = [g for g in used if g.is_radical or g.expression in self.field.definitions]
        return len(roots) < 2 and all(0 < len(g.square or ()) <= MOST_UNDER_ROOT for g in roots)

    def _is_surd(self, place: Exact) -> bool:
        """Whether it is a number as short as 2 - sqrt(2)."""
        used = self.field.generators_in(place.numerator, place.denominator)
        return place.size <= 3 and all(
            g.square is not None and g.square.is_constant() for g in used
        )

    def _separated(self, equations: Sequence[Exact], left: Sequence[Generator]) -> list[Exact]:
        """The sums of multiples of the equations in which only one unknown is left."""
        field, found = self.field, list[Exact]()
        for unknown in left if len(left) > 1 else ():
            others = tuple(u for u in left if u is not unknown)
            rows = (by_places(field, x.numerator, others) for x in equations)
            tableau = Tableau(
                {i: {m: field.whole(c) for m, c in row.items()} for i, row in enumerate(rows)}
            )
            while pivots := [
                (entry.size, i, monomial)
                for i, row in tableau.rows.items()
                for monomial, entry in row.items()
                if monomial and not depends(entry, unknown)
            ]:
                tableau.eliminate(*min(pivots, key=lambda pivot: pivot[:2])[1:])
            found += [row[()] for row in tableau.rows.values() if [*row] == [()]]
        return found

    def _one_of(
        self, equations: Sequence[Exact], left: Sequence[Generator]
    ) -> dict[Generator, Exact]:
        """The simplest closed form that any equation gives for an unknown."""
        options = [
            (len(parts), sum(depends(equation, u) for u in left), equation.size, unknown, parts)
            for equation in equations
            for unknown in left
            if 2 <= len(parts := coefficients(self.field, equation.numerator, unknown)) <= 3
            if sign(self.true(parts[-1]))
        ]
        for *_, unknown, parts in sorted(options, key=lambda option: option[:3]):
            if (root := self._closed(unknown, parts)) is not None:
                return {unknown: root}
        return {}

    def _lowered(self, equations: Sequence[Exact], left: Sequence[Generator]) -> list[Exact]:
        """From two equations of one degree in an unknown, one of lower degree."""
        lower = []
        for unknown, (f, g) in product(left, combinations(equations, 2)):
            p, q = (coefficients(self.field, x.numerator, unknown) for x in (f, g))
            if len(p) == len(q) > 1 and f.size + g.size <= MOST_COMBINED:
                lower.append(f * q[-1] - g * p[-1])
        return lower

    def _vanishing(self, equations: Sequence[Exact]) -> list[Exact]:
        factors = {
            f: None for x in equations if x for f in factored(self.field.whole(x.numerator)).powers
        }
        wholes = (self.field.whole(factor.polynomial, factor.value) for factor in factors)
        return [whole for whole in wholes if not sign(self.true(whole))]

    def _closed(self, unknown: Generator, parts: list[Exact]) -> Exact | None:
        """The root, unless it needs the square root of another unknown."""
        if len(parts) == 2:
            return -parts[0] / parts[1]
        c, b, a = parts
        slope = 2 * self.true(a) * self.values[unknown] + self.true(b)
        if not any(depends(part, *self.values) for part in parts):
            root = closed_root(self.field, parts, sign(slope))
            if sign(slope) == b.sign and any(sides(self.field, f)[1] for f in factored(a).powers):
                # This form stays finite where the equation turns linear.
                return -2 * c / (b + b.sign * self.field.sqrt(b**2 - 4 * a * c))
            return root
        square, outside = b**2 - 4 * a * c, self.field.one
        for factor, exponent in factored(square).powers.items():
            if not factor.generators.isdisjoint(self.values):
                if exponent % 2:
                    return None
                outside *= self.field.whole(factor.polynomial) ** (exponent // 2)
        root = self.field.sqrt(square / outside**2) * outside
        return (root * sign(slope * self.true(outside)) - b) / (2 * a)

    def _named(
        self, equations: Sequence[Exact], unknowns: list[Generator]
    ) -> dict[Generator, Exact]:
        field, write = self.field, Writer(self.field)
        slopes = Tableau(
            {i: {u: self.true(derivative(x, u)) for u in unknowns} for i, x in enumerate(equations)}
        )
        chosen = []
        for i in sorted(slopes.rows, key=lambda i: equations[i].size):
            if row := slopes.rows[i]:
                slopes.eliminate(i, slopes.cheapest(row, row))
                chosen.append(equations[i])
        if len(chosen) < len(unknowns):
            raise OutOfReach("the place of a hinge is a multiple root of its equation")
        symbols = {unknown.expression: field.fresh("xi") for unknown in unknowns}
        parameters, found = field.parameters_of(*chosen), {}
        for unknown, equation in zip(unknowns, chosen, strict=True):
            value, formula = self.values[unknown], write.in_full(equation).xreplace(symbols)
            if len(unknowns) == 1:
                side, start, stop = self._bracket(equation, unknown)
                meaning = Implicit(formula * side, start, stop)
            else:
                guess = sympy.Rational(round(float(value) * 1000), 1000)
                largest = max(
                    field.terms(equation.numerator), key=lambda t: abs(term_value(*t)).mid()
                )
                unit = term_formula(
                    largest[0], tuple(p for p in largest[1] if p[0] not in unknowns)
                )
                meaning = Coupled(formula / unit, guess, guess, sympy.Tuple(*symbols.values()))
            found[unknown] = field.define(
                symbols[unknown.expression], meaning, value, parameters, known=len(unknowns) == 1
            )
        return found

    def _bracket(self, equation: Exact, unknown: Generator) -> tuple[int, sympy.Expr, sympy.Expr]:
        """Fractions on either side of the root, at which the signs become conditions."""
        field, x = self.field, self.values[unknown]
        parts = coefficients(field, equation.numerator, unknown)
        roots = [float(r) for r in real_roots([p.value for p in parts]) or () if abs(r - x) > 1e-30]
        before = max((r for r in roots if -1e-9 < r < float(x)), default=None)
        after = min((r for r in roots if float(x) < r < 1 + 1e-9), default=None)
        ends = [
            sympy.Integer(end) if other is None else _between(other, float(x))
            for end, other in enumerate((before, after))
        ]
        first, last = (substitute(equation, {unknown: field.read(end)}) for end in ends)
        field.require(first * first.sign, strict=True)
        field.require(last * -first.sign)
        return first.sign, ends[0], ends[1]


def _between(a: float, b: float) -> sympy.Rational:
    near = (Fraction((a + b) / 2).limit_denominator(4**n) for n in range(1, 28))
    return sympy.Rational(next(x for x in near if abs(2 * x - a - b) <= abs(a - b) / 2))
