"""Users' text as LaTeX that any pdflatex sets: plain ASCII, with no command of the user's in it."""

import re
import unicodedata

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma "
    "sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES.split(), strict=True))
ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_SYMBOLS = {
    "\\": r"\backslash",
    "~": r"\sim",
    "<": "<",
    ">": ">",
    "|": "|",
    "{": r"\{",
    "}": r"\}",
    "$": r"\mathdollar",
    "*": "*",
    "−": "-",
    "×": r"\times",
    "·": r"\cdot",
    "±": r"\pm",
    "≤": r"\leq",
    "≥": r"\geq",
    "≈": r"\approx",
    "→": r"\to",
    "∞": r"\infty",
    "√": r"\surd",
    "°": r"{}^\circ",
    "²": "{}^2",
    "³": "{}^3",
    "§": r"\mathsection",
}
_LETTERS = {"ß": "ss", "ø": "o", "Ø": "O", "æ": "ae", "Æ": "AE", "œ": "oe", "ł": "l", "Ł": "L"}
SPECIAL = (
    {sign: rf"\{sign}" for sign in "#%&_"}
    | {sign: rf"\ensuremath{{{command}}}" for sign, command in _SYMBOLS.items()}
    | {letter: rf"\ensuremath{{\{name}}}" for letter, name in GREEK.items()}
    | {letter: rf"{{\{command}}}" for letter, command in _LETTERS.items()}
    | {"^": r"\^{}", '"': "''", "[": "{[}", "]": "{]}", "…": r"\dots{}", "–": "--", "—": "---"}
    | {"‘": "`", "’": "'", "“": "``", "”": "''"}
)


def escape(text: str) -> str:
    """The text, for LaTeX's text mode. A character with no glyph appears as its code point."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(character: str) -> str:
    if character in SPECIAL:
        return SPECIAL[character]
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
        return rf"\{ACCENTS[marks[0]]}{{{base}}}"
    if base != character and not any(map(unicodedata.combining, marks)):
        return "".join(map(_character, [base, *marks]))
    return rf"\allowbreak{{[}}U+{ord(character):04X}{{]}}"


def printed_words(text: str, italic: bool) -> str:
    """The text within mathematics, for LaTeX."""
    return rf"\{'textit' if italic else 'textrm'}{{{escape(text)}}}"


def web_words(text: str, italic: bool) -> str:
    """The text within mathematics, for MathJax and its like, which have no escapes in a text."""
    plain = "".join(
        c if c.isalnum() or c in " -.,:;!?'()+=/_%#&" else f"(U+{ord(c):04X})"
        for c in re.sub(r"\s", " ", unicodedata.normalize("NFC", text))
    )
    command = r"\textit" if italic else r"\text"
    pieces = filter(None, re.split("([_%#&])", plain))
    return "".join(f"\\{p}" if p in "_%#&" else f"{command}{{{p}}}" for p in pieces)
