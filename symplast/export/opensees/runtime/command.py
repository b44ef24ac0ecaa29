"""The script's command line, and its table."""

import argparse
import csv
import sys
from collections.abc import Iterator
from pathlib import Path

from symplast.export.opensees.runtime.analysis import DEAD, Analysis, Failure
from symplast.export.opensees.runtime.legs import Leg
from symplast.export.opensees.runtime.structure import Model, Structure


def table_row(analysis: Analysis, number: int) -> list[float | str]:
    """The leg, the load variables and the outputs. A cell is empty where its formula fails."""
    row: list[float | str] = [number]
    for name in [*analysis.model.variables, *analysis.model.outputs]:
        try:
            row.append(float(analysis.value(name)) + 0.0)
        except (ArithmeticError, TypeError, ValueError):
            row.append("")
    return row


def table_rows(model: Model, steps: int, divisions: int) -> Iterator[list[float | str]]:
    analysis = Analysis(Structure(model, divisions))
    for number, leg in enumerate([Leg({DEAD: 1.0}), *model.history]):
        try:
            if number == 0 and not any(analysis.loads({DEAD: 1.0}).values()):
                analysis.factors[DEAD] = 1.0
                continue
            if number == 1:
                yield table_row(analysis, number)
            for _ in leg.follow(analysis, steps * divisions):
                if number:
                    yield table_row(analysis, number)
        except Failure as failure:
            state = ", ".join(f"{name} = {analysis.value(name):.8g}" for name in leg.targets)
            raise Failure(f"leg {number} failed at {state}: {failure}") from None
    if not model.history:
        yield table_row(analysis, 0)


def main(model: Model) -> None:
    parser = argparse.ArgumentParser(description="Run the model in OpenSees, and write a CSV file.")
    parser.add_argument("--steps", type=int, default=100, help="in each leg (default: 100)")
    parser.add_argument(
        "--refine", type=int, default=0, help="times to halve steps, elements and layers (0 to 5)"
    )
    parser.add_argument("--output", type=Path, default="opensees.csv", help="default: opensees.csv")
    options = parser.parse_args()
    if options.steps < 1 or not 0 <= options.refine <= 5:
        parser.error("--steps must be at least 1, and --refine from 0 to 5")
    try:
        rows = list(table_rows(model, options.steps, 2**options.refine))
    except Failure as failure:
        sys.exit(f"{failure}. {options.output} was not written.")
    with options.output.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["leg", *model.variables, *model.outputs], *rows])
    print(f"Wrote {len(rows)} rows to {options.output}.")
