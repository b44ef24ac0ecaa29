"""Write a formula of the ledger for a reader: with or without its names, whichever reads better."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import permutations

import sympy

from symplast.algebra.compact import compact, factors, size, symbols_in
from symplast.derivation import Abbreviation, Root
from symplast.engines.regions.matching.forms import best, cost, tidy
from symplast.engines.regions.matching.ledger import Ledger

WRITTEN_OUT, REWRITTEN, UNFOLDED = 64, 90, 160
Rule = dict[sympy.Expr, sympy.Expr]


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
        written = self._rewritten(self.ledger.plain(formula, names, UNFOLDED))
        if formula.is_Add and cost(written) > WRITTEN_OUT / 3:
            parts = (self.ledger.plain(part, names, UNFOLDED) for part in formula.args)
            written = best([written, sympy.Add(*map(self.tidy, parts))])
        named = self.tidy(formula)
        needed = [e for e in self.ledger.needed([named]) if e.symbol.name in names]
        lookup = sum(size(e.formula) for e in needed if isinstance(e, Abbreviation))
        return written if cost(written) <= max(WRITTEN_OUT, cost(named) + lookup / 2) else named

    def constant(self, formula: sympy.Expr) -> sympy.Expr:
        """A constant. It keeps the names of wave numbers, and of radicals that are not short."""
        kept = {
            entry.symbol.name
            for entry in self.ledger.needed([formula])
            if isinstance(entry, Abbreviation) and _is_long_radical(entry.formula)
        }
        return self.write(formula, self.ledger.outside_functions(formula) - kept)

    def _rewritten(self, formula: sympy.Expr, *, by_roots: bool = True) -> sympy.Expr:
        """Apply each identity that makes the formula shorter, and each equation of a root."""
        if size(shortest := self.tidy(formula)) > REWRITTEN:
            return shortest
        for rule in [*(self._of_roots(formula) if by_roots else ()), *self._identities(formula)]:
            if (other := _applied(rule, shortest)) != shortest:
                shortest = best([shortest, self.tidy(compact(other))])
        return shortest

    def _of_roots(self, formula: sympy.Expr) -> Iterator[Rule]:
        for symbol in sorted(symbols_in(formula), key=str):
            entry = self.ledger.entries.get(symbol.name)
            if isinstance(entry, Root) and self.ledger.is_constant(symbol):
                yield from self._solved_for(entry.equation, entry.equation.atoms(sympy.Function))

    def _identities(self, formula: sympy.Expr) -> Iterator[Rule]:
        yield from _of_waves(formula)
        for symbol in sorted(symbols_in(formula), key=str):
            entry = self.ledger.entries.get(symbol.name)
            if isinstance(entry, Abbreviation) and (power := self._order_of_root(entry.formula)):
                equation = sympy.numer(sympy.together(symbol**power - entry.formula**power))
                yield from self._solved_for(equation, symbols_in(entry.formula), symbol)
        logarithms = sorted(formula.atoms(sympy.log), key=sympy.default_sort_key)
        for first, second in permutations(logarithms, 2):
            if size(ratio := first.args[0] / second.args[0]) <= size(first.args[0]):
                yield {first: sympy.log(ratio) + second}

    def _order_of_root(self, formula: sympy.Expr) -> int:
        """2 or 4 for such a root of a product of parameters, as a wave number is; or else 0."""
        powers = (n for n in (1, 2, 4) if self._has_known_sign(formula**n))
        return 0 if (power := next(powers, 1)) == 1 else power

    def _solved_for(
        self, equation: sympy.Expr, terms: Collection[sympy.Expr], *nonzero: sympy.Symbol
    ) -> Iterator[Rule]:
        """The equation, solved for each term in which it is linear with a safe coefficient."""
        for term in sorted(terms, key=sympy.default_sort_key):
            linear = equation.xreplace({term: (stand_in := sympy.Dummy())})
            if self._has_known_sign(slope := linear.diff(stand_in), *nonzero):
                yield {term: compact(-linear.xreplace({stand_in: 0}) / slope)}

    def _has_known_sign(self, formula: sympy.Expr, *nonzero: sympy.Symbol) -> bool:
        """Whether it is a product of parameters, so that one may divide by it."""
        (number, parts), known = factors(formula) or (0, []), (*self.ledger.sample, *nonzero)
        return number != 0 and all(base in known or type(base) is sympy.cosh for base, _ in parts)

    def tidy_entries(self) -> None:
        """Tidy the abbreviations, and state the equation of a root as one for a leg's target."""
        entries = self.ledger.entries
        for name, entry in entries.items():
            if isinstance(entry, Abbreviation) and size(entry.formula) < UNFOLDED:
                entries[name] = replace(entry, formula=self.tidy(entry.formula))
            elif isinstance(entry, Root):
                entries[name] = replace(entry, equation=self._with_target(entry.equation))

    def _with_target(self, equation: sympy.Expr) -> sympy.Expr:
        """A target that an abbreviation hides is written out, if that costs little."""
        ledger, named = self.ledger, _without_growth(self._equation(equation))
        hiding = [
            entry
            for entry in ledger.needed([equation])
            if isinstance(entry, Abbreviation)
            and ledger.is_constant(entry.symbol)
            and symbols_in(entry.formula) & set(self.targets)
        ]
        if not hiding:
            return named
        whole = ledger.unfolded(named, [entry.symbol.name for entry in hiding])
        written = _without_growth(self._equation(whole))
        lookup = sum(size(entry.formula) for entry in hiding)
        return written if cost(written) <= min(cost(named) + lookup, WRITTEN_OUT) else named

    def _equation(self, equation: sympy.Expr) -> sympy.Expr:
        for target in sorted(symbols_in(equation) & set(self.targets), key=str):
            slope = equation.diff(target)
            waves = (
                entry.symbol
                for entry in self.ledger.needed([slope])
                if isinstance(entry, Abbreviation) and self._order_of_root(entry.formula)
            )
            if self._has_known_sign(slope, *waves) and not slope.has(target):
                parts = (factors(slope) or (1, []))[1]
                slope_sign = slope.xreplace({b: 1 for b, _ in parts if type(b) is sympy.cosh})
                side = 1 if self.ledger.number(slope_sign) > 0 else -1
                rest = compact(side * equation.xreplace({target: 0}) / slope)
                return side * target + self._rewritten(rest, by_roots=False)
        return self._rewritten(equation, by_roots=False)


def _is_long_radical(formula: sympy.Expr) -> bool:
    return size(formula) > 8 and any(not p.exp.is_Integer for p in formula.atoms(sympy.Pow))


def _of_waves(formula: sympy.Expr) -> Iterator[Rule]:
    """Pythagoras's theorem, and tangents in place of quotients."""
    calls = sorted(formula.atoms(sympy.cos, sympy.cosh), key=sympy.default_sort_key)
    pairs = [(c, (sympy.sin if type(c) is sympy.cos else sympy.sinh)(*c.args)) for c in calls]
    squares = [(c, s, -1 if type(c) is sympy.cos else 1) for c, s in pairs]
    yield {s**2: side * (c**2 - 1) for c, s, side in squares}
    for cosine, sine, side in squares:
        yield {cosine**2: 1 + side * sine**2}
        if side > 0 or formula.has(1 / cosine):
            yield {sine: (sympy.tanh if side > 0 else sympy.tan)(*cosine.args) * cosine}


def _multiplied_out(formula: sympy.Expr) -> sympy.Expr:
    """An angle such as k*(l - c) stays as it is, or no rule would know it again."""
    calls = {call: sympy.Dummy() for call in formula.atoms(sympy.Function)}
    expanded = sympy.expand_mul(sympy.expand_multinomial(formula.xreplace(calls)))
    return expanded.xreplace({stand_in: call for call, stand_in in calls.items()})


def _without_growth(equation: sympy.Expr) -> sympy.Expr:
    """Without the factors cosh and exp, which change no sign."""
    parts = sympy.Mul.make_args(equation)
    kept = [x for x in parts if not isinstance(x.base if x.is_Pow else x, sympy.cosh | sympy.exp)]
    return equation if len(kept) == len(parts) else sympy.Mul(*kept)


def _applied(rule: Rule, formula: sympy.Expr) -> sympy.Expr:
    """With the rule for a square also applied to higher powers, and to those that brackets hide."""
    squares = {key.base: value for key, value in rule.items() if key.is_Pow}
    if not squares:
        return formula.xreplace(rule)
    above, below = map(_multiplied_out, compact(formula).as_numer_denom())
    powers = (p for x in (above, below) for p in x.atoms(sympy.Pow) if p.base in squares)
    lowered = {
        p: squares[p.base] ** (p.exp // 2) * p.base ** (p.exp % 2)
        for p in powers
        if p.exp.is_Integer
    }
    return above.xreplace(lowered) / below.xreplace(lowered)
