"""The load-deflection plot: the curve of the emitted code, its events, and the solver's points."""

import io
import re
import textwrap
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from symplast.algebra.typesetting import as_latex
from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.export.legs import legs_of
from symplast.export.markers import EVENT, mark_events, spaced
from symplast.export.panels import panels
from symplast.export.python import Emitted
from symplast.export.signature import SIGNATURE

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Numbers = Mapping[str, Any]
CURVE, SOLVER, PEAK = "#1f4e79", "#444444", "#1b7837"
LISTED_EVENTS = 12
# The first point stands clear of the border, to show a jump at constant argument as a plateau.
FRACTIONS = np.concatenate([[0, 1e-9], np.linspace(0, 1, 120)[1:]])


def to_figure(
    derivation: Derivation, solver: Sequence[Numbers] = (), warning: str = ""
) -> "Figure":
    """The history at the sample, as a Matplotlib figure that pyplot does not know of.

    Each entry of `solver` maps names to numbers, and is drawn as a point.
    """
    from matplotlib.figure import Figure

    path, events = _path(derivation)
    pairs = panels(derivation, path) if path else []
    key, values = _key(derivation, events), Values(derivation)
    peak = {name: float(values(formula)) for name, formula in (derivation.peak or {}).items()}
    columns, rows = min(len(pairs), 2) or 1, (len(pairs) + 1) // 2 or 1
    height, below = 3.1 * rows + 0.6 * (columns == 1), 0.165 * len(key) + 0.1
    figure = Figure(figsize=(6.4, height + below), layout="constrained")
    figure.set_layout_engine(
        "constrained", rect=(0, below / (height + below), 1, height / (height + below))
    )
    for index, (x, y) in enumerate(pairs, 1):
        axes = figure.add_subplot(rows, columns, index)
        _draw(axes, x, y, path, events, solver)
        if x in peak and y in peak:
            style: dict[str, Any] = {"markersize": 9, "fillstyle": "none", "markeredgewidth": 1}
            axes.plot(peak[x], peak[y], "^", color=PEAK, label="peak", **style)
        if index == 1:
            axes.legend(
                frameon=False,
                fontsize=8,
                ncols=3,
                loc="lower right",
                bbox_to_anchor=(1, 1),
                borderaxespad=0,
                handletextpad=0.4,
                columnspacing=1,
            )
    plain: dict[str, Any] = {"parse_math": False, "fontsize": 8, "linespacing": 1.4}
    figure.text(0.1, below / (height + below), "\n".join(key), va="top", **plain)
    if warning:
        figure.suptitle(warning, color=EVENT, parse_math=False)
    return figure


def render(figure: "Figure", suffix: str) -> bytes:
    """The figure as a signed file, "pdf" or "png", that is the same on every run."""
    metadata = (
        {"Creator": SIGNATURE, "CreationDate": None} if suffix == "pdf" else {"Software": SIGNATURE}
    )
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(file, format=suffix, dpi=160, metadata=metadata)
    return file.getvalue()


def _path(derivation: Derivation) -> tuple[Numbers, Mapping[int, Numbers]]:
    """All values along the history, and those at the end of each stage that has one."""
    emitted, pieces, events = Emitted(derivation), [], {}
    for leg in legs_of(derivation):
        borders = emitted.finite_borders(leg.number, {})
        for (k, stage), low, high in zip(leg.stages.items(), borders, borders[1:], strict=False):
            argument = low * (1 - FRACTIONS) + high * FRACTIONS
            pieces.append({stage.argument: argument} | emitted.along(leg.number, argument, {}))
            if stage.end is not None:
                events[k] = {name: column[-1] for name, column in pieces[-1].items()}
    blank = np.full(len(FRACTIONS), np.nan)
    names = {name for piece in pieces for name in piece}
    return {name: np.concatenate([p.get(name, blank) for p in pieces]) for name in names}, events


def _key(derivation: Derivation, events: Mapping[int, Numbers]) -> list[str]:
    """The lines that say what each number stands for, unless there are too many."""
    stages: dict[str, list[str]] = {}
    for k in events:
        stages.setdefault(derivation.stages[k - 1].event, []).append(str(k))
    texts = [f"{', '.join(numbers)}: {event}" for event, numbers in stages.items()]
    lines = [line for text in texts for line in textwrap.wrap(text, 95, subsequent_indent="    ")]
    return lines if len(lines) <= LISTED_EVENTS else []


def _draw(
    axes: "Axes",
    x: str,
    y: str,
    path: Numbers,
    events: Mapping[int, Numbers],
    solver: Sequence[Numbers],
) -> None:
    axes.plot(path[x], path[y], color=CURVE, linewidth=1.4, label="formulas")
    axes.margins(0.08)
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())  # The solver may run further.
    if points := spaced(axes, [(p[x], p[y]) for p in solver if x in p and y in p]):
        style: dict[str, Any] = {"markersize": 3.5, "fillstyle": "none", "markeredgewidth": 0.6}
        axes.plot(
            *zip(*points, strict=True), "o", color=SOLVER, label="incremental solver", **style
        )
    mark_events(
        axes,
        np.array([path[x], path[y]]).T,
        {k: (e.get(x, np.nan), e.get(y, np.nan)) for k, e in events.items()},
    )
    axes.axhline(0, color="0.8", linewidth=0.6, zorder=0)
    axes.axvline(0, color="0.8", linewidth=0.6, zorder=0)
    axes.spines[["top", "right"]].set_visible(False)
    axes.ticklabel_format(scilimits=(-3, 4), useMathText=True, useOffset=False)
    axes.tick_params(labelsize=8)
    axes.locator_params(nbins=6)
    for axis, name in ((axes.xaxis, x), (axes.yaxis, y)):
        axis.get_offset_text().set_fontsize(8)
        axis.set_label_text(**_label(name))


def _label(name: str) -> dict[str, Any]:
    """A name as mathematics, if Matplotlib's own small TeX can set it."""
    tex = as_latex(name).replace(r"\textrm", r"\mathrm")
    if re.search(r"\\(textit|ensuremath|allowbreak)|\\[^a-zA-Z_]|\\[a-zA-Z]\{|\{\\", tex):
        return {"label": name, "parse_math": False}
    return {"label": f"${tex}$", "math_fontfamily": "cm", "fontsize": 12}
