"""Write each bracket so that it is positive: 1 - lambda, not lambda - 1."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import sympy

from symplast.algebra.angles import with_tangents
from symplast.algebra.compact import rebuilt, symbols_in
from symplast.derivation import Abbreviation
from symplast.engines.regions.matching.ledger import Values

Thing = TypeVar("Thing")


def mapped(thing: Any, change: Callable[[sympy.Expr], sympy.Expr]) -> Any:
    """A description, or a part of a derivation, with all its formulas changed."""
    if isinstance(thing, sympy.Expr):
        return change(thing)
    if isinstance(thing, sympy.Rel):
        return thing.func(*map(change, thing.args), evaluate=False)
    if is_dataclass(thing) and not isinstance(thing, type):
        parts = {part.name: mapped(getattr(thing, part.name), change) for part in fields(thing)}
        return type(thing)(**parts)
    if isinstance(thing, Mapping):
        return {key: mapped(value, change) for key, value in thing.items()}
    if isinstance(thing, tuple | list):
        return tuple(mapped(value, change) for value in thing)
    return thing


def oriented(thing: Thing, values: Values) -> Thing:
    """The same formulas, with the sums in their products positive at these values."""
    done: dict[sympy.Expr, sympy.Expr] = {}

    def is_known(name: str) -> bool:
        if name in values or name in values.constants:
            return True
        entry = values.ledger.entries.get(name)
        return isinstance(entry, Abbreviation) and all(
            is_known(symbol.name) for symbol in symbols_in(entry.formula)
        )

    def is_negative(term: sympy.Expr) -> bool:
        if not term.is_Add or term.has(sympy.core.function.AppliedUndef):
            return False
        return all(is_known(s.name) for s in symbols_in(term)) and bool(values(term) < 0)

    def visit(term: sympy.Expr) -> sympy.Expr:
        if term not in done:
            done[term] = turned(term)
        return done[term]

    def turned(term: sympy.Expr) -> sympy.Expr:
        if term.is_Atom or isinstance(term, sympy.Integral | sympy.Derivative):
            return term
        if not (term.is_Mul or term.is_Pow):
            return rebuilt(term, visit)
        side, parts = 1, []
        for factor in sympy.Mul.make_args(term):
            base, power = factor.as_base_exp() if factor.is_Pow else (factor, sympy.S.One)
            if power.is_Integer and is_negative(base):
                side, base = side * (-1) ** abs(int(power)), -base
            parts.append(visit(base) ** power)
        same = side == 1 and tuple(parts) == sympy.Mul.make_args(term)
        return with_tangents(term if same else sympy.Mul(side, *parts))

    found: Thing = mapped(thing, visit)
    return found
