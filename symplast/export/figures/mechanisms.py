"""The mechanisms of a finding, each drawn on the structure."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy

from symplast.derivation import Derivation, Mechanism
from symplast.derivation.values import Values
from symplast.errors import InputError
from symplast.export.figures.chart import settle
from symplast.export.figures.drawing.canvas import Canvas, left_of
from symplast.export.figures.drawing.grid import MOST, panels_of
from symplast.export.figures.drawing.layout import Layout
from symplast.export.figures.drawing.members import draw_members, name_nodes
from symplast.export.figures.drawing.supports import draw_supports
from symplast.export.figures.hinges import HINGE, INSET, draw_yielding_bar
from symplast.export.figures.lettering import figure_of
from symplast.export.figures.room import Points
from symplast.export.figures.style import COLUMN, DASHES, EVENT, FAINT
from symplast.export.proofs import capitalised
from symplast.model import Model

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# No point moves by more than so many points, and no piece turns or stretches by more than this.
FARTHEST, STEEPEST = 20.0, 0.28
# With more places that flow than this, their rates are left to the table.
MOST_RATES = 16


class Motion:
    """A mechanism in numbers, without the flows that vanish at the sample."""

    def __init__(self, mechanism: Mechanism, values: Values) -> None:
        def numbers(table: Mapping[str, sympy.Expr]) -> dict[str, float]:
            return {key: float(values(formula)) for key, formula in table.items()}

        self.velocities, self.positions = (
            numbers(mechanism.velocities),
            numbers(mechanism.positions),
        )
        self.flows = {key: rate for key, rate in numbers(mechanism.flows).items() if rate}

    def displaced(self, layout: Layout) -> Layout:
        """The structure after as much of the motion as shows it well."""
        shifts = {
            node: np.array([self.velocities.get(f"{way}({node})", 0) for way in ("ux", "uy")])
            for node in layout.nodes
        }
        kinks, slopes, reach = {}, [0.0], [np.hypot(*shift) for shift in shifts.values()]
        for name, member in layout.model.members.items():
            span = np.diff(layout.members[name], axis=0)[0] / layout.scale
            length, stations = np.hypot(*span), [0.0, 1.0]
            moves = [shifts[member.first], shifts[member.second]]
            share = self.positions.get(f"x({name})", 0) / length
            if (turn := self.flows.get(f"theta_p({name})")) and 0 < share < 1:
                # A positive hinge leaves the chord towards the right-hand side.
                sag = -turn * share * (1 - share) * left_of(span)
                kinks[name] = share, sag
                stations.insert(1, share)
                moves.insert(1, (1 - share) * moves[0] + share * moves[1] + sag)
                reach.append(np.hypot(*moves[1]))
            slopes += list(np.hypot(*np.diff(moves, axis=0).T) / np.diff(stations) / length)
        size = max(max(reach) / FARTHEST, max(slopes) / layout.scale / STEEPEST) or 1
        return layout.moved(
            {node: shift / size for node, shift in shifts.items()},
            {name: (share, sag / size) for name, (share, sag) in kinks.items()},
        )


def mechanisms_plot(
    derivation: Derivation, model: Model, key: str, width: float | None, warning: str
) -> tuple["Figure", str]:
    """The figure and its caption."""
    mechanisms, values = derivation.findings[key].mechanisms, Values(derivation)
    if not mechanisms:
        raise InputError(f'the finding "{key}" has no mechanism')
    motions = {name: Motion(each, values) for name, each in list(mechanisms.items())[:MOST]}
    canvas, rated = Canvas(), all(len(x.flows) <= MOST_RATES for x in motions.values())
    panels = panels_of(canvas, model, [*map(capitalised, motions)], width)
    for layout, motion in zip(panels, motions.values(), strict=True):
        rated = rated and layout.roomy
        _draw(canvas, layout, motion, rated)
    figure = canvas.figure(width or COLUMN)
    settle(figure, warning=warning)
    flows = [(key, rate) for motion in motions.values() for key, rate in motion.flows.items()]
    senses = {np.sign(rate) for key, rate in flows if key.startswith("epsilon_p(")}
    what = f"The {next(iter(motions))}" if len(motions) == 1 else "The mechanisms"
    sentences = [
        f"{what} at the sample values, with the structure at rest dotted.",
        f"These are the first {MOST} of {len(mechanisms)}." * (len(mechanisms) > MOST),
        "Filled circles are plastic hinges." * any(key.startswith("theta_p(") for key, _ in flows),
        "Thick solid bars yield in tension." * (1 in senses),
        "Thick dashed bars yield in compression." * (-1 in senses),
        "The numbers are the plastic rates, to a common scale." * rated,
    ]
    return figure, " ".join(filter(None, sentences))


def _draw(canvas: Canvas, rest: Layout, motion: Motion, rated: bool) -> None:
    canvas.lines(list(rest.members.values()), 0.6, color=FAINT, ls=DASHES[3], zorder=1)
    layout = motion.displaced(rest)
    draw_members(canvas, layout)
    draw_supports(canvas, layout)
    look: dict[str, Any] = {"color": EVENT, "zorder": 4.5}
    hinges = list(_hinges(layout, motion))
    for member, point, _ in hinges:
        canvas.dot(point, HINGE * layout.weight, EVENT, label=f"hinge {member}", **look)
    bars = {name: x for name in layout.members if (x := motion.flows.get(f"epsilon_p({name})"))}
    for name, rate in bars.items():
        draw_yielding_bar(canvas, layout, name, {1 if rate > 0 else -1})
    if rated:
        for _, point, rate in hinges:
            canvas.name(point, figure_of(rate), color=EVENT)
        for name, rate in bars.items():
            canvas.name_line(layout.members[name], figure_of(rate), False, color=EVENT)
    name_nodes(canvas, layout)


def _hinges(layout: Layout, motion: Motion) -> Iterator[tuple[str, Points, float]]:
    """The member, place and rate of each. At a joint, a hinge lies in the member that has it."""
    for name, line in layout.members.items():
        if len(line) > 2:
            yield name, line[1], motion.flows[f"theta_p({name})"]
    for node in layout.nodes:
        joined = layout.joined(node)
        for name in joined:
            end = layout.end(name, node)
            if rate := motion.flows.get(f"theta_p({name}, {node})"):
                inset = INSET * layout.weight * (len(joined) > 1)
                yield name, end + inset * layout.way(name, node), rate
            for other in joined:
                if rate := motion.flows.get(f"theta_p({name}, {node}, {other})"):
                    yield name, end, rate
