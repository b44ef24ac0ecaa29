"""Whether a quantity moves one way all through a stage.

The rates solve linear equations in which each power x**n of an unknown brings its slope, a number
that changes along the stage but is never negative. By Cramer's rule a rate is a quotient of two
polynomials in these slopes. If the coefficients of each have one sign, so has the rate.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import sympy
from flint import arb

from symplast.algebra.compact import compact, size
from symplast.engines.regions.bars.piece import is_zero
from symplast.engines.regions.bars.terms import CONSTANT, Power, terms_of
from symplast.engines.regions.course import Course, T
from symplast.engines.regions.matching.newton import ZERO, sign
from symplast.engines.regions.matching.solution import Solution

# Determinants of the rows so far, by the power that was taken from each column. Each comes with its
# number, so that only those of a rate with one sign need ever be simplified.
Minors: TypeAlias = Mapping[frozenset[Power], tuple[arb, sympy.Expr]]
MOST_MINORS, LONGEST = 200, 40


@dataclass(frozen=True)
class Trend:
    """A quantity rises (`sense` 1), falls or stays, wherever no `premise` is negative.

    If it is `steady`, it moves one way whatever the sign of the first premise.
    """

    sense: int
    premises: Sequence[sympy.Expr] = ()
    steady: bool = False


class Rates:
    def __init__(self, solution: Solution, course: Course) -> None:
        self.solution, self.ledger, self.direction = solution, solution.ledger, course.direction
        self.unknowns = [unknown.symbol for unknown in solution.system.unknowns]

    def trend(self, quantity: sympy.Expr) -> Trend | None:
        """None if it may turn within the stage, at the sample or at other parameters."""
        quantity = self.solution.reduced(quantity)
        if (slope := self._constant_slope(quantity)) is not None:
            above, below = [slope] * (not is_zero(self.ledger, slope)), [sympy.S.One]
        elif (first := self._determinant(quantity)) is None or not (second := self._by_argument):
            return None
        else:
            above, below = first, second
        if not above:
            return Trend(0)
        ratios = [compact(x / below[0]) for x in above]
        sense = sign(self.ledger.number(ratios[0]))
        premises = [*(sense * x for x in ratios), *(compact(x / below[0]) for x in below[1:])]
        if not all(self.ledger.number(x) > 0 for x in premises):
            return None
        if len(premises) > 1 and max(map(size, premises)) > LONGEST:
            return None
        return Trend(sense * self.direction, premises, steady=len(above) == 1)

    def _constant_slope(self, quantity: sympy.Expr) -> sympy.Expr | None:
        """The derivative by the argument. This needs no determinant, however large the truss."""
        solution, ledger = self.solution, self.ledger
        if solution.lead.symbol != T:
            return None
        running = ledger.entries.keys() - ledger.constants.keys()
        formula = ledger.unfolded(quantity.xreplace(solution.found), running)
        if not all(map(ledger.is_constant, formula.free_symbols - {solution.variable})):
            return None
        slope = compact(solution.unit * formula.diff(solution.variable))
        return slope if ledger.is_constant(slope) else None

    @cached_property
    def _minors(self) -> Minors | None:
        minors: Minors | None = {frozenset(): (arb(1), sympy.S.One)}
        for equation in sorted(self.solution.system.equations, key=size):
            minors = minors and self._with_row(minors, equation)
        return minors

    @cached_property
    def _by_argument(self) -> list[sympy.Expr] | None:
        return self._determinant(T)

    def _determinant(self, quantity: sympy.Expr) -> list[sympy.Expr] | None:
        """The coefficients of the Jacobian of the equations and this quantity, if of one sign."""
        full = self._minors and self._with_row(self._minors, quantity)
        if full is None or len({sign(number, arb(0)) for number, _ in full.values()}) > 1:
            return None
        return sorted((compact(x) for _, x in full.values()), key=size)

    def _with_row(self, minors: Minors, formula: sympy.Expr) -> Minors | None:
        """Laplace's expansion along a further row."""
        if (terms := terms_of(self.ledger, formula, self.unknowns)) is None:
            return None
        terms.pop(CONSTANT, None)
        sums, column = defaultdict(list), self.unknowns.index
        for taken, (number, minor) in minors.items():
            for power, coefficient in terms.items():
                offsets = [column(unknown) - column(power[0]) for unknown, _ in taken]
                if 0 not in offsets:
                    x = (-1) ** sum(offset > 0 for offset in offsets) * coefficient
                    sums[taken | {power}].append((number * self.ledger.number(x), minor * x))
        if len(sums) > MOST_MINORS:
            return None
        found = {}
        for taken, parts in sums.items():
            numbers, formulas = zip(*parts, strict=True)
            if sign(total := sum(numbers, arb(0)).mid(), ZERO * sum(map(abs, numbers), arb(0))):
                found[taken] = total, sympy.Add(*formulas)
        return found
