"""How wide mathematics is when TeX sets it in Computer Modern, erring on the wide side."""

import re
from collections.abc import Iterator
from functools import lru_cache

from symplast.algebra.tex import glyphs
from symplast.algebra.tex.reading import Atom, Row, read

# Small fonts are wider than their size says.
SCALES = (1.0, 0.82, 0.74)
THIN, MEDIUM, THICK = 3 / 18, 4 / 18, 5 / 18
TALL = {r"\frac", r"\int", r"\left", *glyphs.SIZES}


@lru_cache(maxsize=2**15)
def width(source: str) -> float:
    """The width in em, in a displayed equation."""
    return sum(space + own for space, own in advances(read(source)))


def advances(row: Row, level: int = 0, font: str = "") -> list[tuple[float, float]]:
    """For each atom, the space that TeX puts before it and its own width."""
    pairs = zip(spacing(row, level), row, strict=True)
    return [(space, _atom(atom, level, font)) for space, atom in pairs]


def spacing(row: Row, level: int = 0) -> Iterator[float]:
    """The space before each atom, by the table in chapter 18 of The TeXbook."""
    before = ""
    for atom in row:
        kind = atom.kind
        if kind == "space":
            yield 0
            continue
        if kind == "bin" and before in ("", "bin", "rel", "open", "punct", "op"):
            kind = "ord"
        yield _between(before, kind, level) if before else 0
        before = kind


def _between(left: str, right: str, level: int) -> float:
    if left == "open" or (right in ("close", "punct") and left != "inner"):
        return 0
    if "op" in (left, right) and not {left, right} & {"bin", "rel"}:
        return 0 if right == "open" else THIN
    if level or right == "close":
        return 0
    if "rel" in (left, right):
        return 0 if left == right else THICK
    if "bin" in (left, right):
        return MEDIUM
    return THIN if left == "punct" or "inner" in (left, right) else 0


def _row(row: Row | None, level: int, font: str) -> float:
    return sum(space + own for space, own in advances(row or (), min(level, 2), font))


def _atom(atom: Atom, level: int, font: str) -> float:
    scripts = [_row(s, level + 1, font) + 0.05 for s in (atom.below, atom.above) if s is not None]
    font = atom.token if atom.token in glyphs.FONTS else font
    inside = max((_row(part, level, font) for part in atom.parts), default=0)
    return inside + SCALES[level] * _own(atom, font) + max(scripts, default=0)


def _own(atom: Atom, font: str) -> float:
    """The width of what the token itself puts on the line."""
    token = atom.token
    if token in glyphs.GLYPHS:
        if font == r"\mathrm" and token in glyphs.UPRIGHT:
            return glyphs.UPRIGHT[token]
        plain = font in ("", r"\mathrm") or (font == r"\mathit" and token.isupper())
        return glyphs.GLYPHS[token].width * (1 if plain else 1.3)
    if token in glyphs.TEXTS:
        signs = re.findall(r"\\[A-Za-z]+|[^\\{}]", atom.text[0].replace(r"\_", "r"))
        slant = 1.15 if token == r"\textit" else 1
        return slant * sum(
            glyphs.UPRIGHT.get(s, 0.5 if s in "0123456789 " else 0.85) for s in signs
        )
    if token in glyphs.SIZES:
        return 0.36 + 0.17 * glyphs.SIZES[token] + 0.3 * (atom.text[0] == "/")
    if token == r"\left":
        return 1.6
    return {r"\frac": 0.24, r"\sqrt": 1.06}.get(token) or glyphs.SPACES.get(token, 0)


def is_tall(row: Row) -> bool:
    """Whether brackets around it must be larger than the type."""
    return any(atom.token in TALL or any(map(is_tall, atom.parts)) for atom in row)
