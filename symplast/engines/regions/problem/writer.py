"""Write a formula of the ledger for a reader: with or without its names, whichever reads better."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

import sympy

from symplast.algebra.compact import compact, factors, size, symbols_in
from symplast.derivation import Abbreviation, Root
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.problem.forms import best, cost, tidy

WRITTEN_OUT, UNFOLDED = 48, 160


class Writer:
    """Terms are gathered by the coordinate `x`, and then by `targets`, roots and running values."""

    def __init__(self, ledger: Ledger, x: sympy.Symbol, targets: Collection[sympy.Symbol]) -> None:
        self.ledger, self.x, self.targets = ledger, x, targets

    def tidy(self, formula: sympy.Expr) -> sympy.Expr:
        varying = {
            s for s in symbols_in(formula) if s in self.targets or s not in self.ledger.sample
        }
        return tidy(formula, [self.x], varying - {self.x})

    def write(self, formula: sympy.Expr, names: Iterable[str]) -> sympy.Expr:
        """The formula without these abbreviations, unless that makes it long."""
        names = set(names)
        plain = self.ledger.plain(formula, names, UNFOLDED)
        written = best(map(self.tidy, self._variants(plain)))
        if formula.is_Add and cost(written) > WRITTEN_OUT / 2:
            parts = (self.ledger.plain(part, names, UNFOLDED) for part in formula.args)
            written = best([written, sympy.Add(*map(self.tidy, parts))])
        named = self.tidy(formula)
        return written if cost(written) <= max(WRITTEN_OUT, 1.2 * cost(named)) else named

    def _variants(self, formula: sympy.Expr) -> Iterator[sympy.Expr]:
        """The formula, and the same without a logarithm, say, that the equation of a root gives."""
        yield formula
        for symbol in sorted(symbols_in(formula), key=str):
            root = self.ledger.entries.get(symbol.name)
            if not isinstance(root, Root) or not self.ledger.is_constant(symbol):
                continue
            for call in sorted(root.equation.atoms(sympy.Function), key=sympy.default_sort_key):
                equation = root.equation.xreplace({call: (stand_in := sympy.Dummy())})
                if formula.has(call) and self._has_known_sign(slope := equation.diff(stand_in)):
                    yield compact(
                        formula.xreplace({call: -equation.xreplace({stand_in: 0}) / slope})
                    )

    def _has_known_sign(self, formula: sympy.Expr) -> bool:
        """Whether it is a product of parameters, so that one may divide by it."""
        number, parts = factors(formula) or (0, [])
        return number != 0 and all(base in self.ledger.sample for base, _ in parts)

    def tidy_entries(self) -> None:
        """Tidy the abbreviations, and state the equation of a root as one for a leg's target."""
        entries = self.ledger.entries
        for name, entry in entries.items():
            if isinstance(entry, Abbreviation) and size(entry.formula) < UNFOLDED:
                entries[name] = replace(entry, formula=self.tidy(entry.formula))
            elif isinstance(entry, Root):
                entries[name] = replace(entry, equation=self._equation(entry.equation))

    def _equation(self, equation: sympy.Expr) -> sympy.Expr:
        for target in sorted(symbols_in(equation) & set(self.targets), key=str):
            if self._has_known_sign(slope := equation.diff(target)) and not slope.has(target):
                side = 1 if self.ledger.number(slope) > 0 else -1
                return side * target + self.tidy(side * equation.xreplace({target: 0}) / slope)
        return equation
