"""The chain rule through abbreviations, and implicit differentiation of roots."""

import sympy

from symplast.algebra.compact import size, symbols_in
from symplast.algebra.printing import as_text
from symplast.derivation import Abbreviation, CoupledRoot, Entry, Root
from symplast.derivation.dependence import Dependence, names_in
from symplast.errors import OutOfReach
from symplast.forms.names import Names
from symplast.forms.tidying import Tidier

# A derivative this short gets no name. An equation is written out while it is no longer than that.
SHORT, LONGEST_EQUATION = 5, 120
ZERO, ONE = sympy.S.Zero, sympy.S.One


class Chain:
    """Call it with a formula for its derivative by one parameter or running variable.

    `where` defines the names of the derivatives of entries, and `rates` says what each stands for.
    """

    def __init__(
        self, dependence: Dependence, variable: sympy.Symbol, names: Names, tidy: Tidier
    ) -> None:
        self.dependence, self.variable, self.names, self.tidy = dependence, variable, names, tidy
        self.where: list[Entry] = []
        self.rates: dict[str, tuple[str, str]] = {}
        self._known: dict[sympy.Expr, sympy.Expr] = {variable: ONE}

    def prepare(self, *formulas: sympy.Expr) -> None:
        """Differentiate the entries that the formulas need."""
        entries = [
            entry
            for entry in self.dependence.needed(*formulas)
            if self.dependence.varies(entry.symbol.name, [self.variable.name])
            and entry.symbol not in self._known
        ]
        self._known |= {entry.symbol: self.name(entry.symbol.name) for entry in entries}
        ahead: set[sympy.Symbol] = set()
        for entry in entries:
            symbol, formula = self._known[entry.symbol], self._explicit(entry)
            if formula is None:
                self.where.append(implicit := self._implicit(entry))
                ahead |= symbols_in(implicit.equation)
            elif size(formula) <= SHORT and symbol not in ahead:
                self._known[entry.symbol] = formula
            else:
                self.define(symbol, formula)

    def name(self, of: str) -> sympy.Symbol:
        symbol = self.names.fresh(f"d{of}_d{self.variable}")
        self.rates[symbol.name] = of, self.variable.name
        return symbol

    def define(self, symbol: sympy.Symbol, formula: sympy.Expr) -> None:
        self.where.append(Abbreviation(symbol, formula))
        self.tidy.meanings[symbol] = formula

    def __call__(self, formula: sympy.Expr) -> sympy.Expr:
        return differential(formula, self._known)

    def _explicit(self, entry: Entry) -> sympy.Expr | None:
        """The entry's derivative, unless it takes a system of equations."""
        if isinstance(entry, Abbreviation):
            forms = [rate := self.tidy(self(entry.formula))]
            if self.tidy.signs(entry.formula):  # That of k = sqrt(n) is k/(2*n).
                forms.append(entry.symbol * self.tidy(rate / entry.formula))
            return min(forms, key=size)
        if isinstance(entry, Root) and (equation := self._written_out(entry)) is not None:
            held = differential(equation, {**self._known, entry.symbol: ZERO})
            return self.tidy(-held / differential(equation, {entry.symbol: ONE}))
        return None

    def _written_out(self, root: Root) -> sympy.Expr | None:
        """A root's equation without the entries that come after it, if that is short."""
        equation, place = root.equation, self.dependence.place
        own = place[root.symbol.name]
        while later := [name for name in names_in(equation) if place.get(name, -1) > own]:
            entry = self.dependence.entries[max(later, key=place.__getitem__)]
            if not isinstance(entry, Abbreviation):
                return None
            if (
                size(equation := equation.xreplace({entry.symbol: entry.formula}))
                > LONGEST_EQUATION
            ):
                return None
        return equation

    def _implicit(self, root: Entry) -> CoupledRoot:
        """The differentiated equation, which is linear in the root's derivative."""
        assert not isinstance(root, Abbreviation)
        unknowns = map(
            self.dependence.entries.__getitem__, self.dependence.unknowns(str(root.symbol))
        )
        group = tuple(self._known[unknown.symbol] for unknown in unknowns)
        equation = self.tidy.briefly(self(root.equation))
        return CoupledRoot(self._known[root.symbol], equation, group, ZERO, None)


def differential(formula: sympy.Expr, rates: dict[sympy.Expr, sympy.Expr]) -> sympy.Expr:
    """The rate of a formula, given those of the symbols that change. All are real."""
    if formula.is_Symbol:
        return rates.get(formula, ZERO)
    if rates.keys().isdisjoint(symbols_in(formula)):
        return ZERO
    if isinstance(formula, sympy.Integral):
        return _leibniz(formula, rates)
    parts = [(k, x) for k, part in enumerate(formula.args) if (x := differential(part, rates)) != 0]
    return sympy.Add(*(_partial(formula, k) * rate for k, rate in parts))


def _partial(formula: sympy.Expr, index: int) -> sympy.Expr:
    """The derivative by one of the formula's own arguments."""
    parts = formula.args
    if formula.is_Add:
        return ONE
    if formula.is_Mul:
        return sympy.Mul(*parts[:index], *parts[index + 1 :])
    if formula.is_Pow:
        return formula * sympy.log(parts[0]) if index else parts[1] * parts[0] ** (parts[1] - 1)
    if isinstance(formula, sympy.Abs):
        return formula / parts[0]
    if isinstance(formula, sympy.tan | sympy.tanh):
        return (sympy.cos if isinstance(formula, sympy.tan) else sympy.cosh)(parts[0]) ** -2
    if not formula.is_Function or (slope := formula.fdiff(index + 1)).has(sympy.Heaviside):
        raise OutOfReach(f"{as_text(formula)} has a corner, and so no formula for its derivative")
    return slope


def _leibniz(integral: sympy.Integral, rates: dict[sympy.Expr, sympy.Expr]) -> sympy.Expr:
    *inner, (variable, low, high) = integral.limits
    function = sympy.Integral(integral.function, *inner) if inner else integral.function
    inside = differential(function, {x: rate for x, rate in rates.items() if x != variable})
    total = ZERO if inside == 0 else sympy.Integral(inside, (variable, low, high))
    for sign, end in ((1, high), (-1, low)):
        if (rate := differential(end, rates)) != 0:
            total += sign * rate * function.xreplace({variable: end})
    return total
