"""From lines of text to cells."""

import csv
import re
from collections.abc import Iterator, Sequence

from symplast.errors import InputError

SPACE = " "
# A comma may be a decimal mark, and a space may stand beside any of the others.
DELIMITERS = (";", "\t", "|", ",", SPACE)
# A spreadsheet's #N/A or #DIV/0! is a cell that went wrong, and must not hide its row.
_COMMENT = re.compile(
    r'\s*"?(#(?!\w/\w\b|N[AV]\b|[^\s,;]+[!?]"?\s*[,;\t]|#{2,}[,;\t]\s*[-+\d#])|%|//|!)'
)
_RULE = re.compile(r"""[\s,;|"]*|[\s,;|:+]*[-=_]{3}[-=_\s,;|:+]*""")
_REMARK = re.compile(r"\s+#\s[^\"]*$")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
# Fortran leaves no space before a negative number that fills its field.
_JOINED = re.compile(r"(\.\d+(?:[EeDd][-+]\d+)?)(?=-\d*\.\d)")
_QUOTED = re.compile(r"^['‘“„](.*)['’”“]$")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def is_blank(line: str) -> bool:
    """Whether the line is empty but for delimiters, or is a rule across the table."""
    return bool(_RULE.fullmatch(line))


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def delimiter_of(row: str) -> str:
    """The delimiter of a row of numbers, judged by that row alone."""
    bare = re.sub(r'"[^"]*"', "0", _REMARK.sub("", row)).strip()
    for delimiter in DELIMITERS[:3]:
        if delimiter in bare and not re.search(r",\t|\t,", bare):
            return SPACE if delimiter == "\t" and re.search(r"\d +[-+\d]", bare) else delimiter
    return "," if "," in bare and not re.search(r"[^\s,] +[^\s,]", bare) else SPACE


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without the empty ones at its end."""
    if delimiter == SPACE:
        words = _WORD.findall(_JOINED.sub(r"\1 ", _REMARK.sub("", line)))
        return _tidy([a or b for a, b in words])
    try:
        cells = csv.reader([_REMARK.sub("", line)], delimiter=delimiter, skipinitialspace=True)
        return _tidy(next(cells))
    except csv.Error:
        return [line]


def headings(line: str, delimiter: str) -> Iterator[list[str]]:
    """The ways to split a header, in which `M(AB, B)` and `v [mm]` are one heading each."""
    if is_comment(line):
        line = re.sub(r"^\s*[#%/!]+ *", "", line)
    found: list[str] = []
    for cell in split(line, delimiter):
        unclosed = found and sum(map(found[-1].count, "([")) > sum(map(found[-1].count, ")]"))
        if unclosed or (found and delimiter == SPACE and cell.startswith(("(", "["))):
            found[-1] += ("" if delimiter == SPACE else delimiter) + f" {cell}"
        else:
            found.append(cell)
    yield found
    if delimiter == SPACE:
        yield _tidy(re.split(r"\s{2,}|\t", line.strip()))


def rows(lines: Sequence[str], first: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The number and the cells of each line from index `first` on, but blanks and comments."""
    source = iter(enumerate(lines[first:], first + 1))
    for number, line in source:
        if is_blank(line) or is_comment(line):
            continue
        # A cell in quotes may run over several lines.
        while delimiter != SPACE and '"' in line and _is_open(line, delimiter):
            more = next(source, (0, None))[1]
            if more is None or re.match(
                rf"\s*[-+]?[\d.,]+\s*{re.escape(delimiter)}\s*[-+\d]", more
            ):
                raise InputError(f'line {number} opens a quote (") that it does not close')
            line += f" {more}"
        yield number, split(line, delimiter)


def _is_open(line: str, delimiter: str) -> bool:
    closed = re.sub(rf'(^|{re.escape(delimiter)}) *"(?:[^"]|"")*"(?!")', r"\1", line)
    return bool(re.search(rf'(^|{re.escape(delimiter)}) *"', closed))


def _tidy(cells: list[str]) -> list[str]:
    cells = [(cell if cell.isascii() else cell.translate(_INVISIBLE)).strip() for cell in cells]
    cells = [_QUOTED.sub(r"\1", cell) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
