"""The data on the exact curve, the error of each row, and the convergence."""

import os
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path as File
from typing import TYPE_CHECKING, Any

import numpy as np

from symplast.errors import InputError
from symplast.export.figures import render
from symplast.export.figures.chart import chart, letter, rule, settle
from symplast.export.figures.lettering import mathematics, plain
from symplast.export.figures.panels import panels
from symplast.export.figures.style import COLOURS, CURVE, DASHES, EVENT, FAINT, SOLVER, style
from symplast.export.signature import SIGNATURE
from symplast.verification.data.path import Path, States
from symplast.verification.data.run import Run

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = ("pdf", "svg", "png")
SHAPES = "os^Dv<>"
# More marks than this hide the curve, and more points than that only swell the file.
MARKS, POINTS = 80, 2000
# Smaller errors are drawn at this level, since a logarithmic axis has no zero.
FLOOR = 1e-16


def figure(path: Path, runs: Sequence[Run], tolerance: float, order: float | None) -> "Figure":
    """The last of the `runs` is the finest, and the one whose errors are drawn."""
    finest, several = runs[-1], len(runs) > 1
    exact = _exact_curve(path, finest)
    pairs = _pairs(path, finest, exact)
    with style():
        sheet, axes = chart(len(pairs) + 1 + several, None)
        for panel, (x, y) in zip(axes, pairs, strict=False):
            legend = _draw_response(panel, exact, runs, x, y)
            rule(panel, *(mathematics(name, path.derivation.notation) for name in (x, y)))
        legend += _draw_errors(axes[len(pairs)], finest, tolerance)
        if several:
            legend += _draw_convergence(axes[-1], runs, order)
        letter(axes)
        settle(sheet, legend)
    return sheet


def save(sheet: "Figure", file: File) -> None:
    """Write the figure, but never over a file that Symplast did not write."""
    suffix = file.suffix[1:].lower()
    if suffix not in FORMATS:
        raise InputError(f"{file}: a plot's name must end in .pdf, .svg or .png")
    content = render(sheet, suffix)
    try:
        ours = file.is_file() and not file.is_symlink() and SIGNATURE.encode() in file.read_bytes()
        if os.path.lexists(file) and not ours:
            raise InputError(f"{file} was not written by Symplast: move it, or choose another name")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write {file}: {error.strerror or error}") from None


def _exact_curve(path: Path, run: Run) -> States:
    """The whole history, and beyond where it is usually cut off as far as the data go."""
    curves, match = path.bounded(), run.match
    last = match.stretches[match.indices[-1]]
    beyond = np.zeros(len(match.indices), dtype=bool)
    if last.sense and last.curve.leg == curves[-1].leg:
        past = last.sense * (match.exact[last.control] - curves[-1].table[last.control][-1]) > 0
        beyond = past & (match.legs == last.curve.leg) & np.logical_and.accumulate(past[::-1])[::-1]
    free = np.array([[name in s.free for name in match.exact] for s in match.stretches])
    return {
        name: np.concatenate(
            [
                *(curve.table[name] for curve in curves),
                np.where(free[match.indices, k], np.nan, column)[beyond],
            ]
        )
        for k, (name, column) in enumerate(match.exact.items())
    }


def _pairs(path: Path, run: Run, exact: States) -> list[tuple[str, str]]:
    """The axes of one or two panels, among which is the column with the largest error."""
    usual = panels(path.derivation, dict.fromkeys(path.quantities, np.zeros(1)) | exact)
    pairs = [(x, y) for x, y in usual if x != y and {x, y} <= set(exact)][:2]
    if not pairs:
        first, second = sorted(exact, key=lambda name: name not in path.names.loads)[:2]
        pairs = [(second, first)]
    worst = max(exact, key=lambda name: run.match.errors[name].max())
    if not run.exact and not any(worst in pair for pair in pairs):
        x, y = pairs[0]
        pairs[1:] = [(x, worst) if worst in path.names.loads else (worst, y)]
    return pairs


def _thinned(run: Run, most: int) -> np.ndarray:
    """Rows at even intervals, with the last and the worst."""
    rows = np.linspace(0, run.points - 1, min(most, run.points)).round().astype(int)
    return np.union1d(rows, [run.match.worst.argmax()])


def _draw_response(
    axes: "Axes", exact: States, runs: Sequence[Run], x: str, y: str
) -> list["Artist"]:
    legend: list[Artist] = [*axes.plot(exact[x], exact[y], color=CURVE, label="formulas", zorder=3)]
    looks = zip(runs[::-1], cycle(SHAPES), cycle((SOLVER, *COLOURS[2:])), _labels(runs)[::-1])
    for run, shape, colour, label in looks:
        rows, numbers = _thinned(run, MARKS), run.data.numbers
        points = [numbers[k][rows] if {x, y} <= set(numbers) else np.empty(0) for k in (x, y)]
        legend += axes.plot(*points, shape, color=colour, fillstyle="none", label=label)
    row, numbers = runs[-1].match.worst.argmax(), runs[-1].data.numbers
    look: dict[str, Any] = {"color": EVENT, "markersize": 6, "mew": 0.9, "zorder": 4}
    return legend + axes.plot(numbers[x][row], numbers[y][row], "x", label="largest error", **look)


def _labels(runs: Sequence[Run]) -> list[str]:
    """The files' names, with their folders only if that tells them apart."""
    names = [os.path.basename(run.data.name) for run in runs]
    if len(set(names)) < len(names):
        names = [run.data.name for run in runs]
    # Matplotlib leaves out of a legend what starts with an underscore.
    return [" " * x.startswith("_") + plain(x if len(x) <= 40 else f"…{x[-39:]}") for x in names]


def _draw_errors(axes: "Axes", run: Run, tolerance: float) -> list["Artist"]:
    rows, errors = _thinned(run, POINTS), np.maximum(run.match.worst, FLOOR)
    errors = np.where(np.isfinite(errors), errors, np.nan)
    lines, size = run.data.lines, 2 if len(rows) <= 4 * MARKS else 1
    axes.plot(lines[rows], errors[rows], "o", color=SOLVER, markersize=size, mew=0)
    axes.plot(lines[run.match.worst.argmax()], errors.max(), "x", color=EVENT, ms=6, mew=0.9)
    limit = axes.axhline(
        max(tolerance, FLOOR), color=EVENT, lw=0.7, ls=DASHES[1], label="tolerance"
    )
    borders = [
        axes.axvline(lines[k : k + 2].mean(), color=FAINT, lw=0.5, ls=DASHES[3], label="new leg")
        for k in np.flatnonzero(np.diff(run.match.legs))[:MARKS]
    ]
    axes.set(yscale="log", ylabel="error", xlabel=f"{run.data.unit} of the data")
    axes.locator_params(axis="x", integer=True, nbins=6, min_n_ticks=1)
    return [limit, *borders[:1]]


def _draw_convergence(axes: "Axes", runs: Sequence[Run], order: float | None) -> list["Artist"]:
    sizes = np.array([run.size for run in runs])
    errors = np.maximum([run.max_error for run in runs], FLOOR)
    axes.plot(sizes, np.where(np.isfinite(errors), errors, np.nan), "o", color=SOLVER)
    axes.set(xscale="log", yscale="log", xlabel="size", ylabel="largest error")
    axes.set_xticks(
        sizes[:: 1 + len(runs) // 6], [f"{x:.2g}" for x in sizes[:: 1 + len(runs) // 6]]
    )
    axes.set_xticks([], minor=True)
    if order is None:
        return []
    fitted = np.array([not run.exact for run in runs])
    level = np.exp(np.mean(np.log(errors[fitted]) - order * np.log(sizes[fitted])))
    line = level * sizes[fitted] ** order
    look: dict[str, Any] = {"color": SOLVER, "linewidth": 0.6, "linestyle": DASHES[2]}
    return [*axes.plot(sizes[fitted], line, label=f"order {order:.2f}", **look)]
