"""Where a label has room, among the lines and labels that are already there. All is in points."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.float64]
PITCH, MARGIN = 1.5, 1.2
# Diagonals first: they are the usual places for the name of a point.
TURNS = np.radians([135, 45, -45, -135, 90, -90, 180, 0, *np.arange(22.5, 360, 45)])
COMPASS = np.column_stack([np.cos(TURNS), np.sin(TURNS)])


class Room:
    """Remembers what is drawn: lines as rows of close points, labels as boxes."""

    def __init__(self) -> None:
        self.inked: Points = np.empty((0, 2))
        self.centres: Points = np.empty((0, 2))
        self.halves: Points = np.empty((0, 2))

    def ink(self, line: ArrayLike) -> None:
        """Take note of a line through these points."""
        points = np.asarray(line, dtype=float)
        points = points[np.isfinite(points).all(axis=1)]
        if len(points):
            steps = np.hypot(*np.diff(points, axis=0).T)
            along = np.concatenate([[0], np.cumsum(steps)])
            even = np.linspace(0, along[-1], min(int(along[-1] / PITCH), 5000) + 2)
            dots = np.column_stack([np.interp(even, along, column) for column in points.T])
            self.inked = np.vstack([self.inked, dots])

    def fill(self, centre: ArrayLike, size: ArrayLike) -> None:
        """Take note of a box that nothing may touch."""
        self.centres = np.vstack([self.centres, centre])
        self.halves = np.vstack([self.halves, np.divide(size, 2)])

    def crowding(self, centres: Points, size: ArrayLike) -> Points:
        """For each centre, how much a box of this size would cover. Zero is free."""
        half = np.divide(size, 2) + MARGIN
        low, high = centres.min(axis=0) - half, centres.max(axis=0) + half
        near = self.inked[((self.inked > low) & (self.inked < high)).all(axis=1)]
        lines = (np.abs(near[:, None] - centres) < half).all(axis=2).sum(axis=0)
        reach = self.halves[:, None] + half + (MARGIN, 0)  # Words side by side would read as one.
        boxes = (np.abs(self.centres[:, None] - centres) < reach).all(axis=2).sum(axis=0)
        return np.asarray(5 * (lines > 0) + lines + 100.0 * boxes)

    def bounds(self) -> tuple[Points, Points]:
        """The lower left and upper right corner of all there is."""
        points = np.vstack([self.inked, self.centres - self.halves, self.centres + self.halves])
        return points.min(axis=0), points.max(axis=0)


def around(point: Points, size: ArrayLike, gap: float, ways: Points = COMPASS) -> Points:
    """The centres of boxes that lie a gap away from a point, one for each of the unit `ways`."""
    outline = ways / np.abs(ways).max(axis=1, keepdims=True)
    return np.asarray(point + gap * ways + outline * np.divide(size, 2))


def beside(point: ArrayLike, size: ArrayLike, gap: float, normal: Points) -> Points:
    """The centre of a box that lies a gap away from a line through the point."""
    return np.asarray(point + normal * (gap + np.abs(normal) @ np.divide(size, 2)))
