"""Columns of numbers, and where they came from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symplast.errors import InputError
from symplast.verification.data.reading.header import Column, Columns, Names, choose


@dataclass(frozen=True, kw_only=True)
class Table:
    """`lines` holds each row's line in the file at `path`, or without one its index."""

    name: str
    path: str = ""
    numbers: Mapping[str, NDArray[np.float64]]
    lines: NDArray[np.int64]
    used: Mapping[str, Column]
    ignored: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def unit(self) -> str:
        return "line" if self.path else "index"

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"

    def times(self, factors: Mapping[str, float]) -> "Table":
        """The table with some of its columns multiplied."""
        if unknown := [name for name in factors if name not in self.numbers]:
            raise InputError(
                f"--factor: {unknown[0]!r} is none of the columns, {', '.join(self.numbers)}"
            )
        numbers = {name: x * factors.get(name, 1) for name, x in self.numbers.items()}
        notes = [f"{name} was multiplied by {factor:g}." for name, factor in factors.items()]
        return replace(self, numbers=numbers, notes=(*self.notes, *notes))


def unused(headings: list[str], used: Mapping[str, Column], width: int) -> tuple[Column, ...]:
    taken = {column.index for column in used.values()}
    padded = (headings + [""] * width)[:width]
    return tuple(Column(k, heading) for k, heading in enumerate(padded) if k not in taken)


def read_arrays(arrays: Any, name: str, names: Names, columns: Columns | None) -> Table:
    """The table of an array of rows, of a mapping to arrays, or of anything else with `keys`."""
    if isinstance(arrays, np.ndarray) and not arrays.dtype.names:
        if arrays.ndim != 2:
            raise InputError(f"the array has the shape {arrays.shape}; give rows and columns")
        keys, headings, arrays = list(range(arrays.shape[1])), [], arrays.T
    else:
        keys = list(arrays.dtype.names if isinstance(arrays, np.ndarray) else arrays.keys())
        headings = [str(key) for key in keys]
    used = choose(names, headings, columns, len(keys))
    numbers = {quantity: _array(arrays[keys[c.index]], quantity) for quantity, c in used.items()}
    lengths = {len(x) for x in numbers.values()}
    if len(lengths) > 1:
        counts = ", ".join(f"{quantity} has {len(x)}" for quantity, x in numbers.items())
        raise InputError(f"the arrays differ in length: {counts}")
    if lengths == {0}:
        raise InputError("the arrays are empty")
    return Table(
        name=name,
        numbers=numbers,
        lines=np.arange(lengths.pop()),
        used=used,
        ignored=unused(headings, used, len(keys)),
    )


def _array(given: Any, heading: str) -> NDArray[np.float64]:
    try:
        if np.iscomplexobj(given):
            raise TypeError
        array: NDArray[np.float64] = np.ma.filled(np.ma.asarray(given, dtype=float), np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{heading} is not an array of real numbers") from None
    if array.size not in (*array.shape, 1):
        raise InputError(f"{heading} has the shape {array.shape}; give one number for each row")
    array = array.ravel()
    if (lost := np.flatnonzero(~np.isfinite(array))).size:
        raise InputError(f"{heading} is {array[lost[0]]} at index {lost[0]}; leave that row out")
    return array
