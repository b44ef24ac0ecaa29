"""Several drawings of one structure in rows, as large as a page lets them be."""

from collections.abc import Iterator, Sequence
from math import ceil

import numpy as np

from symplast.export.figures.drawing.canvas import Canvas
from symplast.export.figures.drawing.layout import NEARLY, USUAL, Layout
from symplast.export.figures.lettering import wrapped
from symplast.export.figures.style import COLUMN, PAGE, SMALL
from symplast.model import Model

# In points: the room around each drawing, the height of all, and the length a member should have.
MARGIN, TALLEST, MEMBER, LINE = 32.0, 500.0, 64.0, 1.25 * SMALL
MOST = 12


def panels_of(
    canvas: Canvas, model: Model, titles: Sequence[str], width: float | None
) -> Iterator[Layout]:
    """A layout for each title. If there are several, each gets its title once it is drawn."""
    plan, count = Layout(model, 1), len(titles)
    span = np.ptp(list(plan.nodes.values()), axis=0)
    span = np.maximum(span, 1e-9 * span.max())
    wanted = max((USUAL / span).min(), MEMBER / plan.typical) * (1 if count == 1 else 0.8)
    margins = 2 * MARGIN + np.array([0, LINE * (count > 1)])

    def scale_in(across: float, columns: int) -> float:
        cell = np.array([across / columns, TALLEST / ceil(count / columns)])
        return float(min(wanted, *((cell - margins) / span)))

    across = width or (COLUMN if NEARLY * scale_in(COLUMN, count) >= wanted else PAGE)
    columns = max(range(1, count + 1), key=lambda n: (scale_in(across, n), -ceil(count / n), -n))
    layout = Layout(model, scale_in(across, columns))
    size = span * layout.scale
    pitch, top = size[0] + margins[0], 0.0
    for k, title in enumerate(titles):
        if k and not k % columns:
            top = canvas.room.bounds()[0][1] - MARGIN
        corner = np.array([k % columns * pitch, top - size[1]])
        yield layout.moved(dict.fromkeys(model.nodes, corner))
        for row, line in enumerate(wrapped(title, pitch - 6) if count > 1 else ()):
            place = corner + np.array([size[0] / 2, -MARGIN - LINE * (row + 0.5)])
            canvas.write(line, place[None])
