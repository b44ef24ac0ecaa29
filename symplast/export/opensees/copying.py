"""Copy from `runtime` the definitions that a script needs."""

import ast
from functools import cache
from importlib import resources

# A definition may use those of an earlier file when it is made.
FILES = "settings laws shapes members structure analysis legs driving collapse command"


def runtime_for(source: str) -> tuple[str, str, str]:
    """The imports, the settings and the other definitions that the source needs."""
    definitions, needed = _definitions(), set[str]()
    used = _names(ast.parse(source))
    while fresh := (used & definitions.keys()) - needed:
        needed |= fresh
        used = {name for key in fresh for name in _names(ast.parse(definitions[key][1]))}
    parts: dict[str, list[str]] = {"import": [], "settings": [], "rest": []}
    for part, text in dict.fromkeys(entry for name, entry in definitions.items() if name in needed):
        parts[part].append(text)
    imports = sorted(parts["import"], key=lambda line: ("opensees" in line, line[0] == "f", line))
    return "\n".join(imports), "\n".join(parts["settings"]), _spaced(parts["rest"])


def setting(name: str) -> float:
    """The value of one of the runtime's settings."""
    return float(ast.literal_eval(_definitions()[name][1].partition("=")[2].strip()))


def _names(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _spaced(blocks: list[str]) -> str:
    """Blank lines around functions and classes, and none between constants."""
    text, was_constant = "", False
    for block in blocks:
        is_constant = not block.startswith(("def ", "class ", "@"))
        text += ("\n" if is_constant and was_constant else "\n\n\n") + block
        was_constant = is_constant
    return text.lstrip()


@cache
def _definitions() -> dict[str, tuple[str, str]]:
    """For each name at the top level, the part of the script that it goes to, and its text."""
    found = {}
    for file in FILES.split():
        text = resources.files(__package__).joinpath("runtime", f"{file}.py").read_text("utf-8")
        lines, body = text.splitlines(), ast.parse(text).body
        for before, node in zip(body, body[1:], strict=False):
            # Comments and decorators stand between a definition and the one before it.
            block = "\n".join(lines[before.end_lineno : node.end_lineno]).strip()
            if isinstance(node, ast.Import):
                found[node.names[0].asname or node.names[0].name] = "import", ast.unparse(node)
            elif isinstance(node, ast.ImportFrom):
                for name in [] if str(node.module).startswith("symplast") else node.names:
                    found[name.name] = "import", f"from {node.module} import {name.name}"
            elif isinstance(node, ast.Assign):
                part = "settings" if file == "settings" else "rest"
                found |= dict.fromkeys(sorted(_names(node.targets[0])), (part, block))
            elif isinstance(node, ast.FunctionDef | ast.ClassDef):
                found[node.name] = "rest", block
    return found
