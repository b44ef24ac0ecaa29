"""Read the text of a formula. The text is parsed here and never reaches `eval` or `sympify`.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = {"+" | "-"} atom [("**" | "^") signed]
atom    = number | name | function "(" sum ")" | call "(" names ")" | "(" sum ")"
        | defined "(" sum {"," sum} ")"
"""

import inspect
import re
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from difflib import get_close_matches
from typing import NoReturn

import sympy

from symplast.errors import InputError

MAX_LENGTH = 5000
MAX_DEPTH = 50
MAX_FUNCTION_DEPTH = 10
MAX_DIGITS = 200
MAX_EXPONENT = 100

_SAME_NAME = "sqrt exp log sin cos tan cot sec csc asin acos atan acot sinh cosh tanh coth"
FUNCTIONS: dict[str, Callable[[sympy.Expr], sympy.Expr]] = {
    **{name: getattr(sympy, name) for name in f"{_SAME_NAME} asinh acosh atanh Abs".split()},
    **{f"arc{name}": getattr(sympy, f"a{name}") for name in ("sin", "cos", "tan")},
    "abs": sympy.Abs,
    "ln": sympy.log,
}
_NUMBER = re.compile(r"(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE]([-+]?[0-9]+))?")
_TYPESET = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*"})


def parse_formula(
    text: str,
    names: Collection[str] = (),
    calls: Mapping[str, Callable[..., sympy.Expr]] | None = None,
    defined: Collection[str] = (),
) -> sympy.Expr:
    """Return the formula with exact decimals and a plain Symbol for each name.

    `pi` is the constant unless it is among the user's `names`. Each of `calls` receives its
    arguments as text, as in `M(left, 1)`. Those `defined` by the user stay undefined functions.
    """
    return _Parser(text, names, calls or {}, defined).formula()


class _Parser:
    def __init__(
        self,
        text: str,
        names: Collection[str],
        calls: Mapping[str, Callable[..., sympy.Expr]],
        defined: Collection[str],
    ) -> None:
        self.text = text.strip()
        self.rest = self.text.translate(_TYPESET)
        self.names, self.calls, self.defined = names, calls, defined
        self.depth = self.function_depth = 0

    def formula(self) -> sympy.Expr:
        if len(self.text) > MAX_LENGTH:
            self.refuse(f"it is longer than {MAX_LENGTH} characters")
        try:
            expression = self.sum()
        except ArithmeticError:
            self.refuse("it divides by zero or is infinite")
        if self.rest:
            self.unexpected("an operator such as *")
        return expression

    def sum(self) -> sympy.Expr:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return self.bounded(sympy.Add(*terms))

    def product(self) -> sympy.Expr:
        factors = [self.signed()]
        while operator := self.take("*", "/"):
            factors.append(self.signed() if operator == "*" else self.bounded(1 / self.signed()))
        return self.bounded(sympy.Mul(*factors))

    def signed(self) -> sympy.Expr:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse(f"it is nested more than {MAX_DEPTH} deep")
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        expression = self.atom()
        if self.take("**", "^"):
            exponent = self.signed()
            self.check_power(expression, exponent)
            expression = self.bounded(expression**exponent)
        self.depth -= 1
        return -expression if negative else expression

    def atom(self) -> sympy.Expr:
        if self.take("("):
            return self.bracketed()
        if number := _NUMBER.match(self.rest):
            if len(number[0]) > MAX_DIGITS or abs(int(number[1] or 0)) > MAX_DIGITS:
                self.refuse(f"it holds a number of more than {MAX_DIGITS} digits")
            self.take(number[0])
            return sympy.Rational(*Decimal(number[0]).as_integer_ratio())
        if not self.rest[:1].isidentifier():
            self.unexpected("a number, a name or (")
        ends = (i for i, letter in enumerate(self.rest) if not f"_{letter}".isidentifier())
        name = self.take(self.rest[: next(ends, None)])
        if self.take("("):
            if name in self.defined:
                return self.application(name)
            return self.call(name) if name in self.calls else self.function(name)
        return sympy.pi if name == "pi" and name not in self.names else sympy.Symbol(name)

    def bracketed(self) -> sympy.Expr:
        expression = self.sum()
        if not self.take(")"):
            self.unexpected("an operator or )")
        return expression

    def application(self, name: str) -> sympy.Expr:
        arguments = [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        if not self.take(")"):
            self.unexpected("an operator, a comma or )")
        return sympy.Function(name)(*arguments)

    def function(self, name: str) -> sympy.Expr:
        if name not in FUNCTIONS:
            known = {function.lower(): function for function in (*FUNCTIONS, *self.calls)}
            known |= {function.lower(): function for function in self.defined}
            near = [] if name in self.names else get_close_matches(name.lower(), known, 1, 0.5)
            hint = f"did you mean {known[near[0]]}?" if near else f"for a product write {name}*("
            self.refuse(f"{name} is not a function here; {hint}")
        self.function_depth += 1
        if self.function_depth > MAX_FUNCTION_DEPTH:
            self.refuse(f"its functions are nested more than {MAX_FUNCTION_DEPTH} deep")
        argument = self.bracketed()
        self.function_depth -= 1
        if name == "exp":  # SymPy turns exp(n*log(x)) into x**n at once
            for logarithm in argument.atoms(sympy.log):
                self.check_power(logarithm.args[0], argument)
        return self.bounded(FUNCTIONS[name](argument))

    def call(self, name: str) -> sympy.Expr:
        inside, bracket, rest = self.rest.partition(")")
        arguments = [argument.strip().strip("'\"") for argument in inside.split(",")]
        wanted = inspect.signature(self.calls[name]).parameters
        needed = [key for key, each in wanted.items() if each.default is each.empty]
        if not bracket or not len(needed) <= len(arguments) <= len(wanted) or not all(arguments):
            self.refuse(f"write {name}({', '.join(needed)})")
        self.rest = rest.lstrip()
        return self.calls[name](*arguments)

    def check_power(self, base: sympy.Expr, exponent: sympy.Expr) -> None:
        """Refuse a power before SymPy starts to multiply it out."""
        bits = sum(_bits(number) for number in base.atoms(sympy.Rational))
        for number in exponent.atoms(sympy.Rational):
            if abs(number) > MAX_EXPONENT:
                self.refuse(f"it has an exponent above {MAX_EXPONENT}")
            # SymPy works out x**(p/q) from integer powers of x, as high as p or q.
            if bits * max(abs(number.p), number.q) > 20 * MAX_DIGITS:
                self.refuse("it holds a power with too many digits")

    def bounded(self, expression: sympy.Expr) -> sympy.Expr:
        if expression.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
            self.refuse("it divides by zero or is infinite")
        constant = expression.evalf(5) if expression.is_number else sympy.S.Zero
        if expression.has(sympy.I) or not constant.is_real:
            self.refuse("it is not real")
        too_long = any(_bits(n) > 4 * MAX_DIGITS for n in expression.atoms(sympy.Rational))
        if too_long or abs(constant) > 10**MAX_DIGITS:
            self.refuse(f"it holds a number of more than {MAX_DIGITS} digits")
        exponents = (power.exp for power in expression.atoms(sympy.Pow))
        if any(exponent.is_Rational and abs(exponent) > MAX_EXPONENT for exponent in exponents):
            self.refuse(f"it has an exponent above {MAX_EXPONENT}")
        return expression

    def take(self, *tokens: str) -> str:
        """Consume and return the first of the tokens that comes next, or return ""."""
        token = next((token for token in tokens if self.rest.startswith(token)), "")
        self.rest = self.rest[len(token) :].lstrip()
        return token

    def unexpected(self, wanted: str) -> NoReturn:
        if self.rest.startswith(","):
            self.refuse("a comma has no place in it; the decimal mark is a point")
        self.refuse(f"expected {wanted} at {repr(self.rest[:12]) if self.rest else 'its end'}")

    def refuse(self, cause: str) -> NoReturn:
        shown = self.text if len(self.text) <= 60 else f"{self.text[:57]}..."
        raise InputError(f"cannot read the formula {shown!r}: {cause}")


def _bits(number: sympy.Rational) -> int:
    return int(max(abs(number.p), number.q).bit_length()) - 1
