"""Which parts of a body are elastic, yielding or unloaded, all through the history."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from symplast.errors import InputError
from symplast.export.figures.chart import chart, letter, settle
from symplast.export.figures.elevations import draw_elevations, shown_stages, shows_depth
from symplast.export.figures.lettering import extent, mathematics, plain, wrapped
from symplast.export.figures.markers import on_paper
from symplast.export.figures.stretch import Band
from symplast.export.figures.style import FAINT, SMALL
from symplast.export.figures.track import Track
from symplast.model import Sandwich

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

UNLOADED = {"facecolor": "0.87"}
# The tint tells tension from compression, and the hatching one state from another.
TINTS = {(True, False): "#eeaaa0", (False, True): "#a5c4e4"}
MIXED, HATCHES = "#c9a5d1", ("//////", "\\\\\\\\\\\\", "xxxxx", ".....", "|||||", "-----", "+++++")


def zones_plot(track: Track, width: float | None, warning: str) -> tuple["Figure", str]:
    """The figure and its caption."""
    from matplotlib.patches import Patch

    found, model = track.bands, track.derivation.model
    if not found:
        raise InputError("the derivation has no zones: nothing in it yields over a length")
    divided = len({(band.stretch.number, band.body) for band in found}) < len(found)
    if not any(b.yields and (divided or "yield" in b.state or "plastic" in b.state) for b in found):
        raise InputError("no zone yields in this history")
    looks = _looks(found)
    elevated = model is not None and shows_depth(track)
    figure, panels = chart(1 + elevated, width)
    _draw_map(panels[0], track, found, looks)
    if model:
        for x in list(track.stations.values())[1:-1]:
            panels[0].axhline(x, color=FAINT, linewidth=0.4)
    if elevated:
        draw_elevations(panels[1], track, lambda band: looks[band.state] if band else UNLOADED)
        letter(panels, pad=15)  # above the names of the legs
    room = figure.get_figwidth() * 72 - 40
    edge: dict[str, Any] = {"edgecolor": "0.25"}
    legend = [
        Patch(label="\n".join(wrapped(state, room)), **look | edge) for state, look in looks.items()
    ]
    settle(figure, legend, warning=warning)
    _name_regions(panels[0], found)
    _name_legs(panels[0], track, found)
    if elevated:
        _thin_out(panels[1], len(shown_stages(found)))
    return figure, _caption(track, elevated)


def _looks(found: Sequence[Band]) -> dict[str, dict[str, Any]]:
    looks: dict[str, dict[str, Any]] = {}
    hatches = cycle(HATCHES)
    for band in sorted(found, key=lambda band: (band.unloaded, band.yields)):
        if band.yields and band.state not in looks:
            tint = TINTS.get(("tension" in band.state, "compression" in band.state), MIXED)
            looks[band.state] = {"facecolor": tint, "hatch": next(hatches), "edgecolor": "0.25"}
        looks.setdefault(band.state, UNLOADED if band.unloaded else {"facecolor": "white"})
    return looks


def _draw_map(
    axes: "Axes", track: Track, found: Sequence[Band], looks: dict[str, dict[str, Any]]
) -> None:
    borders = np.concatenate([x for band in found for x in (band.start, band.end)])
    finite = borders[np.isfinite(borders)]
    # A body without end is cut off well beyond its last border.
    low, high = np.clip(
        [borders.min(), borders.max()], *finite.mean() + np.ptp(finite) * np.array([-2, 2])
    )
    for band in found:
        start, end = np.clip(band.start, low, high), np.clip(band.end, low, high)
        label = f"stage {band.stretch.number}: {band.state}"
        axes.fill_between(band.progress, start, end, linewidth=0, label=label, **looks[band.state])
        for border in (start, end):
            axes.plot(band.progress, border, color="black", linewidth=0.6)
    count = found[-1].stretch.number
    axes.vlines(range(1, count), low, high, FAINT, linewidth=0.4)
    coordinate = next(zone.coordinate for s in track.derivation.stages for zone in s.zones)
    axes.set(xlim=(0, count), ylim=(low, high), xlabel="end of stage")
    axes.set_ylabel(mathematics(coordinate.name, track.derivation.notation))
    axes.set_xticks([k for k in range(0, count + 1, 1 + count // 16) if not k or k in track.ends])
    axes.set_axisbelow(False)
    axes.set_title(" ", fontsize=SMALL)  # room for the legs


def _name_regions(axes: "Axes", found: Sequence[Band]) -> None:
    """Write each region's name where it is wide enough, as near its stage's middle as may be."""
    for band in (band for band in found if band.name):
        text, within = plain(band.name), np.abs(band.progress % 1 - 0.5)
        low, high = (np.clip(x, *axes.get_ylim()) for x in (band.start, band.end))
        unit = np.diff(on_paper(axes, [[0, 0], [1, 1]]), axis=0)[0]
        fits = ((high - low) * unit[1] > 13) & ((0.5 - within) * unit[0] > extent(text)[0] / 2 + 2)
        if fits.any():
            k = np.argmin(np.where(fits, within, np.inf))
            box = {"facecolor": "white", "linewidth": 0, "pad": 1} if band.yields else None
            place = band.progress[k], (low[k] + high[k]) / 2
            axes.text(*place, text, ha="center", va="center", fontsize=SMALL, bbox=box)


def _name_legs(axes: "Axes", track: Track, found: Sequence[Band]) -> None:
    """Above each leg, what moves in it and which way, as far as there is room."""
    unit = np.diff(on_paper(axes, [[0, 0], [1, 0]])[:, 0])[0]
    for leg, stretches in track.legs.items():
        first, last = stretches[0], stretches[-1]
        if first.number > found[-1].stretch.number:
            break
        name = mathematics(first.stage.argument, track.derivation.notation)
        rises = last.argument[-1] >= first.argument[0]
        texts = [f"{name} {'rises' if rises else 'falls'}", name] if leg else ["dead load", "dead"]
        text = next((x for x in texts if extent(x)[0] < unit * len(stretches) - 2), "")
        above: dict[str, Any] = {"xycoords": ("data", "axes fraction"), "annotation_clip": False}
        middle = (first.number - 1 + last.number) / 2, 1
        above |= {"textcoords": "offset points", "ha": "center", "fontsize": SMALL}
        axes.annotate(text, middle, (0, 3.5), **above)
        axes.axvline(last.number, color="black", linewidth=0.5)


def _thin_out(axes: "Axes", rows: int) -> None:
    """Keep few members from growing deep, and drop the names of nodes that would overlap."""
    box, height = axes.get_position(), 34 * rows / 72 * axes.figure.dpi / axes.figure.bbox.height
    if height < box.height:
        axes.set_position((box.x0, box.y0 + (box.height - height) / 2, box.width, height))
    reached = -np.inf
    for x, label in zip(axes.get_xticks(), axes.get_xticklabels(), strict=True):
        middle, half = on_paper(axes, (x, 0))[0, 0], extent(label.get_text())[0] / 2
        label.set_visible(middle - half > reached)
        reached = middle + half + 3 if label.get_visible() else reached


def _caption(track: Track, elevated: bool) -> str:
    when = "at the tips of ever larger loops" if track.steady else "through the history"
    sentences = [
        f"The zones {when}, at the sample values.",
        "Each stage has the same width, across which its leg's argument changes evenly.",
        "The last stage has no end, and is cut off." * track.endless,
        "The regions of a stage bear their names." * any(band.name for band in track.bands),
    ]
    if track.derivation.model:
        first, *_, last = track.stations
        sections = [getattr(member, "section", None) for member in track.model.members.values()]
        flanged = any(isinstance(section, Sandwich) for section in sections)
        sentences += [
            f"The coordinate runs from 0 at {first} to 1 at {last}.",
            f"(b) is a side view after each stage, turned so that {first} is on the left and with "
            "the depth exaggerated." * elevated,
            "Its two strips are the flanges." * (elevated and flanged),
        ]
    return " ".join(filter(None, sentences))
