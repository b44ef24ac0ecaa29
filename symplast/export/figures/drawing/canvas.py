"""Paper without edges. Coordinates are points, and the figure is cut to what was drawn."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from symplast.export.figures.lettering import extent
from symplast.export.figures.room import Points, Room, around, beside
from symplast.export.figures.style import FAINT, SMALL, blank

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

HEAD, BORDER = 5.5, 4.0
# A label may stand this far from what it names. From `LED` on, a line leads to it.
GAPS, LED = (4.0, 7.0, 11.0, 15.0, 22.0, 32.0), 14.0


def unit(vector: ArrayLike) -> Points:
    return np.asarray(np.divide(vector, np.hypot(*np.asarray(vector))))


def left_of(direction: Points) -> Points:
    return np.array([-direction[1], direction[0]])


def _distance(points: Points, ends: Points) -> Points:
    """From each point to a stretch of line."""
    span = ends[1] - ends[0]
    share = np.clip((points - ends[0]) @ span / (span @ span), 0, 1)
    return np.asarray(np.hypot(*(points - ends[0] - np.outer(share, span)).T))


class Canvas:
    """Strokes are kept until `figure` is called, so that a drawing too wide costs little.

    A stroke's `label` is that of its artist, by which a user can find it and change it.
    """

    def __init__(self) -> None:
        self.room = Room()
        self.named: list[Points] = []  # the lines that `name_line` may be asked to label
        self.strokes: list[Callable[[Axes], Any]] = []

    def lines(self, pieces: Sequence[ArrayLike], width: float = 0.6, **look: Any) -> None:
        for piece in pieces:
            self.room.ink(piece)
        gap = [[np.nan, np.nan]]
        points = np.vstack([part for piece in pieces for part in (gap, piece)][1:])
        look = dict[str, Any](color="black", linewidth=width, solid_capstyle="butt") | look
        self.strokes.append(lambda axes: axes.plot(*points.T, **look))

    def polygon(self, corners: ArrayLike, **look: Any) -> None:
        points = np.asarray(corners)
        self.room.ink(np.vstack([points, points[:1], [points.mean(axis=0)]]))
        look = dict[str, Any](facecolor="white", edgecolor="black", linewidth=0.6, zorder=2) | look
        self.strokes.append(lambda axes: axes.fill(*points.T, **look))

    def dot(self, point: Points, size: float, fill: str = "white", **look: Any) -> None:
        self.room.fill(point, (0.7 * size, 0.7 * size))
        look = dict[str, Any](marker="o", color="black", mfc=fill, mew=0.7, zorder=4) | look
        self.strokes.append(lambda axes: axes.plot(*point, markersize=size, ls="none", **look))

    def arrow(
        self,
        shaft: ArrayLike,
        colour: str,
        width: float = 0.9,
        head: float = HEAD,
        hollow: bool = False,
        **look: Any,
    ) -> None:
        """An arrow through the points of `shaft`, with its tip at the last."""
        points = np.asarray(shaft, dtype=float)
        tip = points[-1]
        # On an arc, the head lies along the chord that it covers.
        behind = points[np.hypot(*(points - tip).T) >= 0.9 * head]
        way = unit(tip - (behind[-1] if len(behind) else points[0]))
        base, half = tip - head * way, 0.3 * head * left_of(way)
        self.lines([[*behind, base]], width, color=colour, zorder=3, **look)
        face = "white" if hollow else colour
        corners = [tip, base + half, base - half]
        self.polygon(corners, facecolor=face, edgecolor=colour, linewidth=0.5, zorder=3)

    def write(self, text: str, centres: Points, costs: ArrayLike = 0, **look: Any) -> int:
        """Write at the centre where it covers least, counting `costs` too; return its index."""
        width, height = extent(text, look.setdefault("fontsize", SMALL))
        angle = np.radians(look.get("rotation", 0))
        way = np.array([np.cos(angle), np.sin(angle)])
        # A slanting line of text is taken as a row of squares.
        count = 1 if np.abs(way).min() < 1e-6 else int(width / height) + 1
        parts = np.outer((np.arange(count) + 0.5) / count - 0.5, width * way)
        size = np.abs(way) * width / count + np.abs(left_of(way)) * height
        size = size if count == 1 else np.full(2, 0.85 * height)
        crowding = sum(self.room.crowding(centres + part, size) for part in parts)
        best = int(np.argmin(crowding + np.asarray(costs)))
        for part in parts:
            self.room.fill(centres[best] + part, size)
        look |= {"ha": "center", "va": "center", "rotation_mode": "anchor", "zorder": 5}
        x, y = centres[best]
        self.strokes.append(lambda axes: axes.text(x, y, text, **look))
        return best

    def name(self, point: Points, text: str, towards: Points | None = None, **look: Any) -> None:
        """Write near a point, if possible on the side that `towards` gives."""
        size = extent(text, look.get("fontsize", SMALL))
        centres = np.vstack([around(point, size, gap) for gap in GAPS])
        gaps = np.repeat(GAPS, len(centres) // len(GAPS))
        ways = (centres - point) / np.hypot(*(centres - point).T)[:, None]
        astray = 0 if towards is None else 1 - ways @ towards
        best = self.write(text, centres, 0.25 * gaps + astray, **look)
        if gaps[best] > LED:
            half = np.divide(size, 2) + 1
            nearest = np.clip(point, centres[best] - half, centres[best] + half)
            self.lines([[point + 3 * unit(nearest - point), nearest]], 0.3, color=FAINT)

    def name_line(self, ends: Points, text: str, along: bool, **look: Any) -> None:
        """Write beside a line, near its middle. The text runs `along` it, or else is upright."""
        start, end = ends
        size, way = extent(text, look.get("fontsize", SMALL)), unit(end - start)
        way = -way if way[0] < -1e-9 or way[1] < 1e-9 - 1 else way
        if along:
            look["rotation"] = float(np.degrees(np.arctan2(way[1], way[0])))
        centres, costs, leaders = [], [], []
        for gap in (3.2, 6, 10, 17, 24):
            for share in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8):
                for normal in (left_of(way), -left_of(way)):
                    foot = start + share * (end - start)
                    parallel = foot + (gap + size[1] / 2) * normal
                    centres.append(parallel if along else beside(foot, size, gap, normal))
                    costs.append(0.3 * gap + 4 * abs(share - 0.5))
                    leaders.append([foot + 2 * normal, foot + gap * normal] if gap > LED else [])
        # Near a crossing, it would not be plain which of two lines is meant.
        places = np.array(centres)
        own = _distance(places, ends)
        others = [_distance(places, line) for line in self.named if not np.allclose(line, ends)]
        doubt = np.clip(2 - np.min([2 * own, *others], axis=0) / own, 0, 1)
        if leader := leaders[self.write(text, places, costs + 4 * doubt, **look)]:
            self.lines([leader], 0.3, color=FAINT)

    @property
    def size(self) -> Points:
        low, high = self.room.bounds()
        return high - low + 2 * BORDER

    def figure(self, width: float) -> "Figure":
        """The drawing in the middle of a figure of this width."""
        low, high = self.room.bounds()
        width = max(width, self.size[0])
        figure, middle = blank(width, self.size[1]), (low[0] + high[0]) / 2
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        axes.set_xlim(middle - width / 2, middle + width / 2)
        axes.set_ylim(low[1] - BORDER, high[1] + BORDER)
        for stroke in self.strokes:
            stroke(axes)
        return figure
