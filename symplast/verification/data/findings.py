"""From matched rows to the errors of each stage, and to what else a user should know."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from symplast.verification.data.matching import Match
from symplast.verification.data.path import Path
from symplast.verification.data.reading import Table
from symplast.verification.data.run import StageError
from symplast.verification.data.stretches import PAST_COLLAPSE, STILL

# Any deflection goes with the collapse load, but not one of so many times its usual size.
DIVERGED = 1e6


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


def failures(path: Path, data: Table, match: Match) -> Iterator[str]:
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
    for name, column in match.exact.items():
        lost = (np.abs(column) > DIVERGED * path.sizes[name]) & (match.stages == PAST_COLLAPSE)
        if lost.any():
            row = int(lost.argmax())
            yield f"At {data.place(row)}, {name} is {column[row]:g}: the solver has diverged."
            break
    if not (started(path, match) & ~_blind(match)).any():
        yield "No row tests the formulas: none shows a response to the history."


def omissions(path: Path, match: Match, tolerance: float) -> Iterator[str]:
    """Why the data do not cover the whole history."""
    moving = [s for s in match.stretches if s.sense and s.curve.leg and not s.tail]
    last = match.stretches[match.indices[-1]]
    if skipped := sorted({stretch.curve.leg for stretch in moving} - set(match.legs)):
        yield f"The data are incomplete: no row lies in {_listed('leg', skipped)}."
    elif last.plateau or not moving:
        return
    elif path.derivation.collapse is not None or path.endless:
        # No solver lands on a collapse load, so the last stage is far enough.
        if match.stages[-1] < (stage := moving[-1].curve.stages[-1]):
            yield f"The data are incomplete: they end before stage {stage}."
    else:
        final, reached = moving[-1], match.exact[moving[-1].control][-1]
        if abs(final.end - reached) > max(tolerance, STILL) * path.sizes[final.control]:
            yield (
                f"The data are incomplete: they end at {final.control} = {reached:.7g}, "
                f"and the history at {final.end:.7g}."
            )


def outrun(data: Table, match: Match, tolerance: float) -> int | None:
    """The first row past the end of the formulas, if it is the first with an error."""
    wrong = np.flatnonzero(match.worst > tolerance)
    moving = [stretch for stretch in match.stretches if stretch.sense and not stretch.plateau]
    if not wrong.size or not moving:
        return None
    final, rows = moving[-1], slice(max(wrong[0] - 1, 0), wrong[0] + 1)
    past = final.sense * (data.numbers[final.control][rows] - final.end) >= -STILL * abs(final.end)
    there = past & (match.legs[rows] == final.curve.leg)
    return int(wrong[0]) if there.any() else None


def _blind(match: Match) -> NDArray[np.bool_]:
    return np.array([stretch.blind for stretch in match.stretches])[match.indices]


def _listed(noun: str, numbers: Sequence[int]) -> str:
    return f"{noun}{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"


def remarks(path: Path, data: Table, match: Match) -> Iterator[str]:
    """What was not compared, or not in the usual way."""
    if units := [f"{name} in {c.unit}" for name, c in data.used.items() if c.unit.strip("-")]:
        yield f"Units are not converted: {', '.join(units)} must be the model's units."
    stretches = [match.stretches[index] for index in np.unique(match.indices)]
    stand_ins: dict[tuple[str, str], list[int]] = {}
    for leg in path.legs:
        controls = {s.control: 0 for s in stretches if s.curve.leg == leg.number and not s.tail}
        if leg.number and leg.argument not in match.exact and controls:
            stand_ins.setdefault((leg.argument, " and ".join(controls)), []).append(leg.number)
    for (argument, located), legs in stand_ins.items():
        yield f"{argument} is no column, so {located} located the rows in {_listed('leg', legs)}."
    if count := int(_blind(match).sum()):
        legs = np.unique(match.legs[_blind(match)]).tolist()
        yield (
            f"In {_listed('leg', legs)} no column is a response to another, so only the range of "
            f"{count} row{'s' * (count > 1)} was checked."
        )
    if free := next((stretch.free for stretch in stretches if stretch.free), ()):
        yield (
            f"Past collapse the formulas do not fix {', '.join(free)}: not compared there. "
            "To compare that too, drive the last leg by a displacement."
        )
    stages = range(1, len(path.derivation.stages) + 1)
    empty = [k for k in np.setdiff1d(stages, match.stages) if path.derivation.stages[k - 1].leg]
    if empty:
        yield f"No row lies in {_listed('stage', empty)}."
    if path.derivation.unfinished:
        yield f"The formulas stop before the history does: {path.derivation.unfinished}"
