"""The verb `compare`."""

import re
from pathlib import Path
from typing import Annotated

import typer

import symplast
from symplast.cli.arguments import AsJson, ModelName, Settings, load_model
from symplast.cli.console import Status, reporting_errors, show, show_json, stop
from symplast.cli.deriving import derive_as_far_as_possible


def compare(
    model: ModelName,
    data: Annotated[
        list[str],
        typer.Argument(metavar="DATA...", help="A table of numbers, or several of finer steps."),
    ],
    tolerance: Annotated[
        float, typer.Option(metavar="X", help="The largest error that passes.")
    ] = 1e-3,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a plot: PDF, SVG or PNG.")
    ] = None,
    columns: Annotated[
        str | None,
        typer.Option(
            metavar="NAMES",
            help="All columns in order, as in _,W,v; or some by number or heading: W=2,v=Tip.",
        ),
    ] = None,
    factors: Annotated[
        list[str] | None,
        typer.Option("--factor", metavar="NAME=X", help="Multiply a column. Repeatable."),
    ] = None,
    control: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Locate rows by this column. Default: as the leg does."),
    ] = None,
    complete: Annotated[
        bool, typer.Option("--complete", help="Fail unless the data cover the history.")
    ] = False,
    sizes: Annotated[
        str | None,
        typer.Option(metavar="H,H,...", help="The step or element size of each file."),
    ] = None,
    min_order: Annotated[
        float | None, typer.Option(metavar="P", help="Fail below this order of convergence.")
    ] = None,
    delimiter: Annotated[
        str | None, typer.Option(metavar="SIGN", help="comma, semicolon, tab, space or a sign.")
    ] = None,
    decimal: Annotated[str | None, typer.Option(metavar="MARK", help="point or comma.")] = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Measure the error of your numbers against the formulas."""
    with reporting_errors(as_json):
        structure = load_model(model, settings)
        named = None if columns is None else _columns(columns)
        multipliers = {
            name: _number(structure, "--factor", formula)
            for name, formula in (_pair("--factor", factor) for factor in factors or ())
        }
        steps = None if sizes is None else [_number(structure, "--sizes", x) for x in _items(sizes)]
        for file in data:
            # A derivation can take long, and a mistyped name should not wait for it.
            if not Path(file).exists():
                raise symplast.InputError(f"{file}: there is no such file")
        derivation, _ = derive_as_far_as_possible(structure)
        comparison = symplast.compare(
            derivation,
            *data,
            tolerance=tolerance,
            columns=named,
            factors=multipliers,
            control=control,
            complete=complete,
            sizes=steps,
            min_order=min_order,
            delimiter=delimiter,
            decimal=decimal,
        )
        if plot is not None:
            comparison.plot(plot)
        if as_json:
            show_json(comparison.to_json())
        else:
            show(f"{comparison}\n\nWrote the plot to {plot}" if plot else str(comparison))
        if not comparison.ok:
            stop(Status.CHECK_FAILED, "the data do not agree with the formulas")


def _items(text: str) -> list[str]:
    """Split at commas, but not at that of `M(AB, B)`."""
    return [item.strip() for item in re.split(r",(?![^()]*\))", text)]


def _pair(flag: str, text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip() and value.strip()):
        raise symplast.InputError(f"{flag} {text}: write it as NAME=VALUE")
    return name.strip(), value.strip()


def _columns(text: str) -> list[str] | dict[str, str | int]:
    if "=" not in text:
        return _items(text)
    pairs = [_pair("--columns", item) for item in _items(text)]
    if len(dict(pairs)) < len(pairs):
        raise symplast.InputError("--columns gives two columns one name")
    return {name: int(which) if which.isdecimal() else which for name, which in pairs}


def _number(
    model: "symplast.Model | symplast.Script | symplast.Derivation", flag: str, text: str
) -> float:
    """The value of a formula without symbols, such as 1/8."""
    try:
        return float(model.formula(text))
    except (symplast.InputError, TypeError):
        raise symplast.InputError(f"{flag}: {text!r} is no number") from None
