"""Loads as arrows. Each points as its load acts when the load variables are positive.

Its label is the load in that direction, so that the two together are true for any values.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from functools import partial

import numpy as np
import sympy

from symplast.export.figures.drawing.canvas import Canvas, left_of, unit
from symplast.export.figures.drawing.layout import Layout
from symplast.export.figures.lettering import extent, mathematics
from symplast.export.figures.room import Points, beside
from symplast.export.figures.style import CURVE, DASHES, LARGE

AXES = {"x": np.array([1.0, 0]), "y": np.array([0, 1.0])}
FORCE, BAND, SHIFT, RADIUS = 27.0, 12.0, 17.0, 10.0
FREE = 30  # degrees between an arrow and the nearest member


class Loads:
    """Draws the arrows at once, and their labels on request, when all lines are known."""

    def __init__(
        self,
        canvas: Canvas,
        layout: Layout,
        supports: Mapping[str, Points],
        notation: Mapping[str, str],
    ) -> None:
        self.canvas, self.layout, self.supports = canvas, layout, supports
        self.labels: list[Callable[[], object]] = []
        spread: dict[tuple[str, str, int], list[str]] = {}
        components = list(self._components())
        for part, place, sign, formula in components:
            text = mathematics(formula, notation)
            if not layout.roomy and part in ("Fx", "Fy"):
                # Where all forces along an axis are alike, the highest speaks for them.
                alike = {at: (s, x) for name, at, s, x in components if name == part}
                highest = max(alike, key=lambda node: layout.nodes[node][1])
                text *= len(set(alike.values())) > 1 or place == highest
            if part in ("qx", "qy"):
                spread.setdefault((part, text, sign), []).append(place)
            elif part == "strain":
                self._strain(place, sign, text)
            elif part in ("Mz", "rz"):
                self._turn(place, sign, text, imposed=part == "rz")
            else:
                draw = self._force if part[0] == "F" else self._shift
                draw(place, sign * AXES[part[1]], text)
        for (part, text, sign), members in spread.items():
            for row in self._rows(members):
                self._band(row, sign * AXES[part[1]], text)

    def label(self) -> None:
        for write in self.labels:
            write()

    def _components(self) -> Iterator[tuple[str, str, int, sympy.Expr]]:
        """Each component's name, its node or member, its sign, and its formula times that sign."""
        model, totals = self.layout.model, dict[tuple[str, str], sympy.Expr]()
        for load in model.loads:
            place, *parts = fields(load)
            for part in parts:
                key = part.name, getattr(load, place.name)
                totals[key] = totals.get(key, 0) + getattr(load, part.name)
        zeros = dict.fromkeys(model.load_variables, sympy.S.Zero)
        for (name, at), total in totals.items():
            terms = [*(total.diff(variable) for variable in zeros), total]
            numbers = (self.layout.number(term.xreplace(zeros)) for term in terms)
            sign = next((1 if number > 0 else -1 for number in numbers if number), 0)
            if total != 0:
                sign = sign or (-1 if total.could_extract_minus_sign() else 1)
                yield name, at, sign, sign * total

    def _name(self, point: Points, text: str, towards: Points) -> None:
        look = {"color": CURVE, "fontsize": LARGE}
        self.labels += [partial(self.canvas.name, point, text, towards, **look)] * bool(text)

    def _force(self, node: str, way: Points, text: str) -> None:
        """It pushes if there is room behind the node, else it pulls, else it stands beside it."""
        layout, point = self.layout, self.layout.nodes[node]
        side = max((-way, way), key=lambda x: min(layout.clearance(node, x), 3 * FREE))
        if layout.clearance(node, side) < FREE:
            aside = max((left_of(way), -left_of(way)), key=partial(layout.clearance, node))
            point, side = point + 6 * aside, -way
        layout.taken[node].append(side)
        length, weight = (FORCE, 1) if layout.roomy else (0.55 * layout.typical, layout.weight)
        near, far = point + 2.6 * weight * side, point + (2.6 * weight + length) * side
        shaft = [near, far] if side @ way > 0 else [far, near]
        self.canvas.arrow(
            shaft, CURVE, 1.1 * weight, min(6.5 * weight, length / 2), label=f"force {node}"
        )
        self._name(far, text, side)

    def _shift(self, node: str, way: Points, text: str) -> None:
        ground, away = self.supports[node]
        centre = ground + away * (4 + abs(away @ way) * SHIFT / 2)
        shaft = centre + np.outer([-0.5, 0.5], SHIFT * way)
        self.canvas.arrow(shaft, CURVE, 0.7, hollow=True, ls=DASHES[4], label=f"settlement {node}")
        self._name(centre, text, away if abs(away @ way) < 0.7 else left_of(way))

    def _turn(self, node: str, sign: int, text: str, imposed: bool) -> None:
        point, side = self.layout.nodes[node], self.layout.outwards(node)
        radius = RADIUS + 6 * (node in self.supports) + 5 * imposed
        turns = np.arctan2(side[1], side[0]) + sign * np.radians(np.linspace(-80, 80, 33))
        arc = point + radius * np.column_stack([np.cos(turns), np.sin(turns)])
        if imposed:
            self.canvas.arrow(arc, CURVE, 0.7, hollow=True, ls=DASHES[4], label=f"rotation {node}")
        else:
            self.canvas.arrow(arc, CURVE, 1.1, label=f"moment {node}")
        self._name(point + radius * side, text, side)

    def _strain(self, member: str, sign: int, text: str) -> None:
        """Two arrows along the member, which part if it lengthens and meet if it shortens."""
        ends = self.layout.members[member]
        way, middle = unit(ends[1] - ends[0]), ends.mean(axis=0)
        centre = np.mean(list(self.layout.nodes.values()), axis=0)
        normal = left_of(way) * (1 if left_of(way) @ (middle - centre) >= 0 else -1)
        for half in (way, -way):
            shaft = (middle + 6 * normal + np.outer([1, 14], half))[::sign]
            self.canvas.arrow(shaft, CURVE, 0.7, 4.5, hollow=True, label=f"strain {member}")
        self._name_row(middle + 7 * normal, 0 * way, normal, text)

    def _rows(self, members: list[str]) -> list[Points]:
        """The ends of the stretches in which these members continue each other."""
        rows: list[Points] = []
        for name in members:
            ends = self.layout.members[name]
            way, apart = unit(ends[1] - ends[0]), []
            for row in rows:
                touches = np.abs(row[:, None] - ends).sum(axis=2).min() < 1e-6
                if touches and abs(unit(row[1] - row[0]) @ way) > 1 - 1e-9:
                    points = sorted([*row, *ends], key=lambda point: point @ way)
                    ends = np.array([points[0], points[-1]])
                else:
                    apart.append(row)
            rows = [*apart, ends]
        return rows

    def _band(self, ends: Points, way: Points, text: str) -> None:
        span = ends[1] - ends[0]
        normal, count = left_of(unit(span)), max(round(np.hypot(*span) / 13), 2)
        arrow = partial(self.canvas.arrow, colour=CURVE, width=0.5, head=3.8, label="uniform load")
        if abs(normal @ way) < 0.35:
            for share in (np.arange(count) + 0.5) / count:
                centre = ends[0] + share * span + 5 * normal
                arrow(centre + np.outer([-4.5, 4.5], way))
            self._name_row(ends.mean(axis=0) + 6 * normal, span, normal, text)
            return
        normal = -normal * np.sign(normal @ way)
        tips = np.linspace(ends[0], ends[1], count + 1) + 1.6 * normal
        for tip in tips:
            arrow([tip - BAND * way, tip])
        self.canvas.lines([tips[[0, -1]] - BAND * way], 0.5, color=CURVE)
        self.canvas.room.ink(tips[[0, -1]] - BAND / 2 * way)  # No name stands among the arrows.
        self._name_row(tips.mean(axis=0) - BAND * way, span, normal, text)

    def _name_row(self, middle: Points, span: Points, normal: Points, text: str) -> None:
        places = [(s, gap) for gap in (2.5, 9, 16) for s in (0, 0.15, -0.15, 0.3, -0.3)]
        size = extent(text, LARGE)
        centres = np.array([beside(middle + s * span, size, gap, normal) for s, gap in places])
        self.labels.append(partial(self.canvas.write, text, centres, color=CURVE, fontsize=LARGE))
