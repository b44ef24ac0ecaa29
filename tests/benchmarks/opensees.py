"""OpenSeesPy against the formulas: every model of the catalogue, and the column's convergence.

Run it as `python -m tests.benchmarks.opensees`.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import symplast as sp

COLUMN, LEVELS = "nakamura_column", 4


def run(script, folder, *options, output="opensees.csv"):
    """Run the text of a script as a user would. Return the process, and the path of its table."""
    path, table = folder / "opensees_model.py", folder / output
    path.write_text(script, encoding="utf-8")
    command = [sys.executable, path, "--output", table, *options]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False), table


def table_of(script, folder, *options, output="opensees.csv"):
    process, table = run(script, folder, *options, output=output)
    assert process.returncode == 0, process.stderr[-2000:]
    return table


def refinements(derivation, folder, levels, steps=100, **options):
    """The comparison with tables at `--refine` 0, 1 and so on."""
    script = sp.to_opensees(derivation)
    tables = [
        table_of(script, folder, f"--refine={k}", f"--steps={steps}", output=f"{k}.csv")
        for k in range(levels)
    ]
    sizes = [2.0**-k for k in range(levels)]
    return sp.compare(derivation, *tables, sizes=sizes, complete=True, **options)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder, refused, agreed = Path(scratch), [], []
        print("| Model | Rows | Largest error |\n|---|---|---|")
        for name, entry in sp.catalogue().items():
            derivation = entry.derive() if isinstance(entry, sp.Script) else sp.derive(entry)
            try:
                table = table_of(sp.to_opensees(derivation), folder)
            except sp.OutOfReach:
                refused.append(name)
                continue
            found = sp.compare(derivation, table, complete=True)
            agreed.append(found.ok)
            verdict = "" if found.ok else ", DISAGREES"
            print(f"| `{name}` | {found.points} | {found.max_error:.1e}{verdict} |", flush=True)
            if name == COLUMN:
                column = refinements(derivation, folder, LEVELS)
    print(f"\n{sum(agreed)} of {len(agreed)} agree. Out of reach: {', '.join(refused)}.\n")
    print("| `--refine` | Rows | Largest error | Order |\n|---|---|---|---|")
    for level, row in enumerate(column.to_json()["convergence"]):
        order = "" if row["order"] is None else f"{row['order']:.2f}"
        print(f"| {level} | {row['points']} | {row['max_error']:.1e} | {order} |")
    print(f"\nThe order of convergence of `{COLUMN}` is {column.order:.2f}.")
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
