"""The fields over the whole body, piece by piece, and what is read from them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import sympy
from flint import arb

from symplast.algebra.compact import compact
from symplast.derivation import State
from symplast.engines.regions.matching.ledger import Values
from symplast.engines.regions.matching.system import Formulas
from symplast.engines.regions.matching.terms import shape_of, split
from symplast.engines.regions.problem.linear import Calculus
from symplast.engines.regions.problem.magnitudes import IDENTICAL, largest, vanishes
from symplast.engines.regions.problem.notation import At, Notation, fields_in
from symplast.engines.regions.problem.reduction import inserted
from symplast.errors import InputError, OutOfReach

_UNDEFINED = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)


@dataclass(frozen=True)
class Piece:
    """A stretch of the region with this index over which each field has one formula."""

    region: int
    start: sympy.Expr
    end: sympy.Expr
    fields: Formulas


@dataclass(frozen=True)
class Past:
    """What the stage of this `number` left, in constants. At first there are no pieces.

    `scalars` holds the loads, and the last value of each unknown. `spots` are where its event was.
    """

    number: int
    state: State
    scalars: Formulas
    pieces: tuple[Piece, ...] = ()
    spots: tuple[sympy.Expr, ...] = ()


class Unbounded(InputError):
    """A formula is infinite at the origin, in this region, unless the `coefficient` is zero."""

    def __init__(self, message: str, region: int = 0, coefficient: sympy.Expr = None) -> None:
        super().__init__(message)
        self.region, self.coefficient = region, coefficient


@dataclass
class Reader:
    """Reads values at points and integrals. The `values` tell in which piece a point lies.

    `guards` gathers the distances that must not turn negative for that to stay so. Without
    `integrates`, an integral is left to quadrature.
    """

    calculus: Calculus
    notation: Notation
    pieces: Sequence[Piece]
    values: Values
    continuous: Collection[sympy.Expr] = ()
    integrates: bool = True
    guards: list[sympy.Expr] = field(default_factory=list)

    def read(self, formula: sympy.Expr) -> sympy.Expr:
        points = {term: self._at(*term.args) for term in formula.atoms(At)}
        integrals = {term: self._integral(term) for term in formula.atoms(sympy.Integral)}
        return formula.xreplace(points | integrals)

    def within(self, piece: Piece, formula: sympy.Expr) -> sympy.Expr:
        """A formula in the fields, as one in the coordinate."""
        if missing := fields_in(formula) - piece.fields.keys():
            name = self.notation.words(min(missing, key=str))
            raise InputError(f"region {piece.region + 1} has no {name}")
        return inserted(formula, piece.fields)

    def value(self, piece: Piece, formula: sympy.Expr, point: sympy.Expr) -> sympy.Expr:
        """A formula in the coordinate at a point; at the origin, its limit."""
        x = self.calculus.x
        if point != 0:
            if (found := formula.xreplace({x: point})).has(*_UNDEFINED):
                raise InputError(f"the fields are infinite at {x} = {self.notation.words(point)}")
            return found
        finite, infinite = self._at_origin(formula)
        for coefficient in map(compact, infinite):
            if not vanishes(self.calculus.ledger, coefficient):
                raise Unbounded(f"it is infinite at {x} = 0", piece.region, coefficient)
        return finite

    def _at_origin(self, formula: sympy.Expr) -> tuple[sympy.Expr, list[sympy.Expr]]:
        """The finite part, and the coefficient of each way to grow without bound."""
        x, length, ledger = self.calculus.x, self.calculus.length, self.calculus.ledger
        logarithms = {
            term: sympy.log(x / length) + term.xreplace({x: length})
            for term in formula.atoms(sympy.log)
            if x * term.diff(x) == 1
        }
        finite, infinite = sympy.S.Zero, dict[tuple[sympy.Expr, int], sympy.Expr]()
        for term, coefficient in split(formula.xreplace(logarithms), x).items():
            shape = shape_of(term, x, x)
            if shape is None or shape.wave or not ledger.is_constant(shape.rate):
                plain = term.xreplace({x: sympy.S.Zero})
                if plain.has(*_UNDEFINED) or any(p.base == 0 for p in plain.atoms(sympy.Pow)):
                    raise OutOfReach(f"the limit of {term} at {x} = 0 was not found")
                finite += coefficient * plain
            elif (side := ledger.decide(shape.rate, strict=True)) <= 0:
                weight, key = coefficient * shape.growth.xreplace({x: length}), shape.degree
                if side or shape.degree:
                    infinite[shape.rate, key] = infinite.get((shape.rate, key), 0) + weight
                else:
                    finite += weight
        return finite, list(infinite.values())

    def _around(self, point: sympy.Expr) -> list[Piece]:
        """The piece that holds a point, or the two that meet there."""
        if touching := [p for p in self.pieces if point in (p.start, p.end)]:
            return touching
        values, words = self.values, self.notation.words
        slack = IDENTICAL * largest(values(x) for p in self.pieces for x in (p.start, p.end))
        found = [
            piece
            for piece in self.pieces
            if values(piece.start) - slack <= values(point) <= values(piece.end) + slack
        ]
        if not found:
            raise InputError(f"{self.calculus.x} = {words(point)} lies in no region")
        self.guards += [point - found[0].start, found[-1].end - point]
        return found

    def _at(self, formula: sympy.Expr, point: sympy.Expr, side: sympy.Expr) -> sympy.Expr:
        around = self._around(point)
        having = [p for p in around if fields_in(formula) <= p.fields.keys()] or around
        if side:
            having = around[-1:] if side > 0 else around[:1]
        elif len({p.region for p in having}) > 1 and formula not in self.continuous:
            x, there = self.calculus.x, self.notation.words(point)
            raise InputError(
                f"{self.notation.words(formula)} has two values at {x} = {there}; list it as "
                f'continuous, or choose a side with Limit(..., {x}, {there}, "+") or "-"'
            )
        return self.value(having[0], self.within(having[0], formula), point)

    def _integral(self, integral: sympy.Integral) -> sympy.Expr:
        (x, low, high), total = integral.limits[0], sympy.S.Zero
        if self.values(low) > self.values(high):
            return -self._integral(sympy.Integral(integral.function, (x, high, low)))
        first, last = (self.pieces.index(self._around(p)[k]) for p, k in ((low, -1), (high, 0)))
        for index, piece in enumerate(self.pieces[first : last + 1], first):
            start, end = (
                low if index == first else piece.start,
                high if index == last else piece.end,
            )
            integrand = self.within(piece, integral.function)
            if not self.integrates:
                total += sympy.Integral(integrand, (x, start, end))
                continue
            primitive = self.calculus.integral(integrand)
            total += self.value(piece, primitive, end) - self.value(piece, primitive, start)
        return total


def across(piece: Piece, values: Values, shares: Sequence[float]) -> list[arb]:
    """The coordinates at these shares of the way through a piece."""
    start, end = values(piece.start), values(piece.end)
    return [(start + (end - start) * share).mid() for share in shares]
