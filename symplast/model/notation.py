"""What a published formula rests on, seen through the names of its `where`."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy
from sympy.core.function import AppliedUndef

from symplast.errors import InputError
from symplast.model.messages import located, require_known
from symplast.model.published import Border, Definition, Reading

MAX_CHAIN = 30
MAX_CALLS = 10_000


@dataclass(frozen=True)
class Basis:
    """The `names` that `where` does not define, and the `definitions` on the way to them."""

    names: frozenset[str] = frozenset()
    definitions: frozenset[str] = frozenset()
    borders: bool = False
    calls: int = 0
    depth: int = 0

    def __add__(self, other: "Basis") -> "Basis":
        return Basis(
            self.names | other.names,
            self.definitions | other.definitions,
            self.borders or other.borders,
            self.calls + other.calls,
            max(self.depth, other.depth),
        )


class Notation:
    """Follows the names of one `where`, in any order. It refuses a circle and a wrong call."""

    def __init__(self, where: Mapping[str, Definition]) -> None:
        self.where = where
        self._known: dict[str, Basis] = {}
        self._open: list[str] = []

    def basis(self, formula: sympy.Expr, bound: tuple[sympy.Symbol, ...] = ()) -> Basis:
        basis = Basis(borders=formula.has(Border))
        for name in sorted(map(str, formula.free_symbols - set(bound))):
            if isinstance(self.where.get(name), sympy.Lambda):
                raise InputError(f"{name} is a function; give it its arguments")
            basis += self._defined(name) if name in self.where else Basis(frozenset([name]))
        for call in sympy.preorder_traversal(formula):
            if isinstance(call, AppliedUndef):
                self._check_call(call)
                basis += self._defined(call.name)
        if basis.calls > MAX_CALLS:
            raise InputError(f"it takes more than {MAX_CALLS:,} calls of functions")
        return basis

    def _check_call(self, call: AppliedUndef) -> None:
        functions = {k: f for k, f in self.where.items() if isinstance(f, sympy.Lambda)}
        require_known(call.name, functions, "function")
        if len(variables := functions[call.name].variables) != len(call.args):
            raise InputError(f"write {call.name}({', '.join(map(str, variables))})")

    def _defined(self, name: str) -> Basis:
        if name in self._open:
            raise InputError(f"{name} is defined by itself")
        if name not in self._known and len(self._open) <= MAX_CHAIN:
            self._open.append(name)
            with located(name):
                self._known[name] = self._follow(name, self.where[name])
            self._open.pop()
        if name not in self._known or self._known[name].depth > MAX_CHAIN:
            raise InputError(f"more than {MAX_CHAIN} names rest on each other in a row")
        return self._known[name]

    def _follow(self, name: str, meaning: Definition) -> Basis:
        if isinstance(meaning, sympy.Lambda):
            inner = self.basis(meaning.expr, meaning.variables)
            calls = inner.calls + 1
        else:
            inner = self.basis(meaning.quantity if isinstance(meaning, Reading) else meaning)
            calls = 0  # It is worked out once.
        return Basis(inner.names, inner.definitions | {name}, inner.borders, calls, inner.depth + 1)
