"""Where a file's header and rows are, and what parts their cells."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from symplast.errors import InputError
from symplast.verification.data.reading import cells
from symplast.verification.data.reading.header import Columns, Names
from symplast.verification.data.reading.numbers import is_value

# How far down a header is sought.
PREAMBLE = 1000


@dataclass(frozen=True)
class Layout:
    """The rows start at the line of index `first`. `headings` is empty without a header."""

    delimiter: str
    first: int
    headings: list[str]
    notes: tuple[str, ...] = ()


def layout_of(
    lines: Sequence[str], names: Names, columns: Columns | None, delimiter: str | None
) -> Layout:
    """Find the header by the names in it. Failing that, `columns` must stand in for it."""
    if declared := re.fullmatch(r'"?sep=(.)"?[\s,;]*', lines[0], re.IGNORECASE):
        delimiter = delimiter or declared[1]
        lines = ["", *lines[1:]]
    delimiters = [delimiter] if delimiter else list(cells.DELIMITERS)
    wanted = [*columns.values()] if isinstance(columns, Mapping) else []

    def is_header(headings: list[str]) -> bool:
        named = names.count([x for x in headings if x not in wanted])
        return named + sum(x in wanted for x in headings) > 1

    found = None
    for index, line in enumerate(lines[:PREAMBLE]):
        if _is_row(line, delimiter):
            if found:
                break
        elif any(character.isalpha() for character in line):
            ways = [(d, way) for d in delimiters for way in cells.headings(line, d)]
            ways = [(d, way) for d, way in ways if is_header(way)]
            # A title may name the quantities too, but the header comes after it.
            if ways and not (found and cells.is_comment(line) > cells.is_comment(lines[found[0]])):
                found = index, ways
    if found:
        layout = _below_header(lines, *found, delimiter)
        # With all columns named in order, a line of another width is a title that mentions them.
        if not isinstance(columns, Sequence) or len(columns) == len(layout.headings):
            return layout
    return _without_names(lines, names, columns, delimiter)


def _is_row(line: str, delimiter: str | None) -> bool:
    """Whether the line starts with a value, or holds two."""
    if cells.is_blank(line) or cells.is_comment(line):
        return False
    parts = cells.split(line, delimiter or cells.delimiter_of(line))
    values = [is_value(cell) for cell in parts if cell]
    return sum(values) > 1 or (bool(values) and all(values))


def _content(lines: Sequence[str], start: int) -> Iterator[int]:
    for index in range(start, len(lines)):
        if not cells.is_blank(lines[index]) and not cells.is_comment(lines[index]):
            yield index


def _below_header(
    lines: Sequence[str], index: int, ways: list[tuple[str, list[str]]], delimiter: str | None
) -> Layout:
    """Choose the way to split the header that gives as many cells as the first row has."""
    below = list(zip(_content(lines, index + 1), range(3), strict=False))
    row = next((lines[k] for k, _ in below if re.search(r"\d.*\d", lines[k])), "")
    notes = _skipped(lines, index)
    for own, headings in ways:
        if len(cells.split(row, own)) == len(headings):
            return Layout(own, index + 1, headings, notes)
    own, headings = ways[0]
    if row and len(cells.split(row, own)) < 2:
        own = delimiter or cells.delimiter_of(row)
    return Layout(own, index + 1, headings, notes)


def _without_names(
    lines: Sequence[str], names: Names, columns: Columns | None, delimiter: str | None
) -> Layout:
    first = next((k for k, line in enumerate(lines) if _is_row(line, delimiter)), None)
    if first is None:
        raise InputError("there is no row of numbers")
    delimiter = delimiter or cells.delimiter_of(lines[first])
    above = list(_content(lines[:first], 0))
    if columns is None:
        fault = (
            f"line {above[-1] + 1}, {lines[above[-1]].strip()[:80]!r}, does not name two quantities"
            if above
            else "there is no header"
        )
        example = ",".join((*names.loads, *names.outputs)[:3])
        raise InputError(
            f"{fault}; {names}. Name the columns in their order, as in --columns {example}, "
            "with _ for one to skip"
        )
    width = len(cells.split(lines[first], delimiter))
    for index in reversed(above):
        parts = cells.split(lines[index], delimiter)
        leading = parts[: 1 if delimiter == cells.SPACE else None]
        if len(parts) == width and any(map(is_value, leading)):
            # It is as likely a first row with a faulty cell as a title.
            return Layout(delimiter, index, [], _skipped(lines, index))
        for headings in cells.headings(lines[index], delimiter):
            if len(headings) == width and not any(map(is_value, headings)):
                return Layout(delimiter, index + 1, headings, _skipped(lines, index))
    return Layout(delimiter, first, [], _skipped(lines, first))


def _skipped(lines: Sequence[str], end: int) -> tuple[str, ...]:
    title = list(_content(lines[:end], 0))
    if not title:
        return ()
    if len(title) == 1:
        return (f"Line {title[0] + 1} was skipped as a title: {lines[title[0]].strip()[:60]!r}.",)
    return (f"Lines {title[0] + 1} to {title[-1] + 1} were skipped as a title.",)
