"""From matched rows to the errors of each stage, and to what else a user should know."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from symplast.verification.data.matching import Match
from symplast.verification.data.path import Path
from symplast.verification.data.reading import Table
from symplast.verification.data.run import StageError
from symplast.verification.data.stretches import PAST_COLLAPSE, STILL


def stage_errors(path: Path, data: Table, match: Match) -> tuple[StageError, ...]:
    """One entry for each stage, with rows or without, and for rows that lie in none."""
    legs, worst = match.legs, match.worst
    events = {(s.leg, k): s.event for k, s in enumerate(path.derivation.stages, 1)}
    for leg, stage in np.unique([legs, match.stages], axis=1).T.tolist():
        events.setdefault((leg, stage), "(past collapse)" if stage else "(a leg of no length)")
    found = []
    for leg, stage in sorted(events, key=lambda key: (key[0], key[1] == PAST_COLLAPSE, key[1])):
        rows = np.flatnonzero((legs == leg) & (match.stages == stage))
        free = match.stretches[match.indices[rows[0]]].free if rows.size else match.errors
        errors = {k: float(x[rows].max()) for k, x in match.errors.items() if k not in free}
        line = int(data.lines[rows[worst[rows].argmax()]]) if rows.size else None
        number = stage if stage > 0 else None
        found.append(StageError(leg, number, events[leg, stage], len(rows), errors, line))
    return tuple(found)


def worst_row(data: Table, match: Match) -> str:
    """The largest error, in a sentence."""
    row = int(match.worst.argmax())
    name = max(match.errors, key=lambda name: match.errors[name][row])
    control = match.stretches[match.indices[row]].control
    where = f" at {control} = {match.exact[control][row]:.7g}" if control != name else ""
    return (
        f"It is largest at {data.place(row)}, in leg {match.legs[row]}: {name} is "
        f"{data.numbers[name][row]:.7g}, and should be {match.exact[name][row]:.7g}{where}."
    )


def started(path: Path, match: Match) -> NDArray[np.bool_]:
    """Which rows have left the start of the history, and its dead load."""
    first = next((curve for curve in path.curves if curve.leg), path.curves[0])
    moved = [
        np.abs(column - first.table[name][0]) > STILL * path.sizes[name]
        for name, column in match.exact.items()
    ]
    return np.any(moved, axis=0) & (match.legs >= first.leg)


def failures(path: Path, data: Table, match: Match, complete: bool) -> Iterator[str]:
    """What no tolerance excuses."""
    for stretch, row in match.missed:
        yield (
            f"The data miss a reversal: in leg {stretch.curve.leg}, {stretch.control} goes from "
            f"{stretch.start:.7g} to {stretch.end:.7g}, but it does not go that way before "
            f"{data.place(row)}. If rows were only left out, add a column `leg`."
        )
    if np.isinf(match.worst).any():
        row = int(np.isinf(match.worst).argmax())
        yield f"The formulas give no value to compare with {data.place(row)}."
    if not (started(path, match) & ~_unchecked(match)).any():
        yield "No row tests the formulas: none shows a response to the history."
    stages = path.derivation.stages
    reached = PAST_COLLAPSE in match.stages or match.stages.max() == len(stages)
    if complete and not reached:
        yield f"The data end before the last stage, {len(stages)}."


def _unchecked(match: Match) -> NDArray[np.bool_]:
    """The rows in which only a held load stands beside the control."""
    blind = [
        not s.plateau and set(match.exact) <= {s.control, *s.held} and not s.curve.parameter
        for s in match.stretches
    ]
    return np.array(blind)[match.indices]


def remarks(path: Path, data: Table, match: Match) -> Iterator[str]:
    """What was not compared, or not in the usual way."""
    if units := [f"{name} in {c.unit}" for name, c in data.used.items() if c.unit]:
        yield f"Units are not converted: {', '.join(units)} must be the model's units."
    stretches = [match.stretches[index] for index in np.unique(match.indices)]
    for leg in path.legs:
        controls = {s.control: 0 for s in stretches if s.curve.leg == leg.number and not s.tail}
        if leg.number and leg.argument not in match.exact and controls:
            yield (
                f"Leg {leg.number} runs in {leg.argument}, which is no column; "
                f"its rows were located by {' and '.join(controls)}."
            )
    if count := int(_unchecked(match).sum()):
        yield (
            f"In {count} row{'s' * (count > 1)} only one column moves, as under dead load, "
            "so only its range was checked."
        )
    for stretch in stretches:
        if stretch.free:
            yield (
                f"Past collapse the formulas fix no displacement, so {', '.join(stretch.free)} "
                "was not compared there."
            )
    stages = range(1, len(path.derivation.stages) + 1)
    empty = [k for k in np.setdiff1d(stages, match.stages) if path.derivation.stages[k - 1].leg]
    if empty:
        yield f"No row lies in stage{'s' * (len(empty) > 1)} {', '.join(map(str, empty))}."
    if path.derivation.unfinished:
        yield f"The formulas stop before the history does: {path.derivation.unfinished}"
