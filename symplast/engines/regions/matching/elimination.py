"""Solve a system in symbols: by formula where there is one, or else as a root of what is left."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import sympy
from flint import arb

from symplast.algebra.angles import joined
from symplast.algebra.compact import collected, compact, factors, size, symbols_in
from symplast.derivation import Abbreviation, CoupledRoot, Root
from symplast.engines.regions.matching.blocks import (
    Block,
    Tear,
    blocks_of,
    by_powers,
    has_formula,
    tears_of,
)
from symplast.engines.regions.matching.brackets import bracketed
from symplast.engines.regions.matching.ledger import Ledger, Values, parts_of
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.poles import divisors_of
from symplast.engines.regions.matching.system import Formulas, Point, Role, Unknown, linear_form
from symplast.errors import OutOfReach

INLINE, NAMED, TRIED = 3, 14, 8
_AGREES, _SMALL = arb(2) ** -36, arb(2) ** -90
Form = dict[sympy.Expr, sympy.Expr]


class _Unfit(Exception):
    """This way of solving a block does not give the solution that was traced."""


@dataclass
class Elimination:
    """Enters each unknown in the ledger, under its own symbol, unless its formula is very short.

    `points` are solutions, in numbers: they choose the pivots, the sign of a square root and the
    bracket of a root. `starts` holds values that unknowns are known to have moved away from, and
    `guesses` formulas near them. `tag` marks the names of intermediate results.
    """

    ledger: Ledger
    unknowns: Sequence[Unknown]
    points: Sequence[Point]
    tag: str
    starts: Formulas = field(default_factory=dict)
    guesses: Formulas = field(default_factory=dict)
    found: Form = field(default_factory=dict)

    def solve(self, equations: Sequence[sympy.Expr]) -> Form:
        """Each unknown that is not yet `found`, as a formula in the ledger's entries."""
        left = [unknown.symbol for unknown in self.unknowns if unknown.symbol not in self.found]
        if (blocks := blocks_of(list(equations), left)) is None:
            raise OutOfReach("the matching conditions do not determine their unknowns")
        try:
            for block in blocks:
                self._block(block)
        except _Unfit:
            raise OutOfReach("the matching conditions are singular within a stage") from None
        return self.found

    def _block(self, block: Block) -> None:
        block = replace(block, equations=tuple(e.xreplace(self.found) for e in block.equations))
        preferred = [u.symbol for u in sorted(self.unknowns, key=lambda u: (not u.bounds, u.role))]
        tears = [] if block.is_explicit else list(islice(tears_of(block, preferred), TRIED))
        fewest = [tear for tear in tears if len(tear.torn) == len(tears[0].torn)]
        ways: list[tuple[Callable[[Any], None], Block | Tear]] = []
        ways += [(self._explicit, block)] * block.is_explicit
        ways += [(self._root, tear) for tear in fewest if len(tear.torn) == 1]
        ways += [(self._coupled, tear) for tear in tears]
        ways += [(self._root, Tear(block.unknowns, block.equations, ()))] * (
            len(block.unknowns) == 1
        )
        ways += [(self._coupled, Tear(block.unknowns, block.equations, ()))]
        kept, found = len(self.ledger.entries), dict(self.found)
        for way, part in ways:
            try:
                return way(part)
            except _Unfit:
                self.ledger.forget(kept)
                self.found = dict(found)
        raise _Unfit

    def _explicit(self, block: Block) -> None:
        equations = [equation.xreplace(self.found) for equation in block.equations]
        if block.is_linear:
            self._linear([linear_form(e, block.unknowns) for e in equations], list(block.unknowns))
        else:
            self._define(block.unknowns[0], self._by_radicals(equations[0], block.unknowns[0]))

    def _linear(self, forms: list[Form], unknowns: list[sympy.Symbol]) -> None:
        """Gauss's elimination on pivots that keep their sign; Cramer's rule for the last two."""
        forms = [self._cleaned(form, named=len(forms) > 1) for form in forms]
        pivots = [
            (not self.ledger.is_constant(form[u]), len(form), size(form[u]), row, column)
            for row, form in enumerate(forms)
            for column, u in enumerate(unknowns)
            if u in form and self._keeps_sign(form[u])
        ]
        if len(unknowns) == 2 and (not pivots or min(pivots)[0]):
            keys, zero = (*unknowns, 1), sympy.S.Zero
            (a, b, e), (c, d, f) = ([form.get(key, zero) for key in keys] for form in forms)
            below = self.ledger.name(f"Delta_{self.tag}", joined(a * d - b * c), NAMED)
            if not self._keeps_sign(below):
                raise _Unfit
            self._define(unknowns[0], (b * f - d * e) / below)
            self._define(unknowns[1], (c * e - a * f) / below)
            return
        if not pivots:
            raise _Unfit
        row, column = min(pivots)[-2:]
        pivot, symbol = forms.pop(row), unknowns.pop(column)
        solution = {key: -value / pivot[symbol] for key, value in pivot.items() if key != symbol}
        for form in forms:
            factor = form.pop(symbol, 0)
            form.update({key: form.get(key, 0) + factor * x for key, x in solution.items()})
        if unknowns:
            self._linear(forms, unknowns)
        self._define(symbol, sympy.Add(*(k * x for k, x in solution.items())).xreplace(self.found))

    def _cleaned(self, form: Form, named: bool) -> Form:
        kept = {k: x for k, x in form.items() if any(sign(v(x), _SMALL**2) for v in self._values())}
        if not named:
            return kept
        return {key: self.ledger.name(f"K_{self.tag}", x, NAMED) for key, x in kept.items()}

    def _by_radicals(self, equation: sympy.Expr, symbol: sympy.Symbol) -> sympy.Expr:
        first = self._values()[len(self.points) // 2]
        terms = by_powers(equation, symbol) or {}
        terms = {k: compact(x) for k, x in terms.items() if any(sign(v(x)) for v in self._values())}
        powers = sorted(terms, key=lambda power: first(power))
        if len(powers) < 2:
            return sympy.S.Zero
        if len(powers) == 2:
            options = [-terms[powers[0]] / terms[powers[1]]]
        else:
            c, b, a = (terms[power] for power in powers)
            root = self.ledger.sqrt(b**2 - 4 * a * c, first)
            options = [(side * root - b) / (2 * a) for side in (1, -1)]
        step = powers[1] - powers[0]
        for option in options:
            value = option if step == 1 else compact(option) ** (1 / step)
            value = self.ledger.sqrt(option, first) if step == 2 else value
            for candidate in (value, -value):
                if self._agrees(symbol, candidate):
                    return candidate
        raise _Unfit

    def _root(self, tear: Tear) -> None:
        (symbol,), kept = tear.torn, len(self.ledger.entries)
        self.ledger.enter(root := Root(symbol, sympy.S.Zero, sympy.S.Zero, sympy.S.Zero, None))
        (equation,) = self._residuals(tear)
        plain = self.ledger.plain(equation, list(self.ledger.entries)[kept + 1 :], 90)
        plain, inner = (
            self._vanishing_factor(self._shortest(plain)),
            list(self.ledger.entries)[kept + 1 :],
        )
        if has_formula(plain, symbol) and not any(s.name in inner for s in symbols_in(plain)):
            self.ledger.forget(kept)
            self._define(symbol, self._by_radicals(plain, symbol))
            for block in tear.rest:
                self._explicit(block)
            return
        unknown = next(unknown for unknown in self.unknowns if unknown.symbol == symbol)
        points = [{k: x for k, x in point.items() if k not in inner} for point in self.points]
        found = bracketed(self.ledger, replace(root, equation=plain), unknown, self.starts, points)
        if not (found and found.single) and (poles := self._touched_poles(plain, symbol)) != 1:
            cleared = replace(root, equation=poles * plain)
            found = bracketed(self.ledger, cleared, unknown, self.starts, points) or found
        if found is None:
            raise _Unfit
        self.ledger.enter(found)
        self._settle(tear)

    def _touched_poles(self, equation: sympy.Expr, symbol: sympy.Symbol) -> sympy.Expr:
        """The product of the divisors that vanish at an end of the stage, as a new width does.

        The root then lies so close before a pole that no grid shows either.
        """
        parts = (parts_of(entry)[0] for entry in self.ledger.needed([equation]))
        values, product = self._values(), sympy.S.One
        for divisor in divisors_of(sympy.Tuple(equation, *parts), [symbol]):
            sizes = [float(abs(each(divisor))) for each in values]
            moves = not self.ledger.is_constant(divisor.xreplace({symbol: sympy.S.Half}))
            if moves and min(sizes[0], sizes[-1]) < 1e-6 * max(sizes):
                product *= divisor
        return product

    def _vanishing_factor(self, equation: sympy.Expr) -> sympy.Expr:
        values = self._values()[len(self.points) // 2]
        bases = [base for base, power in (factors(equation) or (1, []))[1] if power > 0]
        least = min(bases, key=lambda base: abs(values(base)).mid(), default=equation)
        return least if abs(values(least)) < _AGREES and size(least) <= size(equation) else equation

    def _coupled(self, tear: Tear) -> None:
        middle = self.points[len(self.points) // 2]
        guesses = [self.guesses.get(u, rounded(middle[u.name])) for u in tear.torn]
        for symbol, guess in zip(tear.torn, guesses, strict=True):
            self.ledger.enter(CoupledRoot(symbol, sympy.S.Zero, tear.torn, guess, None))
        for symbol, guess, equation in zip(tear.torn, guesses, self._residuals(tear), strict=True):
            self.ledger.enter(CoupledRoot(symbol, self._shortest(equation), tear.torn, guess, None))
        self._settle(tear)

    def _residuals(self, tear: Tear) -> list[sympy.Expr]:
        for block in tear.rest:
            if not block.is_linear and self._is_double_root(block):
                raise _Unfit
            self._explicit(block)
        self.found |= {symbol: symbol for symbol in tear.torn}
        return [equation.xreplace(self.found) for equation in tear.residuals]

    def _is_double_root(self, block: Block) -> bool:
        """Such a root stops being real right beside the solution, where a search must look."""
        slope = block.equations[0].xreplace(self.found).diff(block.unknowns[0])
        return all(abs(values(slope)) < _AGREES for values in self._values())

    def _settle(self, tear: Tear) -> None:
        outer = {s.name for e in tear.residuals for s in symbols_in(e)}
        outer |= {s.name for b in tear.rest for e in b.equations for s in symbols_in(e)}
        outer -= {u.name for part in tear.rest for u in part.unknowns} | set(map(str, tear.torn))
        if outer <= self.ledger.constants.keys():
            self.ledger.settle({symbol.name: self.points[-1][symbol.name] for symbol in tear.torn})

    def _define(self, symbol: sympy.Symbol, formula: sympy.Expr) -> None:
        formula = self._shortest(formula)
        if not self._agrees(symbol, formula):
            raise _Unfit
        if size(formula) > INLINE:
            self.ledger.enter(Abbreviation(symbol, formula))
        self.found[symbol] = symbol if size(formula) > INLINE else formula

    def _shortest(self, formula: sympy.Expr) -> sympy.Expr:
        """Integrals get names. Powers of borders often cancel once the borders are written out."""
        integrals = sorted(formula.atoms(sympy.Integral), key=sympy.default_sort_key)
        formula = formula.xreplace({x: self.ledger.name(f"J_{self.tag}", x) for x in integrals})
        formula = compact(joined(self.ledger.pruned(compact(formula))))
        held = symbols_in(formula)
        borders = [u.name for u in self.unknowns if u.role is Role.BORDER and u.symbol in held]
        if size(formula) > NAMED and borders and not formula.has(sympy.sin, sympy.sinh):
            written = self.ledger.unfolded(formula, borders)
            if written != formula:
                return min(formula, compact(written), collected(written), key=size)
        return formula

    def _values(self) -> list[Values]:
        return [self.ledger.at(point) for point in self.points]

    def _keeps_sign(self, formula: sympy.Expr) -> bool:
        return {sign(values(formula), _SMALL**2) for values in self._values()} in ({1}, {-1})

    def _agrees(self, symbol: sympy.Symbol, formula: sympy.Expr) -> bool:
        return all(
            abs(values(formula) - values(symbol)) < _AGREES * (1 + abs(values(symbol)))
            for values in self._values()
        )


def rounded(number: arb) -> sympy.Expr:
    """A fraction with four significant digits, for a guess."""
    return sympy.Rational(f"{float(number):.4g}")
