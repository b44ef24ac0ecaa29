"""The load-deflection plot: the curve of the emitted code, its events, and the solver's points."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from symplast.export.figures.chart import chart, rule, settle
from symplast.export.figures.markers import mark_events, point_along, spaced
from symplast.export.figures.room import Points
from symplast.export.figures.scales import Scale
from symplast.export.figures.style import CURVE, DASHES, FAINT, PEAK, SOLVER
from symplast.export.figures.track import Stretch, Track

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
) -> "Figure":
    """One panel for each pair of axes."""
    figure, panels = chart(len(pairs), width)
    circles = [_draw(axes, track, x, y, solver) for axes, (x, y) in zip(panels, pairs, strict=True)]
    lines = {str(line.get_label()): line for axes in panels for line in axes.lines}
    legend = [line for label, line in lines.items() if not label.startswith("_")]
    settle(figure, legend if len(legend) > 1 else (), event_key(track), warning)
    for axes, (x, y), points in zip(panels, pairs, circles, strict=True):
        if points:
            axes.lines[1].set_data(*zip(*spaced(axes, points), strict=True))
        if turning_legs(track):
            for stretches in legs(track).values():
                point_along(axes, curve(track, stretches, x, y), CURVE)
        mark_events(axes, event_places(axes, track, x, y))
    return figure


def history_caption(track: Track, solver: Sequence[Numbers]) -> str:
    sentences = [
        "The history at the sample values.",
        "The line is drawn from the formulas, and each number marks the end of that stage.",
        "Arrows give the direction of each leg." * bool(turning_legs(track)),
        "Circles are results of the incremental solver." * bool(solver),
    ]
    return " ".join(filter(None, sentences))


def legs(track: Track) -> dict[int, list[Stretch]]:
    return {leg: list(group) for leg, group in groupby(track.stretches, lambda s: s.stage.leg)}


def turning_legs(track: Track) -> list[int]:
    """The legs whose argument runs against the way that it first went."""
    turning = []
    for number, stretches in legs(track).items():
        column = track.path[stretches[0].stage.argument]
        column = column[np.isfinite(column)]
        moves = np.diff(column)
        first = moves[np.abs(moves) > 1e-6 * np.abs(moves).max(initial=0)][:1]
        if (first * (stretches[-1].argument[-1] - stretches[0].argument[0]) < 0).any():
            turning.append(number)
    return turning


def curve(track: Track, stretches: Sequence[Stretch], x: Scale, y: Scale) -> Points:
    """The points of some stages, one in each row."""
    numbers = {k: np.concatenate([track.drawn(s, k) for s in stretches]) for k in track.path}
    return np.column_stack([x.read(track, numbers), y.read(track, numbers)])


def event_places(axes: "Axes", track: Track, x: Scale, y: Scale) -> dict[int, tuple[float, float]]:
    """The ends of the stages. One that is only approached lies on the panel's edge."""
    places = {}
    for k, numbers in track.events.items():
        across, up = float(x.read(track, numbers)), float(y.read(track, numbers))
        places[k] = across, up
    return places


def event_key(track: Track) -> list[str]:
    """What each number stands for, unless there is too much to say."""
    stages: dict[str, list[str]] = {}
    for k in track.events:
        stages.setdefault(track.derivation.stages[k - 1].event, []).append(str(k))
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
        axes.axhline(float(up), color=FAINT, linewidth=0.6, linestyle=DASHES[1], label="collapse")
        axes.update_datalim([(0, up)], updatex=False)
    rule(axes, x.label(track), y.label(track))
    return points
