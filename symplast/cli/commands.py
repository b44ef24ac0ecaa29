"""The verbs of the command line."""

from pathlib import Path
from typing import Annotated

import typer

import symplast
from symplast.cli import forms
from symplast.cli.arguments import AsJson, ModelName, Settings, assignment, load_model
from symplast.cli.comparing import compare
from symplast.cli.console import Status, reporting_errors, show, show_json, stop
from symplast.cli.deriving import derive_as_far_as_possible, derive_whole
from symplast.cli.regimes import Ranges, derive_regimes

app = typer.Typer(
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        show(f"symplast {version('symplast')}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Closed-form elastic-plastic formulas for plane trusses, beams, columns and frames.

    Exit status: 0 done, 1 a check failed, 2 bad input, 3 out of reach.
    """


@app.command()
def derive(
    model: ModelName,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Verify, and write report, figures and code here."),
    ] = None,
    ranges: Ranges = None,
    dimensionless: forms.Dimensionless = False,
    limit: forms.Limit = None,
    series: forms.Series = None,
    derivative: forms.Derivative = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Print the stages, formulas and conditions."""
    with reporting_errors(as_json):
        if ranges:
            if dimensionless or limit or series or derivative:
                raise symplast.InputError(
                    "--regimes goes with no other form; choose one regime with --set"
                )
            derive_regimes(load_model(model, settings), ranges, out, as_json)
            return
        request = forms.Request(dimensionless, limit, series, derivative)
        derivation, obstacle = derive_as_far_as_possible(load_model(model, settings))
        shown = request.of(derivation)
        if not as_json:
            show(shown.text())
        verification, added = (None, "") if out is None else shown.write(derivation, out)
        if as_json:
            checked = {} if verification is None else {"verification": verification.to_json()}
            show_json(shown.document() | checked)
        elif verification is not None:
            wrote = f"Wrote the report, equations, figures and code to {out}"
            show(f"\n{verification}\n\n{wrote}{added}")
        if obstacle or shown.obstacle:
            stop(Status.OUT_OF_REACH, obstacle or shown.obstacle)
        if verification is not None and not verification.ok:
            stop(Status.CHECK_FAILED, "verification failed")


@app.command("eval")
def evaluate(
    model: ModelName,
    leg: Annotated[int, typer.Option(metavar="N", min=0, help="The leg; 0 is dead load.")] = 1,
    at: Annotated[
        str | None,
        typer.Option(
            metavar="NAME=VALUE",
            help="Where a load variable or output first takes this value. Default: the leg's end.",
        ),
    ] = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Print the load variables and outputs at a point of the history."""
    with reporting_errors(as_json):
        structure = load_model(model, settings)
        point = None if at is None else assignment(structure, "--at", at)
        derivation, _ = derive_as_far_as_possible(structure)
        numbers = symplast.evaluate(derivation, leg, point)
        if as_json:
            show_json(numbers)
        else:
            show("\n".join(f"{name} = {number:.12g}" for name, number in numbers.items()))


@app.command()
def verify(
    model: ModelName,
    points: Annotated[
        int, typer.Option(metavar="N", min=0, help="Random points inside the conditions.")
    ] = 8,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Seed of those points.")] = 0,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Check the formulas against the solver and the source."""
    with reporting_errors(as_json):
        derivation = derive_whole(load_model(model, settings))
        verification = symplast.verify(derivation, points=points, seed=seed)
        if as_json:
            show_json(verification.to_json())
        else:
            show(str(verification))
        if not verification.ok:
            stop(Status.CHECK_FAILED, "verification failed")


app.command()(compare)


@app.command("list")
def list_catalogue(as_json: AsJson = False) -> None:
    """Show the catalogue."""
    with reporting_errors(as_json):
        catalogue = symplast.catalogue()
        entries = [
            dict(zip(("name", "title", "source"), (name, *catalogue.heading(name)), strict=True))
            for name in catalogue
        ]
        if as_json:
            show_json({"derivations": entries})
        else:
            width = max((len(entry["name"]) for entry in entries), default=0)
            show("\n".join(f"{entry['name']:{width}}  {entry['title']}" for entry in entries))
