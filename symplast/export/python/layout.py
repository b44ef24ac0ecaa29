"""Lines of Python source."""

import textwrap
from collections.abc import Iterable

from symplast.export.folding import QUOTED, fold

WIDTH = 84


def indent(lines: Iterable[str]) -> list[str]:
    """The lines, one level deeper."""
    return [f"    {line}" if line else "" for line in lines]


def statement(head: str, code: str, tail: str = "") -> list[str]:
    """An expression between a head and a tail; in brackets and on several lines if it is long."""
    if len(head + code) <= WIDTH:
        return [head + code + tail]
    return [f"{head}(", *indent(fold(code, WIDTH)), f"){tail}"]


def listing(head: str, items: Iterable[str], tail: str) -> list[str]:
    """Items with commas between a head and a tail; one a line if they do not fit on one."""
    items = list(items)
    if len(line := head + ", ".join(items) + tail) <= WIDTH:
        return [line]
    return [head, *indent(line for item in items for line in _item(item)), tail]


def _item(item: str) -> list[str]:
    # Brackets may go around the value of a dictionary's entry, but not around its key too.
    key = QUOTED.match(item)
    head = f"{key[0]}: " if key and item.startswith(": ", key.end()) else ""
    value = item.removeprefix(head)
    return statement(head, value, ",") if " " in value else [f"{item},"]


def prose(text: str, prefix: str = "") -> list[str]:
    """A user's text as lines that can end neither a comment nor a docstring."""
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    safe = plain.replace("\\", "\\\\").replace('"', "'")
    lines = textwrap.wrap(safe, WIDTH, break_long_words=False, break_on_hyphens=False)
    return [prefix + line for line in lines]
