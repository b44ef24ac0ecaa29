"""The body of one emitted function: abbreviations and roots, and common terms named once."""

from collections.abc import Iterable, Mapping

import sympy

from symplast.derivation import Abbreviation, CoupledRoot, Root
from symplast.derivation.dependence import Dependence
from symplast.export.python.layout import indent, listing, statement
from symplast.export.python.numpy_printer import NumPyPrinter
from symplast.export.python.sharing import Sharing


class Scope(Sharing, NumPyPrinter):
    """Collects the lines of NumPy code that must come before the formulas printed with it."""

    def __init__(
        self, names: Mapping[str, str], dependence: Dependence, running: set[str], generic: bool
    ) -> None:
        NumPyPrinter.__init__(self, names, generic)
        self.open(dependence, running, set(names.values()))

    def function(self, name: str, variables: Iterable[str], body: list[str]) -> list[str]:
        """The definition of a function of the variables, of which this is the scope."""
        listed = ", ".join(self.names[variable] for variable in variables)
        return [f"def {name}({listed}):", *indent([*self.lines, *body]), ""]

    def _assign(self, name: str, term: sympy.Expr) -> None:
        self.lines += statement(f"{name} = ", self.code(term))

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
