"""What a report is made of, whatever it is written in.

A plain string is a paragraph. All text is the reader's text, never markup: mathematics and
emphasis stand in it as marks that `Page.spans` resolves, so each format escapes all the rest.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias


@dataclass(frozen=True)
class Span:
    """A part of a paragraph. The `content` of "math" is LaTeX, and that of "reference" a label."""

    kind: Literal["text", "math", "strong", "emphasis", "code", "reference"]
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
    """`alignment` has "l" or "r" for each column."""

    caption: str
    alignment: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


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


Block: TypeAlias = str | Heading | Formula | Cases | Table | Items | Picture
