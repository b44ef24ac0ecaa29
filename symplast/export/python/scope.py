"""The body of one emitted function: abbreviations and roots, and common terms named once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from itertools import count

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Abbreviation, CoupledRoot, Root
from symplast.derivation.dependence import Dependence, names_in
from symplast.export.python.layout import indent, listing, statement
from symplast.export.python.numpy_printer import NumPyPrinter


class Scope(NumPyPrinter):
    """Collects the lines that must come before the formulas that are printed with it."""

    def __init__(
        self, names: Mapping[str, str], dependence: Dependence, running: set[str], generic: bool
    ) -> None:
        super().__init__(names, generic)
        self.dependence, self.unbound = dependence, running
        self.lines: list[str] = []
        self.defined: set[str] = set()
        taken = set(names.values())
        self.serial: Iterator[int] = (k for k in count(1) if f"t{k}" not in taken)

    def inner(self, *variables: str) -> "Scope":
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

    def function(self, name: str, variables: Iterable[str], body: list[str]) -> list[str]:
        """The definition of a function of the variables, of which this is the scope."""
        listed = ", ".join(self.names[variable] for variable in variables)
        return [f"def {name}({listed}):", *indent([*self.lines, *body]), ""]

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
        if uses[term] > 1 and _worth_a_name(term) and not self._varies(term, self.unbound):
            name = f"t{next(self.serial)}"
            self.lines += statement(f"{name} = ", self.code(term))
            self.shared[term] = name

    def _define(self, name: str) -> None:
        entry, unknowns = self.dependence.entries[name], self.dependence.unknowns(name)
        head = f"{', '.join(self.names[each] for each in unknowns)}"
        if isinstance(entry, Abbreviation):
            self.lines += statement(f"{head} = ", self._converted(self.fitted(entry.formula)))
        elif isinstance(entry, Root):
            arguments = [self._equations(name), self.code(entry.start), self.code(entry.stop)]
            arguments += ["_real"] * self.generic + ["single=True"] * entry.single
            self.lines += statement(f"{head} = ", f"_root({', '.join(arguments)})")
        else:
            group = [self.dependence.entries[each] for each in unknowns]
            guesses = ", ".join(self.code(e.guess) for e in group if isinstance(e, CoupledRoot))
            call = f"_coupled({self._equations(name)}, [{guesses}], _real)"
            self.lines += statement(f"[{head}] = ", call)
        self.defined.update(unknowns)

    def _equations(self, root: str) -> str:
        """Define the function whose zero a root is, and return its name."""
        unknowns, equations = self.dependence.unknowns(root), self.dependence.equations(root)
        scope, name = self.inner(*unknowns), f"_equation_{next(self.serial)}"
        scope.prepare(equations)
        if isinstance(self.dependence.entries[root], Root):
            body = statement("return ", scope.code(equations[0]))
        else:
            body = listing("return [", map(scope.code, equations), "]")
        self.lines += ["", *scope.function(name, unknowns, body)]
        return name


def _worth_a_name(term: sympy.Expr) -> bool:
    if term.is_Pow and term.exp.is_negative:
        return False  # It is printed as a divisor.
    return term.is_Function or len(as_text(term)) >= (30 if term.is_Mul else 10)
