"""Read a data file."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from symplast.errors import InputError
from symplast.model.encoding import decode
from symplast.verification.data.reading import cells
from symplast.verification.data.reading.header import Column, Columns, Names, choose
from symplast.verification.data.reading.layout import Layout, layout_of
from symplast.verification.data.reading.numbers import is_value, read_numbers
from symplast.verification.data.reading.table import Table, unused

Row = tuple[int, list[str]]
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_file(
    path: str, names: Names, columns: Columns | None, delimiter: str | None, decimal: str | None
) -> Table:
    """The columns that hold quantities. Whatever could be read in two ways is an `InputError`."""
    lines, notes = _lines(path)
    layout = layout_of(lines, names, columns, delimiter)
    notes += layout.notes
    rows = [row for row in cells.rows(lines, layout.first, layout.delimiter) if row[1]]
    while len(rows) > 1 and _is_footer(rows[-1][1], layout, len(rows[0][1])):
        line, words = rows.pop()
        notes.append(f"Line {line} was skipped as a footer: {' '.join(words)[:60]!r}.")
    if not rows:
        raise InputError("there is no row of numbers below the header")
    width = len(layout.headings) or len(rows[0][1])
    used = choose(names, layout.headings, columns, width)
    if len(rows) > 1 and layout.headings and _are_units(rows[0][1]):
        line, units = rows.pop(0)
        notes.append(f"Line {line} was read as units.")
        if layout.delimiter != cells.SPACE or len(units) == width:
            units += [""] * width
            used = {k: replace(c, unit=units[c.index].strip("[]()")) for k, c in used.items()}
    rows = _without_repeated_header(rows, lines, layout, notes)
    remarks = [line for line, row in rows if _is_remark(row, used)]
    if remarks and len(remarks) < len(rows):
        notes.append(f"Lines with nothing but a remark were skipped, from line {remarks[0]}.")
        rows = [(line, row) for line, row in rows if not _is_remark(row, used)]
    _check_widths(rows, width, layout)
    texts = {
        name: [row[column.index] if column.index < len(row) else "" for _, row in rows]
        for name, column in used.items()
    }
    places = [line for line, _ in rows]
    numbers, doubts = read_numbers(texts, places, decimal, layout.delimiter)
    return Table(
        name=path,
        path=path,
        numbers=numbers,
        lines=np.array(places),
        used=used,
        ignored=unused(layout.headings, used, width),
        notes=(*notes, *doubts),
    )


def _lines(path: str) -> tuple[list[str], list[str]]:
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if content.startswith(WORKBOOKS):
        raise InputError("this is a workbook or an archive; save the sheet as CSV")
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        text = decode(content, "The file")
    return text.split("\n"), [str(doubt.message) for doubt in doubts]


def _is_footer(row: list[str], layout: Layout, width: int) -> bool:
    """Whether the row is a line of prose. One that may be a faulty row of the table is not."""
    if is_value(row[0]) or re.match(r"\W*\d", row[0]):
        return False
    if layout.delimiter != cells.SPACE:
        return len(row) == 1
    return sum(map(is_value, row)) < (1 if len(row) == width else 2)


def _is_remark(row: list[str], used: Mapping[str, Column]) -> bool:
    """Whether the row has text in other columns, and no value anywhere."""
    empty = not any(row[column.index] for column in used.values() if column.index < len(row))
    return empty and not any(map(is_value, row))


def _are_units(row: list[str]) -> bool:
    return not any(is_value(cell) or re.match(r"\W*\d(?!/)", cell) for cell in row)


def _without_repeated_header(
    rows: list[Row], lines: list[str], layout: Layout, notes: list[str]
) -> list[Row]:
    header = lines[layout.first - 1].strip() if layout.headings else None
    if repeats := [line for line, _ in rows if lines[line - 1].strip() == header]:
        notes.append(f"Line {repeats[0]} repeats the header; the rows after it continue the data.")
    kept = [row for row in rows if lines[row[0] - 1].strip() != header]
    return kept or rows


def _check_widths(rows: list[Row], width: int, layout: Layout) -> None:
    """Cells beyond the last column, or too few between spaces, would shift the columns."""
    for line, row in rows:
        short = len(row) < width and (layout.delimiter == cells.SPACE or not layout.headings)
        if len(row) > width or short:
            model = "the header" if layout.headings else f"line {rows[0][0]}"
            fix = (
                "if commas are decimal marks or group thousands, part the cells by semicolons"
                if layout.delimiter == "," and not short
                else "correct it, put # before it, or give --delimiter"
            )
            shown = layout.delimiter.join(row)[:80]
            raise InputError(
                f"line {line}, {shown!r}, has {len(row)} cell{'s' * (len(row) > 1)}, "
                f"but {model} has {width}; {fix}"
            )
