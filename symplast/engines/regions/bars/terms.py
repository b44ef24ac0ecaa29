"""The equations of a truss as sums of powers of single unknowns, and those that are ratios."""

from collections.abc import Sequence
from itertools import combinations
from typing import TypeAlias

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.bars.piece import is_zero
from symplast.engines.regions.matching.blocks import by_powers
from symplast.engines.regions.matching.ledger import Ledger

# An unknown with its exponent, and the constant coefficient of each such power.
Power: TypeAlias = tuple[sympy.Expr, sympy.Expr]
Terms: TypeAlias = dict[Power, sympy.Expr]
CONSTANT: Power = (sympy.S.One, sympy.S.One)


def terms_of(ledger: Ledger, formula: sympy.Expr, unknowns: Sequence[sympy.Symbol]) -> Terms | None:
    """None if the formula is no such sum."""
    terms: Terms = {}
    for unknown in unknowns:
        if (parts := by_powers(formula, unknown)) is None:
            return None
        formula = parts.pop(sympy.S.Zero, sympy.S.Zero)
        terms |= {(unknown, exponent): compact(x) for exponent, x in parts.items()}
    terms[CONSTANT] = formula
    if not all(map(ledger.is_constant, terms.values())):
        return None
    return {power: x for power, x in terms.items() if not is_zero(ledger, x)}


def with_ratios(
    ledger: Ledger, equations: Sequence[sympy.Expr], unknowns: Sequence[sympy.Symbol]
) -> list[sympy.Expr]:
    """Write y**n = k*x**n as y = k**(1/n)*x.

    Bars of one power law then share a load in fixed ratios, and the stage is explicit in the load.
    """
    forms = [terms_of(ledger, equation, unknowns) or {} for equation in equations]
    equal, written = _equal_unknowns(ledger, forms), list(equations)
    for row, equation in enumerate(equations):
        terms = terms_of(ledger, equation.xreplace(equal), unknowns) or {}
        if len(terms) == 2:
            ((x, m), a), ((y, n), b) = terms.items()
            if m == n != 1 and ledger.number(ratio := compact(-a / b)) > 0:
                ledger.require(ratio, strict=True)
                written[row] = y - _root(ledger, ratio, n) * x
    return written


def _root(ledger: Ledger, ratio: sympy.Expr, n: sympy.Expr) -> sympy.Expr:
    """As a single power where the ratio is one: 2**(-1/n), or cos(theta)**(2/n)."""
    base, exponent = ratio.as_base_exp()
    if not ledger.number(base) > 0:
        return ratio ** (1 / n)
    ledger.require(base, strict=True)
    return base ** (exponent / n)


def _equal_unknowns(ledger: Ledger, forms: Sequence[Terms]) -> dict[sympy.Expr, sympy.Expr]:
    """What one linear equation, or two together, say of a symmetric pair of bars."""
    linear = [form for form in forms if all(exponent == 1 for _, exponent in form)]
    options = list(linear)
    for first, second in combinations(linear, 2):
        if shared := next((power for power in first if power in second), None):
            factor = first[shared] / second[shared]
            rest = {k: first.get(k, 0) - factor * second.get(k, 0) for k in first | second}
            options.append({k: x for k, x in rest.items() if not is_zero(ledger, x)})
    equal: dict[sympy.Expr, sympy.Expr] = {}
    for form in options:
        if len(form) == 2 and CONSTANT not in form and is_zero(ledger, sum(form.values())):
            x, y = (equal.get(unknown, unknown) for unknown, _ in form)
            equal = {key: x if value == y else value for key, value in equal.items()} | {y: x}
    return equal
