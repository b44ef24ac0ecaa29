"""The fields of force that prove a finding: moment diagrams, and the forces of bars."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np
import sympy

from symplast.derivation import Derivation, State
from symplast.derivation.values import Values
from symplast.errors import InputError
from symplast.export.figures.chart import settle
from symplast.export.figures.drawing.canvas import Canvas, left_of, unit
from symplast.export.figures.drawing.grid import MOST, panels_of
from symplast.export.figures.drawing.layout import Layout
from symplast.export.figures.drawing.members import draw_members
from symplast.export.figures.drawing.supports import draw_supports
from symplast.export.figures.lettering import figure_of
from symplast.export.figures.room import Points
from symplast.export.figures.style import COLUMN, CURVE
from symplast.export.proofs import capitalised
from symplast.model import Bar, Design, Limit, Model, Shakedown, Ultimate, UniformLoad

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHARES = np.linspace(0, 1, 25)
# The largest ordinate, in points and as a share of a typical member.
DEEPEST, STEEPEST = 20.0, 0.3
# With more members than this, only the largest moment is written.
MOST_NUMBERED = 14

Loads = Mapping[str, sympy.Expr] | None


class Field:
    """The forces of a state in numbers. Without `loads` it is a self-stress."""

    def __init__(self, model: Model, state: State, loads: Loads, values: Values) -> None:
        def force(key: str) -> float:
            return float(values(state.forces.get(key, sympy.S.Zero)))

        at = {x: (loads or {}).get(x.name, sympy.S.Zero) for x in model.load_variables}
        spread = [x for x in model.loads if isinstance(x, UniformLoad) and loads is not None]
        self.bars: dict[str, float] = {}
        # For each beam: its moments at the ends, and 4 times what its load adds in the middle.
        self.beams: dict[str, tuple[float, float, float]] = {}
        for name, member in model.members.items():
            if isinstance(member, Bar):
                self.bars[name] = force(f"N({name})")
                continue
            ends = member.first, member.second
            dx, dy = (b - a for a, b in zip(*(model.nodes[node] for node in ends), strict=True))
            across = sympy.Add(*(q.qx * dy - q.qy * dx for q in spread if q.member == name))
            sag = float(values(across.xreplace(at) * sympy.sqrt(dx**2 + dy**2) / 2))
            self.beams[name] = force(f"M({name}, {ends[0]})"), force(f"M({name}, {ends[1]})"), sag

    def moments(self, beam: str, shares: Points) -> Points:
        first, second, sag = self.beams[beam]
        return first * (1 - shares) + second * shares + sag * shares * (1 - shares)

    def stations(self, beam: str) -> Points:
        """The ends, and the place between them where the shear is zero."""
        first, second, sag = self.beams[beam]
        peak = 0.5 + (second - first) / (2 * sag) if sag else 0
        return np.array([0, 1, peak][: 3 if 0.02 < peak < 0.98 else 2], dtype=float)

    @property
    def largest(self) -> float:
        return max((np.abs(self.moments(x, self.stations(x))).max() for x in self.beams), default=0)


def forces_plot(
    derivation: Derivation, model: Model, key: str, width: float | None, warning: str
) -> tuple["Figure", str]:
    """The figure and its caption."""
    values, states = Values(derivation), list(_states(derivation, model, key))
    fields = {name: Field(model, state, loads, values) for name, state, loads in states[:MOST]}
    largest = max((field.largest for field in fields.values()), default=0)
    bars = any(x for field in fields.values() for x in field.bars.values())
    if not (largest or bars):
        raise InputError(f'the finding "{key}" has no forces to draw')
    canvas = Canvas()
    panels = panels_of(canvas, model, [*map(capitalised, fields)], width)
    for layout, field in zip(panels, fields.values(), strict=True):
        crowded = not layout.roomy or len(field.beams) > MOST_NUMBERED
        _draw(canvas, layout, field, largest, crowded)
    figure = canvas.figure(width or COLUMN)
    settle(figure, warning=warning)
    sentences = [
        f"The {next(iter(fields)) if len(fields) == 1 else 'forces'} at the sample values.",
        f"These are the first {MOST} of {len(states)} states." * (len(states) > MOST),
        "Moments are drawn on the side that they stretch, with their magnitudes." * bool(largest),
        "The number on a bar is its force, positive in tension." * bars,
        "Only the largest is written." * crowded,
    ]
    return figure, " ".join(filter(None, sentences))


def _states(derivation: Derivation, model: Model, key: str) -> Iterator[tuple[str, State, Loads]]:
    """The states whose loads are known. The moments between the nodes depend on those."""
    states = [(name, x) for name, x in derivation.findings[key].states.items() if x.forces]
    result = derivation.results.get(key, State({}))
    match next((analysis for analysis in model.analyses if analysis.key == key), None):
        case Limit():
            yield from ((name, state, result) for name, state in states)
        case Ultimate():
            yield "forces at collapse", result, result
            yield from ((name, state, state) for name, state in states)
        case Shakedown():
            yield from ((name, state, None) for name, state in states[:1])
        case Design(cases=cases):
            for (name, state), case in zip(states, cases or [{}], strict=False):
                yield name, state, {str(x): sympy.S(value) for x, value in case.items()}


def _draw(canvas: Canvas, layout: Layout, field: Field, largest: float, crowded: bool) -> None:
    draw_members(canvas, layout)
    draw_supports(canvas, layout)
    depth = min(DEEPEST, STEEPEST * layout.typical) / (largest or 1)
    labels: list[tuple[Points, Points, float]] = []
    for name in field.beams:
        start, end = layout.members[name]
        right, stations = -left_of(unit(end - start)), field.stations(name)
        shares = np.concatenate([stations, SHARES])
        moments = field.moments(name, shares)
        points = start + np.outer(shares, end - start) + np.outer(depth * moments, right)
        look = {"facecolor": (CURVE, 0.15), "edgecolor": CURVE, "zorder": 1.5}
        canvas.polygon([start, *points[len(stations) :], end], label=f"moment {name}", **look)
        for point, moment in zip(points[: len(stations)], moments, strict=False):
            if abs(moment) > 1e-9 * largest:
                labels.append((point, np.sign(moment) * right, abs(moment)))
    if crowded:
        labels = sorted(labels, key=lambda label: -label[2])[:1]
    written: list[tuple[Points, str]] = []
    for point, side, moment in labels:
        # The two ends at a plain joint share their number.
        text, near = figure_of(moment), 1.5 * depth * moment
        if not any(text == same and np.hypot(*(point - at)) < near for at, same in written):
            canvas.name(point, text, side, color=CURVE)
            written.append((point, text))
    bars = sorted(field.bars.items(), key=lambda bar: -abs(bar[1]))
    for name, force in bars[:1] if crowded else bars:
        canvas.name_line(layout.members[name], figure_of(force), True, color=CURVE)
