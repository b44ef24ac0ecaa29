"""The frame of a plot: its panels, with a warning above, and a legend and a key below."""

from collections.abc import Sequence
from math import ceil
from typing import TYPE_CHECKING, Any

import numpy as np

from symplast.export.figures.lettering import extent, wrapped
from symplast.export.figures.style import COLUMN, EVENT, LARGE, PAGE, SMALL, blank

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LEADING, EDGE = 1.25, 2.0
FLANK = 48.0  # What the label and the numbers of a vertical axis take from its panel.
HANDLE = 3.7 * SMALL  # A legend's sample, and the gaps on both sides of it.


def chart(count: int, width: float | None) -> tuple["Figure", list["Axes"]]:
    """A figure of so many panels. Left to itself it takes a column for one, and a page for more."""
    width = width or (COLUMN if count == 1 else PAGE)
    columns = 1 if width < PAGE else 3 if count == 3 else min(count, 2)
    rows = ceil(count / columns)
    figure = blank(width, rows * min(max(0.74 * width / columns, 140), 250))
    return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


def rule(axes: "Axes", x: str, y: str) -> None:
    """Label a panel whose curves are drawn, fix its limits, and draw the lines of zero."""
    axes.margins(0.08, 0.12)  # The number of an event fits above the highest point.
    limits = axes.get_xlim(), axes.get_ylim()
    curves = [line.get_xydata() for line in axes.lines if line.get_linestyle() != "None"]
    gap = np.full((1, 2), np.nan)
    points = np.vstack([gap, *(part for curve in curves for part in (curve, gap))])
    points[~np.isfinite(points).all(axis=1)] = np.nan
    for axis, label, (low, high), data, zero, (own, other) in zip(
        (axes.xaxis, axes.yaxis),
        (x, y),
        limits,
        (axes.dataLim.intervalx, axes.dataLim.intervaly),
        (axes.axvline, axes.axhline),
        (points.T, points.T[::-1]),
        strict=True,
    ):
        # A curve that sets out from zero does so from the frame, unless it would run along it.
        noise = 1e-9 * (data[1] - data[0])
        level = np.abs(own) < noise
        run = np.abs(np.diff(other))[level[1:] & level[:-1]].sum()
        along = run > 0 and run > 1e-3 * (np.nanmax(other) - np.nanmin(other))
        low, high = (
            0 if abs(end) < noise and not along else limit
            for end, limit in zip(data, (low, high), strict=True)
        )
        axes.set(**{f"{axis.axis_name}lim": (low, high)})
        axis.set_label_text(label)
        if low < 0 < high:
            zero(0, color="0.75", linewidth=0.4, zorder=0)
        if 1e-3 <= max(-low, high) < 1e6:
            axis.set_major_formatter(_tick)
        else:
            axis.get_major_formatter().set_useMathText(True)
    axes.locator_params(nbins=6, steps=[1, 2, 5, 10], min_n_ticks=3)
    _space_ticks(axes)


def _space_ticks(axes: "Axes") -> None:
    """Use fewer numbers below a narrow panel, until they stand apart."""
    columns = spec.get_geometry()[1] if (spec := axes.get_subplotspec()) else 1
    room = axes.figure.bbox.width * 72 / axes.figure.dpi / columns - FLANK
    low, high = axes.get_xlim()
    for bins in (5, 4, 3, 2):
        ticks = axes.get_xticks()
        labels = axes.xaxis.get_major_formatter().format_ticks(list(ticks))
        if max(extent(x)[0] for x in labels) + 5 < room * (ticks[1] - ticks[0]) / (high - low):
            return
        axes.locator_params(axis="x", nbins=bins, min_n_ticks=2)


def _tick(number: float, _: int | None) -> str:
    return f"{round(number, 12) + 0:.10g}".replace("-", "−")


def settle(
    figure: "Figure", legend: Sequence["Artist"] = (), key: Sequence[str] = (), warning: str = ""
) -> None:
    """Add what stands above and below the panels, and give these their final places.

    The figure grows by what is added. `key` holds paragraphs of plain text.
    """
    width, height = figure.get_size_inches() * 72
    lines = [line for text in key for line in wrapped(text, width - 8 * EDGE, indent="     ")]
    listed = len(lines) * LEADING * SMALL + 2 * EDGE * bool(lines)
    below = listed
    if legend:
        box = figure.legend(handles=legend, loc="lower center", ncols=_columns(legend, width))
        below += box.get_window_extent().height * 72 / figure.dpi + 2 * EDGE
    alarm = wrapped(warning, width - 2 * EDGE, LARGE)
    above = len(alarm) * LEADING * LARGE + 2 * EDGE * bool(alarm)
    total = below + height + above
    figure.set_size_inches(width / 72, total / 72)
    if legend:
        box.set_bbox_to_anchor((0.5, (listed + EDGE) / total))
    place = max(0.5 - max((extent(x)[0] for x in lines), default=0) / (2 * width), 0)
    for row, line in enumerate(lines, 1):
        figure.text(place, (listed - row * LEADING * SMALL) / total, line, fontsize=SMALL)
    if alarm:
        figure.suptitle("\n".join(alarm), y=1 - EDGE / total, color=EVENT)
    if any(axes.axison for axes in figure.axes):
        _arrange(figure, (0, below / total, 1, height / total))
    else:
        for axes in figure.axes:
            axes.set_position((0, below / total, 1, height / total))


def _arrange(figure: "Figure", rect: tuple[float, float, float, float]) -> None:
    """Lay the panels out once. An engine left on the figure would move them at each drawing."""
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    pads: dict[str, Any] = {"w_pad": EDGE / 72, "h_pad": EDGE / 72, "wspace": 0.05, "hspace": 0.04}
    ConstrainedLayoutEngine(rect=rect, **pads).execute(figure)


def _columns(legend: Sequence["Artist"], width: float) -> int:
    """The fewest columns that give the fewest rows that fit."""
    widths = [
        HANDLE + max(extent(line)[0] for line in str(entry.get_label()).split("\n"))
        for entry in legend
    ]
    fitting = [n for n in range(1, len(widths) + 1) if sum(sorted(widths)[-n:]) <= width - 8]
    return min(fitting, key=lambda n: ceil(len(widths) / n), default=1)


def letter(panels: Sequence["Axes"], pad: float = 4) -> None:
    """Call the panels (a), (b) and so on, if there are several, so many points above them."""
    for axes, name in zip(panels if len(panels) > 1 else (), "abcdefgh", strict=False):
        axes.set_title(f"({name})", pad=pad, fontsize=SMALL)
