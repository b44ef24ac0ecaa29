"""Give names to the integrals in conditions and results, so that each can be given a value."""

from dataclasses import replace
from itertools import count

import sympy

from symplast.derivation import Abbreviation, Derivation
from symplast.derivation.dependence import names_in
from symplast.export.ownership import formulas_of


def with_named_integrals(derivation: Derivation) -> Derivation:
    """The same derivation, with no integral in a condition or in a quantity of its `results`."""
    quantities = [x for state in derivation.results.values() for x in state.values()]
    formulas = [x for x in (*derivation.conditions, *quantities) if x.has(sympy.Integral)]
    if not formulas:
        return derivation
    taken = names_in(*derivation.sample, *(entry.symbol for entry in derivation.where))
    taken |= names_in(*(x for stage in derivation.stages for x in formulas_of(stage)))
    taken |= {*derivation.load_variables, *derivation.outputs}
    fresh = (sympy.Symbol(name) for k in count(1) if (name := f"integral_{k}") not in taken)
    names: dict[sympy.Expr, sympy.Symbol] = {}
    for formula in formulas:
        for part in (walk := sympy.preorder_traversal(formula)):
            if isinstance(part, sympy.Integral):
                walk.skip()
                names[part] = names.get(part) or next(fresh)
    return replace(
        derivation,
        where=(*derivation.where, *(Abbreviation(name, x) for x, name in names.items())),
        conditions=tuple(condition.xreplace(names) for condition in derivation.conditions),
        results={
            key: replace(state, quantities={k: x.xreplace(names) for k, x in state.items()})
            for key, state in derivation.results.items()
        },
    )
