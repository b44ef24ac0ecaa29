"""Members by their kind, the pins between them, and the names of both."""

import numpy as np

from symplast.export.figures.drawing.canvas import Canvas
from symplast.export.figures.drawing.layout import Layout
from symplast.export.figures.lettering import plain
from symplast.model import Bar, Rigid

PIN, INSET = 3.8, 4.6


def draw_members(canvas: Canvas, layout: Layout) -> None:
    canvas.named += [line[[0, -1]] for line in layout.members.values()]
    for name, member in layout.model.members.items():
        ends, label = layout.members[name], f"member {name}"
        if isinstance(member, Rigid):
            canvas.lines([ends], 4.2, solid_capstyle="round", label=label)
            canvas.lines([ends], 3.2, solid_capstyle="round", color="0.72", zorder=2.1)
        else:
            width = (0.9 if isinstance(member, Bar) else 1.9) * layout.weight
            canvas.lines([ends], width, solid_capstyle="round", label=label)
        for node, end in zip((member.first, member.second), ends[[0, -1]], strict=True):
            if not np.allclose(end, layout.nodes[node]):
                canvas.lines([[layout.nodes[node], end]], 1.9, solid_capstyle="projecting")
    for node in layout.nodes:
        _joint(canvas, layout, node)


def _joint(canvas: Canvas, layout: Layout, node: str) -> None:
    """A pin on the node would free all its members, so one that frees only some lies beside it."""
    joined, held = layout.joined(node), layout.model.supports.get(node, ())
    pinned = [name for name in layout.meeting(node) if name not in joined]
    point, label = layout.nodes[node], f"pin {node}"
    if not joined or (len(joined) == 1 and "rz" not in held and (pinned or held)):
        canvas.dot(point, PIN, label=label)
        return
    for name in pinned:
        canvas.dot(layout.end(name, node) + INSET * layout.way(name, node), PIN, label=label)
    ways = [layout.way(name, node) for name in joined]
    if len(ways) == 2 and ways[0] @ ways[1] < -0.99 and not pinned and not held:
        # Nothing else shows where one member ends and the next begins.
        tick = 2.6 * layout.weight * ways[0][::-1] * (1, -1)
        canvas.lines([[point - tick, point + tick]], 0.6, zorder=2.2)


def name_nodes(canvas: Canvas, layout: Layout) -> None:
    for node, point in layout.nodes.items() if layout.roomy else ():
        canvas.name(point, plain(node), layout.outwards(node))


def name_parts(canvas: Canvas, layout: Layout) -> None:
    name_nodes(canvas, layout)
    for name, ends in layout.members.items() if layout.roomy else ():
        canvas.name_line(ends, plain(name), len(name) > 3, style="italic", color="0.3")
