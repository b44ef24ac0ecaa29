"""LaTeX mathematics as MathML Core, which browsers set without a script."""

import re
from dataclasses import replace
from html import escape
from itertools import groupby

from symplast.algebra.tex import glyphs
from symplast.algebra.tex.measure import spacing
from symplast.algebra.tex.reading import Atom, Row, read

STYLES = {
    r"\mathit": "font-style:italic",
    r"\textit": "font-style:italic",
    r"\mathbf": "font-weight:bold",
    r"\boldsymbol": "font-weight:bold;font-style:italic",
    r"\mathsf": "font-family:sans-serif",
}
STRETCHY = 'stretchy="true" symmetric="true"'
# Unicode's script capitals, of which eight stand apart from the rest.
SCRIPT = {chr(65 + k): chr(0x1D49C + k) for k in range(26)}
SCRIPT |= dict(zip("BEFHILMR", "ℬℰℱℋℐℒℳℛ", strict=True))


def mathml(source: str) -> str:
    """The content of a `<math>` element."""
    return _row(read(source), 0, "")


def _row(row: Row, level: int, font: str) -> str:
    """Spaces are TeX's, as a browser would guess others from an operator's place in its row."""
    parts: list[str] = []
    spaced = zip(spacing(row, level), row, strict=True)
    for joined, run in groupby(spaced, lambda pair: _joins(pair[1], font)):
        pairs = list(run)
        if joined:
            pairs = [(pairs[0][0], Atom("".join(atom.token for _, atom in pairs)))]
        for space, atom in pairs:
            parts += [_space(space) if space else "", _scripted(atom, level, font)]
    return f"<mrow>{''.join(parts)}</mrow>"


def _joins(atom: Atom, font: str) -> bool:
    """Whether it is a digit of a number, or a letter of a word."""
    plain = atom.below is None and atom.above is None
    word = font not in ("", r"\mathcal")
    return plain and bool(re.fullmatch("[A-Za-z0-9.]" if word else "[0-9.]", atom.token))


def _scripted(atom: Atom, level: int, font: str) -> str:
    if atom.above and all(prime.token == r"\prime" for prime in atom.above):
        # The fonts' primes are raised already.
        return _scripted(replace(atom, above=None), level, font) + _sign("′" * len(atom.above))
    base = _nucleus(atom, level, font)
    scripts = [_row(s, level + 1, font) for s in (atom.below, atom.above) if s is not None]
    tag = f"m{'sub' * (atom.below is not None)}{'sup' * (atom.above is not None)}"
    return f"<{tag}>{base}{''.join(scripts)}</{tag}>" if scripts else base


def _nucleus(atom: Atom, level: int, font: str) -> str:
    token = atom.token
    parts = "".join(_row(p, level, token if token in glyphs.FONTS else font) for p in atom.parts)
    if token in glyphs.SPACES:
        return _space(glyphs.SPACES[token])
    if token in glyphs.TEXTS:
        words = escape(atom.text[0]).replace(" ", "\xa0")
        return f"<mtext{_style(token)}>{words}</mtext>"
    if token in glyphs.ACCENTS:
        return f'<mover accent="true">{parts}{_sign(glyphs.ACCENTS[token])}</mover>'
    if token in glyphs.SIZES:
        size = f'minsize="{glyphs.SIZES[token]}em" maxsize="{glyphs.SIZES[token]}em"'
        return f"<mrow>{_sign(atom.text[0][-1], f'{STRETCHY} {size}')}</mrow>"
    if token == r"\left":
        opening, closing = (_sign(bracket[-1], STRETCHY) for bracket in atom.text)
        return f"<mrow>{opening}{parts}{closing}</mrow>"
    if tag := {r"\frac": "mfrac", r"\sqrt": "msqrt"}.get(token):
        strut = '<mspace height="0.6em"/>' * (tag == "msqrt")
        return f"<{tag}>{strut}{parts}</{tag}>"
    return parts or _glyph(token, font)


def _glyph(token: str, font: str) -> str:
    glyph = glyphs.GLYPHS.get(token)
    text = glyph.character if glyph else token
    if font == r"\mathcal":
        return f"<mi>{escape(SCRIPT.get(text, text))}</mi>"
    if re.fullmatch("[0-9.]+", text):
        return f"<mn>{text}</mn>"
    if not text[0].isalnum():
        return _sign(text)
    upright = font or (text.isupper() and not text.isascii())
    return f"""<mi{' mathvariant="normal"' if upright else ""}{_style(font)}>{text}</mi>"""


def _sign(character: str, attributes: str = 'stretchy="false"') -> str:
    return f'<mo lspace="0" rspace="0" {attributes}>{escape(character)}</mo>'


def _style(font: str) -> str:
    return f' style="{STYLES[font]}"' if font in STYLES else ""


def _space(em: float) -> str:
    return f'<mspace width="{em:.2f}em"/>'
