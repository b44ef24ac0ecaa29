"""The load-deflection plot: the curve of the emitted code, its events, and the solver's points."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from symplast.export.figures.chart import chart, rule, settle
from symplast.export.figures.markers import mark_events, point_along, spaced
from symplast.export.figures.scales import Scale, curve
from symplast.export.figures.style import CURVE, DASHES, FAINT, PEAK, SOLVER
from symplast.export.figures.track import Track

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Numbers = Mapping[str, Any]
LISTED_EVENTS = 12
CIRCLES: dict[str, Any] = {"marker": "o", "linestyle": "none", "fillstyle": "none", "color": SOLVER}


def history_plot(
    track: Track,
    pairs: Sequence[tuple[Scale, Scale]],
    solver: Sequence[Numbers],
    width: float | None,
    warning: str,
) -> tuple["Figure", str]:
    """The figure, with one panel for each pair of axes, and its caption."""
    figure, panels = chart(len(pairs), width)
    circles = [_draw(axes, track, x, y, solver) for axes, (x, y) in zip(panels, pairs, strict=True)]
    lines = {str(line.get_label()): line for axes in panels for line in axes.lines}
    legend = [line for label, line in lines.items() if not label.startswith("_")]
    ends = [
        {k: (float(x.read(track, e)), float(y.read(track, e))) for k, e in track.events.items()}
        for x, y in pairs
    ]
    marked = {k for events in ends for k, point in events.items() if np.isfinite(point).all()}
    settle(figure, legend if len(legend) > 1 else (), _key(track, marked), warning)
    for axes, (x, y), points, events in zip(panels, pairs, circles, ends, strict=True):
        if points:
            axes.lines[1].set_data(*zip(*spaced(axes, points), strict=True))
        if track.turning_legs:
            for stretches in track.legs.values():
                point_along(axes, curve(track, stretches, x, y), CURVE, list(events.values()))
        mark_events(axes, events)
    sentences = [
        "The history at the sample values.",
        "The line is drawn from the formulas, and each number marks the end of that stage.",
        "The last stage has no end, and its line is cut off." * track.endless,
        "Arrows give the direction of each leg." * bool(track.turning_legs),
        "Circles are results of the incremental solver." * any(circles),
    ]
    return figure, " ".join(filter(None, sentences))


def _key(track: Track, marked: set[int]) -> list[str]:
    """What each number stands for, unless there is too much to say."""
    stages: dict[str, list[str]] = {}
    for k in track.events:
        event = track.derivation.stages[k - 1].event + " (beyond the plot)" * (k not in marked)
        stages.setdefault(event, []).append(str(k))
    texts = [f"{', '.join(numbers)}: {event}" for event, numbers in stages.items()]
    return texts if len(texts) <= LISTED_EVENTS else []


def _draw(
    axes: "Axes", track: Track, x: Scale, y: Scale, solver: Sequence[Numbers]
) -> list[tuple[float, float]]:
    """Draw a panel, and return the solver's points in it."""
    axes.plot(*curve(track, track.stretches, x, y).T, color=CURVE, label="formulas")
    points = [(float(x.read(track, p)), float(y.read(track, p))) for p in solver]
    if points := [point for point in points if np.isfinite(point).all()]:
        # They are filled in later, since the solver may run further than the panel should.
        axes.plot([], [], label="incremental solver", **CIRCLES)
    peak = [scale.read(track, track.results.get("peak", {})) for scale in (x, y)]
    if np.isfinite(peak).all():
        axes.plot(*peak, "^", color=PEAK, markersize=7, fillstyle="none", mew=0.8, label="peak")
    across, up = (scale.read(track, track.results.get("collapse", {})) for scale in (x, y))
    if np.isinf(across) and np.isfinite(up):
        look: dict[str, Any] = {"color": FAINT, "linewidth": 0.6, "linestyle": DASHES[1]}
        axes.axhline(float(up), label="collapse, only approached", **look)
        axes.update_datalim([(0, float(up))], updatex=False)
    rule(axes, x.label(track), y.label(track))
    return points
