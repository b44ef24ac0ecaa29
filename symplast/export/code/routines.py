"""The routines of one emitted file: those of the runtime that it needs, and its blocks."""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import TypeAlias

from symplast.export.code.outline import Outline
from symplast.export.code.pruning import drop_unused_parameters, names_read, pruned

Constant: TypeAlias = bool | int | list[int]

FILES = "entries preparation states survey zones roots newton quadrature comparisons"
STATUSES = {"OK": 0, "OUTSIDE": 1, "FAILS": 2, "LOST": 3}
SIGNATURE_OF_BLOCKS = "known: Reals, at: Reals, out: Filled"


@dataclass
class Routine:
    """A function, what it is for, and its comments by the number of the line that they go with.

    `remarks` follow a statement, and `notes` come before one.
    """

    tree: ast.FunctionDef
    purpose: str
    remarks: Mapping[int, str]
    notes: Mapping[int, str]

    @property
    def name(self) -> str:
        return self.tree.name

    @property
    def parameters(self) -> dict[str, str]:
        """The type of each parameter."""
        return {each.arg: ast.unparse(each.annotation or each) for each in self.tree.args.args}

    @property
    def returns(self) -> str:
        return ast.unparse(self.tree.returns) if self.tree.returns else "None"


class Program:
    """The `blocks` and the `runtime` that some entry points need, and the `constants` they use."""

    def __init__(self, outline: Outline, entries: Iterable[str]) -> None:
        entries, (sources, places) = list(entries), _runtime()
        constants: dict[str, Constant] = {**STATUSES, **places, **outline.constants}
        flags = {name: x for name, x in constants.items() if isinstance(x, bool)}
        # A reader meets the constants and the conditions first, and then the stages.
        first = {"constants": 0, "conditions": 1}
        blocks = sorted(outline.blocks, key=lambda block: first.get(block.name, 2))
        self.blocks = [_parsed(block.source(), flags, block.purpose) for block in blocks]
        found = {routine.name: routine for routine in self.blocks}
        found["evaluate_block"] = _parsed(_dispatcher(outline), flags)
        used = {*entries, *(name for routine in self.blocks for name in names_read(routine.tree))}
        while fresh := (used & sources.keys()) - found.keys():
            for name in fresh:
                found[name] = _parsed(sources[name], flags)
                used |= names_read(found[name].tree)
        self.runtime = [found[name] for name in ("evaluate_block", *sources) if name in found]
        self.routines = {routine.name: routine for routine in (*self.blocks, *self.runtime)}
        drop_unused_parameters({name: r.tree for name, r in self.routines.items()}, entries)
        self.used = {name for r in self.routines.values() for name in names_read(r.tree)}
        self.used.add("WORK_SIZE")
        self.constants = {name: x for name, x in constants.items() if name in self.used}


def _dispatcher(outline: Outline) -> str:
    lines = [
        f"def evaluate_block(block: int, {SIGNATURE_OF_BLOCKS}) -> None:",
        '    """Work out a block of formulas, by its number."""',
        "    match block:",
    ]
    for number, block in enumerate(outline.blocks):
        lines.append(f"        case {number}: {block.name}(known, at, out)")
    return "\n".join(lines)


def _parsed(source: str, flags: Mapping[str, bool], purpose: str = "") -> Routine:
    (tree,) = ast.parse(source).body
    assert isinstance(tree, ast.FunctionDef)
    if text := ast.get_docstring(tree):
        purpose, tree.body = text, tree.body[1:]
    remarks, notes = {}, {}
    for number, line in enumerate(source.splitlines(), 1):
        code, _, comment = line.partition("  # ")
        if comment and not code.strip():
            notes[number + 1] = comment
        elif comment and not comment.startswith("noqa"):
            remarks[number] = comment
    return Routine(pruned(tree, flags), purpose, remarks, notes)


@cache
def _runtime() -> tuple[dict[str, str], dict[str, int]]:
    """The source of each routine of the runtime, and its own constants."""
    sources, constants = {}, dict[str, int]()
    for text in _texts():
        for node in ast.parse(text).body:
            if isinstance(node, ast.FunctionDef):
                lines = text.splitlines()[node.lineno - 1 : node.end_lineno]
                sources[node.name] = "\n".join(lines)
        constants |= {name: int(x) for name, x in re.findall(r"(?m)^(\w+) = (-?\d+)$", text)}
    return sources, constants


def _texts() -> Iterator[str]:
    for file in FILES.split():
        yield resources.files(__package__).joinpath("runtime", f"{file}.py").read_text("utf-8")
