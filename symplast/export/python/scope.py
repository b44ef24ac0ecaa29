"""The body of one emitted function: formulas as NumPy code, with common terms named once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import count

import sympy

from symplast.algebra.printing import TextPrinter, as_text
from symplast.derivation import Root
from symplast.derivation.dependence import Dependence
from symplast.export.python.layout import indent, statement

NUMPY_NAMES = {"Abs": "abs", "Min": "minimum", "Max": "maximum", "ceiling": "ceil"} | {
    f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")
}
RECIPROCALS = {"cot": "tan", "sec": "cos", "csc": "sin", "coth": "tanh"}


class Scope(TextPrinter):
    """Collects the lines that must come before the formulas that are printed with it."""

    def __init__(
        self, names: Mapping[str, str], dependence: Dependence, running: Iterable[str]
    ) -> None:
        super().__init__()
        self.names, self.dependence, self.unbound = names, dependence, set(running)
        self.lines: list[str] = []
        self.defined: set[str] = set()
        self.shared: dict[sympy.Expr, str] = {}
        self.serial: Iterator[int] = count(1)

    def inner(self, variable: str = "") -> "Scope":
        """The scope of a function of `variable` that is defined in this one."""
        scope = Scope(self.names, self.dependence, self.unbound - {variable})
        scope.serial = self.serial
        scope.defined = {n for n in self.defined if variable not in self.dependence.of(self.dependence.entries[n].symbol)}
        scope.defined |= {variable} & self.dependence.entries.keys()
        scope.shared = {
            term: name
            for term, name in self.shared.items()
            if variable not in self.dependence.entries or variable not in self.dependence.of(term)
        }
        return scope

    def prepare(self, formulas: Iterable[sympy.Expr]) -> None:
        """Define the abbreviations and repeated terms of the formulas, as far as they are bound."""
        formulas = [floating(formula) for formula in formulas]
        entries = [entry.symbol for entry in self.dependence.needed(*formulas)]
        uses: Counter[sympy.Expr] = Counter()
        for formula in (*entries, *formulas):
            self._count(formula, uses)
        seen: set[sympy.Expr] = set()
        for formula in (*entries, *formulas):
            self._define(formula, uses, seen)

    def code(self, formula: sympy.Expr) -> str:
        """The formula as code. It must have been prepared."""
        return str(self._print(floating(formula)))

    def function(self, name: str, variable: str, body: list[str]) -> list[str]:
        """The definition of a function of `variable`, of which this is the scope."""
        return [f"def {name}({self.names.get(variable, '')}):", *indent([*self.lines, *body]), ""]

    def _parts(self, term: sympy.Expr) -> tuple[sympy.Expr, ...]:
        if not term.is_Symbol:
            return () if term in self.shared else term.args
        entry = self.dependence.entries.get(term.name)
        if entry is None or term.name in self.defined:
            return ()
        parts = (entry.start, entry.stop) if isinstance(entry, Root) else (entry.formula,)
        return tuple(map(floating, parts))

    def _count(self, term: sympy.Expr, uses: Counter[sympy.Expr]) -> None:
        uses[term] += 1
        if uses[term] == 1:
            for part in self._parts(term):
                self._count(part, uses)

    def _define(self, term: sympy.Expr, uses: Counter[sympy.Expr], seen: set[sympy.Expr]) -> None:
        if term in seen or not (parts := self._parts(term)):
            return
        seen.add(term)
        for part in parts:
            self._define(part, uses, seen)
        wanted = term.is_Symbol or (uses[term] > 1 and _worth_a_name(term))
        if not wanted or self.unbound & self.dependence.of(term):
            return
        if not term.is_Symbol:
            name = next(f"t{k}" for k in self.serial if f"t{k}" not in self.names.values())
            self.lines += statement(f"{name} = ", self.code(term))
            self.shared[term] = name
        elif term.name not in self.defined:
            entry = self.dependence.entries[term.name]
            code = self._root(entry) if isinstance(entry, Root) else self.code(entry.formula)
            self.lines += statement(f"{self.names[term.name]} = ", code)
            self.defined.add(term.name)

    def _root(self, root: Root) -> str:
        scope, name = self.inner(root.symbol.name), f"_equation_{next(self.serial)}"
        scope.prepare([root.equation])
        body = statement("return ", scope.code(root.equation))
        self.lines += ["", *scope.function(name, root.symbol.name, body)]
        return f"_first_zero({name}, {self.code(root.start)}, {self.code(root.stop)})"

    def _print(self, expr: sympy.Expr, **options: object) -> str:
        return self.shared.get(expr) or str(super()._print(expr, **options))

    def _operand(self, factor: sympy.Expr) -> str:
        return self.shared.get(factor) or super()._operand(factor)

    def _tight(self, part: sympy.Expr) -> str:
        return self.shared.get(part) or super()._tight(part)

    def _call(self, function: str, *arguments: sympy.Expr) -> str:
        if function in RECIPROCALS:
            return f"(1/{self._call(RECIPROCALS[function], *arguments)})"
        if len(arguments) > 2:
            arguments = (arguments[0], getattr(sympy, function)(*arguments[1:], evaluate=False))
        return super()._call(f"np.{NUMPY_NAMES.get(function, function)}", *arguments)

    _print_Min = _print_Max = TextPrinter._print_Function

    def _print_Symbol(self, expr: sympy.Symbol) -> str:
        return self.names[expr.name]

    def _print_Float(self, expr: sympy.Float) -> str:
        return repr(float(expr)).replace("inf", "np.inf")

    def _print_Pi(self, expr: sympy.Expr) -> str:
        return "np.pi"

    def _print_Infinity(self, expr: sympy.Expr) -> str:
        return "np.inf"

    def _print_NegativeInfinity(self, expr: sympy.Expr) -> str:
        return "-np.inf"


def _worth_a_name(term: sympy.Expr) -> bool:
    if term.is_Pow and term.exp.is_negative:
        return False  # It is printed as a divisor.
    return len(as_text(term)) >= (30 if term.is_Mul else 10)


@lru_cache(maxsize=4096)
def floating(formula: sympy.Expr) -> sympy.Expr:
    """The formula with each fraction that doubles cannot hold replaced by its nearest double."""
    if not any(map(_too_long, formula.atoms(sympy.Rational))):
        return formula
    scaled = formula.replace(lambda part: part.is_Add, _scaled)
    long = filter(_too_long, scaled.atoms(sympy.Rational))
    return scaled.xreplace({number: sympy.Float(number, 20) for number in long})


def _too_long(number: sympy.Rational) -> bool:
    return bool(max(abs(number.p), number.q) > 2**53)


def _scaled(total: sympy.Expr) -> sympy.Expr:
    """A sum with its huge coefficients taken out, to cancel against others before they overflow."""
    largest = max(abs(term.as_coeff_Mul()[0]) for term in total.args)
    if largest < 10**30:
        return total
    return sympy.Mul(largest, sympy.Add(*(term / largest for term in total.args)), evaluate=False)
