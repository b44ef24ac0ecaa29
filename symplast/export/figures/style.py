"""The look that all figures share. Lengths are in points, at the size at which they are printed."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MM = 72 / 25.4
COLUMN, PAGE = 84 * MM, 160 * MM
WIDTHS = {"column": COLUMN, "page": PAGE}
LARGE, SMALL = 9.0, 8.0
# Colour only helps: whatever must be told apart also differs in its dashes, marker or hatching.
CURVE, EVENT, SOLVER, PEAK, FAINT = "#1f4e79", "#b3261e", "#444444", "#1b7837", "#8c8c8c"
DASHES: tuple[Any, ...] = ("-", (0, (5, 2)), (0, (6, 1.5, 1, 1.5)), (0, (1, 1.3)), (0, (2.5, 1.2)))
COLOURS = (CURVE, EVENT, PEAK, "#000000", "#762a83", "#b36b00")
# These come with Matplotlib, so a figure is the same on every machine.
FONTS = ("STIXGeneral", "DejaVu Serif", "DejaVu Sans")

SETTINGS: dict[str, Any] = {
    "font.family": list(FONTS),
    "font.size": LARGE,
    "mathtext.fontset": "cm",
    "axes.labelsize": LARGE,
    "axes.titlesize": LARGE,
    "axes.titlepad": 4,
    "axes.labelpad": 3,
    "axes.linewidth": 0.5,
    "axes.formatter.limits": (-4, 6),
    "axes.formatter.useoffset": False,
    "figure.titlesize": LARGE,
    "hatch.linewidth": 0.4,
    "legend.fontsize": SMALL,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.35,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "lines.markeredgewidth": 0.5,
    "lines.scale_dashes": False,
    "patch.linewidth": 0.5,
    "xtick.major.pad": 4.5,  # clear of the lowest number on the left
    "xtick.top": True,
    "ytick.right": True,
    **{
        f"{axis}tick.{name}": setting
        for axis in "xy"
        for name, setting in {
            "direction": "in",
            "labelsize": SMALL,
            "major.size": 3,
            "major.width": 0.5,
            "minor.size": 1.5,
            "minor.width": 0.4,
        }.items()
    },
    "text.hinting": "no_hinting",  # Text then has the same width in pixels as on paper.
    "pdf.fonttype": 42,  # Publishers refuse Type 3.
    "ps.fonttype": 42,
    "savefig.dpi": 300,
    "svg.fonttype": "path",
    "svg.hashsalt": "symplast",  # Without one, the ids are random.
}
# It complains of the dates in Matplotlib's own fonts, each time that one is embedded.
FONT_HEADERS = "fontTools.ttLib.tables._h_e_a_d"

_styled = ContextVar("styled", default=False)


@contextmanager
def style() -> Iterator[None]:
    """Draw in the journal's style, whatever the user's settings. They are back afterwards."""
    import matplotlib.style

    if _styled.get():
        yield
        return
    token = _styled.set(True)
    logging.getLogger(FONT_HEADERS).addFilter(_is_news)
    try:
        with matplotlib.style.context(["default", SETTINGS]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            yield
    finally:
        logging.getLogger(FONT_HEADERS).removeFilter(_is_news)
        _styled.reset(token)


def _is_news(record: logging.LogRecord) -> bool:
    return "timestamp" not in record.getMessage()


def blank(width: float, height: float) -> "Figure":
    """An empty figure of this size in points, which pyplot does not know of."""
    from symplast.export.figures.sheet import Sheet

    return Sheet(figsize=(width / 72, height / 72), dpi=144)
