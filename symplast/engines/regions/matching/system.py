"""Equations in named unknowns, and their numerical solution."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TypeAlias

import sympy
from flint import arb

from symplast.algebra.compact import compact, size
from symplast.algebra.compiled import compiled
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import (
    CONVERGED,
    DIFFERENCE,
    Matrix,
    Vector,
    newton,
    norm,
    sign,
    solve_linear,
)

Point: TypeAlias = dict[str, arb]
Formulas: TypeAlias = Mapping[sympy.Expr, sympy.Expr]


def placeholder(stem: str, label: str = "") -> sympy.Symbol:
    """A symbol that no user can write. In stage 5, ("A", "b") will be printed as A_5b."""
    return sympy.Symbol(f"<{stem} {label}>")


def named(ledger: Ledger, symbol: sympy.Symbol, stage: int, suffix: str = "") -> sympy.Symbol:
    """The name that a placeholder has in a stage."""
    stem, label = symbol.name[1:-1].split(" ")
    return ledger.symbol(f"{stem}_{stage}{label}{suffix}")


class Role(IntEnum):
    """What an unknown is, in the order in which a reader would choose a running variable."""

    ARGUMENT, LOAD, BORDER, GAUGE, CONSTANT = range(5)


@dataclass(frozen=True)
class Unknown:
    """A dimensionless unknown. It lies between its two constant `bounds`, if it has any.

    One that `dwindles` is positive, and may approach zero without reaching it. Its symbol is made
    by `placeholder`, and gives way to a name of the stage's own.
    """

    symbol: sympy.Symbol
    role: Role = Role.CONSTANT
    bounds: tuple[sympy.Expr, ...] = ()
    dwindles: bool = False

    @property
    def name(self) -> str:
        return str(self.symbol.name)


@dataclass(frozen=True)
class System:
    """Each of the `equations` is zero. `defined` gives further quantities by the `unknowns`."""

    unknowns: tuple[Unknown, ...]
    equations: tuple[sympy.Expr, ...]
    defined: Formulas = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return [unknown.name for unknown in self.unknowns]


class Solver:
    """Newton's method for a system, with some unknowns held."""

    def __init__(self, ledger: Ledger, system: System) -> None:
        self.ledger, self.names = ledger, system.names
        self.functions = [compiled(equation) for equation in system.equations]
        own = set(self.names)
        self.holds = [own & {s.name for s in e.free_symbols} for e in system.equations]

    def residual(self, point: Point) -> Vector:
        values = self.ledger.at(point)
        return [function(values) for function in self.functions]

    def jacobian(self, point: Point, names: Sequence[str]) -> Matrix:
        self.ledger.check_work()
        values, rows, zero = self.ledger.at(point), [], arb(0)
        for function, held in zip(self.functions, self.holds, strict=True):
            base, row = function(values), []
            for name in names:
                if name not in held:
                    row.append(zero)
                    continue
                values[name] = (point[name] + DIFFERENCE).mid()
                row.append(((function(values) - base) / DIFFERENCE).mid())
                values[name] = point[name]
            rows.append(row)
        return rows

    def solve(self, guess: Point, held: str = "", tolerance: arb = CONVERGED) -> Point | None:
        """The solution near the guess in which the unknown `held` keeps its value."""
        free = [name for name in self.names if name != held]
        if len(free) != len(self.functions):
            return None

        def point(numbers: Vector) -> Point:
            return guess | dict(zip(free, numbers, strict=True))

        found = newton(
            lambda numbers: self.residual(point(numbers)),
            [guess[name] for name in free],
            lambda numbers: self.jacobian(point(numbers), free),
            tolerance,
        )
        return None if found is None else point(found)

    def rates(self, point: Point, held: str) -> Point | None:
        """The derivative of each unknown by one of them; None where that one cannot lead."""
        free = [name for name in self.names if name != held]
        rows = self.jacobian(point, [*free, held])
        found = solve_linear([row[:-1] for row in rows], [-row[-1] for row in rows])
        if found is None or not norm(found) < (1 + norm(list(point.values()))) ** 3 * 2**130:
            return None
        return dict(zip(free, found, strict=True)) | {held: arb(1)}


def linear_form(
    formula: sympy.Expr, symbols: Iterable[sympy.Symbol]
) -> dict[sympy.Expr, sympy.Expr]:
    """The coefficients of a formula that is linear in the symbols, with the rest under 1."""
    wanted = frozenset(symbols)

    def read(term: sympy.Expr) -> dict[sympy.Expr, sympy.Expr]:
        if term in wanted:
            return {term: sympy.S.One}
        if wanted.isdisjoint(term.free_symbols):
            return {sympy.S.One: term}
        if term.is_Add:
            forms = [read(part) for part in term.args]
            keys = {key: None for form in forms for key in form}
            return {key: sympy.Add(*(form.get(key, 0) for form in forms)) for key in keys}
        (inner,) = (part for part in term.args if not wanted.isdisjoint(part.free_symbols))
        assert term.is_Mul, term
        factor = sympy.Mul(*(part for part in term.args if part is not inner))
        return {key: factor * value for key, value in read(inner).items()}

    return read(formula)


def condensed(
    ledger: Ledger, equations: Iterable[sympy.Expr], removable: Sequence[sympy.Symbol]
) -> tuple[list[sympy.Expr], dict[sympy.Expr, sympy.Expr]]:
    """Eliminate, in order, those linear unknowns that have a constant coefficient somewhere.

    Returns the equations that are left, and the eliminated unknowns in terms of the others.
    """
    forms = [_tidied(ledger, linear_form(equation, removable)) for equation in equations]
    solved: dict[sympy.Expr, dict[sympy.Expr, sympy.Expr]] = {}
    for symbol in (*removable, *removable):
        usable = [form for form in forms if symbol in form and ledger.is_constant(form[symbol])]
        if not usable:
            continue
        pivot = min(usable, key=lambda form: (len(form), sum(map(size, form.values()))))
        forms.remove(pivot)
        solution = {key: -value / pivot[symbol] for key, value in pivot.items() if key != symbol}
        for form in (*forms, *solved.values()):
            if (factor := form.pop(symbol, None)) is not None:
                changed = {key: form.pop(key, 0) + factor * x for key, x in solution.items()}
                form.update(_tidied(ledger, changed))
        solved[symbol] = solution

    def written(form: Formulas) -> sympy.Expr:
        return sympy.Add(*(key * value for key, value in form.items()))

    left = [equation for form in forms if (equation := _short(written(form))) != 0]
    return left, {symbol: _short(written(form)) for symbol, form in solved.items()}


def _tidied(ledger: Ledger, form: Formulas) -> dict[sympy.Expr, sympy.Expr]:
    short = {key: value if key == 1 else compact(value) for key, value in form.items()}
    return {
        key: value
        for key, value in short.items()
        if not ledger.is_constant(value) or sign(ledger.number(value))
    }


def _short(formula: sympy.Expr) -> sympy.Expr:
    return compact(formula) if size(formula) < 250 else formula
