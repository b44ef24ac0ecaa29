"""Formulas in the level of the load, written so that each term of the law keeps its own."""

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.sections.powers import Terms, terms_of, total

LEVEL = sympy.Symbol("<level>")


def by_powers(formula: sympy.Expr) -> sympy.Expr:
    """A sum over the powers of the level, with factors such as (1 - border**3)/3."""
    places = [x for x in formula.free_symbols if x.name.startswith("<") and x != LEVEL]
    groups: dict[sympy.Expr, Terms] = {}
    for monomial, factor in terms_of(formula, LEVEL, *places).items():
        rest, power = monomial.as_independent(LEVEL, as_Add=False)
        groups.setdefault(power, {})[rest] = factor
    parts = [sympy.Mul(power, *_factored(terms)) for power, terms in groups.items()]
    return sympy.Add(*parts)


def _factored(terms: Terms) -> tuple[sympy.Expr, ...]:
    """The coefficient of the simplest term, times a sum. Borders lie below 1, so that leads."""
    lead = terms[min(terms, key=lambda term: (term != 1, sympy.default_sort_key(term)))]
    rest = total({term: compact(factor / lead) for term, factor in terms.items()})
    return *lead.as_content_primitive(), rest
