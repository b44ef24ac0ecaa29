"""Chains of dimensions, one below the structure and one beside it."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import sympy

from symplast.export.figures.drawing.canvas import Canvas
from symplast.export.figures.drawing.layout import Layout
from symplast.export.figures.lettering import extent, mathematics
from symplast.export.figures.room import Points
from symplast.export.figures.style import FAINT, LARGE

GAP, TICK = 8.0, 2.0


def draw_dimensions(canvas: Canvas, layout: Layout, notation: Mapping[str, str]) -> None:
    low, high = canvas.room.bounds()
    right = max(point[0] for point in layout.nodes.values())
    # The vertical chain takes the side where less sticks out.
    side = 1 if high[0] - right <= -low[0] else -1
    across = np.array([high[0] if side > 0 else low[0], 0])
    _chain(canvas, layout, 0, np.array([0, low[1]]), np.array([0.0, -1]), notation)
    _chain(canvas, layout, 1, across, np.array([side, 0.0]), notation)


def _chain(
    canvas: Canvas,
    layout: Layout,
    axis: int,
    edge: Points,
    out: Points,
    notation: Mapping[str, str],
) -> None:
    """Measure along an axis, outside the line through `edge` that `out` is normal to."""
    way, outermost = np.eye(2)[axis], dict[float, str]()
    for node, point in sorted(layout.nodes.items(), key=lambda item: item[1] @ out):
        outermost[round(point[axis], 6)] = node
    if len(outermost) < 2:
        return
    stations = [(edge + GAP * out + x * way, node) for x, node in sorted(outermost.items())]
    for point, node in stations:
        _extend(canvas, point, layout.nodes[node], out)
    canvas.lines([[stations[0][0] - 3 * way, stations[-1][0] + 3 * way]], 0.4)
    canvas.lines([[point - TICK, point + TICK] for point, _ in stations], 0.7)
    for (start, first), (end, second) in pairwise(stations):
        length = layout.model.nodes[second][axis] - layout.model.nodes[first][axis]
        text = mathematics(min(length, sympy.factor(length), key=sympy.count_ops), notation)
        size = extent(text, LARGE)
        turned = bool(axis and 25 < size[0] < np.hypot(*(end - start)))
        depth = size[0] if axis and not turned else size[1]
        rows = np.outer(3.5 + depth / 2 + np.arange(4) * (depth + 2), out)
        canvas.write(text, (start + end) / 2 + rows, fontsize=LARGE, rotation=90 * turned)


def _extend(canvas: Canvas, station: Points, node: Points, out: Points) -> None:
    """A witness line, from the chain towards its node for as long as the way is free."""
    steps = station - np.outer(np.arange(0, max(float((station - node) @ out) - 4, 1), 1.5), out)
    blocked = np.flatnonzero(canvas.room.crowding(steps, (2, 2)))
    last = steps[max(blocked[0] - 1, 0) if len(blocked) else -1]
    canvas.lines([[station + 3 * out, last]], 0.3, color=FAINT, zorder=1)
