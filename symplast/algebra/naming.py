"""How a name prints in mathematics: by its spelling, or as the user chose."""

import re
import unicodedata
from collections.abc import Callable, Iterator

from symplast.algebra.lettering import GREEK
from symplast.algebra.tex import glyphs
from symplast.algebra.tex.reading import Atom, Row, read
from symplast.errors import InputError

KEY = re.compile(r"(\w+)\((.*)\)", re.DOTALL)
DECORATIONS = ("bar", "hat", "tilde")
LONGEST = 200

# Sets a user's words within mathematics, upright or, if the flag is true, in italics.
Words = Callable[[str, bool], str]


def spelled(name: str, words: Words) -> str:
    """A name such as `sigma_y` or `W_1_bar`, or a key such as `M(AB, B)`."""
    if key := KEY.fullmatch(name):
        places = (words(place, False) for place in key[2].split(", "))
        kind = re.sub(r"^([Rru])([xyz])$", r"\1_\2", key[1])
        return f"{spelled(kind, words)}({', '.join(places)})"
    if (stem := name.rstrip("'")) and stem != name and " " not in name:
        return spelled(stem, words) + name.removeprefix(stem)
    if " " in name:
        return words(name, False)
    head, *indices = name.split("_")
    if not head or "" in indices:
        return words(name, True)
    # Were M1 printed as M_1 is, two of the user's symbols could look the same.
    letter = _word(head, r"\mathit", words)
    if indices and indices[-1] in DECORATIONS:
        letter = f"\\{indices.pop()}{{{letter}}}"
    lowered = ",".join(_word(index, r"\mathrm", words) for index in indices)
    return f"{letter}_{{{lowered}}}" if indices else letter


def _word(word: str, font: str, words: Words) -> str:
    if word in GREEK.values():
        return r"\varepsilon" if word == "epsilon" else f"\\{word}"
    if word.startswith("d") and word[1:] in GREEK.values():
        return rf"\mathit{{d{_word(word[1:], font, words)}}}"
    if re.fullmatch(r"[A-Za-z]?\d*", word, re.ASCII) and (len(word) == 1 or font != r"\mathit"):
        return word
    letters = (
        letter
        if letter.isascii() and letter.isalnum()
        else f"\\{GREEK[plain]} "
        if (plain := unicodedata.normalize("NFKC", letter)) in GREEK
        else words(letter, True)
        for letter in word
    )
    text = "".join(letters).strip()
    return text if len(word) == 1 else f"{font}{{{text}}}"


def chosen(latex: object) -> str:
    """A user's LaTeX for a symbol, once it is known to be plain mathematics and nothing more."""
    if not isinstance(latex, str):
        raise InputError(rf"give the LaTeX as text, such as '\sigma_Y', not {latex!r}")
    if any(ord(character) < 32 for character in latex):
        raise InputError(
            "it holds a control character; a backslash needs single quotes in a model file, "
            "and r before the quotes in Python"
        )
    source = "".join(map(glyphs.command_for, latex.strip().strip("$"))).strip()
    if not 0 < len(source) <= LONGEST:
        raise InputError(f"the LaTeX must have 1 to {LONGEST} characters")
    for atom in _atoms(read(source)):
        if atom.token in glyphs.TEXTS and not re.fullmatch(r"[A-Za-z0-9 .,-]+", atom.text[0]):
            raise InputError(f"{atom.token} may hold only letters, digits, spaces and . , -")
        if atom.token in ("<", ">"):
            raise InputError(f"{atom.token} cannot be a part of a symbol")
    return source


def is_compound(latex: str) -> bool:
    """Whether a symbol needs brackets to stand as one factor, as W/W_y does."""
    depth = 0
    for atom in read(latex):
        depth += (atom.kind == "open") - (atom.kind == "close")
        if not depth and (atom.kind in ("bin", "rel", "punct", "op") or atom.token == "/"):
            return True
    return False


def _atoms(row: Row | None) -> Iterator[Atom]:
    for atom in row or ():
        yield atom
        for part in (*atom.parts, atom.below, atom.above):
            yield from _atoms(part)
