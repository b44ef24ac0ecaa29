"""What a report is made of, whatever it is written in.

A plain string is a paragraph. All text is the reader's text, never markup: mathematics and
emphasis stand in it as marks that `Page.spans` resolves, so each format escapes all the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["text", "math", "strong", "emphasis", "code", "reference", "number"]


@dataclass(frozen=True)
class Span:
    """A part of a paragraph. The `content` of "math" is LaTeX.

    That of "reference" is an equation's label, and that of "number" a table's or a picture's.
    """

    kind: Kind
    content: str


@dataclass(frozen=True)
class Heading:
    """Level 0 is the title, 1 a numbered section, 2 a subsection, and 3 a stage."""

    level: int
    text: str
    appendix: bool = False


@dataclass(frozen=True)
class Formula:
    """A numbered equation in LaTeX. `right` begins with the relation; `value` is the sample's."""

    label: str
    left: str
    right: str
    value: str = ""


@dataclass(frozen=True)
class Cases:
    """A numbered equation with a brace. Each row has a formula, and a condition or nothing."""

    label: str
    left: str
    rows: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Table:
    """`alignment` has "l" or "r" for each column. Unless `floating`, it stays in place."""

    name: str
    caption: str
    alignment: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    floating: bool = True

    @property
    def label(self) -> str:
        return f"tab:{self.name}"


def in_rows(names: Sequence[str], most: int = 24) -> list[str]:
    """A long list as several cells, since a row of a table cannot break across pages."""
    return [", ".join(names[first : first + most]) for first in range(0, len(names), most)]


@dataclass(frozen=True)
class Items:
    """A list of statements."""

    items: tuple[str, ...]


@dataclass(frozen=True)
class Picture:
    """A figure. `source` is a file's name or a data address, as its format needs."""

    name: str
    caption: str
    source: str

    @property
    def label(self) -> str:
        return f"fig:{self.name}"


Block: TypeAlias = str | Heading | Formula | Cases | Table | Items | Picture
