"""The user's formulas in one normal form, and back in words.

In the normal form a field is a function of the coordinate, a value at a point is an `At`, and what
the phase before left has a name of its own in angle brackets.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import sympy
from sympy.core.function import AppliedUndef

from symplast.algebra.balls import FUNCTIONS
from symplast.algebra.lettering import GREEK
from symplast.algebra.printing import as_text
from symplast.engines.regions.problem.description import Previous
from symplast.errors import InputError
from symplast.model.messages import suggestion
from symplast.model.quantities import exact

LETTERS = {name: letter for letter, name in GREEK.items()}
_BEFORE = "previous:"


class At(sympy.Function):
    """A formula in the coordinate, a point, and the side from which it is approached, or 0."""

    nargs = 3


def earlier(term: sympy.Expr) -> sympy.Expr:
    """What stands for the value that a field or a symbol had when the phase began."""
    return _renamed(term, _BEFORE + term.name)


def is_earlier(term: sympy.Expr) -> bool:
    return bool(term.name.startswith(_BEFORE))


def own_name(term: sympy.Expr) -> str:
    return str(term.name.removeprefix(_BEFORE))


def change(field: sympy.Expr) -> sympy.Expr:
    """What stands for the change of a field since the phase began."""
    head, bar, index = field.name.partition("_")
    return _renamed(field, f"Δ{LETTERS.get(head, head)}{bar}{index}")


def _renamed(term: sympy.Expr, name: str) -> sympy.Expr:
    return sympy.Symbol(name) if term.is_Symbol else sympy.Function(name)(*term.args)


def fields_in(*formulas: sympy.Basic) -> set[sympy.Expr]:
    return {field for formula in formulas for field in formula.atoms(AppliedUndef)}


@dataclass(frozen=True)
class Notation:
    """The `fields` by name, each a function of `x`, and the parameters."""

    x: sympy.Symbol
    fields: Mapping[str, sympy.Expr]
    parameters: Collection[sympy.Symbol]

    def normal(self, formula: object) -> sympy.Expr:
        """Raises `InputError` for what is no formula in the fields."""
        if isinstance(formula, sympy.Function) or not isinstance(formula, sympy.FunctionClass):
            return self._read(exact(formula))
        raise InputError(f"write {formula}({self.x}), or {formula} at a point")

    def _read(self, term: sympy.Expr) -> sympy.Expr:
        x = self.x
        if term.is_Atom:
            if not (term.is_Symbol or term.is_real):
                raise InputError(f"{term} is not a real number")
            return term
        if isinstance(term, Previous):
            return self._previous(self._read(term.args[0]))
        if isinstance(term, AppliedUndef):
            if term.name not in self.fields or len(term.args) != 1:
                raise InputError(f"{term} is no field{suggestion(term.name, self.fields)}")
            return self._at(self.fields[term.name], term.args[0])
        if isinstance(term, sympy.Derivative):
            if len(set(term.variables)) > 1 or not term.variables[0].is_Symbol:
                raise InputError(f"{term} is no derivative by {x}")
            if term.variables[0] == x:
                return self._read(term.expr).diff(*term.variables)
            if not isinstance(term.expr, AppliedUndef) or term.expr.args != term.variables[:1]:
                raise InputError(f"{term} is no derivative by {x}; use .diff({x}).subs({x}, ...)")
            return self._at(self._in(term, term.variables[0]), term.variables[0])
        if isinstance(term, sympy.Subs) and len(term.variables) == 1:
            return self._at(self._in(term.expr, term.variables[0]), term.point[0])
        if isinstance(term, sympy.Limit):
            formula, variable, point, way = term.args
            return self._at(self._in(formula, variable), point, {"+": 1, "-": -1}.get(way.name, 0))
        if isinstance(term, sympy.Integral):
            if len(term.limits) != 1 or len(term.limits[0]) != 3:
                raise InputError(f"{term} is not one integral between two limits")
            variable, *ends = term.limits[0]
            return sympy.Integral(self._in(term.function, variable), (x, *map(self._point, ends)))
        if term.is_Add or term.is_Mul or term.is_Pow or type(term).__name__ in FUNCTIONS:
            return term.func(*map(self._read, term.args))
        raise InputError(
            f"{type(term).__name__} cannot stand in a formula here; give each branch a region"
        )

    def _in(self, formula: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
        found = self._read(formula.xreplace({variable: self.x}))
        if found.has(sympy.Integral, At):
            raise InputError(f"{formula} holds a value at a point or an integral; give that a name")
        return found

    def _at(self, formula: sympy.Expr, point: sympy.Expr, side: int = 0) -> sympy.Expr:
        return formula if point == self.x else At(formula, self._point(point), side)

    def _point(self, point: sympy.Expr) -> sympy.Expr:
        found = self._read(point)
        if found.has(self.x) or fields_in(found):
            raise InputError(f"{point} is no point: it holds {self.x} or a field")
        return found

    def _previous(self, formula: sympy.Expr) -> sympy.Expr:
        if isinstance(formula, At | sympy.Integral):
            inner, *rest = formula.args
            points = {s for part in rest for s in part.atoms(sympy.Symbol) if not is_earlier(s)}
            if moving := points - {self.x, *self.parameters}:
                c, x = min(moving, key=str), self.x
                raise InputError(
                    f"{c} moves, so say which is meant: previous(u(previous({c}))), or "
                    f"Limit(previous(u({x})), {x}, {c})"
                )
            return formula.func(self._previous(inner), *rest)
        if formula.is_Symbol or isinstance(formula, AppliedUndef):
            if is_earlier(formula):
                raise InputError("previous(...) cannot hold another previous(...)")
            return formula if formula in (self.x, *self.parameters) else earlier(formula)
        if isinstance(formula, sympy.Derivative):
            return self._previous(formula.expr).diff(*formula.variables)
        return formula.func(*map(self._previous, formula.args)) if formula.args else formula

    def shown(self, formula: sympy.Expr) -> sympy.Expr:
        """The formula as a reader writes it."""
        return formula.replace(At, lambda inner, point, _: self._shown_at(inner, point))

    def _shown_at(self, formula: sympy.Expr, point: sympy.Expr) -> sympy.Expr:
        slopes = {d: sympy.Subs(d, self.x, point) for d in formula.atoms(sympy.Derivative)}
        return formula.xreplace({**slopes, self.x: point})

    def words(self, formula: sympy.Expr) -> str:
        """The formula within a sentence, with primes, and with no coordinate after a field."""
        names = {s: sympy.Symbol(_spelled(s)) for s in formula.atoms(sympy.Symbol)}
        for term in (*formula.atoms(sympy.Derivative), *fields_in(formula)):
            names[term] = sympy.Symbol(_spelled(term))
        for term in formula.atoms(At):
            inner, point = (self.words(part) for part in term.args[:2])
            bare = isinstance(term.args[0], AppliedUndef | sympy.Derivative)
            text = f"{inner}({point})" if bare else f"({inner} at {self.x} = {point})"
            names[term] = sympy.Symbol(text)
        return as_text(formula.xreplace(names))


def _spelled(term: sympy.Expr) -> str:
    if isinstance(term, sympy.Derivative):
        return _spelled(term.expr) + "'" * int(term.derivative_count)
    return f"previous({own_name(term)})" if is_earlier(term) else str(term.name)
