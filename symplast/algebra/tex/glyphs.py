"""The signs and commands of plain amsmath that are known, with their widths in Computer Modern."""

import string
import unicodedata
from typing import NamedTuple


class Glyph(NamedTuple):
    """A character, its class in TeX's spacing rules, and its width in em."""

    character: str
    kind: str
    width: float


def _letters(hundredths: str) -> dict[str, float]:
    widths = (int(number) / 100 for number in hundredths.split())
    return dict(zip(string.ascii_letters, widths, strict=True))


def _glyphs(kind: str, table: str) -> dict[str, Glyph]:
    words = table.split()
    rows = zip(words[::3], words[1::3], words[2::3], strict=True)
    return {token: Glyph(sign, kind, int(width) / 100) for token, sign, width in rows}


# As pdflatex measures them, with the italic correction, rounded up.
ITALIC = _letters(
    "53 43 44 53 47 60 52 58 35 47 56 32 88 61 49 51 49 48 47 37 58 53 75 58 53 51 "
    "76 81 79 86 80 79 79 92 52 66 93 69 108 92 80 79 80 77 68 73 80 81 109 91 81 76"
)
UPRIGHT = _letters(
    "51 56 45 56 45 39 52 56 28 31 53 28 84 56 51 56 53 40 40 39 56 55 74 53 55 45 "
    "76 71 73 77 69 66 79 76 37 52 78 63 92 76 78 69 78 74 56 73 76 77 105 76 78 62"
)
_ORDINARY = r"""
    \alpha α 65  \beta β 62  \gamma γ 58  \delta δ 49  \epsilon ϵ 41  \varepsilon ε 47  \zeta ζ 52
    \eta η 54  \theta θ 50  \vartheta ϑ 60  \iota ι 36  \kappa κ 58  \lambda λ 59  \mu μ 61
    \nu ν 56  \xi ξ 49  \pi π 61  \varpi ϖ 86  \rho ρ 52  \varrho ϱ 52  \varsigma ς 45  \sigma σ 61
    \tau τ 56  \upsilon υ 58  \phi ϕ 60  \varphi φ 66  \chi χ 63  \psi ψ 69  \omega ω 66
    \Gamma Γ 63  \Delta Δ 84  \Theta Θ 78  \Lambda Λ 70  \Xi Ξ 67  \Pi Π 76  \Sigma Σ 73
    \Upsilon Υ 78  \Phi Φ 73  \Psi Ψ 78  \Omega Ω 73  \ell ℓ 42  \partial ∂ 59  \infty ∞ 101
    \prime ′ 28  \dots … 134  \perp ⊥ 78  \_ _ 40  \% % 84  \# # 84  \& & 78  . . 28  / / 50  | | 28
"""
GLYPHS = (
    {letter: Glyph(letter, "ord", width) for letter, width in ITALIC.items()}
    | {digit: Glyph(digit, "ord", 0.5) for digit in string.digits}
    | _glyphs("ord", _ORDINARY)
    | _glyphs("bin", r"+ + 78  - − 78  * ∗ 50  \ast ∗ 50  \star ⋆ 50  \dagger † 45  \circ ∘ 50")
    | _glyphs("bin", r"\cdot ⋅ 28  \times × 78  \pm ± 78")
    | _glyphs("rel", r"= = 78  < < 78  > > 78  \leq ≤ 78  \geq ≥ 78  \neq ≠ 78  \approx ≈ 78")
    | _glyphs("open", r"( ( 39  [ [ 28  \{ { 50")
    | _glyphs("close", r") ) 39  ] ] 28  \} } 50")
    | _glyphs("punct", ", , 28  ; ; 28")
    | _glyphs("op", r"\int ∫ 101")
)
FUNCTIONS = {
    *("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth"),
    *("arcsin", "arccos", "arctan", "exp", "ln", "log", "max", "min", "lim"),
}
SPACES = {r"\,": 1 / 6, r"\;": 5 / 18, "\\ ": 1 / 3, r"\quad": 1.0, r"\qquad": 2.0}
FONTS = {r"\mathrm", r"\mathit", r"\mathbf", r"\mathsf", r"\mathcal", r"\boldsymbol"}
TEXTS = {r"\text", r"\textrm", r"\textit", r"\operatorname"}
ACCENTS = {
    r"\bar": "¯",
    r"\overline": "¯",
    r"\hat": "^",
    r"\tilde": "~",
    r"\dot": "˙",
    r"\ddot": "¨",
    r"\check": "ˇ",
    r"\vec": "→",
}
# The height of an enlarged bracket, in em.
SIZES = {
    f"\\{name}{side}": height
    for name, height in {"big": 1.2, "Big": 1.8, "bigg": 2.4}.items()
    for side in ("", "l", "r")
}


def command_for(character: str) -> str:
    """The command for a Greek letter or a sign that was typed as such; else the character."""
    plain = character if character in "ϵϑϖϱϕℓ" else unicodedata.normalize("NFKC", character)
    found = [token for token, glyph in GLYPHS.items() if glyph.character == plain]
    return f"{found[0]} " if found and not character.isascii() else character
