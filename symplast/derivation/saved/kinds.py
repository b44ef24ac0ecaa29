"""The closed table of what a formula may be made of.

A term is a row: its kind, then its data or the numbers of the earlier rows that are its arguments.
The names of the kinds are part of the format. They look like SymPy's, but do not follow them.
"""

import re
from collections.abc import Callable, Sequence
from itertools import chain, combinations
from typing import Any

import sympy
from mpmath.libmp import from_man_exp
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str

from symplast.errors import InputError
from symplast.model.published import Along, Border, border
from symplast.model.responses import Response

MAX_DIGITS = 4000
MAX_ORDER = 20

CONSTANTS = {
    "pi": sympy.pi,
    "e": sympy.E,
    "i": sympy.I,
    "oo": sympy.oo,
    "-oo": -sympy.oo,
    "zoo": sympy.zoo,
    "nan": sympy.nan,
}

# Each kind has its class, and a pattern for its arguments in the letters of `sort_of`.
_ONE, _TWO, _MANY = "[FSI]", "[FSI]{2}", "[FSI]{2,}"
COMPOUNDS: dict[str, tuple[Any, str]] = {
    "+": (sympy.Add, _MANY),
    "*": (sympy.Mul, _MANY),
    "^": (sympy.Pow, _TWO),
    "exp": (sympy.exp, _ONE),
    "log": (sympy.log, _ONE),
    "sin": (sympy.sin, _ONE),
    "cos": (sympy.cos, _ONE),
    "tan": (sympy.tan, _ONE),
    "cot": (sympy.cot, _ONE),
    "sec": (sympy.sec, _ONE),
    "csc": (sympy.csc, _ONE),
    "asin": (sympy.asin, _ONE),
    "acos": (sympy.acos, _ONE),
    "atan": (sympy.atan, _ONE),
    "acot": (sympy.acot, _ONE),
    "atan2": (sympy.atan2, _TWO),
    "sinh": (sympy.sinh, _ONE),
    "cosh": (sympy.cosh, _ONE),
    "tanh": (sympy.tanh, _ONE),
    "coth": (sympy.coth, _ONE),
    "sech": (sympy.sech, _ONE),
    "csch": (sympy.csch, _ONE),
    "asinh": (sympy.asinh, _ONE),
    "acosh": (sympy.acosh, _ONE),
    "atanh": (sympy.atanh, _ONE),
    "acoth": (sympy.acoth, _ONE),
    "abs": (sympy.Abs, _ONE),
    "sign": (sympy.sign, _ONE),
    "floor": (sympy.floor, _ONE),
    "ceiling": (sympy.ceiling, _ONE),
    "min": (sympy.Min, _MANY),
    "max": (sympy.Max, _MANY),
    "<": (sympy.StrictLessThan, _TWO),
    "<=": (sympy.LessThan, _TWO),
    ">": (sympy.StrictGreaterThan, _TWO),
    ">=": (sympy.GreaterThan, _TWO),
    "=": (sympy.Equality, _TWO),
    "!=": (sympy.Unequality, _TWO),
    "tuple": (sympy.Tuple, "[FSI]+"),
    "integral": (sympy.Integral, r"[FSI](\(S[FSI]{2}\))+"),
    "derivative": (sympy.Derivative, r"[FSI](\(SI\))+"),
    "subs": (sympy.Subs, r"[FSI]\(S+\)\([FSI]+\)"),
    "lambda": (sympy.Lambda, r"\(S+\)[FSI]"),
    "response": (Response, "TTT?"),
    "border": (Border, "IT"),
    "along": (Along, "T[FSI]T"),
}
_KIND_OF = {kind: name for name, (kind, _) in COMPOUNDS.items()}
_CONSTANT_OF = {constant: name for name, constant in CONSTANTS.items()}
_PLACES = {"ux": 1, "uy": 1, "rz": 1, "Rx": 1, "Ry": 1, "N": 1, "M": 2}
_ASSUMPTION = re.compile(
    "(extended_)?(real|(non)?(positive|negative|zero))|(in)?finite|(non)?integer|(ir)?rational"
    "|(anti)?hermitian|algebraic|transcendental|complex|imaginary|even|odd|prime|composite"
)


def sort_of(term: sympy.Basic) -> str:
    """S for a symbol, I for an integer, F for another formula, R a relation, L a lambda, T text."""
    if isinstance(term, sympy.Tuple):
        return f"({''.join(map(sort_of, term.args))})"
    sorts = {sympy.Symbol: "S", sympy.Integer: "I", sympy.Rel: "R", sympy.Lambda: "L", Str: "T"}
    return next((letter for kind, letter in sorts.items() if isinstance(term, kind)), "F")


def row_of(term: sympy.Basic, arguments: Sequence[int]) -> list[Any]:
    """The row of a term, given the numbers of its arguments' rows."""
    if kind := _KIND_OF.get(type(term)):
        return [kind, *arguments]
    if term in _CONSTANT_OF:
        return [_CONSTANT_OF[term]]
    # Digits are text, since many programs round a long number in JSON.
    if term.is_Rational:
        if max(abs(term.p), term.q) >= 10**MAX_DIGITS:
            raise InputError(f"it holds a number of more than {MAX_DIGITS} digits")
        return ["number", str(term.p), str(term.q)]
    if type(term) is sympy.Float:
        negative, mantissa, exponent, _ = term._mpf_
        return ["float", f"{'-' * negative}{mantissa}", int(exponent), term._prec]
    if type(term) is Str:
        return ["text", term.name]
    if type(term) is sympy.Symbol:
        return ["symbol", term.name, _facts(term.assumptions0)]
    if type(term) is sympy.Dummy:
        return ["dummy", term.name, _facts(term.assumptions0), term.dummy_index]
    if isinstance(term, AppliedUndef):
        return ["function", term.name, dict(sorted(term.func._kwargs.items())), *arguments]
    raise InputError(f"it holds a {type(term).__name__}, which the format has no place for")


def term_of(row: object, fetch: Callable[[object], sympy.Basic]) -> sympy.Basic:
    """The term of a row, in the very form that it was saved in. `fetch` gives an earlier one."""
    match row:
        case [str(kind)] if kind in CONSTANTS:
            return CONSTANTS[kind]
        case [str(kind), *numbers] if kind in COMPOUNDS:
            return _compound(kind, tuple(map(fetch, numbers)))
        case ["number", str(above), str(below)] if _integer(below) > 0:
            return sympy.Rational(_integer(above), _integer(below))
        case ["float", str(mantissa), exponent, bits] if _within(exponent, -(10**6), 10**6):
            if _within(bits, 1, 3 * MAX_DIGITS):
                return sympy.Float(from_man_exp(_integer(mantissa), exponent), precision=bits)
        case ["text", str(text)]:
            return Str(text)
        case ["symbol", str(name), dict(facts)] if name:
            return sympy.Symbol(name, **_assumptions(facts))
        case ["dummy", str(name), dict(facts), index] if name and _within(index, 0, 2**53):
            return sympy.Dummy(name, dummy_index=index, **_assumptions(facts))
        case ["function", str(name), dict(facts), *numbers] if name.isidentifier():
            arguments = tuple(map(fetch, numbers))
            if re.fullmatch("[FSI]+", "".join(map(sort_of, arguments))):
                return sympy.Function(name, **_assumptions(facts))(*arguments)
    raise InputError("this is no term of the format")


def _compound(name: str, arguments: tuple[sympy.Basic, ...]) -> sympy.Basic:
    kind, pattern = COMPOUNDS[name]
    if not re.fullmatch(pattern, "".join(map(sort_of, arguments))):
        raise InputError(f"{name} cannot have these arguments")
    if kind is Response and _PLACES.get(str(arguments[0])) != len(arguments) - 1:
        raise InputError("this is no displacement or force")
    if kind is sympy.Derivative and sum(abs(order) for _, order in arguments[1:]) > MAX_ORDER:
        raise InputError(f"a derivative is of order {MAX_ORDER} at most")
    if kind is Border:
        return border(int(arguments[0]), str(arguments[1]))
    inert = kind in (sympy.Tuple, sympy.Integral, sympy.Subs, sympy.Lambda, Response, Along)
    term = kind(*arguments) if inert else kind(*arguments, evaluate=False)
    if type(term) is not kind:
        raise InputError(f"{name} cannot have these arguments")
    return term


def _facts(assumptions: dict[str, bool]) -> dict[str, bool]:
    """The fewest facts from which the others follow. What follows may change with SymPy."""
    facts = sorted(assumptions.items() - {("commutative", True)}, key=lambda x: (not x[1], x[0]))
    for fewer in chain.from_iterable(combinations(facts, count) for count in range(3)):
        if sympy.Symbol("x", **dict(fewer)).assumptions0 == assumptions:
            return dict(fewer)
    return dict(facts)


def _assumptions(facts: dict[str, Any]) -> dict[str, bool]:
    for name, fact in facts.items():
        if not _ASSUMPTION.fullmatch(name) or not isinstance(fact, bool):
            raise InputError(f"{name[:40]!r} is no assumption that a symbol may have")
    return facts


def _integer(digits: str) -> int:
    if not re.fullmatch(f"-?[0-9]{{1,{MAX_DIGITS}}}", digits):
        raise InputError(f"expected a whole number of at most {MAX_DIGITS} digits")
    return int(digits)


def _within(number: object, least: int, most: int) -> bool:
    return type(number) is int and least <= number <= most
