"""What a comparison with data found."""

import math
import os
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path as File
from typing import TYPE_CHECKING, Any

from symplast.verification.data.order import order_of
from symplast.verification.data.path import Path
from symplast.verification.data.run import Run, StageError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Comparison:
    """Data against the formulas. Of several sets of data, the finest is held to the tolerance."""

    tolerance: float
    min_order: float | None
    _runs: tuple[Run, ...]
    _assumption: str
    _path: Path

    @property
    def ok(self) -> bool:
        """Whether there are no `failures`."""
        return not self.failures

    @property
    def points(self) -> int:
        """The number of rows."""
        return self._runs[-1].points

    @property
    def max_error(self) -> float:
        """The largest error, relative to the largest value of its column."""
        return self._runs[-1].max_error

    @property
    def table(self) -> tuple[StageError, ...]:
        """The errors in each stage."""
        return self._runs[-1].table

    @property
    def order(self) -> float | None:
        """The order of convergence; None without two errors that are more than rounding."""
        return _order(self._runs)

    @property
    def failures(self) -> tuple[str, ...]:
        """Why the data do not agree."""
        finest, several = self._runs[-1], len(self._runs) > 1
        found = [
            f"{run.data.name}: " * several + failure
            for run in self._runs
            for failure in run.failures
        ]
        if self.max_error > self.tolerance:
            found.append(f"The error is past the tolerance. {finest.worst}")
        if self.min_order is not None and not finest.exact:
            if self.order is None:
                found.append("The errors give no order of convergence.")
            elif self.order < self.min_order:
                found.append(f"The order is {self.order:.3g}, less than {self.min_order:g}.")
        return tuple(found)

    @property
    def notes(self) -> tuple[str, ...]:
        """How the data were read and matched, and hints at the cause of an error."""
        *coarser, finest = self._runs
        notes = [*finest.data.notes, *finest.notes]
        notes += [f"{r.data.name}: {x}" for r in coarser for x in r.data.notes if x not in notes]
        if coarser:
            notes += [f"Only {finest.data.name} is held to the tolerance.", self._assumption]
            if exact := [run.data.name for run in self._runs if run.exact]:
                notes.append(f"Errors at the level of rounding have no order: {', '.join(exact)}.")
        return tuple(notes)

    def figure(self) -> "Figure":
        """The data on the exact curve, their errors, and the convergence if there is any."""
        from symplast.verification.data.plot import figure

        return figure(self._path, self._runs, self.tolerance, self.order)

    def plot(self, file: str | os.PathLike[str]) -> None:
        """Write the `figure` as PDF, SVG or PNG, by the file's suffix."""
        from symplast.verification.data.plot import save

        save(self.figure(), File(file))

    def to_json(self) -> dict[str, Any]:
        """The comparison as plain data, with null for an error that has no size."""
        data = self._runs[-1].data
        return {
            "ok": self.ok,
            "points": self.points,
            "max_error": _finite(self.max_error),
            "tolerance": self.tolerance,
            "order": self.order,
            "columns": {
                name: {"column": c.index + 1, "heading": c.heading, "unit": c.unit}
                for name, c in data.used.items()
            },
            "ignored": [{"column": c.index + 1, "heading": c.heading} for c in data.ignored],
            "table": [
                vars(row)
                | {
                    "errors": {name: _finite(error) for name, error in row.errors.items()},
                    "max_error": _finite(row.max_error),
                }
                for row in self.table
            ],
            "convergence": [
                {
                    "data": run.data.name,
                    "points": run.points,
                    "size": run.size,
                    "max_error": _finite(run.max_error),
                    "order": order,
                }
                for run, order in self._refinement()
            ],
            "failures": list(self.failures),
            "notes": list(self.notes),
        }

    def _refinement(self) -> list[tuple[Run, float | None]]:
        """Each of several runs, with the order from the one before."""
        pairs = [(pair[1], _order(pair)) for pair in pairwise(self._runs)]
        return [(self._runs[0], None), *pairs] if pairs else []

    def __repr__(self) -> str:
        return f"Comparison(ok={self.ok}, points={self.points}, max_error={self.max_error:.3g})"

    def __str__(self) -> str:
        data = self._runs[-1].data
        used = [name if c.heading == name else f"{name} from {c}" for name, c in data.used.items()]
        stages = [row.points for row in self.table if row.stage]
        lines = [
            f"{'Agrees' if self.ok else 'DISAGREES'}: {self.points} row{'s' * (self.points > 1)} "
            f"of {data.name}, in {sum(map(bool, stages))} of {len(stages)} stages.",
            f"The largest error is {self.max_error:.2e}; the tolerance is {self.tolerance:g}.",
            f"Used: {', '.join(used)}. Ignored: {', '.join(map(str, data.ignored)) or 'nothing'}.",
            "",
            *self._stages(),
        ]
        if refinement := self._refinement():
            rows = [
                [
                    str(r.points),
                    f"{r.size:.4g}",
                    f"{r.max_error:.2e}",
                    _shown(p, ".2f"),
                    r.data.name,
                ]
                for r, p in refinement
            ]
            lines += ["", *_aligned([["rows", "size", "error", "order", "data"], *rows])]
            if self.order is not None:
                lines.append(f"The order of convergence is {self.order:.2f}.")
        return "\n".join([*lines, "", *self.failures, *self.notes]).rstrip()

    def _stages(self) -> list[str]:
        names = list(self._runs[-1].match.errors)
        rows = [
            [
                *(_shown(number, "d") for number in (row.leg, row.stage, row.points)),
                *(_shown(row.errors.get(name), ".1e") for name in names),
                row.event,
            ]
            for row in self.table
        ]
        return _aligned([["leg", "stage", "rows", *names, "until"], *rows])


def _order(runs: tuple[Run, ...]) -> float | None:
    inexact = [run for run in runs if not run.exact]
    return order_of([run.size for run in inexact], [run.max_error for run in inexact])


def _shown(number: float | None, form: str) -> str:
    return "-" if number is None else format(number, form)


def _aligned(rows: list[list[str]]) -> list[str]:
    """Columns of numbers to the right, and then one of text."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join([*map(str.rjust, row[:-1], widths), row[-1]]) for row in rows]


def _finite(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None
