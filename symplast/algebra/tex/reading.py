"""LaTeX mathematics as a row of atoms. Only what `glyphs` lists is read."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeAlias

from symplast.algebra.tex import glyphs
from symplast.errors import InputError

TOKEN = re.compile(r"\s*(\\[A-Za-z]+|\\.|\S)", re.DOTALL)
Row: TypeAlias = tuple["Atom", ...]


@dataclass(frozen=True)
class Atom:
    """A `token` with its arguments as `parts`, or as `text`, and its scripts.

    `kind` is its class in TeX's spacing rules. A group has the token "{". The `text` of a bracket
    command holds the brackets' tokens. `start` is the atom's place in the source.
    """

    token: str
    kind: str = "ord"
    parts: tuple[Row, ...] = ()
    text: tuple[str, ...] = ()
    below: Row | None = None
    above: Row | None = None
    start: int = 0


@lru_cache(maxsize=2**13)
def read(source: str) -> Row:
    """Raises `InputError` for an unknown command, and for what TeX would refuse."""
    return _Reader(source).row("")


class _Reader:
    def __init__(self, source: str) -> None:
        self.source, self.place = source, 0

    def peek(self) -> str:
        found = TOKEN.match(self.source, self.place)
        return found[1] if found else ""

    def take(self) -> str:
        if not (found := TOKEN.match(self.source, self.place)):
            raise InputError("it ends too early; is a brace or an argument missing?")
        self.place = found.end()
        return found[1]

    def row(self, closing: str) -> Row:
        atoms = []
        while (token := self.peek()) != closing:
            start = self.place
            if token in ("_", "^", "'"):
                raise InputError(f"{token} has nothing before it")
            atoms.append(replace(self.scripted(self.nucleus()), start=start))
        if closing:
            self.take()
        return tuple(atoms)

    def scripted(self, atom: Atom) -> Atom:
        while (mark := self.peek()) in ("_", "^", "'"):
            side, word = ("below", "sub") if mark == "_" else ("above", "super")
            if getattr(atom, side) is not None:
                raise InputError(f"it has a double {word}script; use braces")
            script: Row = ()
            while mark == "'" and self.peek() == "'":
                self.take()
                script += (Atom(r"\prime"),)
            if mark != "'" or self.peek() == "^":
                self.take()
                script += self.argument(fonts=True)
            atom = replace(atom, below=script) if mark == "_" else replace(atom, above=script)
        return atom

    def argument(self, fonts: bool = False) -> Row:
        token = self.peek()
        if token == "{":
            return self.nucleus().parts[0]
        atom = self.nucleus()
        if token in glyphs.GLYPHS or (fonts and token in (*glyphs.FONTS, r"\text", r"\textrm")):
            return (atom,)
        raise InputError(f"put braces around {token}")

    def nucleus(self) -> Atom:
        token = self.take()
        if token in glyphs.GLYPHS:
            return Atom(token, glyphs.GLYPHS[token].kind)
        if token == "{":
            return Atom(token, parts=(self.row("}"),))
        if token in glyphs.SPACES:
            return Atom(token, "space")
        if token[0] == "\\" and token[1:] in glyphs.FUNCTIONS:
            return Atom(r"\operatorname", "op", text=(token[1:],))
        if token in glyphs.TEXTS:
            return Atom(token, "op" if token == r"\operatorname" else "ord", text=(self.words(),))
        if token in (*glyphs.FONTS, *glyphs.ACCENTS, r"\sqrt"):
            return Atom(token, parts=(self.argument(),))
        if token == r"\frac":
            return Atom(token, parts=(self.argument(), self.argument()))
        if token in glyphs.SIZES:
            kind = {"l": "open", "r": "close"}.get(token[-1], "ord")
            return Atom(token, kind, text=(self.bracket(),))
        if token == r"\left":
            opening, inside = self.bracket(), self.row(r"\right")
            return Atom(token, "inner", (inside,), (opening, self.bracket()))
        raise InputError(f"{token} is not among the signs and commands that may stand here")

    def bracket(self) -> str:
        if (token := self.take()) not in ("(", ")", "[", "]", r"\{", r"\}", "|", "/"):
            raise InputError(f"{token} is no bracket")
        return token

    def words(self) -> str:
        """The source of a group in text mode."""
        if self.take() != "{":
            raise InputError("put braces around a text")
        start, depth = self.place, 1
        while depth:
            depth += {"{": 1, "}": -1}.get(self.take(), 0)
        return self.source[start : self.place - 1]
