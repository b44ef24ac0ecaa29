"""Read the text of a formula. The text is parsed here and never reaches `eval` or `sympify`.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = {"+" | "-"} atom [superscript | ("**" | "^") signed]
atom    = number | name | function "(" sum ")" | call "(" names ")" | "(" sum ")"
        | defined "(" sum {"," sum} ")"

The "*" may be left out as in `2l` and `(a + b)c`, but not where people differ on what is meant.
"""

import inspect
import re
import unicodedata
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

# Each is replaced by one character, so that a place in the text stays where it is.
_TYPESET = {"-": "−–—‐‑‒﹣－", "+": "＋", "*": "×·⋅∙•∗⨯✕", "/": "÷∕⁄", " ": "\u200b\u2060\ufeff"}
PLAIN_SIGNS = str.maketrans({sign: plain for plain, signs in _TYPESET.items() for sign in signs})

# Fortran's D is an exponent only before a zero, as in 1.0D+03, since 2d+3 is also a sum.
_NUMBER = re.compile(
    r"(?P<digits>[0-9]+(?:_[0-9]+|[\xa0\u2009\u202f][0-9]{3}(?![0-9]))*\.?[0-9]*|\.[0-9]+)"
    r"(?:(?:[eE]|[dD](?=[-+]0[0-9]))(?P<exponent>[-+]?[0-9]+))?"
)
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_RAISED_POINT = re.compile(r"(?<![\w.^])[0-9]+[·⋅∙•](?!10(?:\^|\*\*|[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]))[0-9]+")
_UNIT = re.compile("[cmk]?m|[kM]?N|[kM]?Nm|Nmm|[kMG]?Pa|kg|in|ft|lbf?|kips?|[kp]si|deg|rad")
_STRAY = {
    ",": "a comma has no place in it; the decimal mark is a point",
    "°": "angles are in radians; for 30° write 30*pi/180",
    "%": "it takes no per cent; for 2% write 0.02",
    "√": "for a root write sqrt(...)",
}


def parse_formula(
    text: str,
    names: Collection[str] = (),
    calls: Mapping[str, Callable[..., sympy.Expr]] | None = None,
    defined: Collection[str] = (),
) -> sympy.Expr:
    """Return the formula with exact decimals and a plain Symbol for each name.

    `pi` is the constant, and `Sqrt` is `sqrt`, unless it is among the user's `names`. Each of
    `calls` receives its arguments as text, as in `M(left, 1)`. Those `defined` by the user stay
    undefined functions.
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
        self.rest = self.text.translate(PLAIN_SIGNS).lstrip()
        self.last, self.spaced = "", False
        self.names, self.calls, self.defined = names, calls, defined
        self.depth = self.function_depth = 0

    def formula(self) -> sympy.Expr:
        if len(self.text) > MAX_LENGTH:
            self.refuse(f"it is longer than {MAX_LENGTH} characters")
        if point := _RAISED_POINT.search(self.text):
            self.refuse(f"{point[0]} could be a decimal or a product; write a point or *")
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
        while operator := self.take("*", "/") or self.omitted_star():
            factors.append(self.signed() if operator == "*" else self.bounded(1 / self.signed()))
            if operator == "/" and self.omitted_star():
                self.refuse("a product after / has two readings; write 1/(2*l) or 1/2*l")
        return self.bounded(sympy.Mul(*factors))

    def omitted_star(self) -> str:
        """Return "*" if a name or a bracket follows a number, a bracket or a superscript."""
        name, number = _leading_name(self.rest), _NUMBER.fullmatch(self.last)
        closed = number or self.last == ")" or _SUPERSCRIPT.fullmatch(self.last)
        if not closed or not (name or self.rest.startswith("(")):
            return ""
        if _UNIT.fullmatch(name) and (self.spaced or name not in self.names):
            self.refuse(f"it takes no units; if {name} is a factor, write * before it")
        if number and (tail := re.match(r"[dDeE][-+][0-9]+\b", self.rest)):
            self.refuse_number_or_product(self.last, tail[0])
        # 0x10 would lose its name unchecked, and 0.3(3) or 210(5) is another notation.
        if self.last == "0" or (number and re.match(r"\([0-9]+\)", self.rest)):
            self.unexpected("an operator such as *")
        return "*"

    def signed(self) -> sympy.Expr:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse(f"it is nested more than {MAX_DEPTH} deep")
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        expression = self.atom()
        if (exponent := self.exponent()) is not None:
            self.check_power(expression, exponent)
            expression = self.bounded(expression**exponent)
        self.depth -= 1
        return -expression if negative else expression

    def exponent(self) -> sympy.Expr | None:
        if raised := _SUPERSCRIPT.match(self.rest):
            digits = unicodedata.normalize("NFKC", self.take(raised[0])).translate(PLAIN_SIGNS)
            return sympy.Integer(int(Decimal(digits)))
        if not self.take("**", "^"):
            return None
        exponent = self.signed()
        if self.omitted_star():
            self.refuse("a product in an exponent has two readings; write a^(2*b) or a^2*b")
        return exponent

    def atom(self) -> sympy.Expr:
        if self.take("("):
            return self.bracketed()
        if number := _NUMBER.match(self.rest):
            return self.number(number)
        if not (name := _leading_name(self.rest)):
            self.unexpected("a number, a name or (")
        self.take(name)
        if self.take("("):
            if name in self.defined:
                return self.application(name)
            name = self.spelled(name)
            return self.call(name) if name in self.calls else self.function(name)
        if name in self.names:
            return sympy.Symbol(name)
        if name.lower() in FUNCTIONS and re.match(r"(\^\d|[²³]|⁻¹) *\(", self.rest):
            self.refuse(f"write a power after the brackets, as in {name}(x)^2")
        return sympy.pi if name in ("pi", "π") else sympy.Symbol(name)

    def number(self, number: re.Match[str]) -> sympy.Expr:
        digits, exponent = number["digits"], number["exponent"] or "0"
        if len(number[0]) > MAX_DIGITS or abs(int(exponent)) > MAX_DIGITS:
            self.refuse(f"it holds a number of more than {MAX_DIGITS} digits")
        # Nobody writes 2*E + 05, so a leading zero marks an exponent.
        tail, padded = number[0][len(digits) :], re.match("[-+]0[0-9]", exponent)
        if tail and not padded and _leading_name(self.rest[len(digits) :]) in self.names:
            self.refuse_number_or_product(digits, tail)
        self.take(number[0])
        plain = re.sub(r"\s", "", digits)
        return sympy.Rational(*Decimal(f"{plain}e{exponent}").as_integer_ratio())

    def refuse_number_or_product(self, digits: str, tail: str) -> NoReturn:
        self.refuse(
            f"{digits}{tail} could be a number or a product; "
            f"write {digits}*10^{tail[1:].lstrip('+')} or {digits}*{tail}"
        )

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

    def spelled(self, name: str) -> str:
        """The function or call that a name before a bracket means, in whatever letter case."""
        if name in FUNCTIONS or name in self.calls:
            return name
        if name in self.names:
            self.refuse(f"{name} is not a function here; for a product write {name}*(")
        known = {function.lower(): function for function in (*FUNCTIONS, *self.calls)}
        own = {function.lower(): function for function in self.defined}
        if name in ("Rz", "RZ") and "rz" in self.calls:
            self.refuse(
                f"{name} could be a rotation or a reaction; write rz(node) or M(member, node)"
            )
        if name.lower() not in known.keys() - own.keys():
            known |= own
            near = get_close_matches(name.lower(), known, 1, 0.5)
            hint = f"did you mean {known[near[0]]}?" if near else f"for a product write {name}*("
            self.refuse(f"{name} is not a function here; {hint}")
        return known[name.lower()]

    def function(self, name: str) -> sympy.Expr:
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
        inside, bracket, _ = self.rest.partition(")")
        typed = self.text[len(self.text) - len(self.rest) :][
            : len(inside)
        ]  # A name keeps its dash.
        arguments = [argument.strip().strip("'\"‘’“”") for argument in typed.split(",")]
        wanted = inspect.signature(self.calls[name]).parameters
        needed = [key for key, each in wanted.items() if each.default is each.empty]
        if not bracket or not len(needed) <= len(arguments) <= len(wanted) or not all(arguments):
            self.refuse(f"write {name}({', '.join(needed)})")
        self.take(inside)
        self.take(")")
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
        if token:
            rest = self.rest[len(token) :]
            self.last, self.spaced, self.rest = token, rest[:1].isspace(), rest.lstrip()
        return token

    def unexpected(self, wanted: str) -> NoReturn:
        if cause := _STRAY.get(self.rest[:1]):
            self.refuse(cause)
        self.refuse(f"expected {wanted} at {repr(self.rest[:12]) if self.rest else 'its end'}")

    def refuse(self, cause: str) -> NoReturn:
        shown = self.text if len(self.text) <= 60 else f"{self.text[:57]}..."
        raise InputError(f"cannot read the formula {shown!r}: {cause}")


def _leading_name(text: str) -> str:
    ends = (i for i, letter in enumerate(text) if not f"_{letter}".isidentifier())
    return text[: next(ends, None)] if text[:1].isidentifier() else ""


def _bits(number: sympy.Rational) -> int:
    return int(max(abs(number.p), number.q).bit_length()) - 1
