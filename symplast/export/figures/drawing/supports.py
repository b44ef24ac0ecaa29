"""The symbols of supports, each turned away from the members that it holds."""

from collections.abc import Sequence

import numpy as np

from symplast.export.figures.drawing.canvas import Canvas, left_of
from symplast.export.figures.drawing.layout import Layout
from symplast.export.figures.room import Points

DOWN, UP, LEFT, RIGHT = np.array([[0.0, -1], [0, 1], [-1, 0], [1, 0]])
TRIANGLE, ROLLER, STEM, STUB, GROUND, HATCH = 9.0, 3.0, 5.0, 14.0, 9.0, 3.2
ROOMY, CRAMPED = 75, 30  # degrees between a support and the nearest member


def draw_supports(canvas: Canvas, layout: Layout) -> dict[str, Points]:
    """Draw all supports. Return for each the middle of its far side, and the way it lies."""
    grounds = {}
    for node, held in layout.model.supports.items():
        if held:
            away = _away(layout, node, held)
            seat = _seat(canvas, layout, node, away) if set(held) != {"rz"} else layout.nodes[node]
            grounds[node] = np.array([seat + away * _draw(canvas, layout, node, seat, away), away])
            layout.taken[node].append(away)
    return grounds


def _seat(canvas: Canvas, layout: Layout, node: str, away: Points) -> Points:
    """Where the support touches. One that would lie on a member stands on a stub beside it."""
    point = layout.nodes[node]
    if layout.clearance(node, away) < CRAMPED:
        aside = max((left_of(away), -left_of(away)), key=lambda way: layout.clearance(node, way))
        layout.taken[node].append(aside)
        canvas.lines([[point, point + STUB * aside]], 1.9, solid_capstyle="round")
        return np.asarray(point + STUB * aside)
    # Members that are drawn side by side widen their node.
    offsets = [(layout.end(name, node) - point) @ away for name in layout.meeting(node)]
    return np.asarray(point + away * max(offsets, default=0))


def _away(layout: Layout, node: str, held: Sequence[str]) -> Points:
    """A roller lies in the direction that it holds, and a wall lies across a single member."""
    if len(held) == 3 and len(layout.taken[node]) == 1:
        return -layout.taken[node][0]
    ways = [DOWN, UP, LEFT, RIGHT]
    if ("ux" in held) != ("uy" in held):
        ways = ways[:2] if "uy" in held else ways[2:]
    enough = 180 if "rz" in held else ROOMY
    return np.asarray(max(ways, key=lambda way: min(layout.clearance(node, way), enough)))


def _draw(canvas: Canvas, layout: Layout, node: str, seat: Points, away: Points) -> float:
    """Draw one support, and return how deep it is."""

    def at(points: Sequence[object]) -> Points:
        """From pairs of a distance to the side and a depth."""
        return np.asarray(seat + np.asarray(points) @ [left_of(away), away])

    held = layout.model.supports[node]
    label, translations = f"support {node}", len(set(held) - {"rz"})
    if not translations:
        canvas.dot(seat, 6, "black", marker="s", label=label)
        return 3
    if "rz" in held:
        # A member that runs along the wall must not seem to lie on it.
        depth = STEM * (layout.clearance(node, away) < 100)
        if depth:
            canvas.polygon(at([[-2, 0], [2, 0], [2, depth], [-2, depth]]), facecolor="black")
        if translations == 1:
            canvas.lines([at([[-7, depth], [7, depth]])], 1.5)
            depth += 0.6
    else:
        depth = TRIANGLE
        canvas.polygon(at([[0, 0], [5.5, depth], [-5.5, depth]]), zorder=1.9)
    if translations == 1:
        for side in (-3.2, 3.2):
            centre = at([side, depth + ROLLER / 2])
            canvas.dot(centre, ROLLER, mew=0.5, label=f"roller {node}")
        depth += ROLLER
    canvas.lines([at([[-GROUND, depth], [GROUND, depth]])], 0.9, label=label)
    starts = np.linspace(-GROUND, GROUND - HATCH, 6)
    canvas.lines([at([[x + HATCH, depth], [x, depth + HATCH]]) for x in starts], 0.45)
    return depth + HATCH
