"""The scalings that leave a derivation as it is, found from the exponents in its formulas.

Let each name be multiplied by `s**weight`. The formulas stay true if the terms of each sum have one
weight and the argument of each function has none. These are linear equations for the weights. They
have every change of units among their solutions, and often more: E and I may occur only as E*I.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import TypeAlias

import sympy
from flint import fmpq, fmpq_mat

from symplast.derivation import Abbreviation, Derivation, Root, Stage
from symplast.forms.traversal import items_of, parts_of, states_of

# The coefficient of each name's weight, for each term of an exponent such as n + 2.
Weight: TypeAlias = dict[tuple[str, sympy.Expr], sympy.Rational]
Row: TypeAlias = frozenset[tuple[str, sympy.Rational]]
Pair: TypeAlias = tuple[sympy.Expr, sympy.Expr]
Powers: TypeAlias = dict[sympy.Symbol, sympy.Rational]


def field_name(key: str) -> str:
    """What a field's weight is known by: a field may have the name of something else."""
    return f"field {key}"


def units_of(
    derivation: Derivation, last: Collection[sympy.Symbol], alike: Iterable[Pair] = ()
) -> dict[str, Powers]:
    """For each name that scales, the product of reference parameters that scales as it does.

    A reference parameter is its own unit. They are those that give the others the simplest units,
    and otherwise the first of the sample. Those in `last` are taken only if no other will do.
    Only scalings count that change the formulas of each pair in `alike` by the same factor.
    """
    equations = _Equations(derivation)
    for pair in alike:
        equations.alike(*pair)
    rows = equations.rows
    rows |= {frozenset([(p.name, sympy.S.One)]) for p, x in derivation.sample.items() if x == 0}
    parameters = sorted(derivation.sample, key=lambda p: p in last)
    best = _solved(rows, parameters)

    def cost(units: dict[str, Powers]) -> tuple[int, sympy.Expr]:
        powers = [x for p in parameters if p not in last for x in units.get(p.name, {}).values()]
        return sum(x.q > 1 for x in powers), sum(abs(x) + 1 for x in powers)

    for parameter in [p for p in parameters if p not in last]:
        order = [parameter, *(p for p in parameters if p != parameter)]
        if cost(trial := _solved(rows, order)) < cost(best):
            best, parameters = trial, order
    return best


def _solved(rows: Collection[Row], parameters: Sequence[sympy.Symbol]) -> dict[str, Powers]:
    """Elimination leaves the last columns free, so the preferred parameters come last."""
    own = [parameter.name for parameter in reversed(parameters)]
    names = [*sorted({name for row in rows for name, _ in row} - set(own)), *own]
    column = {name: index for index, name in enumerate(names)}
    matrix = fmpq_mat(len(rows), len(names))
    for index, row in enumerate(rows):
        for name, number in row:
            matrix[index, column[name]] = fmpq(number.p, number.q)
    reduced, rank = matrix.rref()
    pivots = {
        names[next(k for k, x in enumerate(row) if x)]: row for row in reduced.tolist()[:rank]
    }
    references = [parameter for parameter in parameters if parameter.name not in pivots]
    units = {reference.name: {reference: sympy.S.One} for reference in references}
    for name, numbers in pivots.items():
        powers = {p: -numbers[column[p.name]] for p in references}
        units[name] = {p: sympy.Rational(int(x.p), int(x.q)) for p, x in powers.items() if x}
    return {name: powers for name, powers in units.items() if powers}


class _Equations:
    def __init__(self, derivation: Derivation) -> None:
        self.rows: set[Row] = set()
        self.known: dict[sympy.Expr, Weight | None] = {}
        for entry in derivation.where:
            own, *others = parts_of(entry)
            if isinstance(entry, Abbreviation):
                self.alike(entry.symbol, own)
            else:
                self.alike(own)
                self.alike(entry.symbol, *others, *[sympy.S.One] * (not isinstance(entry, Root)))
        for state in states_of(derivation):
            for key, formula in items_of(state).items():
                self.alike(sympy.Symbol(key), formula)
        for stage in derivation.stages:
            self.stage(stage)
        for condition in derivation.conditions:
            self.alike(*condition.args)

    def stage(self, stage: Stage) -> None:
        self.alike(stage.variable, stage.start, stage.start if stage.end is None else stage.end)
        for comparison in stage.throughout:
            self.alike(*comparison.args)
        for formula in stage.growing:
            self.alike(formula)
        for zone in stage.zones:
            self.alike(zone.coordinate, zone.start, zone.end)
            for key, formula in zone.fields.items():
                self.alike(sympy.Symbol(field_name(key)), formula)
            for formula in (*zone.margins, *zone.growing):
                self.alike(formula)

    def alike(self, *formulas: sympy.Expr) -> Weight | None:
        """Demand one weight of all. Zero and infinity have any, which is written as None."""
        weights = [weight for weight in map(self.weight, formulas) if weight is not None]
        for other in weights[1:]:
            rows = defaultdict(set)
            for (name, term), number in _sum(
                other, _times(weights[0], sympy.S.NegativeOne)
            ).items():
                rows[term].add((name, number))
            self.rows.update(map(frozenset, rows.values()))
        return weights[0] if weights else None

    def weight(self, formula: sympy.Expr) -> Weight | None:
        if formula not in self.known:
            self.known[formula] = self._weight(formula)
        return self.known[formula]

    def _weight(self, formula: sympy.Expr) -> Weight | None:
        one = sympy.S.One
        if formula.is_Symbol:
            return {(formula.name, one): one}
        if formula.is_Atom:
            return None if formula == 0 or formula.is_infinite else {}
        if formula.is_Add:
            return self.alike(*_with_logarithms_joined(formula))
        if isinstance(formula, sympy.Abs | sympy.Min | sympy.Max):
            return self.alike(*formula.args)
        if formula.is_Mul:
            return _sum(*(self.weight(factor) or {} for factor in formula.args))
        if formula.is_Pow:
            self.alike(one, formula.exp)
            return _times(self.weight(formula.base) or {}, formula.exp)
        if isinstance(formula, sympy.Integral):
            widths = (self.alike(*limits) or {} for limits in formula.limits)
            return _sum(self.weight(formula.function) or {}, *widths)
        self.alike(*formula.args, *[one] * (not isinstance(formula, sympy.atan2)))
        return {}


def _with_logarithms_joined(total: sympy.Expr) -> list[sympy.Expr]:
    """The terms of a sum, with `log(b) - log(a)` as `log(b/a)`: only the quotient must be pure."""
    terms, argument = [], sympy.S.One
    for term in total.args:
        number, rest = term.as_coeff_Mul()
        if isinstance(rest, sympy.log):
            argument *= rest.args[0] ** number
        else:
            terms.append(term)
    return terms if len(terms) == len(total.args) else [*terms, sympy.log(argument, evaluate=False)]


def _sum(*weights: Weight) -> Weight:
    total: Weight = defaultdict(lambda: sympy.S.Zero)
    for weight in weights:
        for key, number in weight.items():
            total[key] += number
    return {key: number for key, number in total.items() if number}


def _times(weight: Weight, exponent: sympy.Expr) -> Weight:
    products = (
        (name, term.as_coeff_Mul())
        for (name, own), number in weight.items()
        for term in sympy.Add.make_args(sympy.expand_mul(own * number * exponent))
    )
    return _sum(*({(name, term): number} for name, (number, term) in products))
