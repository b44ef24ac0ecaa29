"""The equations of a truss as sums of powers of single unknowns, and those that are ratios."""

from collections.abc import Sequence, Set
from dataclasses import replace
from itertools import combinations
from typing import TypeAlias

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.bars.piece import is_zero
from symplast.engines.regions.matching.blocks import by_powers
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.system import Role, System

# An unknown with its exponent, and the constant coefficient of each such power.
Power: TypeAlias = tuple[sympy.Expr, sympy.Expr]
Terms: TypeAlias = dict[Power, sympy.Expr]
Ratios: TypeAlias = dict[sympy.Expr, tuple[sympy.Expr, sympy.Expr]]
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


def with_ratios(ledger: Ledger, system: System) -> System:
    """Let bars that keep a fixed ratio share one power, and write y**n = k*x**n as a ratio.

    Where bars of one power law all yield, that makes the stage explicit.
    """
    unknowns = [unknown.symbol for unknown in system.unknowns]
    bars = {unknown.symbol for unknown in system.unknowns if unknown.role is Role.GAUGE}
    forms = [terms_of(ledger, equation, unknowns) or {} for equation in system.equations]
    ratios, equations = _ratios(ledger, forms, bars), list(system.equations)
    for row, form in enumerate(forms):
        terms: Terms = {}
        for (y, n), coefficient in form.items():
            k, x = ratios.get(y, (sympy.S.One, y))
            terms[x, n] = compact(terms.get((x, n), 0) + coefficient * k**n)
        terms = {power: x for power, x in terms.items() if not is_zero(ledger, x)}
        own = [(x, n) for x, n in terms if x in bars]
        if len(exponents := {n for _, n in own}) != 1 or (n := exponents.pop()) == 1:
            continue
        if len(own) == 1 and len(terms) < len(form):
            equations[row] = sympy.Add(*(k * x**n for (x, n), k in terms.items()))
        elif len(own) == len(terms) == 2 and ledger.number(k := _ratio(*terms.values())) > 0:
            ledger.require(k, strict=True)
            equations[row] = own[1][0] - _root(ledger, k, n) * own[0][0]
        else:
            continue
        for y in ratios.keys() & {y for y, _ in form}:
            ledger.require(ratios[y][0], strict=True)
    return replace(system, equations=tuple(equations))


def _ratio(a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
    """y/x, where a*x + b*y = 0."""
    return compact(-a / b)


def _root(ledger: Ledger, ratio: sympy.Expr, n: sympy.Expr) -> sympy.Expr:
    """As a single power where the ratio is one: 2**(-1/n), or cos(theta)**(2/n)."""
    base, exponent = ratio.as_base_exp()
    if not ledger.number(base) > 0:
        return ratio ** (1 / n)
    ledger.require(base, strict=True)
    return base ** (exponent / n)


def _ratios(ledger: Ledger, forms: Sequence[Terms], bars: Set[sympy.Symbol]) -> Ratios:
    """Each y = k*x with k > 0 that one linear equation gives, or two together."""
    linear = [form for form in forms if all(exponent == 1 for _, exponent in form)]
    options = list(linear)
    for first, second in combinations(linear, 2):
        if shared := next((power for power in first if power in second), None):
            factor = first[shared] / second[shared]
            rest = {k: first.get(k, 0) - factor * second.get(k, 0) for k in first | second}
            options.append({k: x for k, x in rest.items() if not is_zero(ledger, x)})
    ratios: Ratios = {}
    for form in options:
        if len(form) == 2 and all(unknown in bars for unknown, _ in form):
            (a, x), (b, y) = (ratios.get(unknown, (1, unknown)) for unknown, _ in form)
            k = compact(_ratio(*form.values()) * a / b)
            if x != y and ledger.number(k) > 0:
                joined = {z: (compact(c * k), x) for z, (c, old) in ratios.items() if old == y}
                ratios |= joined | {y: (k, x)}
    return ratios
