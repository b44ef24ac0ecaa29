"""Names for the products of parameters that recur all through a long derivation."""

from collections import Counter
from dataclasses import replace
from functools import cache

import sympy

from symplast.algebra.compact import rebuilt, size, symbols_in
from symplast.derivation import Abbreviation, Derivation
from symplast.engines.regions.matching.ledger import Ledger, parts_of
from symplast.engines.regions.matching.orientation import mapped

SHORTEST, RAREST = 6, 5


def with_recurring_named(ledger: Ledger, derivation: Derivation) -> Derivation:
    """The same derivation. Its results and conditions stay written out."""
    basic = set(derivation.sample)
    for entry in derivation.where:
        plain = isinstance(entry, Abbreviation) and not entry.formula.has(sympy.Function)
        if plain and entry.symbol.name not in ledger.typical:
            basic |= {entry.symbol} if symbols_in(parts_of(entry)[0]) <= basic else set()

    def product(term: sympy.Expr) -> sympy.Expr:
        parts = (x for x in term.args if symbols_in(x) and symbols_in(x) <= basic)
        return sympy.Mul(*(x for x in parts if not x.has(sympy.Function)))

    counts = Counter(
        product(term)
        for entry in derivation.where
        for term in sympy.preorder_traversal(parts_of(entry)[0])
        if term.is_Mul and entry.symbol not in basic
    )
    frequent = [x for x, count in counts.items() if count >= RAREST and size(x) >= SHORTEST]
    names = {x: ledger.reserve("rho") for x in frequent}

    @cache
    def shortened(term: sympy.Expr) -> sympy.Expr:
        if not (term.is_Add or term.is_Mul or term.is_Pow):
            return term
        if term.is_Mul and (found := product(term)) in names:
            rest = (x for x in term.args if x not in sympy.Mul.make_args(found))
            return sympy.Mul(names[found], *map(shortened, rest))
        return rebuilt(term, shortened)

    if not names:
        return derivation
    where = [e if e.symbol in basic else mapped(e, shortened) for e in derivation.where]
    for formula, symbol in reversed(names.items()):
        needed = [k + 1 for k, entry in enumerate(where) if entry.symbol in symbols_in(formula)]
        where.insert(max(needed, default=0), Abbreviation(symbol, formula))
    stages, steps = (mapped(x, shortened) for x in (derivation.stages, derivation.steps))
    return replace(derivation, where=tuple(where), stages=stages, steps=steps)
