"""Conditions that keep the names of the formulas, where writing those out would fill lines."""

from collections.abc import Mapping

import sympy

from symplast.algebra.compact import factors, size
from symplast.engines.regions.matching.conditions import PROVED_UP_TO, state_conditions
from symplast.engines.regions.matching.ledger import Ledger

LONG = 24


def short_conditions(
    ledger: Ledger, subjects: Mapping[sympy.Symbol, int] | None
) -> tuple[sympy.Rel, ...]:
    """As `state_conditions`, but M_1/M_y <= 2 stays so, and does not become a long polynomial.

    A requirement that is stated in names is kept from the prover, which so never relies on it.
    """
    required = ledger.requirements
    for formula in [x for x, strict in required.items() if not strict and ledger.is_bracket(x)]:
        del required[formula]
    known = set(ledger.entries)
    stated = state_conditions(ledger, subjects)
    gaps = (ledger.unfolded(c.lhs - c.rhs, ledger.entries.keys() - known) for c in stated)
    long = {base for gap in gaps if size(gap) > LONG for base in _bases(gap)}
    brief = [
        formula
        for formula in (required if long else ())
        if any(
            base in long and size(base) > max(LONG / 2, 2 * size(formula))
            for base in _bases(ledger.plain(formula, known, PROVED_UP_TO))
        )
    ]
    if not brief:
        return stated
    ledger.forget(len(known))
    kept = [_comparison(ledger, formula, required.pop(formula)) for formula in brief]
    return tuple(dict.fromkeys([*state_conditions(ledger, subjects), *kept]))


def _bases(formula: sympy.Expr) -> set[sympy.Expr]:
    """The factors of the numerator."""
    found = factors(formula)
    return {base for base, power in (found[1] if found else ()) if power > 0}


def _comparison(ledger: Ledger, formula: sympy.Expr, strict: bool) -> sympy.Rel:
    terms = sympy.Add.make_args(sympy.expand_mul(formula, deep=False).as_content_primitive()[1])
    left = sympy.Add(*(term for term in terms if ledger.number(term) > 0))
    right = left - sympy.Add(*terms)
    if left.is_number:
        return sympy.Rel(right, left, "<" if strict else "<=", evaluate=False)
    return sympy.Rel(left, right, ">" if strict else ">=", evaluate=False)
