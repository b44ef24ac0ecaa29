"""A stage that is linear, written as the state at its start plus an increment."""

from collections.abc import Mapping

import sympy
from flint import arb

from symplast.algebra.angles import joined
from symplast.algebra.compact import compact, size, symbols_in
from symplast.derivation import Abbreviation, Stage, State
from symplast.engines.regions.matching.solution import Solution

NAMED, SAME = 6, arb(10) ** -25


def increments(solution: Solution, stage: Stage, before: State) -> dict[str, sympy.Expr]:
    """Those formulas of a linear stage that read better when counted from `before`."""
    ledger, variable = solution.ledger, stage.variable
    if variable.name != stage.argument or stage.start == 0:
        return {}
    running = [e for e in ledger.entries.values() if e.symbol.name not in ledger.constants]
    slopes: dict[sympy.Expr, sympy.Expr] = {variable: sympy.S.One}

    def slope_of(formula: sympy.Expr) -> sympy.Expr:
        return sympy.Add(
            *(formula.diff(x) * slopes[x] for x in symbols_in(formula) & slopes.keys())
        )

    for entry in ledger.needed(stage.formulas.values()):
        if entry in running:
            if not isinstance(entry, Abbreviation):
                return {}
            slopes[entry.symbol] = slope_of(entry.formula)
            if not ledger.is_constant(slopes[entry.symbol]):
                return {}

    def counted(name: str, formula: sympy.Expr, first: Mapping[str, sympy.Expr]) -> sympy.Expr:
        slope = slope_of(formula)
        if name not in first or slope == 0 or not ledger.is_constant(slope):
            return formula
        slope = compact(joined(ledger.plain(slope, solution.entries, 40)))
        start, values = first[name], ledger.at(solution.essential(solution.middle))
        change = slope * (variable - stage.start)
        if not abs(values(start + change - formula)) < SAME * abs(values(change)):
            return formula
        if size(formula) <= min(size(start), NAMED) + size(change) and not _is_nested(
            solution, formula
        ):
            return formula
        return ledger.name(f"{name}_{solution.number}_start", start, NAMED) + change

    quantities = {name: counted(name, x, before) for name, x in stage.formulas.items()}
    return {name: x for name, x in quantities.items() if x != stage.formulas[name]}


def _is_nested(solution: Solution, formula: sympy.Expr) -> bool:
    return any(symbol.name in solution.entries for symbol in symbols_in(formula))
