"""Where the nodes and members of a model lie on the paper."""

from collections.abc import Callable, Mapping
from copy import copy
from itertools import compress

import numpy as np
import sympy

from symplast.export.figures.drawing.canvas import Canvas, left_of, unit
from symplast.export.figures.lettering import extent, plain
from symplast.export.figures.room import Points
from symplast.export.figures.style import COLUMN
from symplast.model import Bar, Model
from symplast.model.sample import Sample

# In points: the size of a simple structure and of the largest, and the gap between members that
# lie on each other.
USUAL, TALLEST, LANE = np.array([185.0, 115.0]), 400.0, 16.0
# A drawing that is only this much wider than a column is shrunk to one.
NEARLY = 1.12
# Members that are typically shorter than this many points leave no room for names.
ROOMY = 27.0


class Layout:
    """A model at `scale` points to its unit of length.

    `taken` holds, for each node, the directions in which something leaves it. `typical` is the
    median length of the members.
    """

    def __init__(self, model: Model, scale: float) -> None:
        self.model, self.sample, self.scale = model, Sample(model.sample), scale
        places = np.array([[self.number(x) for x in place] for place in model.nodes.values()])
        self.nodes = dict(zip(model.nodes, scale * (places - places.min(axis=0)), strict=True))
        self.members = {
            name: np.array([self.nodes[member.first], self.nodes[member.second]])
            for name, member in model.members.items()
        }
        self.taken = {node: [self.way(m, node) for m in self.meeting(node)] for node in self.nodes}
        self._spread()
        self.typical = float(np.median([np.hypot(*(b - a)) for a, b in self.members.values()]))
        self.roomy = self.typical >= ROOMY
        # Lines and dots shrink with a crowded drawing.
        self.weight = float(np.clip(self.typical / (1.5 * ROOMY), 0.4, 1))

    def moved(
        self, shifts: Mapping[str, Points], kinks: Mapping[str, tuple[float, Points]] = {}
    ) -> "Layout":
        """A copy with each node shifted.

        A member with one of the `kinks` gets a third point: at that share of its length, and by
        that much off its chord.
        """
        moved = copy(self)
        moved.nodes = {node: point + shifts[node] for node, point in self.nodes.items()}
        moved.taken, moved.members = {node: list(x) for node, x in self.taken.items()}, {}
        for name, member in self.model.members.items():
            line = self.members[name] + [shifts[member.first], shifts[member.second]]
            if name in kinks:
                share, sag = kinks[name]
                line = np.insert(line, 1, line[0] + share * (line[1] - line[0]) + sag, axis=0)
            moved.members[name] = line
        return moved

    def number(self, formula: sympy.Expr) -> float:
        return float(self.sample.value(formula))

    def meeting(self, node: str) -> list[str]:
        return [name for name, m in self.model.members.items() if node in (m.first, m.second)]

    def joined(self, node: str) -> list[str]:
        """The members that can carry a moment at the node."""
        members = ((name, self.model.members[name]) for name in self.meeting(node))
        return [name for name, m in members if not isinstance(m, Bar) and node not in m.release]

    def end(self, member: str, node: str) -> Points:
        return np.asarray(self.members[member][-int(node != self.model.members[member].first)])

    def way(self, member: str, node: str) -> Points:
        """The direction from a node into a member."""
        line = self.members[member][:: 1 if node == self.model.members[member].first else -1]
        return unit(line[1] - line[0])

    def clearance(self, node: str, direction: Points) -> float:
        """The angle in degrees from a direction to the nearest that is taken."""
        nearest = max((way @ direction for way in self.taken[node]), default=-1.0)
        return round(float(np.degrees(np.arccos(np.clip(nearest, -1, 1)))), 3)

    def outwards(self, node: str) -> Points:
        """The direction in which a node has most room."""
        turns = np.radians([90, -90, 180, 0, 135, 45, -45, -135])
        ways = np.column_stack([np.cos(turns), np.sin(turns)])
        return np.asarray(max(ways, key=lambda way: self.clearance(node, way)))

    def _spread(self) -> None:
        """Lay members side by side that would hide each other, such as a bolt in a sleeve."""
        lanes: dict[str, int] = {}
        lines = np.array(list(self.members.values()))
        rivals = {
            name: list(compress(self.members, _overlap(own, lines)))
            for name, own in self.members.items()
        }
        for name in self.members:
            used = {lanes.get(other) for other in rivals[name]}
            lanes[name] = min(set(range(len(used))) - used)
        for name, ends in self.members.items():
            way = unit(ends[1] - ends[0])
            normal = left_of(way if tuple(way.round(9)) > (0, 0) else -way)
            middle = max(lanes[other] for other in rivals[name]) / 2
            self.members[name] = ends + (middle - lanes[name]) * LANE * normal


def _overlap(ends: Points, others: Points) -> list[bool]:
    """Which of the other lines share a stretch with this one."""
    length = np.hypot(*(ends[1] - ends[0]))
    way = (ends[1] - ends[0]) / length
    along, across = (others - ends[0]) @ way / length, (others - ends[0]) @ left_of(way) / length
    beside = (along.max(axis=1) > 1e-6) & (along.min(axis=1) < 1 - 1e-6)
    return list(beside & (np.abs(across).max(axis=1) < 1e-6))


def fitted(
    model: Model, widest: float, draw: Callable[[Layout], Canvas], least: Mapping[str, float] = {}
) -> Canvas:
    """The drawing, large enough for the members' names if that is possible in this width.

    `least` gives some members a length in points that they should reach.
    """
    layout = Layout(model, 1)
    span = np.ptp(list(layout.nodes.values()), axis=0)
    span = np.maximum(span, 1e-9 * span.max())
    lengths = {name: np.hypot(*(ends[1] - ends[0])) for name, ends in layout.members.items()}
    needs = [max(extent(plain(name))[0] + 22, 52) / length for name, length in lengths.items()]
    # One stub among long members does not blow the drawing up.
    wanted = max((USUAL / span).min(), min(max(needs), 1.6 * float(np.median(needs))))
    wanted = max([wanted, *(points / lengths[name] for name, points in least.items())])
    scale = min(wanted, (widest - 30) / span[0], TALLEST / span[1])
    for _ in range(6):
        canvas = draw(Layout(model, scale))
        if canvas.size[0] < NEARLY * COLUMN:
            widest = COLUMN
        excess = canvas.size[0] - widest
        if excess <= 0:
            break
        scale *= max(1 - (excess + 3) / (scale * span[0]), 0.7)
    return canvas
