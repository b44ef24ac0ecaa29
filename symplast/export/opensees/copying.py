"""Copy from `runtime` the definitions that a script needs."""

import ast
from collections.abc import Iterable
from functools import cache
from importlib import resources
from itertools import groupby, pairwise
from typing import NamedTuple

# A definition may use those of an earlier file when it is made.
FILES = "settings laws shapes members structure analysis legs driving collapse command"


class Definition(NamedTuple):
    """The `heading` is the first line of its file's docstring, and empty for an import."""

    heading: str
    text: str
    uses: frozenset[str] = frozenset()


def runtime_for(source: str) -> tuple[str, str]:
    """The imports that the source needs, and the definitions, under a heading for each file."""
    definitions, needed = _definitions(), set[str]()
    used = _names(ast.parse(source))
    while fresh := (used & definitions.keys()) - needed:
        needed |= fresh
        used = frozenset(name for key in fresh for name in definitions[key].uses)
    chosen = dict.fromkeys(entry for name, entry in definitions.items() if name in needed)
    parts = [
        f"# {f'--- {heading} '.ljust(97, '-')}{_spaced(entry.text for entry in entries)}"
        for heading, entries in groupby((x for x in chosen if x.heading), lambda x: x.heading)
    ]
    return _imports(entry.text for entry in chosen if not entry.heading), "\n\n\n".join(parts)


def setting(name: str) -> float:
    """The value of one of the runtime's settings."""
    return float(ast.literal_eval(_definitions()[name].text.partition("=")[2].strip()))


def _names(tree: ast.AST) -> frozenset[str]:
    return frozenset(node.id for node in ast.walk(tree) if isinstance(node, ast.Name))


def _imports(lines: Iterable[str]) -> str:
    """The standard library first, with one line for each module."""
    plain, taken = [], dict[str, list[str]]()
    for line in sorted(lines):
        module, _, name = line.partition(" import ")
        if name:
            taken.setdefault(module, []).append(name)
        else:
            plain.append(line)
    merged = [f"{module} import {', '.join(names)}" for module, names in taken.items()]
    outside = [line for line in plain if "opensees" in line]
    return "\n".join([*(line for line in plain if line not in outside), *merged, "", *outside])


def _spaced(blocks: Iterable[str]) -> str:
    """Blank lines around functions and classes, and none between constants."""
    text, was_constant = "", False
    for block in blocks:
        is_constant = not block.startswith(("def ", "class ", "@"))
        text += ("\n" if is_constant and was_constant else "\n\n\n") + block
        was_constant = is_constant
    return text


@cache
def _definitions() -> dict[str, Definition]:
    """What each name at the top level of the runtime stands for."""
    found = {}
    for file in FILES.split():
        text = resources.files(__package__).joinpath("runtime", f"{file}.py").read_text("utf-8")
        lines, tree = text.splitlines(), ast.parse(text)
        heading = str(ast.get_docstring(tree)).splitlines()[0].removesuffix(".")
        for before, node in pairwise(tree.body):
            # Comments and decorators stand between a definition and the one before it.
            block = "\n".join(lines[before.end_lineno : node.end_lineno]).strip()
            if isinstance(node, ast.Import):
                found[node.names[0].asname or node.names[0].name] = Definition(
                    "", ast.unparse(node)
                )
            elif isinstance(node, ast.ImportFrom) and not str(node.module).startswith("symplast"):
                for alias in node.names:
                    found[alias.name] = Definition("", f"from {node.module} import {alias.name}")
            elif isinstance(node, ast.Assign):
                names = sorted(_names(node.targets[0]))
                found |= dict.fromkeys(names, Definition(heading, block, _names(node)))
            elif isinstance(node, ast.FunctionDef | ast.ClassDef):
                found[node.name] = Definition(heading, block, _names(node))
    return found
