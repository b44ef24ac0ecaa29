"""Break a formula into lines where an author would: before a sign, outside most brackets."""

import math
from typing import NamedTuple

from symplast.algebra.tex.measure import advances, width
from symplast.algebra.tex.reading import Atom, Row, read

INDENT = r"\quad "
# The price of one more line is 10. Within a short bracket a break is a last resort.
RELATION, SUM, PRODUCT, BRACKET, SHORT, REMARK = 0, 2, 16, 4, 40, 7


class _Place(NamedTuple):
    """A line may begin with the atom `atom`, behind the sign `lead`."""

    atom: int
    lead: str
    price: float


def lines(source: str, room: float, first: float | None = None) -> list[str]:
    """Lines of at most `room` em, if the formula can break so; the `first` may have less.

    Each but the first is indented and begins with a sign. Nothing breaks inside braces or inside
    `\\left` and `\\right`.
    """
    first = room if first is None else first
    if width(source) <= first:
        return [source]
    row = read(source)
    edges = [0.0]
    for space, own in advances(row):
        edges.append(edges[-1] + space + own)
    places = [_Place(0, "", 0), *_places(row, edges, room), _Place(len(row), "", 0)]
    best = [(0.0, 0)]
    for stop, end in enumerate(places[1:], 1):
        options: list[tuple[float, int]] = []
        for start in range(stop - 1, -1, -1):
            begin = places[start]
            free = room - width(f"{INDENT}{{}}{begin.lead}{{}}") if start else first
            slack = free - (edges[end.atom] - edges[begin.atom])
            if slack < -room and options:
                break
            loose = 8 * (slack / room) ** 2 * (0.3 if end.atom == len(row) else 1)
            price = 1000 * (1 - slack) if slack < 0 else loose
            options.append((best[start][0] + 10 + end.price + price, start))
        best.append(min(options))
    starts = [*(atom.start for atom in row), len(source)]
    found, stop = [], len(places) - 1
    while stop:
        begin, end = places[start := best[stop][1]], places[stop]
        text = source[starts[begin.atom] : starts[end.atom]].strip()
        text = text.removeprefix(r"\,") if begin.lead else text
        found.append(f"{INDENT}{{}}{begin.lead}{text}" if start else text)
        stop = start
    return found[::-1]


def _places(row: Row, edges: list[float], room: float) -> list[_Place]:
    spans = _bracket_widths(row, edges)
    places: list[_Place] = []
    around: list[float] = []
    for index, atom in enumerate(row):
        before = row[index - 1] if index else None
        depth = sum(BRACKET if span > 0.6 * room else SHORT for span in around)
        if before is not None and before.token == r"\int":
            places.append(_Place(index, "", depth + SHORT))
        elif before is None or before.kind in ("open", "bin", "rel", "op"):
            pass
        elif atom.kind == "rel" or atom.token == r"\quad":
            places.append(_Place(index, "", depth + (RELATION if atom.kind == "rel" else REMARK)))
        elif atom.kind == "bin":
            places.append(_Place(index, "", depth + (SUM if atom.token in "+-" else PRODUCT)))
        elif "/" in (atom.token, *atom.text) and not atom.parts:
            places.append(_Place(index, "", depth + (SUM if atom.text else SHORT)))
        elif atom.token == r"\," and index + 1 < len(row):
            # The d of an integral is no factor.
            differential = row[index + 1].token == r"\mathrm" and row[index + 1].above is None
            monomial = _is_letter(before) and _is_letter(row[index + 1])
            price = depth + PRODUCT + SHORT * (monomial or differential)
            places.append(_Place(index, "" if differential else r"\times ", price))
        if atom.kind == "open":
            around.append(spans.get(index, math.inf))
        elif atom.kind == "close" and around:
            around.pop()
    return places


def _is_letter(atom: Atom) -> bool:
    return atom.kind == "ord" and atom.token not in (r"\frac", r"\sqrt")


def _bracket_widths(row: Row, edges: list[float]) -> dict[int, float]:
    """The width of each pair of brackets with what it holds, by the index of the first."""
    opened, spans = [], {}
    for index, atom in enumerate(row):
        if atom.kind == "open":
            opened.append(index)
        elif atom.kind == "close" and opened:
            start = opened.pop()
            spans[start] = edges[index + 1] - edges[start]
    return spans
