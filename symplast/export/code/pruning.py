"""Leave out of a routine what a derivation does not need, which compilers would warn of."""

import ast
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping


def names_read(node: ast.AST) -> set[str]:
    """The variables, constants and routines that a piece of code uses."""
    return set(_reads(node))


def pruned(tree: ast.FunctionDef, flags: Mapping[str, bool]) -> ast.FunctionDef:
    """The routine without the branches that the flags rule out, and without idle variables.

    Each assignment that is left has one target.
    """
    tree.body = _folded(tree.body, flags)
    _drop_idle(tree)
    return tree


def drop_unused_parameters(trees: Mapping[str, ast.FunctionDef], kept: Iterable[str]) -> None:
    """Take each parameter that is not used out of its routine, and out of all calls of that."""
    candidates = set(trees).difference(kept)
    callers = {name: names_read(tree) for name, tree in trees.items()}
    pending = set(candidates)
    while pending:
        idle = {}
        for name in pending:
            used, parameters = names_read(trees[name]), trees[name].args.args
            if places := {k for k, each in enumerate(parameters) if each.arg not in used}:
                idle[name] = places
                parameters[:] = [each for each in parameters if each.arg in used]
        changed = {name for name, called in callers.items() if not called.isdisjoint(idle)}
        for tree in map(trees.__getitem__, changed):
            for call in ast.walk(tree):
                if isinstance(call, ast.Call) and (
                    places := idle.get(ast.unparse(call.func), set())
                ):
                    call.args = [x for k, x in enumerate(call.args) if k not in places]
            _drop_idle(tree)
        pending = changed & candidates


def _reads(node: ast.AST) -> Iterator[str]:
    for part in ast.walk(node):
        if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Load):
            yield part.id


def _drop_idle(tree: ast.FunctionDef) -> None:
    reads = Counter(_reads(tree))

    def sweep(body: list[ast.stmt]) -> None:
        # Going backwards, a chain of idle variables falls in one pass.
        for index in reversed(range(len(body))):
            match body[index]:
                case ast.Assign(targets=[ast.Name(id=name)], value=value) if not reads[name]:
                    reads.subtract(_reads(value))
                    del body[index]
                case ast.If() | ast.For() | ast.While() as compound:
                    sweep(compound.orelse)
                    sweep(compound.body)
                    if not compound.body:
                        reads.subtract(_reads(body.pop(index)))

    sweep(tree.body)


def _folded(body: list[ast.stmt], flags: Mapping[str, bool]) -> list[ast.stmt]:
    found: list[ast.stmt] = []
    for statement in body:
        found += _statement(statement, flags)
        if found and isinstance(found[-1], ast.Return):
            break
    return found


def _statement(statement: ast.stmt, flags: Mapping[str, bool]) -> list[ast.stmt]:
    match statement:
        case ast.Assign(targets=[ast.Tuple(elts=targets)], value=ast.Tuple(elts=values)):
            pairs = zip(targets, values, strict=True)
            return [ast.copy_location(ast.Assign([a], b), statement) for a, b in pairs]
        case ast.If():
            test = _decided(statement.test, flags)
            if isinstance(test, bool):
                return _folded(statement.body if test else statement.orelse, flags)
            statement.test = test
        case ast.Assign(value=ast.IfExp() as choice):
            test = _decided(choice.test, flags)
            if isinstance(test, bool):
                statement.value = choice.body if test else choice.orelse
    if isinstance(statement, ast.If | ast.For | ast.While):
        statement.body = _folded(statement.body, flags)
        statement.orelse = _folded(statement.orelse, flags)
    return [statement]


def _decided(test: ast.expr, flags: Mapping[str, bool]) -> ast.expr | bool:
    """A test without the flags, or its outcome if they settle it."""
    match test:
        case ast.Name(id=name) if name in flags:
            return flags[name]
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            outcome = _decided(operand, flags)
            return not outcome if isinstance(outcome, bool) else test
        case ast.BoolOp(op=operator, values=values):
            settling = isinstance(operator, ast.Or)
            parts = [_decided(value, flags) for value in values]
            if any(part is settling for part in parts):
                return settling
            if not (rest := [part for part in parts if not isinstance(part, bool)]):
                return not settling
            return rest[0] if len(rest) == 1 else ast.BoolOp(operator, rest)
    return test
