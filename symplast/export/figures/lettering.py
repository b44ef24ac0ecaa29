"""Names, formulas and users' text as strings for Matplotlib, and the room that they take.

All of it is called within `style()`.
"""

import re
from collections.abc import Mapping
from decimal import Decimal
from functools import cache, lru_cache

import sympy

from symplast.algebra.naming import KEY
from symplast.algebra.typesetting import as_latex
from symplast.export.figures.style import FONTS, SMALL

# What Matplotlib's own small TeX lacks, and what does as well in a label.
PLAINER = (
    (r"\\penalty\d+ |\\allowbreak ?", ""),
    (r"\\[Bb]ig[lr]?(?![a-zA-Z])", ""),
    (r"\\textrm\b", r"\\mathrm"),
    (r"\\textbf\b", r"\\mathbf"),
    (r"\\bm\b", r"\\boldsymbol"),
    (r"\\,(?!\\operatorname)", ""),
    (r"(?<=[\w}]) *(?=\\(sin|cos|tan|cot|log|ln|exp))", r"\\,"),
)
# Accents, and the other commands for text that stand for an unusual character in a name.
TEXT_MODE = re.compile(r"\\(textit|ensuremath)|\\[^a-zA-Z_ ,]|\\[a-zA-Z]\{|\{\\[a-zA-Z]{1,2}\}")


def plain(text: str) -> str:
    """Text on one line, with no mathematics in it. A character without a glyph shows its code."""
    letters = (x if _has_glyph(x) else f"[U+{ord(x):04X}]" for x in " ".join(text.split()))
    return "".join(letters).replace("$", r"\$")


def figure_of(number: float) -> str:
    """A number to three digits."""
    rounded = float(f"{number:.3g}") + 0
    if rounded == 0 or 1e-3 <= abs(rounded) < 1e6:
        return f"{rounded:g}".replace("-", "−")
    digits, power = f"{rounded:.2e}".split("e")
    return rf"${float(digits):g}{{\times}}10^{{{int(power)}}}$"


def mathematics(formula: sympy.Expr | str, notation: Mapping[str, str]) -> str:
    """A name or a formula as mathematics, or else as plain text."""
    if isinstance(formula, str) and (key := KEY.fullmatch(formula)):
        kind = mathematics(key[1], {})
        # The text around mathematics is set by the same TeX, which knows fewer characters.
        if re.fullmatch(r"[\w ,.+'-]*", key[2], re.ASCII):
            return f"{kind} ({plain(key[2])})"
        return plain(formula)
    for symbols in (notation, {}):
        tex = _on_one_line(formula, symbols)
        for pattern, replacement in PLAINER:
            tex = re.sub(pattern, replacement + " " * (not replacement), tex)
        if not TEXT_MODE.search(tex) and _can_be_set(f"${tex}$"):
            return f"${tex}$"
    return plain(str(formula))


def _on_one_line(formula: sympy.Expr | str, notation: Mapping[str, str]) -> str:
    """A fraction with a slash, since one with a bar would be too small to read."""
    if isinstance(formula, str):
        return as_latex(formula, notation)
    if formula.is_Rational and 10**20 % formula.q == 0:
        return format(Decimal(formula.p) / formula.q, "f")
    if formula.could_extract_minus_sign() and not formula.is_Add:
        rest = _on_one_line(-formula, notation)
        return f"-({rest})" if (-formula).is_Add else f"-{rest}"
    above, below = sympy.fraction(sympy.together(formula))
    if below == 1:
        return as_latex(formula, notation)
    top, bottom = as_latex(above, notation), as_latex(below, notation)
    top = f"({top})" if above.is_Add else top
    return f"{top}/({bottom})" if below.is_Add or below.is_Mul else f"{top}/{bottom}"


@lru_cache(maxsize=1024)
def extent(text: str, size: float = SMALL) -> tuple[float, float]:
    """The width and height of a line, in points."""
    from matplotlib.cbook import is_math_text
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font, formula = FontProperties(size=size), is_math_text(text)
    shown = text if formula else text.replace(r"\$", "$")
    width, height, _ = text_to_path.get_text_width_height_descent(shown, font, formula)
    return width, max(height, 0.9 * size)


def wrapped(text: str, width: float, size: float = SMALL, indent: str = "") -> list[str]:
    """Plain text in lines of at most this width, but for single words that are longer."""
    lines: list[str] = []
    for word in plain(text).split():
        if lines and extent(f"{lines[-1]} {word}", size)[0] <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(indent * bool(lines) + word)
    return lines


def _can_be_set(text: str) -> bool:
    try:
        extent(text)
    except (ValueError, RecursionError):
        return False
    return True


@cache
def _has_glyph(letter: str) -> bool:
    from matplotlib.font_manager import findfont, get_font

    if letter.isascii():
        return letter.isprintable()
    fonts = (get_font(findfont(name)) for name in FONTS)
    return letter.isprintable() and any(font.get_char_index(ord(letter)) for font in fonts)
