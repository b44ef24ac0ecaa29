"""The options of `symplast derive` that ask for a form: dimensionless, a limit and the like."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import symplast

Dimensionless = Annotated[
    bool, typer.Option("--dimensionless", help="Give ratios to the values at first yield.")
]
Limit = Annotated[
    list[str] | None,
    typer.Option("--limit", metavar="NAME=VALUE", help="Give the limit in a parameter."),
]
Series = Annotated[
    list[str] | None,
    typer.Option(
        "--series",
        metavar="NAME=VALUE[:ORDER]",
        help="Give the series about a value, up to that power; 1 by default.",
    ),
]
Derivative = Annotated[
    list[str] | None,
    typer.Option("--derivative", metavar="NAME", help="Give the derivative by a parameter."),
]
SIDES = {"+": "above", "-": "below"}


@dataclass(frozen=True)
class Shown:
    """What is printed: a derivation, or a `form` of it. `obstacle` says why that is unfinished."""

    derivation: symplast.Derivation
    scaled: bool
    form: symplast.Form | None = None
    obstacle: str = ""

    def text(self) -> str:
        return symplast.to_text(self.derivation) if self.form is None else str(self.form)

    def document(self) -> dict[str, Any]:
        if self.form is not None:
            return self.form.to_json()
        return symplast.to_json(self.derivation) | (
            {"form": "dimensionless"} if self.scaled else {}
        )

    def write(self, original: symplast.Derivation, out: Path) -> tuple[symplast.Verification, str]:
        """Write the original's folder, and add the form unless a verification fails.

        Return that of the original, or else the one that failed; and a line on what was added.
        """
        verification, added = symplast.write(original, out), []
        if self.scaled and verification.ok:
            added.append(out := out / "dimensionless")
            if not (own := symplast.write(self.derivation, out)).ok:
                return own, ""
        if self.form is not None and verification.ok:
            added += self.form.write(out)
        return verification, f"\nWrote the form to {', '.join(map(str, added))}" * bool(added)


class Request:
    """The options, read before the derivation is waited for."""

    def __init__(
        self,
        dimensionless: bool,
        limit: list[str] | None,
        series: list[str] | None,
        derivative: list[str] | None,
    ) -> None:
        makers = [*map(_limit, limit or ()), *map(_series, series or ())]
        makers += [_derivative(name) for name in derivative or ()]
        if len(makers) > 1:
            raise symplast.InputError("give one --limit, --series or --derivative at a time")
        self.scaled, self.make = dimensionless, makers[0] if makers else None

    def of(self, derivation: symplast.Derivation) -> Shown:
        derivation = symplast.dimensionless(derivation) if self.scaled else derivation
        try:
            return Shown(derivation, self.scaled, self.make(derivation) if self.make else None)
        except symplast.OutOfReach as error:
            if error.partial is None:
                raise
            return Shown(derivation, self.scaled, error.partial, str(error))


Maker = Callable[["symplast.Derivation"], "symplast.Form"]


def _derivative(name: str) -> Maker:
    return lambda derivation: symplast.derivative_of(derivation, name.strip())


def _limit(text: str) -> Maker:
    name, point, side = _approach("--limit", text)
    return lambda derivation: symplast.limit_of(derivation, name, point, side=side)


def _series(text: str) -> Maker:
    approach, colon, digits = text.partition(":")
    if colon and not re.fullmatch("[0-9]{1,9}", digits.strip()):
        raise symplast.InputError(f"--series {text}: the order is a whole number, as in n=0:2")
    name, point, side = _approach("--series", approach)
    order = int(digits) if colon else 1
    return lambda derivation: symplast.series_of(derivation, name, point, order, side=side)


def _approach(flag: str, text: str) -> tuple[str, str, Any]:
    """The name, the value, and the side that a last + or - stands for."""
    name, _, point = (part.strip() for part in text.partition("="))
    if not name or not point:
        raise symplast.InputError(f"{flag} {text}: write it as NAME=VALUE")
    side = SIDES.get(point[-1])
    return name, point[:-1] if side else point, side
