"""Formulas as routines in the restricted Python of `runtime`.

A block takes the numbers that it needs from `known`, and its variables from `at`, and puts its
results in `out`. So the equation of a root is a block too, and its closure is an array.

The user's names stand as `n1`, `n2` and so on, until a language has chosen its identifiers.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import sympy

from symplast.derivation import Abbreviation, CoupledRoot, Root
from symplast.derivation.dependence import Dependence
from symplast.errors import OutOfReach
from symplast.export.python.numpy_printer import RECIPROCALS, floating
from symplast.export.python.sharing import Sharing

VARIABLE = re.compile(r"\b(?:[nt]\d+|run|target)\b")
FUNCTIONS = "sqrt exp log sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh".split()  # noqa: SIM905
EXACT = {"Abs": "abs", "Min": "lesser", "Max": "greater", "sign": "signum"}
# A longer sum is added up in parts, since Fortran limits the lines of a statement.
MOST_TERMS = 24


class Line(NamedTuple):
    """A statement, the variables that it gives values to, and a remark."""

    code: str
    defines: tuple[str, ...] = ()
    remark: str = ""


@dataclass
class Block:
    """`needs` lists the variables that `lines` use and do not define."""

    name: str
    purpose: str
    lines: list[Line]
    needs: list[str] = field(init=False)

    def __post_init__(self) -> None:
        used = {name for line in self.lines for name in VARIABLE.findall(line.code)}
        used -= {name for line in self.lines for name in line.defines}
        self.needs = sorted(used, key=lambda name: (name[0], len(name), name))
        self.places = {name: index for index, name in enumerate(self.needs)}

    @property
    def number(self) -> str:
        """The constant by which the runtime calls it."""
        return f"{self.name.upper()}_BLOCK"

    def closure(self) -> str:
        """The array of what it needs."""
        return f"[{', '.join(self.needs) or '0'}]"

    def source(self) -> str:
        """The routine, which finds what it needs at its `places` in `known`."""
        taken = (f"{name} = known[{self.places[name]}]" for name in self.needs)
        lines = [line.code + f"  # {line.remark}" * bool(line.remark) for line in self.lines]
        head = f"def {self.name}(known: Reals, at: Reals, out: Filled) -> None:"
        return "\n    ".join([head, *filter(None, ["; ".join(taken), *lines])])


class BlockScope(Sharing):
    """The lines of one block. `blocks` collects those that are finished, from all scopes.

    Code for `machine` numbers has decimals for very long fractions. If it is `blurring`, each value
    whose rounding error a later difference could magnify goes through `blurred`.
    """

    def __init__(
        self,
        names: Mapping[str, str],
        dependence: Dependence,
        running: set[str],
        taken: set[str],
        machine: bool,
        blurring: bool,
    ) -> None:
        super().__init__(names)
        self.open(dependence, running, taken)
        self.machine, self.blurring = machine, blurring
        self.blocks: list[Block] = []
        self.sites: Iterator[int] = count(1)
        self.helpers: Iterator[int] = count(1)
        self.spare: Iterator[int] = count(len(names) + 1)
        self.integration_variables: list[str] = []
        self.most_unknowns = [1]

    def fitted(self, formula: sympy.Expr) -> sympy.Expr:
        return floating(formula, 10**30, 36) if self.machine else formula

    def finish(
        self, name: str, purpose: str, variables: Sequence[str], results: Iterable[tuple[str, str]]
    ) -> Block:
        """Make this scope a block. Each of `results` is code with a remark."""
        outputs = [Line(f"out[{k}] = {code}", (), note) for k, (code, note) in enumerate(results)]
        inputs = [Line(f"{each} = at[{k}]", (each,)) for k, each in enumerate(variables)]
        self.blocks.append(block := Block(name, purpose, [*inputs, *self.lines, *outputs]))
        return block

    def block_of(
        self, name: str, purpose: str, variables: Sequence[str], formulas: Sequence[sympy.Expr]
    ) -> Block:
        """A block inside this scope, with formulas in some more variables."""
        scope = self.inner(*variables)
        scope.prepare(formulas)
        results = [(scope.code(formula), "") for formula in formulas]
        return scope.finish(name, purpose, [self.names[each] for each in variables], results)

    def root(self, equation: Block, start: sympy.Expr, stop: sympy.Expr, single: bool) -> str:
        """The first zero of a block."""
        ends = f"{self.code(start)}, {self.code(stop)}"
        found = f"first_root({equation.number}, {equation.closure()}, {ends}, {single})"
        return self._blurred(found)

    def _blurred(self, code: str) -> str:
        return f"blurred({code}, run, {next(self.sites)})" if self.blurring else code

    def _deserves_name(self, term: sympy.Expr, uses: int) -> bool:
        rounded = term.is_Function or (term.is_Pow and not term.exp.is_Integer)
        if self.blurring and rounded and not term.is_number and type(term).__name__ not in EXACT:
            return not (term.is_Pow and term.exp.is_negative)
        return isinstance(term, sympy.Integral) or super()._deserves_name(term, uses)

    def _assign(self, name: str, term: sympy.Expr) -> None:
        code = self.code(term)
        code = self._blurred(code) if term.is_Add else code
        self.lines.append(Line(f"{name} = real({code})", (name,)))

    def _define(self, name: str) -> None:
        entry, unknowns = self.dependence.entries[name], self.dependence.unknowns(name)
        identifiers = tuple(self.names[each] for each in unknowns)
        if isinstance(entry, Abbreviation):
            self._assign(identifiers[0], entry.formula)
        else:
            equation = self.block_of(
                f"equation_{next(self.helpers)}",
                f"What vanishes at {', '.join(f'{{{each}}}' for each in identifiers)}.",
                unknowns,
                self.dependence.equations(name),
            )
            if isinstance(entry, Root):
                found = self.root(equation, entry.start, entry.stop, entry.single)
                self.lines.append(Line(f"{identifiers[0]} = {found}", identifiers))
            else:
                self._solve_together(equation, unknowns)
        self.defined.update(unknowns)

    def _solve_together(self, equations: Block, unknowns: list[str]) -> None:
        found, entries = f"{equations.name}_zero", map(self.dependence.entries.get, unknowns)
        guesses = [self.code(entry.guess) for entry in entries if isinstance(entry, CoupledRoot)]
        self.most_unknowns.append(size := len(unknowns))
        self.lines += [
            Line(f"{found} = zeros({size})"),
            *(Line(f"{found}[{k}] = {guess}") for k, guess in enumerate(guesses)),
            Line(f"newton({equations.number}, {equations.closure()}, {size}, {found})"),
        ]
        for k, name in enumerate(self.names[each] for each in unknowns):
            self.lines.append(Line(f"{name} = {self._blurred(f'{found}[{k}]')}", (name,)))

    def _call(self, function: str, *arguments: sympy.Expr) -> str:
        if function in RECIPROCALS:
            return f"(1/{self._call(RECIPROCALS[function], *arguments)})"
        if function == "acot":
            return self._call("atan", 1 / arguments[0])
        if function not in (*FUNCTIONS, *EXACT):
            raise OutOfReach(f"the function {function} cannot be written in this language")
        codes = [self._print(argument) for argument in arguments]
        if function in EXACT:
            while len(codes) > 2:
                codes[-2:] = [f"{EXACT[function]}({codes[-2]}, {codes[-1]})"]
            return f"{EXACT[function]}({', '.join(codes)})"
        if all(argument.is_number for argument in arguments):
            return f"{function}({', '.join(codes)})"
        if function == "log" and arguments[0].is_Add:  # log(1 + x) magnifies the sum's error.
            codes = [self._blurred(codes[0])]
        return self._blurred(f"{function}({', '.join(codes)})")

    _print_Min = _print_Max = Sharing._print_Function

    def _print_Add(self, expr: sympy.Expr, order: None = None) -> str:
        if len(expr.args) <= MOST_TERMS:
            return super()._print_Add(expr)
        names = []
        for first in range(0, len(expr.args), MOST_TERMS):
            names.append(f"t{next(self.serial)}")
            self._assign(names[-1], sympy.Add(*expr.args[first : first + MOST_TERMS]))
        return " + ".join(names)

    def _print_Pow(self, expr: sympy.Expr, rational: bool = False) -> str:
        code = super()._print_Pow(expr)
        other = expr.exp.is_Rational and (expr.exp < 0 or expr.exp == sympy.S.Half)
        return code if other or expr.exp.is_Integer or expr.is_number else self._blurred(code)

    def _print_Integral(self, expr: sympy.Integral) -> str:
        *inner, (variable, low, high) = expr.limits
        if low.is_infinite or high.is_infinite:
            raise OutOfReach("an integral to infinity cannot be written in this language")
        # The variable of integration may have the name of another.
        own = sympy.Symbol(f" {(number := next(self.spare))}")
        self.integration_variables.append(f"n{number}")
        integrand = sympy.Integral(expr.function, *inner) if inner else expr.function
        self.names = {**self.names, own.name: f"n{number}"}
        name, formulas = f"integrand_{next(self.helpers)}", [integrand.subs(variable, own)]
        block = self.block_of(name, "The integrand of an integral.", [own.name], formulas)
        limits = f"{self._print(low)}, {self._print(high)}, {'run' if self.blurring else 0}"
        return self._blurred(f"quadrature({block.number}, {block.closure()}, {limits})")

    def _print_Rational(self, expr: sympy.Rational) -> str:
        return f"{expr.p}/{expr.q}"

    def _print_Float(self, expr: sympy.Float) -> str:
        if not self.machine:
            return f"({self._print(sympy.Rational(expr))})"
        if not 1e-300 < abs(expr) < 1e300:
            raise OutOfReach(f"the number {expr:.3e} is beyond the range of this language")
        return f"{'-' * bool(expr < 0)}real('{abs(expr):.24e}')"

    def _print_Pi(self, expr: sympy.Expr) -> str:
        return "PI"

    def _print_Infinity(self, expr: sympy.Expr) -> str:
        return "INFINITY"

    def _print_NegativeInfinity(self, expr: sympy.Expr) -> str:
        return "-INFINITY"

    def _print_NaN(self, expr: sympy.Expr) -> str:
        return "NAN"

    _print_ComplexInfinity = _print_NaN
