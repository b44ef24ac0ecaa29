"""Formulas in LaTeX, in the order of `printing`, and such that long ones can break."""

import re
import unicodedata

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from symplast.algebra.lettering import GREEK, escape
from symplast.algebra.printing import ordered_terms, product

# A fraction, a root or a pair of brackets cannot break, so none is wider than this many digits.
UNBROKEN = 70
KEY = re.compile(r"(\w+)\((.*)\)", re.DOTALL)
RAISED_BY_NAME = {
    getattr(sympy, name + h) for name in ("sin", "cos", "tan", "cot") for h in ("", "h")
}
RELATIONS = {"==": "=", "!=": r"\neq", "<": "<", ">": ">", "<=": r"\leq", ">=": r"\geq"}


def as_latex(formula: sympy.Basic | str) -> str:
    """A formula, a comparison, a name, or a key such as `M(AB, B)`, for mathematics mode."""
    if not isinstance(formula, str):
        return str(_Printer().doprint(formula))
    if key := KEY.fullmatch(formula):
        places = (rf"\textrm{{{escape(place)}}}" for place in key[2].split(", "))
        kind = re.sub(r"^([Rru])([xyz])$", r"\1_\2", key[1])
        return f"{as_latex(kind)}({', '.join(places)})"
    if (stem := formula.rstrip("'")) and stem != formula:
        return as_latex(stem) + formula.removeprefix(stem)
    if " " in formula:
        return rf"\textrm{{{escape(formula)}}}"
    head, *indices = formula.split("_")
    if not head or "" in indices:
        return rf"\textit{{{escape(formula)}}}"
    # Were M1 printed as M_1 is, two of the user's symbols could look the same.
    name = _word(head, r"\mathit")
    lowered = ",".join(_word(index, r"\mathrm") for index in indices)
    return f"{name}_{{{lowered}}}" if indices else name


def _word(word: str, font: str) -> str:
    if word in GREEK.values():
        return r"\varepsilon" if word == "epsilon" else f"\\{word}"
    if re.fullmatch(r"[A-Za-z]?\d*", word, re.ASCII) and (len(word) == 1 or font != r"\mathit"):
        return word
    letters = (
        letter
        if letter.isascii() and letter.isalnum()
        else f"\\{GREEK[plain]} "
        if (plain := unicodedata.normalize("NFKC", letter)) in GREEK
        else rf"\textit{{{escape(letter)}}}"
        for letter in word
    )
    text = "".join(letters).strip()
    return text if len(word) == 1 else f"{font}{{{text}}}"


def width(formula: sympy.Basic) -> float:
    """About how many digits wide the formula is when it is not broken."""
    if formula.is_Symbol:
        if KEY.fullmatch(formula.name):
            return len(formula.name)
        head, _, index = formula.name.partition("_")
        letters = 1 if head in GREEK.values() else len(head)
        return 1.5 * letters + len(index)
    if isinstance(formula, sympy.Subs):
        return width(formula.expr) + sum(map(width, formula.point))
    if formula.is_Derivative:
        return width(formula.expr) + 3
    if formula.is_Integer:
        return len(str(formula))
    if formula.is_Mul or formula.is_Rational or (formula.is_Pow and formula.exp.is_negative):
        if formula.is_Pow and not formula.exp.is_Rational:
            return width(formula.base) + width(formula.exp) + 2
        _, above, below = product(formula)
        return 0.5 + max(_length(above), _length(below))
    parts = sum(map(width, formula.args))
    if formula.is_Pow:
        return parts + (0 if formula.base.is_Atom else 2)
    return parts + (2.5 * (len(formula.args) - 1) if formula.is_Add else 5)


def _length(factors: tuple[sympy.Expr, ...]) -> float:
    return sum(width(factor) + 2 * factor.is_Add for factor in factors)


def _lateness(factor: sympy.Expr) -> int:
    base = factor.base if factor.is_Pow else factor
    unknown = isinstance(base, AppliedUndef | sympy.Subs | sympy.Integral | sympy.Derivative)
    return 2 if unknown or (base.is_Symbol and KEY.fullmatch(base.name)) else int(base.is_Function)


def _is_primed(formula: sympy.Expr) -> bool:
    """Whether it is a derivative of an unknown function of one variable, such as w''(x)."""
    if not formula.is_Derivative or not isinstance(formula.expr, AppliedUndef):
        return False
    return set(formula.variables) == set(formula.expr.args) and len(formula.expr.args) == 1


class _Printer(LatexPrinter):
    depth = 0  # of fractions around what is being printed

    def _print_Symbol(self, expr: sympy.Symbol, style: str = "plain") -> str:
        return as_latex(expr.name)

    _print_Dummy = _print_Symbol

    def _print_Integer(self, expr: sympy.Integer) -> str:
        digits = str(expr)
        if len(digits) <= UNBROKEN:
            return digits
        return r"\allowbreak ".join(digits[k : k + 10] for k in range(0, len(digits), 10))

    def _print_Rational(self, expr: sympy.Rational) -> str:
        return self._print_Mul(expr)

    def _print_Exp1(self, expr: sympy.Expr) -> str:
        return r"\mathrm{e}"

    def _print_Derivative(self, expr: sympy.Derivative) -> str:
        if _is_primed(expr):
            return self._primed(expr, expr.expr.args[0])
        count = expr.derivative_count
        several = isinstance(expr.expr, AppliedUndef) or len(expr.variable_count) > 1
        d = r"\partial " if several else r"\mathrm{d}"
        top = d + (f"^{{{count}}}" if count != 1 else "")
        below = r"\,".join(
            d + self._print(x) + (f"^{{{n}}}" if n != 1 else "") for x, n in expr.variable_count
        )
        if expr.expr.is_Symbol or isinstance(expr.expr, AppliedUndef):
            return rf"\frac{{{top}{self._print(expr.expr)}}}{{{below}}}"
        return rf"\frac{{{top}}}{{{below}}}{self._bracket(expr.expr)}"

    def _print_Subs(self, expr: sympy.Subs) -> str:
        if _is_primed(expr.expr) and expr.variables == expr.expr.expr.args:
            return self._primed(expr.expr, expr.point[0])
        pairs = zip(expr.variables, expr.point, strict=True)
        where = ", ".join(f"{self._print(x)} = {self._print(at)}" for x, at in pairs)
        return rf"{self._factor(expr.expr)}\Big|_{{{where}}}"

    def _primed(self, derivative: sympy.Derivative, at: sympy.Expr) -> str:
        count = derivative.derivative_count
        primes = "'" * count if count < 5 else f"^{{({count})}}"
        return f"{as_latex(derivative.expr.name)}{primes}{self._bracket(at)}"

    def _print_AppliedUndef(self, expr: AppliedUndef) -> str:
        if len(expr.args) == 1:
            return as_latex(expr.name) + self._bracket(expr.args[0])
        return rf"{as_latex(expr.name)}\left({', '.join(map(self._print, expr.args))}\right)"

    def _print_Integral(self, expr: sympy.Integral) -> str:
        text = self._print(expr.function)
        if expr.function.is_Add or text[0] == "-":
            text = self._bracket(expr.function)
        for variable, *ends in expr.limits:
            limits = "".join(
                f"{mark}{{{self._print(end)}}}" for mark, end in zip("^_", ends[::-1], strict=False)
            )
            text = rf"\int{limits} {text}\,\mathrm{{d}}{self._print(variable)}"
        return str(text)

    def _print_Add(self, expr: sympy.Expr, order: None = None) -> str:
        terms = [self._factor(t) if t.is_Add else self._print(t) for t in ordered_terms(expr)]
        rest = (f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])
        return str(terms[0] + "".join(rest))

    def _print_Mul(self, expr: sympy.Expr) -> str:
        negative, above, below = product(expr)
        # An unknown such as M(AB, B), and a sum too wide for a numerator, follow their coefficient.
        behind = tuple(f for f in above if f.is_Symbol and KEY.fullmatch(f.name))
        behind += tuple(f for f in above if isinstance(f, sympy.Integral))
        if self.depth and below and all(f.is_Integer for f in below):
            behind = tuple(f for f in above if not f.is_Integer)  # or else they would be tiny
        elif width(expr) > UNBROKEN:
            behind = tuple(f for f in above if f in behind or width(f) > UNBROKEN / 3)
        front = tuple(f for f in above if f not in behind)
        if not below:
            text = self._row(front + behind)
        elif max(_length(front), _length(below)) <= UNBROKEN:
            self.depth += 1
            top, bottom = (
                self._print(side[0]) if len(side) == 1 else self._row(side)
                for side in (front, below)
            )
            self.depth -= 1
            text = rf"\frac{{{top}}}{{{bottom}}}"
            gap = r"\,\penalty500 " if width(expr) > UNBROKEN else r"\,"
            text += gap + self._row(behind) if behind else ""
        else:
            divisor = self._row(below)
            divisor = rf"\Bigl[{divisor}\Bigr]" if len(below) > 1 else divisor
            text = rf"{self._row(above)}\allowbreak\Big/{divisor}"
        return f"-{text}" if negative else text

    def _print_Pow(self, expr: sympy.Expr) -> str:
        base, power = expr.args
        if power.is_Rational and power < 0:
            return self._print_Mul(expr)
        if power == sympy.S.Half and width(base) <= UNBROKEN:
            return rf"\sqrt{{{self._print(base)}}}"
        raised = str(power) if power.is_Rational else self._print(power)
        if type(base) in RAISED_BY_NAME and power.is_Integer:
            return self._apply(rf"\{type(base).__name__}^{{{raised}}}", base.args[0])
        bare = base.is_Symbol or base.is_NumberSymbol or (base.is_Integer and base > 0)
        bare = bare and not str(base).endswith("'")
        return f"{self._print(base) if bare else self._bracket(base)}^{{{raised}}}"

    def _print_Function(self, expr: sympy.Expr, exp: None = None) -> str:
        name = type(expr).__name__
        if len(expr.args) > 1:
            return str(super()._print_Function(expr))
        name = {"log": "ln", "atan": "arctan", "asin": "arcsin", "acos": "arccos"}.get(name, name)
        name = re.sub("^a(?=.*h$)", "ar", name)
        return self._apply(rf"\operatorname{{{name}}}", expr.args[0])

    _print_log = _print_exp = _print_Function

    def _print_Relational(self, expr: sympy.Rel) -> str:
        return f"{self._print(expr.lhs)} {RELATIONS[expr.rel_op]} {self._print(expr.rhs)}"

    def _apply(self, function: str, argument: sympy.Expr) -> str:
        bare = argument.is_Symbol or (argument.is_Integer and argument > 0)
        return f"{function} {self._print(argument) if bare else self._bracket(argument)}"

    def _row(self, factors: tuple[sympy.Expr, ...]) -> str:
        # A bracket behind a function would read as a part of its argument.
        factors = tuple(sorted(factors, key=_lateness))
        text = self._factor(factors[0]) if factors else "1"
        gap = r"\,\penalty500 " if _length(factors) > UNBROKEN else r"\,"
        for factor in factors[1:]:
            following = self._factor(factor)
            tight = following.startswith(r"\left") and gap == r"\,"
            text += (r" \cdot " if following[0].isdigit() else " " if tight else gap) + following
        return text

    def _factor(self, factor: sympy.Expr) -> str:
        return self._bracket(factor) if factor.is_Add or factor.is_Mul else str(self._print(factor))

    def _bracket(self, inner: sympy.Expr) -> str:
        text = self._print(inner)
        if width(inner) > UNBROKEN:
            return rf"\Bigl({text}\Bigr)"
        tall = r"\frac" in text or r"\left" in text
        return rf"\left({text}\right)" if tall else f"{{({text})}}"
