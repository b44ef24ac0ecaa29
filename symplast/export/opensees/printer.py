"""A model's formulas and descriptions as Python that needs only `math`."""

import dataclasses
import keyword
import math
from typing import get_args

import sympy

from symplast.algebra.printing import TextPrinter
from symplast.errors import OutOfReach
from symplast.export.python.naming import spelled
from symplast.model import Material, Member, Model, Response, Section

DESCRIPTIONS = {kind.__name__ for union in (Material, Member, Section) for kind in get_args(union)}
# What the script's function `model` needs for itself
RESERVED = DESCRIPTIONS | {"Driven", "Leg", "Model", "ToCollapse"}
RESERVED |= {"__debug__", "abs", "math", "max", "min", "read"}
BUILT_IN = {"Abs": "abs", "Min": "min", "Max": "max"}
RECIPROCALS = {"cot": "tan", "sec": "cos", "csc": "sin", "coth": "tanh"}


class ScriptPrinter(TextPrinter):
    """`names` has the identifier of each parameter and load variable."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        names = [symbol.name for symbol in (*model.sample, *model.load_variables)]
        self.names: dict[str, str] = {}
        # Names that can stay go first, so that no other is changed into one of them.
        for name in sorted(names, key=lambda name: spelled(name) != name or _is_taken(name)):
            identifier = spelled(name)
            while _is_taken(identifier) or identifier in self.names.values():
                identifier += "_"
            self.names[name] = identifier

    def code(self, thing: object) -> str:
        """A formula, a name, a description such as a `Bar`, or a sequence of these."""
        if isinstance(thing, str):
            return literal(thing)
        if isinstance(thing, tuple):
            return f"[{', '.join(map(self.code, thing))}]"
        if dataclasses.is_dataclass(thing):
            return f"{type(thing).__name__}({', '.join(self.arguments(thing))})"
        return str(self._print(thing))

    def arguments(self, description: object) -> list[str]:
        """The arguments that make a description, but for those that have their default."""
        assert dataclasses.is_dataclass(description)
        return [
            ("" if field.name in ("first", "second") else f"{field.name}=") + self.code(given)
            for field in dataclasses.fields(description)
            if (given := getattr(description, field.name)) != field.default
        ]

    def _print(self, expr: sympy.Basic, **options: object) -> str:
        if isinstance(expr, Response):
            return f"read({', '.join(map(literal, (expr.kind, *expr.place)))})"
        known = expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Rational or expr.is_Symbol
        if expr.is_NumberSymbol and expr not in (sympy.pi, sympy.E):
            return repr(float(expr))
        if not (known or expr.is_NumberSymbol or expr.is_Function):
            raise OutOfReach(f"an OpenSees script cannot hold {type(expr).__name__} in a formula")
        if expr.is_Function:
            return self._call(type(expr).__name__, *expr.args)
        return str(super()._print(expr, **options))

    def _call(self, function: str, *arguments: sympy.Expr) -> str:
        if function in RECIPROCALS:
            return f"(1/{self._call(RECIPROCALS[function], *arguments)})"
        if function == "acot":
            return self._call("atan", 1 / arguments[0]) if arguments[0] != 0 else "(math.pi/2)"
        if function not in BUILT_IN and not hasattr(math, function):
            raise OutOfReach(f"an OpenSees script cannot hold the function {function}")
        return super()._call(BUILT_IN.get(function, f"math.{function}"), *arguments)

    def _print_Symbol(self, expr: sympy.Symbol) -> str:
        return self.names[expr.name]

    def _print_Pi(self, expr: sympy.Expr) -> str:
        return "math.pi"


def literal(text: str) -> str:
    """A user's text as a string literal."""
    escaped = (letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
    return '"' + "".join("\\" + part if part in ("\\", '"') else part for part in escaped) + '"'


def _is_taken(identifier: str) -> bool:
    return keyword.iskeyword(identifier) or identifier in RESERVED
