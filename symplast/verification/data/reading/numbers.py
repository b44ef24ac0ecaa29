"""From the cells of a file to numbers, whichever decimal mark it uses."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from symplast.errors import InputError

MARKS = {".": "point", ",": "comma"}
_SIGNS = str.maketrans("−–‐‑’", "----'")
# Fortran drops the letter from an exponent of three digits.
_NUMBER = {
    mark: re.compile(
        rf"""(?P<sign>[-+]?) (?=[{mark}]?\d)
        (?P<whole> \d* | [1-9]\d?\d? (?P<group>[{other}\ ']) \d\d\d (?:(?P=group)\d\d\d)* )
        (?: [{mark}] (?P<fraction>\d*) )?
        (?(group) | (?: [EeDdQq] (?P<power>[-+]?\d+) | (?(fraction)(?P<bare>[-+]\d\d\d)) )? )""",
        re.VERBOSE | re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_MISSING = re.compile(
    r"[-+]?(nan\S*|inf|infinity|∞|1\.#\w+|n/?a|null|none|\*+|#\S+[!?]|#\w/\w|#N[AV]|#{3,})",
    re.IGNORECASE,
)


def number(cell: str, mark: str) -> float | None:
    """The cell's value with that decimal mark, or None if it has none."""
    if not cell.isascii():
        # Only digits of full width and the many spaces: a superscript must not become a digit.
        cell = re.sub(r"[\s！-～]", lambda c: unicodedata.normalize("NFKC", c[0]), cell)
        cell = cell.translate(_SIGNS)
    parts = _NUMBER[mark].fullmatch(cell)
    if parts is None:
        return None
    whole = parts["whole"].replace(parts["group"] or " ", "")
    power = parts["power"] or parts["bare"] or 0
    found = float(f"{parts['sign']}0{whole}.{parts['fraction'] or 0}e{power}")
    return found if math.isfinite(found) else None


def is_value(cell: str) -> bool:
    """Whether the cell is a number, or what a program writes for one that it lacks."""
    return any(number(cell, mark) is not None for mark in MARKS) or bool(_MISSING.fullmatch(cell))


def read_numbers(
    cells: Mapping[str, Sequence[str]], lines: Sequence[int], decimal: str | None, delimiter: str
) -> tuple[dict[str, NDArray[np.float64]], list[str]]:
    """The columns as numbers, and notes. One decimal mark must serve the whole file."""
    flat = [cell for row in zip(*cells.values(), strict=True) for cell in row]

    def quote(k: int) -> str:
        row, column = divmod(k, len(cells))
        return f"line {lines[row]}: {list(cells)[column]} is {flat[k]!r}"

    readings = {mark: _leading(flat, mark) for mark in decimal or MARKS}
    whole = {mark: found for mark, found in readings.items() if len(found) == len(flat)}
    if not whole:
        first, last = (pick(map(len, readings.values())) for pick in (min, max))
        if not any(number(flat[last], mark) is not None for mark in MARKS):
            raise InputError(
                f"{quote(last)}, which is no number; correct it, or put # before the line"
            )
        if decimal:
            raise InputError(f"{quote(last)}, which has no decimal {MARKS[decimal]}")
        raise InputError(
            f"decimal points and decimal commas are mixed ({quote(first)}; {quote(last)}); "
            "use one of them throughout"
        )
    if len(whole) > 1:
        # Those who write 1.234 for 1234 write commas for points, and so part cells by semicolons.
        for k in np.flatnonzero(np.not_equal(whole["."], whole[","])):
            if "," in flat[k] or delimiter == ";":
                raise InputError(
                    f"{quote(int(k))}, which is {whole['.'][k]:.12g} with --decimal point "
                    f"and {whole[','][k]:.12g} with --decimal comma; say which"
                )
    mark, found = next(iter(whole.items()))
    other = "," if mark == "." else "."
    grouped = next((k for k, cell in enumerate(flat) if other in cell), None)
    notes = (
        []
        if grouped is None
        else [f"Thousands are grouped: on {quote(grouped)}, read as {found[grouped]:.12g}."]
    )
    return dict(zip(cells, np.reshape(found, (-1, len(cells))).T, strict=True)), notes


def _leading(cells: Sequence[str], mark: str) -> list[float]:
    """The cells' values, up to the first that has none."""
    found = []
    for cell in cells:
        if (value := number(cell, mark)) is None:
            break
        found.append(value)
    return found
