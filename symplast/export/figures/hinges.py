"""The order in which hinges form and bars yield, written on the structure."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from symplast.errors import InputError
from symplast.export.figures.chart import settle
from symplast.export.figures.drawing.canvas import Canvas, left_of, unit
from symplast.export.figures.drawing.layout import Layout, fitted
from symplast.export.figures.drawing.loads import Loads
from symplast.export.figures.drawing.members import draw_members, name_parts
from symplast.export.figures.drawing.supports import draw_supports
from symplast.export.figures.lettering import extent
from symplast.export.figures.room import Points
from symplast.export.figures.spell import Spell
from symplast.export.figures.style import COLUMN, CURVE, EVENT, LARGE, PAGE
from symplast.export.figures.track import Track
from symplast.export.figures.yielding import spells
from symplast.model import Model, RambergOsgood

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HINGE, INSET, SHOWN = 5.5, 5.5, 8
NUMBER: dict[str, Any] = {"color": EVENT, "fontsize": LARGE, "weight": "bold"}
BARS: dict[int, dict[str, Any]] = {
    1: {"color": EVENT, "linestyle": "-", "zorder": 2.3},
    -1: {"color": CURVE, "linestyle": (0, (3.5, 2)), "zorder": 2.4},
}
SENSES = {1: "tension", -1: "compression"}


def hinges_plot(track: Track, width: float | None, warning: str) -> tuple["Figure", str]:
    """The figure and its caption."""
    model, found = track.model, spells(track) if track.stretches else []
    if not found:
        raise InputError("no hinge forms and no bar begins to yield in this history")
    sites: dict[tuple[str, str | None], list[Spell]] = {}
    for spell in found:
        sites.setdefault((spell.member, spell.node), []).append(spell)

    def draw(layout: Layout) -> Canvas:
        canvas = Canvas()
        draw_members(canvas, layout)
        loads = Loads(canvas, layout, draw_supports(canvas, layout), track.derivation.notation)
        marks = [mark for site in sites.values() for mark in _mark(canvas, layout, site)]
        for place, text in marks:
            if place.ndim == 2:
                canvas.name_line(place, text, len(text) > 8, **NUMBER)
            elif text:
                canvas.name(place, text, **NUMBER)
        loads.label()
        name_parts(canvas, layout)
        return canvas

    bars = {site[0].member: _text(site, site) for site in sites.values() if _is_bar(site[0])}
    least = {name: extent(text, LARGE)[0] + 35 for name, text in bars.items()}
    figure = fitted(model, width or PAGE, draw, least).figure(width or COLUMN)
    settle(figure, key=_key(list(sites.values())), warning=warning)
    return figure, _caption(model, found)


def draw_yielding_bar(canvas: Canvas, layout: Layout, bar: str, senses: set[int]) -> None:
    """Solid in tension, dashed in compression, and striped in both."""
    ends = layout.members[bar]
    if senses == {-1}:
        canvas.lines([ends], 2.4, color="white", zorder=2.3)
    for sense in senses:
        both = {"color": "white", "linewidth": 1.2} if sense < 0 and len(senses) > 1 else {}
        canvas.lines([ends], 2.4, label=f"{SENSES[sense]} {bar}", **BARS[sense] | both)


def _mark(canvas: Canvas, layout: Layout, site: Sequence[Spell]) -> list[tuple[Points, str]]:
    """Draw a bar or the hinges of one place. Return each line or point to label, with its text."""
    member, node, ends = site[0].member, site[0].node, layout.members[site[0].member]
    if _is_bar(site[0]):
        draw_yielding_bar(canvas, layout, member, {spell.sense for spell in site})
        return [(ends, _text(site, site))]
    look: dict[str, Any] = {"color": EVENT, "label": f"hinge {member}", "zorder": 4.5}
    if node:
        # At a joint, the hinge is drawn in the member that has it.
        joined = [layout.model.members[name] for name in layout.joined(node)]
        # So is one whose sign would be the opposite in the other member.
        opposed = _is_signed(site) and len({beam.first == node for beam in joined}) == 1
        own = len(joined) > 1 and (opposed or not site[0].shared)
        point = layout.end(member, node) + own * INSET * layout.way(member, node)
        canvas.dot(point, HINGE, EVENT, **look)
        return [(point, _text(site, site))]
    places: dict[tuple[float, ...], list[Spell]] = {}
    for spell in site:
        start, stop = (ends[0] + spell.path[k] * (ends[1] - ends[0]) for k in (0, -1))
        if abs(spell.path[-1] - spell.path[0]) > 1e-4:
            way = unit(stop - start)
            # A short journey gets an arrow long enough to be seen.
            length, aside = max(np.hypot(*(stop - start)), 11), -6 * spell.sense
            middle = (start + stop) / 2 + aside * left_of(unit(ends[1] - ends[0]))
            shaft = middle + np.outer([-0.5, 0.5], length * way)
            canvas.arrow(shaft, EVENT, 0.7, 4.5, label=f"travel {member}")
            canvas.lines([[start, stop]], 2.6, color=EVENT, zorder=2.3)
            if not spell.leaves:
                canvas.dot(stop, HINGE - 2, EVENT, **look | {"label": f"rest {member}"})
        if not spell.arrives:
            canvas.dot(start, HINGE, EVENT, **look)
        places.setdefault(tuple((stop if spell.arrives else start).round(1)), []).append(spell)
    return [(np.array(point), _text(own, site)) for point, own in places.items()]


def _is_bar(spell: Spell) -> bool:
    return not spell.node and not spell.path


def _is_signed(site: Sequence[Spell]) -> bool:
    return _is_bar(site[0]) or len({spell.sense for spell in site}) > 1


def _text(own: Sequence[Spell], site: Sequence[Spell]) -> str:
    """Such as "1+ (3) 5−": it yields, is elastic again, and yields the other way."""
    words = []
    for spell in own:
        if spell.node or not spell.arrives:
            words.append(f"{spell.first}{'+−'[spell.sense < 0] * _is_signed(site)}")
        if spell.last is not None and not spell.leaves:
            words.append(f"({spell.last})")
    return " ".join(words[:SHOWN]) + " …" * (len(words) > SHOWN)


def _key(sites: Sequence[Sequence[Spell]]) -> list[str]:
    found = [spell for site in sites for spell in site]
    bars = {spell.sense for spell in found if _is_bar(spell)}
    hinged = [site for site in sites if not _is_bar(site[0])]
    closes = any(spell.last is not None and not spell.leaves for spell in found)
    begins = " or ".join(["a hinge forms"] * bool(hinged) + ["a bar yields"] * bool(bars))
    signs = (f"{'+−'[sense < 0]} {SENSES[sense]}" for sense in sorted(bars, reverse=True))
    lines = [
        f"Numbers: the stage at whose end {begins}",
        "In brackets: the stage at whose end it unloads" * closes,
        f"Bars: {', '.join(signs)}" * bool(bars),
        "Hinges: + positive moment, − negative moment" * any(map(_is_signed, hinged)),
    ]
    return list(filter(None, lines))


def _caption(model: Model, found: Sequence[Spell]) -> str:
    laws = [getattr(member, "material", None) for member in model.members.values()]
    pulled, pushed = ({s.member for s in found if _is_bar(s) and s.sense == x} for x in (1, -1))
    sentences = [
        "The order of yielding. The numbers are those of the stages.",
        "Filled circles are plastic hinges." * (not all(map(_is_bar, found))),
        "A hinge that travels does so from the large circle along the arrow beside it."
        * any(np.ptp(spell.path) > 1e-4 for spell in found if spell.path),
        "Thick solid bars yield in tension." * bool(pulled - pushed),
        "Thick dashed bars yield in compression." * bool(pushed - pulled),
        "Striped bars yield in both senses." * bool(pulled & pushed),
        "A Ramberg-Osgood law has no point of yielding, so members of it are not marked."
        * any(isinstance(law, RambergOsgood) for law in laws),
        "The number 0 stands for the start of the history." * (found[0].first == 0),
    ]
    return " ".join(filter(None, sentences))
