"""The arguments that the commands share, and what they stand for."""

from __future__ import annotations

import os
from difflib import get_close_matches
from typing import TYPE_CHECKING, Annotated

import typer

import symplast

if TYPE_CHECKING:
    import sympy

    Subject = symplast.Model | symplast.Script | symplast.Derivation

ModelName = Annotated[
    str,
    typer.Argument(
        metavar="MODEL",
        help="A model file, a saved derivation (.json), or a name from `symplast list`.",
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Change a sample value. Repeatable."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]


def load_model(name: str, settings: list[str] | None) -> Subject:
    """Read the file or the catalogue entry, and apply `--set`."""
    model = _find(name)
    if not settings:
        return model
    if isinstance(model, symplast.Derivation):
        raise symplast.InputError(
            f"--set: {name} is a saved derivation, made for its own sample; give the model instead"
        )
    values = dict(assignment(model, "--set", setting) for setting in settings)
    try:
        return model.with_sample({**values})
    except symplast.InputError as error:
        raise symplast.InputError(f"with --set: {error}") from None


def _find(name: str) -> Subject:
    # A folder of that name may be what `--out` wrote, and must not hide the catalogue's entry.
    is_file = os.path.exists(name) and not os.path.isdir(name)
    entries = symplast.catalogue()
    if not is_file and name in entries:
        return entries[name]
    if name.endswith(".py"):
        stem = os.path.basename(name).removesuffix(".py")
        hint = f"the catalogue's entry is named {stem}" if stem in entries else "give a model file"
        raise symplast.InputError(f"{name}: Symplast runs no Python file of yours; {hint}")
    if name.lower().endswith(".json"):
        return symplast.load(name)
    if os.path.exists(name) or os.path.dirname(name):
        return symplast.read_model(name)
    near = get_close_matches(name.removesuffix(".toml"), entries, 1)
    hint = f"did you mean {near[0]}?" if near else "`symplast list` shows the catalogue"
    raise symplast.InputError(f"{name!r} is neither a file nor in the catalogue; {hint}")


def assignment(model: Subject, flag: str, text: str) -> tuple[str, sympy.Expr]:
    """Split NAME=VALUE and parse the value."""
    name, equals, formula = text.partition("=")
    if not equals or not name.strip():
        raise symplast.InputError(f"{flag} {text}: write it as NAME=VALUE")
    try:
        return name.strip(), model.formula(formula)
    except symplast.InputError as error:
        raise symplast.InputError(f"{flag} {name.strip()}: {error}") from None
