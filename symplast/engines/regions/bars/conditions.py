"""Thin out the inequalities of a truss, most of which hold powers that no prover takes.

A cycle meets the same one on each branch, under the names of different stages.
"""

from collections.abc import Set
from functools import lru_cache

import sympy

from symplast.algebra.compact import compact, factors
from symplast.derivation import Abbreviation, Root
from symplast.engines.regions.bars.powers import tidy
from symplast.engines.regions.matching.conditions import is_algebraic
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign

WRITTEN_OUT = 30


def thin_out(ledger: Ledger) -> None:
    """Replace the ledger's requirements by fewer and shorter ones that say the same."""
    required, kept = ledger.requirements, dict[sympy.Expr, bool]()
    atoms = (x for x, strict in required.items() if strict and _is_function(x))
    shapes: dict[sympy.Expr, sympy.Expr] = {}
    given = {*ledger.premises, *atoms}
    for formula, strict in required.items():
        if formula not in given:
            written = tidy(ledger.plain(formula, ledger.entries, WRITTEN_OUT))
            formula = _essence(ledger, _without_roots(ledger, written), given, strict)
        if not formula.is_number:
            formula = shapes.setdefault(_shape(formula), formula)
            kept[formula] = strict or kept.get(formula, False)
    ledger.requirements = kept


def _is_function(formula: sympy.Expr) -> bool:
    return isinstance(formula.as_coeff_Mul()[1], sympy.Function)


@lru_cache(maxsize=2**12)
def _shape(formula: sympy.Expr) -> sympy.Expr:
    """The same for formulas that differ by a positive number."""
    terms = sympy.Add.make_args(sympy.expand_mul(formula, deep=False))
    parts = (term.as_independent(*term.free_symbols, as_Add=False) for term in terms)
    number = min(parts, key=lambda part: (part[1] == 1, sympy.default_sort_key(part[1])))[0]
    return sympy.Add(*(term / abs(number) for term in terms))


def _without_roots(ledger: Ledger, formula: sympy.Expr) -> sympy.Expr:
    """a**(1/n) - b**(1/n) has the sign of a - b."""
    if len(terms := sympy.Add.make_args(formula)) == 2:
        for first, second in (terms, terms[::-1]):
            (a, p), (b, q) = first.as_base_exp(), (-second).as_base_exp()
            if first.is_Pow and (p == q or second == -1) and 1 / p - 1 in ledger.premises:
                return compact(a - b)
    return formula


def _essence(
    ledger: Ledger, formula: sympy.Expr, given: Set[sympy.Expr], strict: bool
) -> sympy.Expr:
    """The formula without its factors of evident sign."""
    if is_algebraic(ledger, formula) or not (side := sign(ledger.number(formula))):
        return formula
    parts = (factors(formula) or (1, [(formula, 1)]))[1]
    open_ = [(x, k) for x, k in parts if not _is_evident(ledger, x, given, strict)]
    rest = sympy.Mul(*(x ** (2 - k % 2) for x, k in open_ if k % 2 or strict))
    return side * sign(ledger.number(rest)) * rest


def _is_evident(ledger: Ledger, formula: sympy.Expr, given: Set[sympy.Expr], strict: bool) -> bool:
    """Whether it has the same sign wherever the parameters have theirs, and the `given` hold."""
    if formula.is_number or formula in ledger.sample or {formula, -formula} & given:
        return True
    if formula.is_Symbol:
        entry = ledger.entries[formula.name]
        if isinstance(entry, Root) and entry.stop == sympy.oo and not strict:
            return not ledger.number(entry.start) < 0 and _is_evident(
                ledger, entry.start, given, strict
            )
        return isinstance(entry, Abbreviation) and _is_evident(ledger, entry.formula, given, strict)
    if formula.is_Pow:
        return _is_evident(ledger, formula.base, given, strict)
    if formula.is_Add and len({sign(ledger.number(term)) for term in formula.args}) > 1:
        number, wave = formula.as_coeff_Add()
        factor, wave = wave.as_coeff_Mul()
        return not strict and isinstance(wave, sympy.sin | sympy.cos) and abs(number) >= abs(factor)
    if formula.is_Add or formula.is_Mul:
        return all(_is_evident(ledger, part, given, strict) for part in formula.args)
    return False
