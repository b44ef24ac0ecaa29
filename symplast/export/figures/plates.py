"""The figures of a derivation: one of a chosen kind, or all that apply."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from symplast.derivation import Derivation
from symplast.export.figures.history import Numbers, history_caption, history_plot
from symplast.export.figures.scales import scales
from symplast.export.figures.style import style
from symplast.export.figures.track import Track

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Plate:
    """A figure at its printed size. `name` is its kind, and `caption` is plain text."""

    name: str
    caption: str
    figure: "Figure"


def to_figure(
    derivation: Derivation, solver: Sequence[Numbers] = (), warning: str = ""
) -> "Figure":
    """The history at the sample, as a Matplotlib figure that pyplot does not know of."""
    return figures(derivation, solver, warning)[0].figure


def figures(
    derivation: Derivation, solver: Sequence[Numbers] = (), warning: str = ""
) -> list[Plate]:
    """All the figures that apply to a derivation, in the order of a report."""
    track = Track(derivation)
    with style():
        figure = history_plot(track, scales(track, None, None), solver, None, warning)
    return [Plate("history", history_caption(track, solver), figure)]
