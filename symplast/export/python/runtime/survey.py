"""A stage on a grid of its variable and the coordinate: for its conditions and its accuracy."""

from typing import Any

import numpy as np

from symplast.export.python.runtime.precision import _float

# Fractions of a stage, in close pairs that show rates. The core keeps clear of singular ends.
_PAIRS = np.array(
    [0, 1e-4, 3e-3, *(1 - np.cos(np.linspace(0.3, np.pi - 0.3, 13))) / 2, 0.997, 0.9999, 1 - 2**-17]
)
_ROWS = (_PAIRS[:, None] + [0, 2**-17]).reshape(-1, 1)
_CORE = slice(6, -6)
_ACROSS = (1 - np.cos(np.linspace(0, np.pi, 11)))[:, None, None] / 2


class _Survey:
    """Arrays with a row for each of `points`, and a column for each of `count` parameter sets.

    None of `margins` and `rises` may be negative. Those of zones have the coordinate in front.
    `sizes` holds the size of each quantity by its name, and that of the coordinate under None.
    `sound` is for the caller to mark where the values are accurate.
    """

    def __init__(self, stage: Any, count: int) -> None:
        self.real, self.argument, self.shape = stage.real, stage.argument, (len(_ROWS), count)
        width, size = _float(stage.stop - stage.start), np.abs(_float(stage.start))
        far = stage.direction * np.where(size == 0, 1, size) * _ROWS / (1 - _ROWS)
        points = stage.start + np.where(np.isinf(width), far, width * _ROWS)
        points = np.where(_ROWS == 1, np.where(np.isinf(width), np.nan, stage.stop), points)
        self.points = self.real(np.broadcast_to(points, self.shape))
        values = stage.values(self.points)
        self.values = {name: self.spread(x) for name, x in values.items()}
        self.sizes: Any = {}
        self.sound = np.ones(self.shape, dtype=bool)
        for name, x in self.values.items():
            self.measure(name, x)
        margins, growing, zones = stage.inside(self.points)
        length = np.where(
            np.isinf(width), 1, stage.direction * width / (size + np.abs(width) + 1e-300)
        )
        self.margins = [self.spread(x) for x in (length, *margins)]
        if stage.argument:
            argument = values[stage.argument]
            growing = [*growing, stage.sense * argument / (self.sizes[stage.argument] + 1e-300)]
        self.rises = [_float(np.diff(np.broadcast_to(x, self.shape), axis=0)) for x in growing]
        self.inner = [x[_CORE] for x in self.margins]
        ends = [np.abs(self.spread(end))[_CORE] for zone in zones for end in zone[1:3]]
        extent = self.sizes[None] = np.fmax.reduce([*ends, self.spread(1e-300)[_CORE]], axis=(0, 1))
        self.zones = zones
        for _, start, end, function, _ in zones:
            self.zone(start, end, function, extent)
        lost = np.isnan(np.concatenate([*self.inner, *(x[_CORE] for x in self.values.values())]))
        self.broken = np.isnan(length) | (lost.any(axis=0) & (length > 1e-9))

    def spread(self, x: Any, *front: int) -> Any:
        return np.broadcast_to(_float(x), (*front, *self.shape))

    def measure(self, name: str, x: Any) -> None:
        """Note a quantity's size, apart from the last rows, where it may grow without bound."""
        x = np.abs(x[..., 6:-12, :]).reshape(-1, self.shape[1])
        size = np.where(np.isfinite(x), x, 0).max(axis=0)
        self.sizes[name] = np.maximum(size, self.sizes.get(name, 0))

    def measure_fields(self) -> None:
        """Fields can be costly, so their sizes wait until someone asks for one."""
        while self.zones:
            _, start, end, _, function = self.zones.pop()
            start, end = (np.broadcast_to(self.real(x), self.shape) for x in (start, end))
            across = _ACROSS[1::4]
            for name, x in function(self.real(start + _float(end - start) * across)).items():
                self.measure(name, self.spread(x, len(across)))

    def size(self, name: str, sizes: dict) -> Any:
        """What an error is measured by. In the argument it counts by its effect on the rest."""
        if name != self.argument:
            return sizes[name]
        size, change = sizes[name], np.diff(self.values[name], axis=0)[::2]
        for other, x in self.values.items():
            size = np.fmin(size, sizes[other] * np.abs(change / np.diff(x, axis=0)[::2]))
        return np.repeat(size, 2, axis=0)

    def zone(self, start: Any, end: Any, function: Any, extent: Any) -> None:
        start, end = (np.broadcast_to(self.real(x), self.shape) for x in (start, end))
        width = _float(end - start)
        self.margins.append(width / extent)
        self.inner.append(width[_CORE] / extent)
        thick = width > 1e-9 * extent
        margins, growing = function(self.real(start + width * _ACROSS))
        margins = [self.spread(x, len(_ACROSS)) for x in margins]
        self.margins += [np.where(thick, x, np.nan) for x in margins]
        self.inner += [
            np.where(thick, x, 0)[1:-1, _CORE].reshape(-1, self.shape[1]) for x in margins
        ]
        if margins:
            dips = np.stack([_dip(x) for x in margins])
            for k, x in enumerate(function(self.real(start + width * dips))[0]):
                self.margins.append(np.where(thick, self.spread(x, len(dips))[k], np.nan))
        if growing:  # Both rows of a pair take the same coordinates, which lie in the zone in both.
            low = np.where(_float(start[::2] - start[1::2]) > 0, start[::2], start[1::2])
            high = np.where(_float(end[::2] - end[1::2]) < 0, end[::2], end[1::2])
            shared = _float(high - low)
            for x in function(self.real(np.repeat(low + shared * _ACROSS, 2, axis=1)))[1]:
                x = np.broadcast_to(x, (len(_ACROSS), *self.shape))
                rise = _float(x[:, 1::2] - x[:, ::2])
                self.rises.append(np.where(shared > 1e-9 * extent, rise, np.nan))

    def meets(self, border: Any, size: Any) -> Any:
        """Whether the stage ends at its border, as it does unless a root has jumped."""
        if not self.argument:
            return True
        gap = np.abs(self.values[self.argument][-1] - border)
        return ~(self.sound[-1] & (gap > 1e-6 * (size + np.abs(border))))

    def fails(self, coarse: Any) -> Any:
        """Whether a condition is violated, by more than a coarser survey puts down to rounding."""
        failed = self.broken
        for ours, theirs, slack in (
            (self.margins, coarse.margins, 1e-9),
            (self.rises, coarse.rises, 1e-12),
        ):
            for x, y in zip(ours, theirs, strict=True):
                sure = np.abs(x - y) < np.minimum(-0.1 * x, 1e-7 - 1e-4 * x)
                sure |= bool(self.real.nudge) & np.isfinite(x)
                failed = failed | (sure & (x < -slack)).reshape(-1, self.shape[1]).any(axis=0)
        return failed


def _dip(heights: Any) -> Any:
    """Where across a zone the parabola through a margin's deepest bend has its lowest point."""
    x, slopes = _ACROSS, np.diff(heights, axis=0) / np.diff(_ACROSS, axis=0)
    bend = np.diff(slopes, axis=0) / (x[2:] - x[:-2])
    vertex = (x[:-2] + x[1:-1] - slopes[:-1] / bend) / 2
    inside = (bend > 0) & (vertex > x[:-2]) & (vertex < x[2:])
    depth = np.where(inside, heights[1:-1] - bend * (vertex - x[1:-1]) ** 2, np.inf)
    return np.take_along_axis(np.where(inside, vertex, 0.5), depth.argmin(axis=0)[None], axis=0)[0]


def _agree(coarse: Any, fine: Any, size: Any, tolerance: float) -> Any:
    """Whether two results are close, relative to a quantity's size, or are both NaN."""
    close = np.abs(coarse - fine) <= tolerance * (size + np.abs(fine))
    return (close & np.isfinite(fine)) | (coarse == fine) | (np.isnan(coarse) & np.isnan(fine))
