"""Marks on a curve: points that do not crowd, arrows, and numbered events that keep clear.

They are placed by distances on the paper, so the panel must have its final limits and place.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from symplast.export.figures.lettering import extent
from symplast.export.figures.room import Points, Room, around
from symplast.export.figures.style import EVENT, SMALL

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# In points: the solver's circles keep this far apart, and events this close share a label.
APART, CLOSE = 8.0, 3.0
SHARED = 4


def on_paper(axes: "Axes", points: ArrayLike) -> Points:
    """Where points of the data lie in the figure, in points."""
    data = np.reshape(np.asarray(points, dtype=float), (-1, 2))
    data = np.where(np.isfinite(data), data, np.nan)
    return np.asarray(axes.transData.transform(data) * 72 / axes.figure.dpi)


def spaced(axes: "Axes", points: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The points, without those that would crowd an earlier one and hide the curve."""
    places, kept = on_paper(axes, points), list[int]()
    for k, place in enumerate(places):
        if not (np.hypot(*(places[kept] - place).T) < APART).any():
            kept.append(k)
    return [points[k] for k in kept]


def point_along(axes: "Axes", curve: Points, colour: str, marks: ArrayLike = ()) -> None:
    """Put an arrowhead on a curve that is long enough, clear of the points in `marks`."""
    curve = curve[np.isfinite(curve).all(axis=1)]
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(on_paper(axes, curve), axis=0).T))])
    if along[-1] > 20:

        def at(length: float) -> tuple[float, float]:
            x, y = (float(np.interp(length, along, column)) for column in curve.T)
            return x, y

        def covers(length: float) -> bool:
            return bool((np.hypot(*(taken - on_paper(axes, at(length))).T) < APART).any())

        # Off the middle, so that the heads of a line there and back again do not meet.
        taken = on_paper(axes, marks)
        best = min(along[-1] * np.array([0.6, 0.7, 0.8, 0.35, 0.25]), key=covers)
        tail, tip = at(best - 2), at(best + 2)
        head = {"arrowstyle": "-|>,head_length=0.55,head_width=0.2", "mutation_scale": 9}
        shape = head | {"color": colour, "linewidth": 0.3, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", tip, tail, arrowprops=shape, zorder=3).set_in_layout(False)


def mark_events(axes: "Axes", events: Mapping[int, tuple[float, float]]) -> None:
    """Mark the events, given by number, clear of all the panel's lines."""
    corners = on_paper(axes, np.transpose([axes.get_xlim(), axes.get_ylim()]))
    room = Room()
    for line in axes.lines:
        if line.get_transform() is axes.transData:
            points = on_paper(axes, line.get_xydata())
            for point in points if line.get_linestyle() == "None" else ():
                room.ink(point + 2 * np.array([[-1, 0], [0, 1], [1, 0], [0, -1]]))
            room.ink(points[: len(points) * (line.get_linestyle() != "None")])
    places = {k: on_paper(axes, point)[0] for k, point in events.items()}
    groups: dict[int, list[int]] = {}
    for k, place in places.items():
        if np.isfinite(place).all():
            near = next((j for j in groups if np.abs(places[j] - place).max() < CLOSE), k)
            groups.setdefault(near, []).append(k)
            axes.plot(*events[k], "o", color=EVENT, markersize=3, clip_on=False, zorder=4)
            room.fill(place, (2, 2))
    for k, numbers in groups.items():
        text = ", ".join(map(str, numbers[:SHARED])) + ", …" * (len(numbers) > SHARED)
        size = np.multiply(extent(text), (1, 0.85))
        centres = np.vstack([around(places[k], size, gap) for gap in (3.5, 6, 9)])
        inside = (centres - size / 2 > corners[0] + 2) & (centres + size / 2 < corners[1] - 2)
        best = centres[np.argmin(room.crowding(centres, size) + 1000 * ~inside.all(axis=1))]
        room.fill(best, size)
        axes.annotate(
            text,
            events[k],
            xytext=tuple(best - places[k]),
            textcoords="offset points",
            ha="center",
            va="center_baseline",
            color=EVENT,
            fontsize=SMALL,
            annotation_clip=False,
        )
