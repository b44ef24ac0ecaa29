"""Compare data with a derivation."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symplast.derivation import Derivation
from symplast.errors import InputError, OutOfReach
from symplast.verification.data import findings
from symplast.verification.data.hints import hints
from symplast.verification.data.matching import match
from symplast.verification.data.order import rounding_level, sizes_of
from symplast.verification.data.outcome import Comparison
from symplast.verification.data.path import Path
from symplast.verification.data.reading import Columns, Table, read_arrays, read_file
from symplast.verification.data.reading.header import LEG
from symplast.verification.data.run import Run
from symplast.verification.data.stretches import stretches_of

Data: TypeAlias = str | os.PathLike[str] | Mapping[Any, ArrayLike] | NDArray[Any]

DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}


def compare(
    derivation: Derivation,
    *data: Data,
    tolerance: float = 1e-3,
    columns: Columns | None = None,
    factors: Mapping[Any, float] | None = None,
    control: object = None,
    complete: bool = False,
    sizes: Sequence[float] | None = None,
    min_order: float | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Comparison:
    """Measure the error of data against the formulas, at the derivation's sample.

    Each of `data` is a file, a mapping of names to arrays, or an array of rows, in the order of the
    history. Several are refinements with step or element `sizes`: the finest is held to the
    `tolerance`, and their order of convergence to `min_order`.

    `columns` names the columns in their order, or maps names to headings or to numbers from 1.
    `factors` multiply columns. `control` is the column that locates rows, in place of each leg's
    argument. If `complete`, the data must cover the history. `delimiter` and `decimal` settle
    what a file leaves open.
    """
    if not isinstance(derivation, Derivation):
        raise InputError("compare takes a derivation first, such as derive(model)")
    if not data:
        raise InputError("there are no data to compare")
    if not 0 <= tolerance < math.inf:
        raise InputError(f"the tolerance is {tolerance}; it must be a number, and not negative")
    if len(data) < 2 and (sizes is not None or min_order is not None):
        raise InputError("an order of convergence takes several sets of data")
    if min_order is not None and not math.isfinite(min_order):
        raise InputError(f"the least order is {min_order}; it must be a number")
    if isinstance(columns, str):
        raise InputError(f"give columns as a list of names or as a mapping, not as {columns!r}")
    multipliers = {str(name): float(factor) for name, factor in (factors or {}).items()}
    if not all(0 < abs(factor) < math.inf for factor in multipliers.values()):
        raise InputError("--factor must be a number other than zero")
    marks = _delimiter(delimiter), _decimal(decimal)

    path, runs = Path(derivation), []
    for number, source in enumerate(data, 1):
        is_file = isinstance(source, str | os.PathLike)
        name = str(source) if is_file else f"data {number}" if len(data) > 1 else "the data"
        try:
            if isinstance(source, str | os.PathLike):
                table = read_file(os.fspath(source), path.names, columns, *marks)
            elif hasattr(source, "keys") or isinstance(source, np.ndarray):
                table = read_arrays(source, name, path.names, columns)
            else:
                raise InputError("give a file's path, a mapping of names to arrays, or an array")
            runs.append(_run(path, table.times(multipliers), control, complete, tolerance))
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    found, assumption = sizes_of([run.steps for run in runs], sizes)
    runs = [replace(run, size=size) for run, size in zip(runs, found, strict=True)]
    *coarser, finest = sorted(runs, key=lambda run: -run.size)
    if finest.max_error > tolerance:
        row = findings.outrun(finest.data, finest.match, tolerance)
        if derivation.unfinished and row is not None:
            raise OutOfReach(
                f"{finest.data.name} agrees up to {finest.data.place(row)}, but the formulas stop "
                f"there; leave out the rest. {derivation.unfinished}"
            )
        causes = hints(path, finest.data, finest.match, _legs(path, finest.data), tolerance)
        finest = replace(finest, notes=(*causes, *finest.notes))
    return Comparison(
        tolerance=tolerance,
        min_order=min_order,
        _runs=(*coarser, finest),
        _assumption=assumption,
        _path=path,
    )


def assert_agrees(derivation: Derivation, *data: Data, **options: Any) -> Comparison:
    """As `compare`, but raise an `AssertionError` with the table of errors unless all is `ok`."""
    __tracebackhide__ = True  # pytest then shows the caller's line, not this one.
    comparison = compare(derivation, *data, **options)
    if not comparison.ok:
        raise AssertionError(str(comparison))
    return comparison


def _delimiter(given: str | None) -> str | None:
    found = given and DELIMITERS.get(given, given)
    if found is not None and (len(found) != 1 or found.isalnum() or found in '.+-"\r\n'):
        raise InputError(f"--delimiter is {given!r}; give comma, semicolon, tab, space or one sign")
    return found


def _decimal(given: str | None) -> str | None:
    if given is not None and given not in DECIMALS:
        raise InputError(f"--decimal is {given!r}; give point or comma")
    return given and DECIMALS[given]


def _legs(path: Path, table: Table) -> NDArray[np.int64] | None:
    """The leg of each row, if the data say."""
    if LEG not in table.numbers or LEG in path.quantities:
        return None
    known, legs = [leg.number for leg in path.legs], table.numbers[LEG]
    # Without dead load, leg 0 is the start of the first.
    legs = np.where(legs == 0, known[0], legs)
    if (strange := np.flatnonzero(~np.isin(legs, known))).size:
        raise InputError(
            f"{table.place(strange[0])}: leg is {legs[strange[0]]:g}, but the legs are "
            f"{', '.join(map(str, known))}"
        )
    if (back := np.flatnonzero(np.diff(legs) < 0)).size:
        raise InputError(
            f"{table.place(back[0] + 1)}: leg goes back to {legs[back[0] + 1]:g}; "
            "give the rows in the order of the history"
        )
    return legs.astype(np.int64)


def _run(path: Path, table: Table, control: object, complete: bool, tolerance: float) -> Run:
    numbers = {name: x for name, x in table.numbers.items() if name in path.quantities}
    if control is not None and str(control) not in numbers:
        raise InputError(
            f"--control: {str(control)!r} is none of the columns, {', '.join(numbers)}"
        )
    for name, column in numbers.items():
        if (huge := np.flatnonzero(~(np.abs(column) < 1e150))).size:
            raise InputError(
                f"{table.place(huge[0])}: {name} is {column[huge[0]]:g}, which is an overflow "
                "rather than a result; leave that row out"
            )
    stretches = stretches_of(path, list(numbers), None if control is None else str(control))
    found = match(path, stretches, numbers, _legs(path, table))
    moves = np.any([np.diff(column, prepend=np.nan) != 0 for column in numbers.values()], axis=0)
    return Run(
        data=table,
        match=found,
        table=findings.stage_errors(path, table, found),
        worst=findings.worst_row(table, found),
        failures=(
            *findings.failures(path, table, found),
            *(findings.omissions(path, found, tolerance) if complete else ()),
        ),
        notes=tuple(findings.remarks(path, table, found)),
        steps=int((moves & findings.started(path, found)).sum()),
        rounding=rounding_level(numbers.values()),
    )
