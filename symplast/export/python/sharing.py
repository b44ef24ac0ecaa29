"""Which terms get a name, and the order in which names are defined, in any language."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from itertools import count
from typing import Any, Self

import sympy

from symplast.algebra.printing import TextPrinter, as_text
from symplast.derivation import Abbreviation, Root
from symplast.derivation.dependence import Dependence, names_in


class NamingPrinter(TextPrinter):
    """Prints each symbol as its identifier in `names`, and each `shared` term as its name."""

    def __init__(self, names: Mapping[str, str]) -> None:
        super().__init__()
        self.names = names
        self.shared: dict[sympy.Expr, str] = {}

    def code(self, formula: sympy.Expr) -> str:
        """The formula as code."""
        return str(self._print(self.fitted(formula)))

    def fitted(self, formula: sympy.Expr) -> sympy.Expr:
        """The formula with numbers that the code can hold."""
        return formula

    def _print(self, expr: sympy.Expr, **options: object) -> str:
        return self.shared.get(expr) or str(super()._print(expr, **options))

    def _operand(self, factor: sympy.Expr) -> str:
        return self.shared.get(factor) or super()._operand(factor)

    def _tight(self, part: sympy.Expr) -> str:
        return self.shared.get(part) or super()._tight(part)

    def _print_Symbol(self, expr: sympy.Symbol) -> str:
        return self.names[expr.name]


class Sharing(NamingPrinter):
    """Collects the lines that must come before the formulas that are printed with it."""

    def open(self, dependence: Dependence, running: set[str], taken: set[str]) -> None:
        """Begin the outermost scope. `running` variables have no value in it."""
        self.dependence, self.unbound = dependence, running
        self.lines: list[Any] = []
        self.defined: set[str] = set()
        self.serial: Iterator[int] = (k for k in count(1) if f"t{k}" not in taken)

    def inner(self, *variables: str) -> Self:
        """The scope of a function of the variables that is defined in this one."""
        scope = copy(self)
        scope.lines, scope.unbound = [], self.unbound.difference(variables)
        scope.defined, scope.shared = set(self.defined), dict(self.shared)
        if again := self.defined.intersection(variables):
            scope.defined = {n for n in self.defined if not self.dependence.varies(n, again)}
            scope.shared = {t: n for t, n in self.shared.items() if not self._varies(t, again)}
        scope.defined.update(variables)
        return scope

    def prepare(self, formulas: Iterable[sympy.Expr]) -> None:
        """Define the abbreviations and repeated terms of the formulas, as far as they are bound."""
        formulas = [self.fitted(formula) for formula in formulas]
        order = self.dependence.ordered(names_in(*formulas), self.defined.__contains__)
        uses: Counter[sympy.Expr] = Counter()
        for formula in (*(part for name in order for part in self._outside(name)), *formulas):
            self._count(formula, uses)
        seen: set[sympy.Expr] = set()
        for name in order:
            for part in self._outside(name):
                self._share(part, uses, seen)
            if name not in self.defined and not self.dependence.varies(name, self.unbound):
                self._define(name)
        for formula in formulas:
            self._share(formula, uses, seen)

    def _varies(self, term: sympy.Expr, variables: set[str]) -> bool:
        return any(self.dependence.varies(name, variables) for name in names_in(term))

    def _outside(self, name: str) -> list[sympy.Expr]:
        """The formulas of an entry, but for its equation."""
        entry = self.dependence.entries[name]
        if isinstance(entry, Root):
            return [self.fitted(entry.start), self.fitted(entry.stop)]
        return [self.fitted(entry.formula if isinstance(entry, Abbreviation) else entry.guess)]

    def _parts(self, term: sympy.Expr) -> tuple[sympy.Expr, ...]:
        if term in self.shared:
            return ()
        return term.limits[-1][1:] if isinstance(term, sympy.Integral) else term.args

    def _count(self, term: sympy.Expr, uses: Counter[sympy.Expr]) -> None:
        uses[term] += 1
        if uses[term] == 1:
            for part in self._parts(term):
                self._count(part, uses)

    def _share(self, term: sympy.Expr, uses: Counter[sympy.Expr], seen: set[sympy.Expr]) -> None:
        if term in seen or not (parts := self._parts(term)):
            return
        seen.add(term)
        for part in parts:
            self._share(part, uses, seen)
        if self._deserves_name(term, uses[term]) and not self._varies(term, self.unbound):
            name = f"t{next(self.serial)}"
            self._assign(name, term)
            self.shared[term] = name

    def _deserves_name(self, term: sympy.Expr, uses: int) -> bool:
        if uses < 2 or (term.is_Pow and term.exp.is_negative):  # That is printed as a divisor.
            return False
        return term.is_Function or len(as_text(term)) >= (30 if term.is_Mul else 10)

    def _assign(self, name: str, term: sympy.Expr) -> None:
        """Add the lines that give a term its name."""
        raise NotImplementedError

    def _define(self, name: str) -> None:
        """Add the lines that work out an entry, and note it as `defined`."""
        raise NotImplementedError
