"""The polygons of a finding in one plot, with their corners numbered as in its tables."""

from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.errors import InputError
from symplast.export.figures.chart import rule, settle
from symplast.export.figures.drawing.canvas import left_of, unit
from symplast.export.figures.lettering import extent, mathematics, plain
from symplast.export.figures.markers import on_paper
from symplast.export.figures.room import Points, Room, around
from symplast.export.figures.style import COLOURS, COLUMN, DASHES, PAGE, SMALL, blank
from symplast.export.proofs import capitalised

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MARKERS = "os^Dv"
# The numbers of two polygons differ in their type as well as in their colour.
TYPES: tuple[dict[str, Any], ...] = ({"weight": "bold"}, {"style": "italic"}, {})
# With more corners than this, a column is too narrow.
FEW = 16


def domains_plot(
    derivation: Derivation, key: str, width: float | None, warning: str
) -> tuple["Figure", str]:
    """The figure and its caption."""
    polygons, values = derivation.findings[key].polygons, Values(derivation)
    if not polygons:
        raise InputError(f'the finding "{key}" has no load domain')
    outlines = {
        name: np.array([[float(values(x)) for x in corner] for corner in polygon.corners])
        for name, polygon in polygons.items()
    }
    width = width or (COLUMN if sum(map(len, outlines.values())) <= FEW else 0.75 * PAGE)
    figure = blank(width, min(0.85 * width, 330))
    axes, lines = figure.add_subplot(), []
    for k, (name, corners) in enumerate(outlines.items()):
        colour, dashes, marker = (kinds[k % len(kinds)] for kinds in (COLOURS, DASHES, MARKERS))
        axes.fill(*corners.T, color=colour, alpha=0.06, linewidth=0)
        closed, label = np.vstack([corners, corners[:1]]), plain(capitalised(name))
        lines += axes.plot(*closed.T, color=colour, ls=dashes, marker=marker, ms=3, label=label)
    variables = next(iter(polygons.values())).variables
    rule(axes, *(mathematics(name, derivation.notation) for name in variables))
    settle(figure, legend=lines, warning=warning)
    _number(axes, list(outlines.values()))
    caption = "The load domains" if len(polygons) > 1 else f"The {next(iter(polygons))}"
    return figure, f"{caption} at the sample values. The corners are numbered as in the text."


def _number(axes: "Axes", outlines: list[Points]) -> None:
    """The numbers of the first polygon keep outside it, and those of the others inside."""
    room, drawn = Room(), [on_paper(axes, corners) for corners in outlines]
    for places in drawn:
        room.ink(np.vstack([places, places[:1]]))
        for place in places:
            room.fill(place, (2, 2))
    for k, (corners, places, colour, look) in enumerate(
        zip(outlines, drawn, cycle(COLOURS), cycle(TYPES))
    ):
        for index, (corner, place) in enumerate(zip(corners, places, strict=True)):
            text, chord = str(index + 1), places[(index + 1) % len(places)] - places[index - 1]
            size = np.multiply(extent(text), (1, 0.85))
            centres = np.vstack([around(place, size, gap) for gap in (3.5, 6, 9)])
            side = left_of(unit(chord)) * (1 if k else -1) if chord.any() else np.zeros(2)
            distances = np.hypot(*(centres - place).T)
            costs = 0.2 * distances - (centres - place) @ side / distances
            best = centres[np.argmin(room.crowding(centres, size) + costs)]
            room.fill(best, size)
            axes.annotate(
                text,
                corner,
                xytext=tuple(best - place),
                textcoords="offset points",
                ha="center",
                va="center_baseline",
                color=colour,
                fontsize=SMALL,
                **look,
            )
