"""Formulas in LaTeX, in the order of `printing`, and such that long ones can break."""

import math
import re
from collections.abc import Mapping
from itertools import pairwise

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.printer import Printer

from symplast.algebra.lettering import printed_words
from symplast.algebra.naming import KEY, Words, is_compound, spelled
from symplast.algebra.printing import ordered_terms, product
from symplast.algebra.tex.glyphs import FUNCTIONS
from symplast.algebra.tex.measure import is_tall, width
from symplast.algebra.tex.reading import read

RAISED_BY_NAME = {
    getattr(sympy, name + h) for name in ("sin", "cos", "tan", "cot") for h in ("", "h")
}
RENAMED = {"log": "ln", "atan": "arctan", "asin": "arcsin", "acos": "arccos"}
RELATIONS = {"==": "=", "!=": r"\neq", "<": "<", ">": ">", "<=": r"\leq", ">=": r"\geq"}
CONSTANTS = {
    sympy.pi: r"\pi",
    sympy.E: r"\mathrm{e}",
    sympy.I: r"\mathrm{i}",
    sympy.oo: r"\infty",
    -sympy.oo: r"-\infty",
}
BRACKETS = (("[", "]"), (r"\{", r"\}"), ("(", ")"))
CROWDED = 8
Factors = tuple[sympy.Expr, ...]


def as_latex(formula: sympy.Basic | str, symbols: Mapping[str, str] | None = None) -> str:
    """A formula, a comparison, a name, or a key such as `M(AB, B)`, for mathematics mode.

    `symbols` maps names to the LaTeX that the user chose for them.
    """
    return Typesetter(symbols or {})(formula)


def as_aligned(formulas: Mapping[str, sympy.Expr]) -> str:
    """One equation for each name, below each other, for mathematics mode."""
    rows = r" \\ ".join(f"{as_latex(name)} &= {as_latex(x)}" for name, x in formulas.items())
    return rf"\begin{{aligned}} {rows} \end{{aligned}}"


class Typesetter(Printer):
    """Call it with a formula or a name.

    A fraction, a root or a pair of growing brackets cannot break, so none is made wider than
    `room` em. An exponent or a limit that is too wide gets a letter, which `aside` defines. With
    `flat`, every fraction has a slash, as within a sentence.
    """

    printmethod = "_never"

    def __init__(
        self,
        symbols: Mapping[str, str],
        words: Words = printed_words,
        room: float = math.inf,
        flat: bool = False,
    ) -> None:
        super().__init__()
        self.symbols, self.words, self.room, self.flat = symbols, words, room, flat
        self.aside: dict[sympy.Expr, str] = {}
        self._printed: dict[tuple[sympy.Basic, bool], str] = {}

    def __call__(self, formula: sympy.Basic | str) -> str:
        if isinstance(formula, str | sympy.Symbol):
            name = formula if isinstance(formula, str) else formula.name
            return self.symbols.get(name) or spelled(name, self.words)
        return self._print(formula)

    def raised(self, base: sympy.Expr, script: str) -> str:
        """The base with a superscript, in brackets if it has one or is more than a letter."""
        text = self._print(base)
        bare = base.is_Symbol or base.is_NumberSymbol or (base.is_Integer and base > 0)
        row = read(text)
        if not bare or row[-1].above is not None or row[-1].token == r"\frac":
            text = self._bracket(text)
        return f"{text}^{{{script}}}"

    def _print(self, expr: sympy.Basic, **kwargs: object) -> str:
        if (key := (expr, self.flat)) not in self._printed:
            self._printed[key] = CONSTANTS.get(expr) or super()._print(expr)
        return self._printed[key]

    def emptyPrinter(self, expr: sympy.Basic) -> str:
        if not expr.args:
            return self.words(str(expr), False)
        return self._call(type(expr).__name__, *expr.args)

    def _print_Symbol(self, expr: sympy.Symbol) -> str:
        text = self(expr)
        return self._bracket(text) if expr.name in self.symbols and is_compound(text) else text

    def _print_Integer(self, expr: sympy.Integer) -> str:
        if expr < 0:
            return f"-{self._print(-expr)}"
        digits, most = str(expr), max(1.3 * self.room, 8)
        if len(digits) <= most:
            return digits
        size = int(most) // 2
        groups = [(digits[max(k - size, 0) : k], k) for k in range(len(digits), 0, -size)][::-1]
        terms = (rf"{int(part)} \cdot 10^{{{len(digits) - k}}}" for part, k in groups if int(part))
        return self._bracket(" + ".join(terms))

    def _print_Float(self, expr: sympy.Float) -> str:
        return decimal(f"{float(expr):.15g}")

    def _print_Relational(self, expr: sympy.Rel) -> str:
        return f"{self(expr.lhs)} {RELATIONS[expr.rel_op]} {self(expr.rhs)}"

    def _print_Add(self, expr: sympy.Expr) -> str:
        terms = [self._factor(t) if t.is_Add else self._print(t) for t in ordered_terms(expr)]
        rest = (f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])
        return terms[0] + "".join(rest)

    def _print_Mul(self, expr: sympy.Expr) -> str:
        negative, above, below = product(expr)
        text = self._quotient(above, below) if below else self._row(above)
        return f"-{text}" if negative else text

    _print_Rational = _print_Mul

    def _quotient(self, above: Factors, below: Factors) -> str:
        if self.flat:
            return self._slashed(above, below)
        # An unknown such as M(AB, B), and what is too wide for a numerator, follow the fraction.
        front = [f for f in above if not self._stands_behind(f)]
        bottom = self._level(below)
        while width(bottom) + 0.3 <= self.room:
            if width(top := self._level(tuple(front))) + 0.3 <= self.room:
                behind = tuple(f for f in above if f not in front)
                return rf"\frac{{{top}}}{{{bottom}}}" + (rf"\,{self._row(behind)}" * bool(behind))
            front.remove(max(front, key=lambda f: width(self._level((f,)))))
            front = [f for f in front if width(self._level((f,))) <= self.room / 3]
        return self._slashed(above, below)

    def _stands_behind(self, factor: sympy.Expr) -> bool:
        """A long sum of fractions is unreadable with slashes, as a numerator would have them."""
        fractions = factor.is_Add and any(
            not below.is_number for term in factor.args for below in product(term)[2]
        )
        crowded = fractions and width(self._level((factor,))) > CROWDED
        return crowded or isinstance(factor, sympy.Integral) or _is_key(factor)

    def _slashed(self, above: Factors, below: Factors) -> str:
        top, bottom = self._row(above), self._row(below)
        if len(below) > 1 or _lateness(below[0]) == 1:
            bottom = self._bracket(bottom)
        if above and _lateness(max(reversed(above), key=_lateness)) and top[-1] not in ")]":
            top = self._bracket(top)  # or else the divisor would read as a part of an argument
        return rf"{top}\Big/{bottom}" if not self.flat else f"{top}/{bottom}"

    def _level(self, factors: Factors) -> str:
        """One level of a fraction, or a script. A fraction in it would be tiny, so it is flat."""
        flat, self.flat = self.flat, True
        text = self._print(factors[0]) if len(factors) == 1 else self._row(factors)
        self.flat = flat
        return text

    def _script(self, formula: sympy.Expr) -> str:
        if width(text := self._level((formula,))) <= self.room / 2 or formula.is_Atom:
            return text
        return self.aside.setdefault(formula, rf"\mathcal{{Z}}_{{{len(self.aside) + 1}}}")

    def _print_Pow(self, expr: sympy.Expr) -> str:
        base, power = expr.args
        if power.is_Rational and power < 0:
            return self._print_Mul(expr)
        if power == sympy.S.Half and width(root := rf"\sqrt{{{self(base)}}}") <= self.room:
            return root
        if type(base) in RAISED_BY_NAME and power.is_Integer:
            return self._apply(rf"\{type(base).__name__}^{{{power}}}", base.args[0])
        return self.raised(base, self._script(power))

    def _print_Function(self, expr: sympy.Expr) -> str:
        return self._call(type(expr).__name__, *expr.args)

    def _print_Abs(self, expr: sympy.Expr) -> str:
        inside = self(expr.args[0])
        if width(inside) + 1.6 > self.room:
            return self._call("abs", *expr.args)
        return rf"\left|{inside}\right|"

    def _print_AppliedUndef(self, expr: AppliedUndef) -> str:
        return self._print(sympy.Symbol(expr.name)) + self._bracket(", ".join(map(self, expr.args)))

    def _call(self, name: str, *arguments: sympy.Expr) -> str:
        name = re.sub("^a(?=.*h$)", "ar", RENAMED.get(name, name.lower().replace("_", "")))
        function = f"\\{name}" if name in FUNCTIONS else rf"\operatorname{{{name}}}"
        if len(arguments) > 1:
            return function + self._bracket(", ".join(map(self, arguments)))
        return self._apply(function, arguments[0])

    def _apply(self, function: str, argument: sympy.Expr) -> str:
        if argument.is_Symbol or (argument.is_Integer and argument > 0):
            return f"{function} {self._print(argument)}"
        simple = self._level((argument,))
        return function + self._bracket(simple if width(simple) < 5 else self._print(argument))

    def _print_Derivative(self, expr: sympy.Derivative) -> str:
        if _is_primed(expr):
            return self._primed(expr, expr.expr.args[0])
        count = expr.derivative_count
        several = isinstance(expr.expr, AppliedUndef) or len(expr.variable_count) > 1
        d = r"\partial " if several else r"\mathrm{d}"
        top = d + (f"^{{{count}}}" if count != 1 else "")
        below = r"\,".join(
            d + (self.raised(x, str(n)) if n != 1 else self._print(x))
            for x, n in expr.variable_count
        )
        if expr.expr.is_Symbol or isinstance(expr.expr, AppliedUndef):
            return rf"\frac{{{top}{self._print(expr.expr)}}}{{{below}}}"
        return rf"\frac{{{top}}}{{{below}}}{self._bracket(self._print(expr.expr))}"

    def _print_Subs(self, expr: sympy.Subs) -> str:
        if _is_primed(expr.expr) and expr.variables == expr.expr.expr.args:
            return self._primed(expr.expr, expr.point[0])
        pairs = zip(expr.variables, expr.point, strict=True)
        where = ", ".join(f"{self(x)} = {self._script(at)}" for x, at in pairs)
        return rf"{self._factor(expr.expr)}\Big|_{{{where}}}"

    def _primed(self, derivative: sympy.Derivative, at: sympy.Expr) -> str:
        count, name = derivative.derivative_count, sympy.Symbol(derivative.expr.name)
        raised = self.raised(name, r"\prime" * count if count < 5 else f"({count})")
        return raised.replace("^{" + r"\prime" * count + "}", "'" * count) + self._bracket(self(at))

    def _print_Integral(self, expr: sympy.Integral) -> str:
        text = self._print(expr.function)
        if expr.function.is_Add or text[0] == "-":
            text = self._bracket(text)
        for variable, *ends in expr.limits:
            marks = zip("_^"[2 - len(ends) :], ends, strict=True)
            limits = "".join(f"{mark}{{{self._script(end)}}}" for mark, end in marks)
            text = rf"\int{limits} {text}\,\mathrm{{d}}{self._print(variable)}"
        return text

    def _row(self, factors: Factors) -> str:
        # A bracket behind a function would read as a part of its argument.
        texts = [self._factor(f) for f in sorted(factors, key=_lateness)] or ["1"]
        return texts[0] + "".join(_joint(*pair) + pair[1] for pair in pairwise(texts))

    def _factor(self, factor: sympy.Expr) -> str:
        text = self._print(factor)
        return self._bracket(text) if factor.is_Add or factor.is_Mul else text

    def _bracket(self, text: str) -> str:
        row = read(text)
        if width(text) + 1.6 <= self.room * 0.8:
            return rf"\left({text}\right)" if is_tall(row) else f"({text})"
        # Brackets that a line may break in change their shape from the inside out.
        depth = deepest = 0
        for atom in row:
            depth += bool(atom.text) * ((atom.kind == "open") - (atom.kind == "close"))
            deepest = max(deepest, depth)
        opening, closing = BRACKETS[deepest % 3]
        size = r"\bigg" if r"\frac" in text or r"\int" in text else r"\big"
        return f"{size}l{opening}{text}{size}r{closing}"


def decimal(number: str) -> str:
    """A number as Python prints it, with a power of ten for its exponent."""
    digits, _, exponent = number.partition("e")
    if not exponent:
        return {"inf": r"\infty", "-inf": r"-\infty"}.get(digits, digits)
    power = f"10^{{{int(exponent)}}}"
    return power if digits == "1" else rf"{digits}\times {power}"


def _joint(left: str, right: str) -> str:
    """A dot where the right factor would read as a part of the left one, and else a space."""
    before, function = read(left), r"\operatorname"
    bare = before[0].token == function and before[-1].kind == "ord"
    runs_on = right[0].isdigit() or (bare and read(right)[0].token != function)
    return r" \cdot " if runs_on else r"\,"


def _is_key(factor: sympy.Expr) -> bool:
    return bool(factor.is_Symbol and KEY.fullmatch(factor.name))


def _lateness(factor: sympy.Expr) -> int:
    base = factor.base if factor.is_Pow else factor
    unknown = isinstance(base, AppliedUndef | sympy.Subs | sympy.Integral | sympy.Derivative)
    return 2 if unknown or _is_key(base) else int(base.is_Function)


def _is_primed(formula: sympy.Expr) -> bool:
    """Whether it is a derivative of an unknown function of one variable, such as w''(x)."""
    if not formula.is_Derivative or not isinstance(formula.expr, AppliedUndef):
        return False
    return set(formula.variables) == set(formula.expr.args) and len(formula.expr.args) == 1
