"""An expression in the restricted Python of `runtime`, in another language."""

import ast
from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from symplast.export.code.routines import Program

# How tightly a piece of code binds.
CHOICE, LOGIC, NEGATION, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(8)

COMPARISONS = {
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
}
OPERATORS = {ast.Add: " + ", ast.Sub: " - ", ast.Mult: "*", ast.Div: "/"}
TESTS = ("isnan", "isfinite", "coarsen")


class Code(NamedTuple):
    """A piece of code, how tightly it binds, and its type: "int", "Real", "bool" or an array's."""

    text: str
    binding: int = ATOM
    type: str = "Real"

    def inside(self, binding: int) -> str:
        """The text, in brackets unless it binds at least so tightly."""
        return self.text if self.binding >= binding else f"({self.text})"


class Expressions:
    """Translates expressions. A language overrides what it writes otherwise than Python does.

    `words` holds its operators, functions and constants. `renamed` and `types` hold the identifier
    and the type of each variable of the routine at hand.
    """

    words: ClassVar[Mapping[str, str]] = {}

    def __init__(self, program: Program) -> None:
        self.program = program
        self.renamed: Mapping[str, str] = {}
        self.types: dict[str, str] = {}
        self.spoken: set[str] = set()

    def word(self, name: str) -> str:
        """The language's word, which is noted as used."""
        self.spoken.add(word := self.words.get(name, name))
        return word

    def decimal(self, digits: str) -> Code:
        """A real number from the digits of a number without a sign."""
        raise NotImplementedError

    def converted(self, integer: Code) -> Code:
        """An integer expression as a real number."""
        raise NotImplementedError

    def power(self, base: Code, exponent: Code) -> Code:
        return Code(f"{base.inside(ATOM)}{self.word('**')}{exponent.inside(ATOM)}", POWER)

    def element(self, array: str, index: ast.expr) -> str:
        return f"{array}[{self.expression(index).text}]"

    def tail(self, array: str, first: ast.expr) -> str:
        """The part of an array from an index on."""
        return f"{array}[{self.expression(first).text}:]"

    def array(self, entries: list[str]) -> str:
        return f"[{', '.join(entries)}]"

    def integer(self, number: int) -> Code:
        return Code(str(number), ATOM, "int") if number < 2**31 else self.decimal(str(number))

    def passed(self, number: Code) -> Code:
        """A number where a real one is expected."""
        return self.real(number)

    def choice(self, test: Code, one: Code, other: Code) -> str:
        return f"{one.text} if {test.text} else {other.text}"

    def real(self, number: Code) -> Code:
        """A number as a real one."""
        if number.type != "int":
            return number
        if number.text.removeprefix("-").isdigit():
            digits = self.decimal(number.text.removeprefix("-"))
            return Code(f"-{digits.text}", SUM) if number.text[0] == "-" else digits
        return self.converted(number)._replace(type="Real")

    def typed(self, node: ast.expr, wanted: str) -> Code:
        """An expression where a value of some type is expected."""
        code = self.expression(node)
        return self.passed(code) if wanted == "Real" else code

    def expression(self, node: ast.expr) -> Code:
        match node:
            case ast.Constant(value=bool(truth)):
                return Code(self.word(str(truth)), ATOM, "bool")
            case ast.Constant(value=int(number)):
                return self.integer(number)
            case ast.Constant(value=float() | str() as digits):
                return self.decimal(str(digits))
            case ast.Name(id=name):
                return self._name(name)
            case ast.Subscript(value=array, slice=ast.Slice(lower=ast.expr() as first)):
                return Code(self.tail(self.expression(array).text, first), ATOM, "Reals")
            case ast.Subscript(value=array, slice=index):
                whole = self.expression(array)
                kind = "int" if whole.type == "table" else "Real"
                return Code(self.element(whole.text, index), ATOM, kind)
            case ast.List(elts=entries):
                return Code(
                    self.array([self.typed(x, "Real").text for x in entries]), ATOM, "Reals"
                )
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self._call(name, arguments)
            case ast.BinOp():
                return self._arithmetic(node)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                code = self.expression(operand)
                return Code(f"-{code.inside(PRODUCT)}", SUM, code.type)
        return self._logic(node)

    def _logic(self, node: ast.expr) -> Code:
        match node:
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                text = self.word("not ") + self.expression(operand).inside(ATOM)
                return Code(text, NEGATION, "bool")
            case ast.Compare(left=left, ops=[operator], comparators=[right]):
                one, other = (self.expression(side).inside(SUM) for side in (left, right))
                sign = self.word(COMPARISONS[type(operator)])
                return Code(f"{one} {sign} {other}", COMPARISON, "bool")
            case ast.BoolOp(op=connective, values=parts):
                word = self.word("and" if isinstance(connective, ast.And) else "or")
                texts = (self.expression(part).inside(NEGATION) for part in parts)
                return Code(f" {word} ".join(texts), LOGIC, "bool")
            case ast.IfExp(test=test, body=body, orelse=orelse):
                first, second = self.expression(body), self.expression(orelse)
                return Code(self.choice(self.expression(test), first, second), CHOICE, first.type)
        raise AssertionError(f"the runtime may not use {ast.unparse(node)}")

    def _name(self, name: str) -> Code:
        if name in self.types:
            return Code(self.renamed.get(name, name), ATOM, self.types[name])
        if name in self.program.constants:
            table = isinstance(self.program.constants[name], list)
            return Code(name, ATOM, "table" if table else "int")
        return Code(self.word(name))

    def _call(self, name: str, arguments: list[ast.expr]) -> Code:
        if name == "real":
            return self.real(self.expression(arguments[0]))
        if routine := self.program.routines.get(name):
            pairs = zip(arguments, routine.parameters.values(), strict=True)
            listed = ", ".join(self.typed(node, wanted).text for node, wanted in pairs)
            return Code(f"{name}({listed})", ATOM, routine.returns)
        whole = name in ("zeros", "set_precision")
        listed = ", ".join(self.typed(node, "int" if whole else "Real").text for node in arguments)
        kind = "bool" if name in TESTS else "Reals" if whole else "Real"
        return Code(f"{self.word(name)}({listed})", ATOM, kind)

    def _arithmetic(self, node: ast.BinOp) -> Code:
        # A long sum or product leans to the left, further than recursion would reach.
        chain = [node]
        while isinstance(chain[-1].left, ast.BinOp):
            chain.append(chain[-1].left)
        left = self.expression(chain[-1].left)
        for link in reversed(chain):
            right = self.expression(link.right)
            if isinstance(link.op, ast.Pow):
                left = self.power(self.real(left), right)
                continue
            if isinstance(link.op, ast.Div) and right.type == "int":
                left = self.real(left)
            binding = SUM if isinstance(link.op, ast.Add | ast.Sub) else PRODUCT
            # -a*b needs no brackets, and is still a sum to whatever follows.
            signed = left.text[0] == "-" and binding == PRODUCT and _is_signed_product(link.left)
            first = left.text if signed else left.inside(binding)
            text = first + OPERATORS[type(link.op)] + right.inside(binding + 1)
            kind = "int" if left.type == right.type == "int" else "Real"
            left = Code(text, SUM if signed else binding, kind)
        return left


def _is_signed_product(node: ast.expr) -> bool:
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
        node = node.left
    return isinstance(node, ast.UnaryOp)
