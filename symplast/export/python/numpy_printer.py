"""One formula as NumPy code."""

from collections.abc import Mapping
from functools import lru_cache

import sympy

from symplast.algebra.printing import TextPrinter
from symplast.export.python.sharing import NamingPrinter

NUMPY_NAMES = {"Abs": "abs", "Min": "minimum", "Max": "maximum", "ceiling": "ceil"} | {
    f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")
}
RECIPROCALS = {"cot": "tan", "sec": "cos", "csc": "sin", "coth": "tanh"}


class NumPyPrinter(NamingPrinter):
    """Prints calls of NumPy's functions.

    `generic` code runs on any kind of number. It converts with `_real` each constant that Python
    would otherwise work out in doubles.
    """

    def __init__(self, names: Mapping[str, str], generic: bool) -> None:
        super().__init__(names)
        self.generic = generic

    def fitted(self, formula: sympy.Expr) -> sympy.Expr:
        """The formula with the nearest double for each fraction that the code cannot hold."""
        return floating(formula, 10**300 if self.generic else 2**53)

    def _converted(self, part: sympy.Expr) -> str:
        plain = self.generic and part.is_Number and not self._print(part).count("_real")
        return f"_real({self._print(part)})" if plain else self._print(part)

    def _call(self, function: str, *arguments: sympy.Expr) -> str:
        if function in RECIPROCALS:
            return f"(1/{self._call(RECIPROCALS[function], *arguments)})"
        if len(arguments) > 2:
            arguments = (arguments[0], getattr(sympy, function)(*arguments[1:], evaluate=False))
        listed = ", ".join(map(self._converted, arguments))
        return f"np.{NUMPY_NAMES.get(function, function)}({listed})"

    _print_Min = _print_Max = TextPrinter._print_Function

    def _print_Integral(self, expr: sympy.Integral) -> str:
        *inner, (variable, low, high) = expr.limits
        integrand = sympy.Integral(expr.function, *inner) if inner else expr.function
        name = f"_c_{len(expr.atoms(sympy.Integral)) + len(inner)}"
        printer = NumPyPrinter({**self.names, variable.name: name}, self.generic)
        limits = f"{self._print(low)}, {self._print(high)}"
        return f"_integral(lambda {name}: {printer.code(integrand)}, {limits}, _real)"

    def _print_Integer(self, expr: sympy.Integer) -> str:
        if self.generic and abs(expr.p) > 2**53:
            return f"{'-' * (expr.p < 0)}_real({abs(expr.p)})"
        return str(expr.p)

    def _print_Rational(self, expr: sympy.Rational) -> str:
        if not self.generic or (expr.q.bit_count() == 1 and abs(expr.p) <= 2**53):
            return f"{expr.p}/{expr.q}"
        return f"{'-' * (expr.p < 0)}_real({abs(expr.p)})/{self._print(sympy.Integer(expr.q))}"

    def _print_Float(self, expr: sympy.Float) -> str:
        return repr(float(expr)).replace("inf", "np.inf")

    def _print_Pi(self, expr: sympy.Expr) -> str:
        return "np.arccos(_real(-1))" if self.generic else "np.pi"

    def _print_Infinity(self, expr: sympy.Expr) -> str:
        return "np.inf"

    def _print_NegativeInfinity(self, expr: sympy.Expr) -> str:
        return "-np.inf"

    def _print_NaN(self, expr: sympy.Expr) -> str:
        return "np.nan"

    _print_ComplexInfinity = _print_NaN

    def _print_Pow(self, expr: sympy.Expr, rational: bool = False) -> str:
        rooted = expr.exp == sympy.S.Half or (expr.exp.is_Rational and expr.exp < 0)
        if self.generic and expr.base.is_Number and not rooted:
            return f"({self._converted(expr.base)})**{self._tight(expr.exp)}"
        return super()._print_Pow(expr)


@lru_cache(maxsize=2**14)
def floating(formula: sympy.Expr, limit: int, digits: int = 20) -> sympy.Expr:
    """The formula with decimals for the fractions that hold an integer above the limit."""

    def too_long(number: sympy.Rational) -> bool:
        return bool(max(abs(number.p), number.q) > limit)

    if not any(map(too_long, formula.atoms(sympy.Rational))):
        return formula
    scaled = formula.replace(lambda part: part.is_Add, _scaled)
    long = filter(too_long, scaled.atoms(sympy.Rational))
    return scaled.xreplace({number: sympy.Float(number, digits) for number in long})


def _scaled(total: sympy.Expr) -> sympy.Expr:
    """A sum with its huge coefficients taken out, to cancel against others before they overflow."""
    largest = max(abs(term.as_coeff_Mul()[0]) for term in total.args)
    if largest < 10**30:
        return total
    return sympy.Mul(largest, sympy.Add(*(term / largest for term in total.args)), evaluate=False)
