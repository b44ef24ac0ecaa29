"""The drawing of a model: members, supports, loads, names and dimensions."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from symplast.export.figures.chart import settle
from symplast.export.figures.drawing.canvas import Canvas
from symplast.export.figures.drawing.dimensions import draw_dimensions
from symplast.export.figures.drawing.layout import Layout, fitted
from symplast.export.figures.drawing.loads import Loads
from symplast.export.figures.drawing.members import draw_members, name_parts
from symplast.export.figures.drawing.supports import draw_supports
from symplast.export.figures.style import COLUMN, PAGE
from symplast.model import Bar, Force, Model, Rigid, Settlement, Strain

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def structure_plot(
    model: Model, notation: Mapping[str, str], width: float | None, warning: str
) -> tuple["Figure", str]:
    """The figure and its caption."""
    roomy = []

    def draw(layout: Layout) -> Canvas:
        roomy.append(layout.roomy)
        canvas = Canvas()
        draw_members(canvas, layout)
        Loads(canvas, layout, draw_supports(canvas, layout), notation).label()
        name_parts(canvas, layout)
        draw_dimensions(canvas, layout, notation)
        return canvas

    figure = fitted(model, width or PAGE, draw).figure(width or COLUMN)
    settle(figure, warning=warning)
    return figure, _caption(model, roomy[-1])


def _caption(model: Model, named: bool) -> str:
    names = ", with the names of members in italics"
    kinds = {type(part) for part in (*model.members.values(), *model.loads)}
    beams = any(not isinstance(member, Bar | Rigid) for member in model.members.values())
    sentences = [
        f"The structure, to scale at the sample values{names * named}.",
        "Thin lines are bars, and thick lines are beams." * (Bar in kinds and beams),
        "Grey members are rigid." * (Rigid in kinds),
        "Each load is labelled with its value in the direction of its arrow." * bool(model.loads),
        "Forces without a label equal the highest one that is parallel to them."
        * (Force in kinds and not named),
        "A dashed arrow is a movement of a support." * (Settlement in kinds),
        "A pair of hollow arrows along a member is an imposed strain." * (Strain in kinds),
    ]
    return " ".join(filter(None, sentences))
