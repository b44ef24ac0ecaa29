"""The command line, and the table of results."""

import argparse
import csv
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from symplast.export.opensees.runtime.analysis import DEAD, Analysis, Failure
from symplast.export.opensees.runtime.legs import Leg
from symplast.export.opensees.runtime.settings import ops
from symplast.export.opensees.runtime.structure import Model, Structure

Row = dict[str, float | None]


def table_row(analysis: Analysis, number: int) -> Row:
    """The leg, the load variables and the outputs. A cell is empty where its formula fails."""
    row: Row = {"leg": number}
    for name in [*analysis.model.variables, *analysis.model.outputs]:
        try:
            row[name] = float(analysis.value(name)) + 0.0
        except (ArithmeticError, TypeError, ValueError):
            row[name] = None
    return row


def table_rows(model: Model, steps: int, divisions: int) -> Iterator[Row]:
    """The state under the dead load, which is leg 0, and that after each step of the history."""
    analysis = Analysis(Structure(model, divisions))
    dead = [Leg({DEAD: 1.0})] if any(analysis.loads({DEAD: 1.0}).values()) else []
    for number, leg in enumerate([*dead, *model.history], 0 if dead else 1):
        if number == 1:
            yield table_row(analysis, number)
        try:
            for _ in leg.follow(analysis, steps * divisions):
                if number:
                    yield table_row(analysis, number)
        except Failure as failure:
            state = ", ".join(f"{name} = {analysis.value(name):.8g}" for name in leg.targets)
            raise Failure(f"Leg {number} failed at {state}: {failure}") from None
    if not model.history:
        yield table_row(analysis, 0)


def print_commands(structure: Structure) -> None:
    """Build the structure, and print each command as a line of Python."""

    def printing(name: str, command: Callable[..., object]) -> Callable[..., object]:
        def run(*arguments: object) -> object:
            print(f"ops.{name}({', '.join(map(repr, arguments))})")
            return command(*arguments)

        return run

    for name in ("wipe", "model", "geomTransf", "node", "fix", "element", "beamIntegration"):
        setattr(ops, name, printing(name, getattr(ops, name)))
    for name in ("uniaxialMaterial", "nDMaterial", "section", "fiber"):
        setattr(ops, name, printing(name, getattr(ops, name)))
    print("import openseespy.opensees as ops\n")
    structure.build()
    print(f"\nnodes = {structure.tags!a}\nelements = {structure.elements!a}")


def main(model: Model) -> None:
    parser = argparse.ArgumentParser(description="Run the model in OpenSees, and write a CSV file.")
    add = parser.add_argument
    add("--steps", type=int, default=100, help="in each leg (default: 100)")
    add("--refine", type=int, default=0, help="times to halve steps, elements and layers (0 to 5)")
    add("--output", type=Path, default="opensees.csv", help="default: opensees.csv")
    add("--commands", action="store_true", help="only print the commands that build the structure")
    options = parser.parse_args()
    if options.steps < 1 or not 0 <= options.refine <= 5:
        parser.error("--steps must be at least 1, and --refine from 0 to 5")
    if options.commands:
        print_commands(Structure(model, 2**options.refine))
        return
    try:
        # The file is emptied first, so that no earlier result can pass for that of a failed run.
        with options.output.open("w", encoding="utf-8", newline="") as file:
            rows = list(table_rows(model, options.steps, 2**options.refine))
            csv.writer(file).writerows([rows[0].keys(), *(row.values() for row in rows)])
    except Failure as failure:
        sys.exit(f"{failure}. {options.output} is left empty.")
    except OSError as error:
        sys.exit(f"Cannot write {options.output}: {error.strerror}.")
    print(f"Wrote {len(rows)} rows to {options.output}.")
