"""One condition of a derivation, as a formula in the parameters that vary."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, islice, pairwise

import flint
import sympy
from flint import arb, fmpq, fmpq_mpoly

from symplast.algebra.compact import size
from symplast.derivation import Abbreviation, Derivation
from symplast.derivation.arithmetic import CANCELLED, calculate, to_ball, to_real
from symplast.derivation.bracketing import Real, mp
from symplast.derivation.dependence import names_in
from symplast.derivation.values import Values
from symplast.regimes.search import polynomials
from symplast.regimes.search.box import Box, Line
from symplast.regimes.search.spans import AFTER, BEFORE, Cut, Span, joined
from symplast.regimes.search.zeros import Unsettled, zeros

LONGEST, MOST_BRANCHES = 5000, 200
SIGNS = {">": (1,), ">=": (0, 1), "<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1)}


class Implicit(Exception):
    """The condition needs a root or an integral that changes with the parameters, or is huge."""


class Condition:
    """`gap` is the left side less the right, with the abbreviations that vary written out.

    `factors` are the polynomials at whose zeros it may change, or None if it is not rational.
    `proved` is false once its sign had to be scanned.
    """

    def __init__(self, box: Box, derivation: Derivation, values: Values, stated: sympy.Rel) -> None:
        self.box, self.derivation, self.stated = box, derivation, stated
        self.gap = _written_out(stated.lhs - stated.rhs, box, values)
        self._branches = list(islice(_branches(self.gap), MOST_BRANCHES + 1))
        if len(self._branches) > MOST_BRANCHES:
            raise Implicit
        self._known = {s.name: to_ball(values(s)) for s in self.gap.free_symbols}
        self._spans: dict[Line, list[Span]] = {}

        def number(term: sympy.Expr) -> fmpq:
            given = box.sample.get(term, term)
            if given.is_Rational:
                return fmpq(given.p, given.q)
            if not mp.isfinite(value := values(term)):
                raise Implicit
            return polynomials.rational(value)

        each = [polynomials.factors(x, list(box.ranges), number) for x in self._branches]
        self.factors: list[fmpq_mpoly] | None = None
        if all(found is not None for found in each):
            self.factors = [factor for found in each for factor in found or ()]
        self.proved = self.factors is not None or len(box.ranges) == 1

    def spans(self, line: Line) -> list[Span]:
        """Where on a line it holds."""
        if line not in self._spans and line.axis.name not in self._known:
            self._spans[line] = [line.whole] * self._holds(self._gap(line, line.low))
        elif line not in self._spans:
            marks = {line.low: line.low, line.high: line.high}
            marks |= {line.mark(x): x for x in self._changes(line)}
            places = sorted(mark for mark in marks if line.low <= mark <= line.high)
            trials = [(marks[x], (x, BEFORE), (x, AFTER)) for x in places]
            trials += [((a + b) / 2, (a, AFTER), (b, BEFORE)) for a, b in pairwise(places)]
            self._spans[line] = joined(
                Span(Cut(*low, self), Cut(*high, self))
                for x, low, high in trials
                if self._holds(self._gap(line, x))
            )
        return self._spans[line]

    def runs_along(self, line: Line) -> bool:
        """Whether an inequality's border is the line itself."""
        places = (line.low + line.whole.width / mp.e**k for k in (1, 2))
        return self.stated.rel_op != "==" and all(self._gap(line, x) == 0 for x in places)

    def _at(self, line: Line) -> dict[str, arb]:
        return self._known | {p.name: to_ball(x) for p, x in line.others.items()}

    def _gap(self, line: Line, place: Real) -> Real:
        known = self._at(line) | {line.axis.name: to_ball(place)}
        with flint.ctx.workprec(mp.prec):
            return to_real(calculate(self.gap, known, CANCELLED))

    def _holds(self, gap: Real) -> bool:
        return bool(mp.isfinite(gap) and mp.sign(gap) in SIGNS[self.stated.rel_op])

    def _changes(self, line: Line) -> list[Real]:
        if self.factors is not None:
            at = [_fraction(line, p) if p != line.axis else None for p in self.box.ranges]
            return [root for factor in self.factors for root in polynomials.roots(factor, at)]
        known = self._at(line)
        if self.proved:
            with suppress(Unsettled):
                return [x for f in self._branches for x in zeros(f, line, known, prove=True)]
            self.proved = False
        return [x for f in self._branches for x in zeros(f, line, known, prove=False)]


def _fraction(line: Line, parameter: sympy.Symbol) -> fmpq:
    given = line.through[parameter]
    if given.is_Rational:
        return fmpq(given.p, given.q)
    return polynomials.rational(line.others[parameter])


def _written_out(formula: sympy.Expr, box: Box, values: Values) -> sympy.Expr:
    dependence, varying = values.dependence, [p.name for p in box.ranges]
    meanings: dict[sympy.Symbol, sympy.Expr] = {}
    for name in dependence.ordered(names_in(formula), lambda x: not dependence.varies(x, varying)):
        entry = dependence.entries[name]
        if not isinstance(entry, Abbreviation):
            raise Implicit
        meanings[entry.symbol] = meaning = entry.formula.xreplace(meanings)
        if size(meaning) > LONGEST or meaning.has(sympy.Integral):
            raise Implicit
    return formula.xreplace(meanings)


def _branches(formula: sympy.Expr) -> Iterator[sympy.Expr]:
    """Smooth formulas, among whose zeros are those of one with Max, Min or Abs, and its kinks."""
    kinds = sympy.Max | sympy.Min | sympy.Abs
    kink = next((x for x in sympy.postorder_traversal(formula) if isinstance(x, kinds)), None)
    if kink is None:
        yield formula
        return
    options = (kink.args[0], -kink.args[0]) if isinstance(kink, sympy.Abs) else kink.args
    yield from (first - second for first, second in combinations(options, 2))
    for option in options:
        yield from _branches(formula.xreplace({kink: option}))
