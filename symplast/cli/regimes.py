"""`symplast derive --regimes`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import symplast
from symplast.cli.arguments import assignment
from symplast.cli.console import Status, show, show_json, stop

if TYPE_CHECKING:
    import sympy

    from symplast.cli.arguments import Subject

Ranges = Annotated[
    list[str] | None,
    typer.Option(
        "--regimes",
        metavar="NAME=LOW:HIGH",
        help="Derive every order of events or mechanism in this range. Repeatable.",
    ),
]


def derive_regimes(model: Subject, ranges: list[str], out: Path | None, as_json: bool) -> None:
    """Print the regimes, even if a part is left without formulas, and write them on request."""
    if isinstance(model, symplast.Derivation):
        raise symplast.InputError(
            "--regimes: a saved derivation is made for its own sample; give the model instead"
        )
    try:
        found, obstacle = symplast.find_regimes(model, _read(model, ranges)), ""
    except symplast.OutOfReach as error:
        if error.partial is None:
            raise
        found, obstacle = error.partial, str(error)
    if not as_json:
        show(found.to_text())
    checks = () if out is None else found.write(out)
    if as_json:
        document = found.to_json()
        for each, check in zip(document["regimes"], checks, strict=False):
            each["verification"] = check.to_json()
        show_json(document)
    elif checks:
        for index, check in enumerate(checks):
            show(f"\nRegime {found.label(index)}. {check}")
        show(f"\nWrote the report, the code and a folder for each regime to {out}")
    if obstacle:
        stop(Status.OUT_OF_REACH, obstacle)
    if not all(check.ok for check in checks):
        stop(Status.CHECK_FAILED, "verification failed")


def _read(model: Subject, ranges: list[str]) -> dict[str, tuple[sympy.Expr, sympy.Expr]]:
    read = {}
    for text in ranges:
        name, _, ends = text.partition("=")
        if not name.strip() or ends.count(":") != 1:
            raise symplast.InputError(f"--regimes {text}: write it as NAME=LOW:HIGH")
        (name, low), (_, high) = (
            assignment(model, "--regimes", f"{name}={end}") for end in ends.split(":")
        )
        if name in read:
            raise symplast.InputError(f"--regimes {name}: is given twice")
        read[name] = low, high
    return read
