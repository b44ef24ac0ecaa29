"""Marks on a curve: points that do not crowd, and numbered events with labels that keep clear."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

EVENT = "#b3261e"
# In fractions of the axes: events this close share a label, and a digit is about this wide.
CLOSE, DIGIT = 0.03, 0.022
CORNERS = ((-1, 1), (1, 1), (1, -1), (-1, -1))


def spaced(axes: "Axes", points: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The points, without those that would crowd the one before and hide the curve."""
    size = np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)
    kept = list(points[:1])
    for point in points[1:]:
        if not np.hypot(*np.subtract(point, kept[-1]) / size) < CLOSE:
            kept.append(point)
    return kept


def mark_events(
    axes: "Axes", curve: NDArray[np.float64], events: Mapping[int, tuple[float, float]]
) -> None:
    """Mark the events, given by number. `curve` has a point in each row; the limits are final."""
    origin, far = np.array([axes.get_xlim(), axes.get_ylim()]).T
    places = {k: (point - origin) / (far - origin) for k, point in events.items()}
    groups: dict[int, list[int]] = {}
    for k, place in places.items():
        if np.isfinite(place).all():
            near = next((j for j in groups if np.abs(places[j] - place).max() < CLOSE), k)
            groups.setdefault(near, []).append(k)
            axes.plot(*events[k], "o", color=EVENT, markersize=4)
    taken = (curve[np.isfinite(curve).all(axis=1)] - origin) / (far - origin)
    for k, numbers in groups.items():
        text = ", ".join(map(str, numbers[:3])) + ", …" * (len(numbers) > 3)
        half = np.array([DIGIT * len(text) / 2, DIGIT])
        centres = places[k] + np.array(CORNERS) * (half + 0.012)
        covered = (np.abs(taken[:, None] - centres) < half + 0.004).all(axis=2).sum(axis=0)
        best = int(np.argmin(covered + 1000 * (centres[:, 0] - half[0] < 0)))
        right, up = CORNERS[best]
        axes.annotate(
            text,
            events[k],
            xytext=(3 * right, 3 * up),
            textcoords="offset points",
            ha="left" if right > 0 else "right",
            va="bottom" if up > 0 else "top",
            color=EVENT,
            fontsize=8,
        )
        taken = np.vstack([taken, np.linspace(centres[best] - half, centres[best] + half, 30)])
