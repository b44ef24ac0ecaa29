"""Copy from `runtime` what an emitted module needs."""

import ast
import re
from functools import cache
from importlib import resources

# A definition may use those of an earlier file when it is made.
FILES = (
    "conditions legs closures precision roots coupled integrals "
    "wide stages survey ladder shortcut solution"
)


def runtime_for(source: str) -> str:
    """The definitions that the source needs, without their annotations."""
    blocks = _blocks()
    needed: set[str] = set()
    used = set(re.findall(r"\b_\w+", source))
    while fresh := (used & blocks.keys()) - needed:
        needed |= fresh
        used = {name for block in fresh for name in re.findall(r"\b_\w+", blocks[block])}
    return "\n\n\n".join(block for name, block in blocks.items() if name in needed)


@cache
def _blocks() -> dict[str, str]:
    blocks = {}
    for file in FILES.split():
        text = resources.files(__package__).joinpath("runtime", f"{file}.py").read_text("utf-8")
        lines = text.splitlines()
        for node in ast.parse(text).body:
            block = "\n".join(lines[node.lineno - 1 : node.end_lineno])
            if name := re.match(r"(?:def |class )?(_\w+)", block):
                block = re.sub(r"def \w+\([^)]*\) -> \w+:", _unannotated, block)
                blocks[name[1]] = block.replace(": Any = ", " = ")
    return blocks


def _unannotated(signature: re.Match[str]) -> str:
    bare = re.sub(r": \w+| -> \w+|\n\s*", "", signature[0])
    return bare.replace(" = ", "=")
