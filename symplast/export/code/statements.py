"""A routine in the restricted Python of `runtime`, in another language."""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import ClassVar

from symplast.export.code.expressions import Expressions
from symplast.export.code.routines import Program, Routine
from symplast.export.folding import fold
from symplast.export.python.layout import indent

WIDTH = 88


class Statements(Expressions):
    """Translates routines. `forms` holds the language's patterns for the flow of control.

    `identifiers` maps what stands in the blocks to the identifier for it. `locals` holds the size
    of each local array of the routine at hand, and None for each other local variable.
    """

    forms: ClassVar[Mapping[str, str]]
    has_choice: ClassVar[bool] = False

    def __init__(self, program: Program, identifiers: Mapping[str, str]) -> None:
        super().__init__(program)
        self.identifiers = identifiers
        self.routine = program.blocks[0]
        self.locals: dict[str, str | None] = {}
        self.depth = 0

    def comment(self, text: str) -> list[str]:
        """Any text as a comment."""
        raise NotImplementedError

    def wrapped(self, body: list[str]) -> list[str]:
        """The routine at hand, around its statements."""
        raise NotImplementedError

    def loop(self, name: str, first: ast.expr, stop: ast.expr) -> str:
        """The head of a loop over a range."""
        raise NotImplementedError

    def leave(self, value: str, last: bool) -> list[str]:
        """The statements that return a value, or nothing. The `last` ends the routine anyway."""
        return [self.forms["statement"].format(f"return {value}".strip())]

    def invoked(self, target: str, call: ast.Call) -> str:
        """A call that fills arrays or returns nothing, with the target of its value, if any."""
        return f"{target} = " * bool(target) + self.expression(call).text

    def allocated(self, name: str, size: str) -> str:
        """The statement that gives a local array its zeros."""
        return f"{name} = {self.word('zeros')}({size})"

    def assigned(self, name: str, value: str, first: bool) -> str:
        """An assignment to a variable, which may be its `first`."""
        return f"{self.renamed.get(name, name)} = {value}"

    def joined(self, one: str, other: str) -> str:
        """Two statements on one line."""
        return f"{one.removesuffix(';')}; {other}"

    def folded(self, line: str) -> list[str]:
        """A long line on several."""
        *lines, last = fold(line, WIDTH - 4 * self.depth, 8)
        return [*(each + self.forms["continued"] for each in lines), last]

    def translated(self, routines: Iterable[Routine]) -> list[str]:
        """Routines, each after an empty line."""
        lines = []
        for routine in routines:
            is_block = any(routine is block for block in self.program.blocks)
            self.routine, self.renamed = routine, self.identifiers if is_block else {}
            self.types, self.locals = dict(routine.parameters), {}
            lines += ["", *self.wrapped(self._body(routine.tree.body))]
        return lines

    def prose(self, text: str) -> str:
        """A comment of the routine at hand, with identifiers for the variables in braces."""
        return re.sub(r"\{(n\d+)\}", lambda name: self.identifiers[name[1]], text)

    def shifted(self, node: ast.expr, by: int) -> str:
        """An integer expression with a constant added."""
        match node:
            case ast.Constant(value=int(number)):
                return str(number + by)
            case ast.BinOp(op=ast.Add() | ast.Sub() as sign, right=ast.Constant(value=int(number))):
                node, by = node.left, by + (number if isinstance(sign, ast.Add) else -number)
        return self.expression(node).text + f" {'+-'[by < 0]} {abs(by)}" * bool(by)

    def _body(self, body: list[ast.stmt]) -> list[str]:
        self.depth += 1
        lines = []
        for number, group in groupby(body, lambda statement: statement.lineno):
            if note := self.routine.notes.get(number):
                lines += self.comment(note)
            found = self.packed([self._statement(statement) for statement in group])
            if remark := self.routine.remarks.get(number):
                said = self.comment(self.prose(remark))
                short = len(said + found) == 2 and len(found[0] + said[0]) < WIDTH
                found = [f"{found[0]}  {said[0]}"] if short else [*said, *found]
            lines += found
        self.depth -= 1
        return indent(lines)

    def packed(self, statements: list[list[str]]) -> list[str]:
        """Statements that stood on one line, on as few as they fit on."""
        lines: list[str] = []
        open_ = False
        for statement in statements:
            joined = self.joined(lines[-1], statement[0]) if open_ else ""
            if open_ and len(statement) == 1 and len(joined) + 4 * self.depth <= WIDTH:
                lines[-1] = joined
            else:
                lines += statement
            open_ = len(statement) == 1
        return lines

    def _simple(self, text: str) -> list[str]:
        return self.folded(self.forms["statement"].format(text))

    def _closed(self, form: str, lines: list[str]) -> list[str]:
        return [*lines, *filter(None, [self.forms[f"end {form}"]])]

    def _statement(self, statement: ast.stmt) -> list[str]:
        match statement:
            case (
                ast.Assign(value=ast.IfExp() as choice) | ast.Return(value=ast.IfExp() as choice)
            ) if not self.has_choice:
                return self._statement(_branched(statement, choice))
            case ast.Assign(targets=[target], value=value):
                return self._simple(self._assignment(target, value))
            case ast.Expr(value=ast.Call() as call):
                return self._simple(self.invoked("", call))
            case ast.Return(value=value):
                text = self.typed(value, self.routine.returns).text if value else ""
                lines = self.leave(text, self._is_last(statement))
                return [part for line in lines for part in self.folded(line)]
            case ast.Break():
                return self._simple(self.word("break"))
            case ast.If():
                return self._closed("if", list(self._branches(statement, "if")))
            case ast.While(test=test, body=body):
                head = self.folded(self.forms["while"].format(self.expression(test).text))
                return self._closed("loop", [*head, *self._body(body)])
            case ast.For(target=ast.Name(id=name), iter=ast.Call(args=limits), body=body):
                name = "repetition" if name == "_" else name
                self._declare(name, "int")
                counting = self.loop(name, *[ast.Constant(0), *limits][-2:])
                return self._closed("loop", [counting, *self._body(body)])
            case ast.Match(subject=subject, cases=cases):
                lines = [self.forms["match"].format(self.expression(subject).text)]
                for number, case in enumerate(cases):
                    (action,) = self._body(case.body)
                    lines += self.forms["case"].format(number, action.strip()).splitlines()
                return self._closed("match", lines)
        raise AssertionError(f"the runtime may not use {ast.unparse(statement)}")

    def _is_last(self, statement: ast.stmt) -> bool:
        return statement.lineno == self.routine.tree.body[-1].lineno

    def _branches(self, statement: ast.If, form: str) -> Iterator[str]:
        yield from self.folded(self.forms[form].format(self.expression(statement.test).text))
        yield from self._body(statement.body)
        match statement.orelse:
            case [ast.If() as further]:
                yield from self._branches(further, "elif")
            case [_, *_]:
                yield self.forms["else"]
                yield from self._body(statement.orelse)

    def _declare(self, name: str, kind: str, size: str | None = None) -> bool:
        """Note a local variable, and say whether it is new."""
        if new := name not in self.types:
            self.types[name], self.locals[name] = kind, size
        return new

    def _assignment(self, target: ast.expr, value: ast.expr) -> str:
        if not isinstance(target, ast.Name):
            return f"{self.expression(target).text} = {self.typed(value, 'Real').text}"
        match value:
            case ast.Call(func=ast.Name(id="zeros"), args=[size]):
                self._declare(target.id, "Filled", length := self.expression(size).text)
                return self.allocated(target.id, length)
            case ast.Call(func=ast.Name(id=name)) if self.fills(name):
                self._declare(target.id, self.program.routines[name].returns)
                return self.invoked(target.id, value)
        code = self.expression(value)
        first = self._declare(target.id, code.type)
        code = self.real(code) if self.types[target.id] == "Real" else code
        assert code.type == self.types[target.id], ast.unparse(value)
        return self.assigned(target.id, code.text, first)

    def fills(self, name: str) -> bool:
        """Whether a name is that of a routine that fills an array."""
        routine = self.program.routines.get(name)
        return routine is not None and "Filled" in routine.parameters.values()


def _branched(statement: ast.stmt, choice: ast.IfExp) -> ast.stmt:
    """`x = a if b else c` as an `if` statement."""
    one, other = (
        ast.copy_location(
            ast.Assign(statement.targets, x)
            if isinstance(statement, ast.Assign)
            else ast.Return(x),
            statement,
        )
        for x in (choice.body, choice.orelse)
    )
    return ast.copy_location(ast.If(choice.test, [one], [other]), statement)
