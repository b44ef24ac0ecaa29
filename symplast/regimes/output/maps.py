"""The map: the results against one parameter, or the areas of the regimes in the plane of two."""

from collections.abc import Iterable, Iterator
from colorsys import hls_to_rgb
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.ndimage import distance_transform_edt
from scipy.optimize import isotonic_regression

from symplast.derivation import value
from symplast.errors import InputError
from symplast.export.figures.chart import rule, settle
from symplast.export.figures.lettering import mathematics
from symplast.export.figures.style import COLOURS, DASHES, FAINT, PAGE, SMALL, blank, style
from symplast.export.python import Emitted
from symplast.regimes.output import wording
from symplast.regimes.parts import Atlas, Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Stretch = tuple[float, float, int | None]
Run = tuple[int | None, float, float]

WIDTH = 0.8 * PAGE
PANELS, KEYED, POINTS, PIXELS = 3, 9, 300, 240
GAP: dict[str, Any] = {"facecolor": "white", "edgecolor": FAINT, "hatch": "////", "linewidth": 0}


def to_figure(atlas: Atlas, warning: str = "") -> "Figure":
    if len(atlas.ranges) > 2:
        raise InputError(f"a map has one or two parameters, not {len(atlas.ranges)}")
    key = [f"{regime.number}: {wording.told(regime)}" for regime in atlas.regimes]
    key = key * (len(key) <= KEYED) + ["Hatched: no formulas."] * bool(atlas.gaps)
    with style():
        figure, legend = (_curves if len(atlas.ranges) == 1 else _areas)(atlas)
        settle(figure, legend, key, warning)
    return figure


def caption(atlas: Atlas) -> str:
    if len(atlas.ranges) == 1:
        return "The results over the range. Thin lines are borders, and numbers are regimes."
    if (leading := _leading(atlas)) is None:
        return "The regimes."
    quantity = f"{leading[1]} ({wording.heading(leading[0]).lower()})"
    return f"The regimes. Those of one tint share their formula for {quantity}."


def _curves(atlas: Atlas) -> tuple["Figure", list[Any]]:
    """A panel for each quantity, with a curve for each result that has it."""
    (row,), (parameter,), shown = (
        atlas.rows,
        atlas.axes,
        wording.worth_showing(atlas) or atlas.pieces,
    )
    notation, first, last = atlas.derivations[0].notation, row.stretches[0][0], row.stretches[-1][1]
    pieces = []
    for low, high, k in row.stretches:
        shares = np.linspace(1e-6, 1 - 1e-6, 3 + int(POINTS * (high - low) / (last - first)))
        at = {parameter.name: (x := low + (high - low) * shares)}
        pieces.append((x, {} if k is None else Emitted(atlas.derivations[k])("results", at=at)))
    keys = [(key, name) for key, table in shown.items() for name in table]
    curves = {
        (key, name): np.hstack([(x, y.get(key, {}).get(name, np.nan) + 0 * x) for x, y in pieces])
        for key, name in keys
    }
    moving = [pair for pair in keys if len({*curves[pair][1][np.isfinite(curves[pair][1])]}) > 1]
    names = list(dict.fromkeys(name for _, name in moving or keys))[:PANELS] or [""]
    figure = blank(WIDTH, 110 + 75 * len(names))
    panels, legend = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0], {}
    for axes, name in zip(panels, names, strict=True):
        for n, key in enumerate(shown):
            if name in shown[key]:
                (legend[key],) = axes.plot(
                    *curves[key, name],
                    color=COLOURS[n % len(COLOURS)],
                    linestyle=DASHES[(len(shown) - 1 - n) % len(DASHES)],
                    label=wording.heading(key),
                )
        below = mathematics(parameter, notation) if axes is panels[-1] else ""
        rule(axes, below, name and mathematics(name, notation))
        _limit(axes)
    for axes in panels:
        axes.set_xlim(first, last)
        for number, low, high in _runs(atlas, row.stretches):
            if first < low < last:
                axes.axvline(low, color=FAINT, linewidth=0.4, zorder=1)
            if number is None:
                axes.axvspan(low, high, **GAP)
    _number(panels[0], [run for run in _runs(atlas, row.stretches) if run[0]])
    return figure, [legend[key] for key in shown if key in legend]


def _runs(atlas: Atlas, stretches: Iterable[Stretch]) -> Iterator[Run]:
    """Each regime's number, or None in a gap, with the ends of its stretch."""
    for number, run in groupby(
        stretches, lambda x: None if x[2] is None else atlas.number_of(x[2])
    ):
        ends = [end for stretch in run for end in stretch[:2]]
        yield number, ends[0], ends[-1]


def _limit(axes: "Axes") -> None:
    """A result that grows without bound towards an end must not flatten the rest."""
    heights = [np.asarray(line.get_ydata(), dtype=float) for line in axes.lines]
    finite = [y[np.isfinite(y)] for y in heights if np.isfinite(y).sum() > 2]
    if finite:
        bulk = 2 * max(np.quantile(np.abs(y), 0.85) for y in finite)
        every = np.concatenate(finite)
        if 0 < bulk < np.abs(every).max() / 1.5:
            kept = every[np.abs(every) <= bulk]
            axes.set_ylim(min(0, 1.05 * kept.min()), max(0, 1.05 * kept.max()))


def _number(axes: "Axes", runs: list[Run]) -> None:
    """The numbers above a panel, pushed apart where they must be, each on a stalk."""
    first, last = axes.get_xlim()
    centres = np.array([(low + high) / 2 for _, low, high in runs])
    letters = max(len(str(number)) for number, _, _ in runs)
    steps = (0.5 * letters + 0.5) * SMALL / (WIDTH - 50) * (last - first) * np.arange(len(runs))
    places = isotonic_regression(centres - steps).x + steps
    stalk = {"arrowstyle": "-", "linewidth": 0.4, "shrinkA": 0, "shrinkB": 0, "relpos": (0.5, 0)}
    for (number, _, _), centre, place in zip(runs, centres, places, strict=True):
        axes.annotate(
            str(number),
            (centre, 1),
            (place, 7),
            xycoords=("data", "axes fraction"),
            textcoords=("data", "offset points"),
            arrowprops=stalk,
            annotation_clip=False,
            ha="center",
            va="bottom",
            size=SMALL,
        )
    axes.tick_params(top=False)


def _leading(atlas: Atlas) -> tuple[str, str] | None:
    """The quantity that matters most: the first of the last named result."""
    shown = wording.worth_showing(atlas)
    keys = [key for key in shown if key != "residual" and not key.startswith("end_")] or [*shown]
    return (keys[-1], next(iter(shown[keys[-1]]))) if keys else None


def _areas(atlas: Atlas) -> tuple["Figure", list[Any]]:
    figure, first = blank(WIDTH, 0.75 * WIDTH), atlas.derivations[0]
    axes = figure.add_subplot()
    bottom, top = (float(value(first, end)) for end in atlas.ranges[atlas.axes[1]])
    rows = [row for row in atlas.rows if row.height != 0]
    left = min(row.stretches[0][0] for row in rows)
    right = max(row.stretches[-1][1] for row in rows)
    tints = {regime.number: k for k, regime in enumerate(atlas.regimes)}
    if leading := _leading(atlas):
        pieces = atlas.pieces[leading[0]][leading[1]]
        tints = {number: k for k, piece in enumerate(pieces) for number in piece.regimes}
    for number, outline in _outlines(atlas, rows, bottom, top):
        look = GAP if number is None else {"facecolor": _tint(tints[number])}
        axes.fill(*outline.T, **{"edgecolor": "0.25", "linewidth": 0.4, **look})
    for number, (x, y) in _centres(atlas, rows, (left, right), (bottom, top)).items():
        axes.text(x, y, str(number), ha="center", va="center", size=SMALL)
    below, beside = (mathematics(parameter, first.notation) for parameter in atlas.axes)
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel=below, ylabel=beside)
    return figure, []


def _tint(index: int) -> tuple[float, float, float]:
    """Pale colours that never repeat: each turns the hue on by the golden angle."""
    return hls_to_rgb((0.58 + 0.382 * index) % 1, 0.9 - 0.04 * (index // 5 % 3), 0.45)


def _spans(atlas: Atlas, row: Row) -> dict[int | None, list[tuple[float, float]]]:
    """The stretches of each regime in a row, but for those of no width."""
    found: dict[int | None, list[tuple[float, float]]] = {}
    wide = [stretch for stretch in row.stretches if stretch[0] < stretch[1]]
    for number, low, high in _runs(atlas, wide):
        found.setdefault(number, []).append((low, high))
    return found


def _outlines(
    atlas: Atlas, rows: list[Row], bottom: float, top: float
) -> Iterator[tuple[int | None, Any]]:
    """A polygon for each stretch, through the rows that have as many of its regime."""
    spans, heights = [_spans(atlas, row) for row in rows], np.array([row.height for row in rows])
    edges = [bottom, *(heights[1:] + heights[:-1]) / 2, top]
    for number in dict.fromkeys(number for row in spans for number in row):
        counts = [len(row.get(number, ())) for row in spans]
        for _, group in groupby(range(len(rows)), counts.__getitem__):
            run = list(group)
            ys = [edges[run[0]], *heights[run], edges[run[-1] + 1]]
            for track in zip(*(spans[k].get(number, ()) for k in run), strict=True):
                lows, highs = np.array([track[0], *track, track[-1]]).T
                yield number, np.array([[*lows, *highs[::-1]], [*ys, *ys[::-1]]]).T


def _centres(
    atlas: Atlas, rows: list[Row], across: tuple[float, float], up: tuple[float, float]
) -> dict[int, tuple[float, float]]:
    """The point of each regime that is farthest from its borders."""
    xs, ys = np.linspace(*across, PIXELS), np.linspace(*up, PIXELS)
    painted = np.zeros((len(rows), PIXELS), dtype=int)
    for pixels, row in zip(painted, rows, strict=True):
        for number, spans in _spans(atlas, row).items():
            for low, high in spans:
                pixels[(low <= xs) & (xs <= high)] = number or 0
    picture = painted[np.abs(np.subtract.outer(ys, [row.height for row in rows])).argmin(axis=1)]
    found = {}
    for number in np.unique(picture[picture > 0]):
        depth = distance_transform_edt(np.pad(picture == number, 1))[1:-1, 1:-1]
        deepest = np.argwhere(depth >= depth.max() - 0.5)
        j, i = deepest[len(deepest) // 2]
        found[int(number)] = xs[i], ys[j]
    return found
