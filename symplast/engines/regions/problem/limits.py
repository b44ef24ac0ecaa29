"""The states at those ends of a stage at which no event is solved for."""

import sympy
from flint import arb

from symplast.algebra.compact import compact, symbols_in
from symplast.derivation import State
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.terms import is_elementary, shape_of, split
from symplast.engines.regions.problem.budget import within_budget
from symplast.engines.regions.problem.magnitudes import largest
from symplast.engines.regions.problem.passage import Passage

_NEAR = arb(10) ** -3


def at_start(passage: Passage) -> State | None:
    """The state from which a first stage starts, as that of a rigid-plastic body at collapse."""
    solution, state = passage.solution, {}
    for name, quantity in passage.arrangement.quantities.items():
        if (formula := solution.explicit(quantity)) is None:
            return None
        formula = formula.xreplace({solution.variable: solution.starts[solution.lead.symbol]})
        if not passage.ledger.number(formula).is_finite():
            return None
        state[name] = passage.writer.constant(formula)
    return State(state)


def approached(passage: Passage) -> State | None:
    """None if a limit has no closed form. Each is compared with the last point of the path."""
    found = {name: _limit(passage, x) for name, x in passage.arrangement.quantities.items()}
    return None if None in found.values() else State(found)


def _limit(passage: Passage, quantity: sympy.Expr) -> sympy.Expr | None:
    ledger, solution, small = passage.ledger, passage.solution, sympy.Symbol("<small>")
    end = solution.limit_of(solution.lead)
    assert end is not None
    near = solution.sense / small if end.is_infinite else end - solution.sense * small
    if (formula := solution.explicit(quantity)) is None:
        return None
    formula = formula.xreplace({solution.variable: near})
    numbers = [place.here(quantity) for place in passage.places]
    limit = _of_powers(passage, formula, small)
    limit = _by_sympy(passage, formula, small) if limit is None else limit
    if limit is None:
        return None
    if limit.is_infinite:
        grows = abs(numbers[-1]) > abs(numbers[-3])
        return sign(numbers[-1], arb(0)) * sympy.oo if grows else None
    agrees = abs(ledger.number(limit) - numbers[-1]) <= _NEAR * largest(numbers)
    return compact(limit) if agrees else None


def _of_powers(passage: Passage, formula: sympy.Expr, small: sympy.Symbol) -> sympy.Expr | None:
    """The limit of a sum of powers. The signs of their exponents become conditions."""
    total = sympy.S.Zero
    for term, coefficient in split(formula, small).items():
        if compact(coefficient) != 0:
            if (shape := shape_of(term, small, small)) is None or shape.wave or shape.degree:
                return None
            if (side := passage.ledger.decide(shape.rate, strict=True)) < 0:
                return sympy.oo
            total += 0 if side else coefficient * term.xreplace({small: 1})
    return total


def _by_sympy(passage: Passage, formula: sympy.Expr, small: sympy.Symbol) -> sympy.Expr | None:
    ledger, own = passage.ledger, {small: sympy.Dummy(positive=True)}
    for symbol in symbols_in(formula) - {small}:
        side = "negative" if ledger.number(symbol) < 0 else "positive"
        own[symbol] = sympy.Dummy(**{side: True})
    limit = within_budget(lambda: sympy.limit(formula.xreplace(own), own[small], 0))
    if limit is not None and limit.has(sympy.oo, -sympy.oo) and not limit.has(sympy.AccumBounds):
        return sympy.oo
    if limit is None or not is_elementary(limit):
        return None
    return limit.xreplace({new: old for old, new in own.items()})
