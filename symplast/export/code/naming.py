"""Identifiers for the user's names in languages that take ASCII alone."""

import re
import unicodedata

# Fortran and MATLAB allow 63 characters, and underscores may have to be added.
LONGEST = 48

# What the blocks of formulas and the functions around them use, in every language.
COMMON = re.compile(
    r"known|at|out|run|inset|target|parameters|state|status|formulas|constants|conditions"
    r"|first_root|newton|quadrature|block_value|blurred|margin|below|at_most|equal|unequal"
    r"|greater|lesser|signum|abs|sqrt|exp|log|atan2|a?(sin|cos|tan)h?|real|zeros|PI|NAN|INFINITY"
    r"|(leg|stage|pause|end|equation|integrand|shortfall|inverse|limit|growth|zone_\d+)_\d+"
    r"|equation_\d+_zero|(EQUATION|INTEGRAND|SHORTFALL)_\d+_BLOCK"
    r"|result_\w*[A-Za-z0-9]"
)


def ascii_spelled(name: str) -> str:
    """A name in ASCII letters, digits and underscores, with a letter first: `σ₁` is `sigma1`."""
    text = "".join(map(_letter, unicodedata.normalize("NFKD", name)))
    return (text if text[:1].isalpha() else f"x{text}")[:LONGEST]


def _letter(letter: str) -> str:
    if letter.isascii():
        return letter if letter.isalnum() else "_"
    if unicodedata.combining(letter):
        return ""
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if not greek:
        return f"u{ord(letter):04x}" if letter.isalnum() else "_"
    word = greek[2].lower().replace("lamda", "lambda")
    return word if greek[1] == "SMALL" else word.capitalize()
