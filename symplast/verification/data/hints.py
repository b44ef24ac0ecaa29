"""Likely causes of an error that is past the tolerance."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from symplast.verification.data.matching import Match, match
from symplast.verification.data.path import Path, States, subset
from symplast.verification.data.reading import Table
from symplast.verification.data.stretches import Stretch

# Factors are tried on this many rows, and must leave no more than this share of the error.
SAMPLED = 200
EXPLAINED = 0.05


def hints(
    path: Path, data: Table, found: Match, legs: NDArray[np.int64] | None, tolerance: float
) -> list[str]:
    """Sentences on a plain factor or sign, or else on where the data leave the history."""
    rows = np.unique(np.linspace(0, len(data.lines) - 1, SAMPLED).astype(int))
    numbers = {name: data.numbers[name][rows] for name in found.exact}
    least, best = EXPLAINED * min(found.worst.max(), 1), None
    for factors in _guesses(path, numbers, subset(found.exact, rows)):
        scaled = {name: column * factors.get(name, 1) for name, column in numbers.items()}
        trial = match(path, found.stretches, scaled, None if legs is None else legs[rows])
        # The plainer guess comes first, and stands unless another is far better.
        if (error := trial.worst.max()) < least and len(rows) > 2:
            least, best = error / 10 * (error > tolerance), (factors, error)
    if best is None:
        return list(_departures(path, data, found, tolerance))
    factors, error = best
    flags = " ".join(f"--factor {name}={factor:.4g}" for name, factor in factors.items())
    cause = (
        "the sign convention"
        if set(factors.values()) == {-1}
        else "the units and signs"
        if min(factors.values()) < 0
        else "the units and the parameters"
    )
    return [f"The error is a plain factor: with {flags} it is about {error:.0e}. Check {cause}."]


@np.errstate(all="ignore")
def _guesses(path: Path, data: States, exact: States) -> list[dict[str, float]]:
    """Signs, then powers of 1000 and of ten, then any factor; for one column or for all."""
    ratios = {name: path.sizes[name] / np.abs(column).max() for name, column in data.items()}
    ratios = {name: ratio for name, ratio in ratios.items() if 1e-15 < ratio < 1e15}
    curves = path.bounded()
    signs = {}
    for name in ratios:
        known = np.nan_to_num(np.concatenate([curve.table[name] for curve in curves]))
        signs[name] = _first_sign(known) * _first_sign(data[name])
    guesses = [{name: -1.0} for name in ratios] + [dict.fromkeys(ratios, -1.0)]
    for base in (1000.0, 10.0):
        powers = {
            name: signs[name] * base ** round(np.log(ratio) / np.log(base))
            for name, ratio in ratios.items()
        }
        guesses += [{name: power} for name, power in powers.items()] + [powers]
    for name, ratio in ratios.items():
        guesses += [
            {name: np.nanmedian([*exact[name] / data[name], 1])},
            {name: signs[name] * ratio},
        ]
    found = []
    for guess in guesses:
        rounded = {name: float(f"{factor:.4g}") for name, factor in guess.items()}
        rounded = {name: x for name, x in rounded.items() if x != 1 and 0 < abs(x) < np.inf}
        if rounded and rounded not in found:
            found.append(rounded)
    return found


def _first_sign(column: NDArray[np.float64]) -> float:
    """The sign with which a column first leaves zero in earnest."""
    return float(np.sign(column[(np.abs(column) >= 0.1 * np.abs(column).max()).argmax()]))


def _departures(path: Path, data: Table, found: Match, tolerance: float) -> Iterator[str]:
    """The first place where the control does what the history does not."""
    used = np.unique(found.indices)
    for index in used:
        stretch, rows = found.stretches[index], np.flatnonzero(found.indices == index)
        control, leg = stretch.control, stretch.curve.leg
        column, errors = data.numbers[control][rows], found.errors[control][rows]
        if stretch.plateau:
            for load in stretch.held:
                row = rows[found.errors[load][rows].argmax()]
                given, collapse = data.numbers[load][row], found.exact[load][row]
                if found.errors[load][row] > tolerance and abs(given) > abs(collapse):
                    yield f"At {data.place(row)}, {load} is above the collapse load, {collapse:.7g}."
                    return
        if not stretch.sense:
            continue
        furthest = int((stretch.sense * column).argmax())
        place, reached = data.place(rows[furthest]), column[furthest]
        gap = stretch.sense * (stretch.end - reached)
        last = index == used[-1]
        if gap < 0 and _ends_leg(found.stretches, stretch):
            if found.worst[rows[furthest] :].max() > tolerance:
                end = "collapse" if path.approach and leg == path.approach.leg else "its end"
                yield (
                    f"At {place}, {control} = {reached:.7g} is beyond leg {leg}, which reaches "
                    f"{end} at {stretch.end:.7g}. If the history differs, change it with --set."
                )
                return
        elif errors[furthest:].max() > tolerance:
            yield f"The data turn back after {place}, at {control} = {reached:.7g}; leg {leg} goes on."
            return
        elif (
            not last
            and _ends_leg(found.stretches, stretch)
            and gap > tolerance * path.sizes[control]
            and found.worst[: rows[furthest]].max(initial=0) <= tolerance
        ):
            yield (
                f"Leg {leg} ends at {control} = {stretch.end:.7g}, but the data only get to "
                f"{reached:.7g}, at {place}. If they turn there, change the history with --set."
            )
            return


def _ends_leg(stretches: Sequence[Stretch], stretch: Stretch) -> bool:
    return [s for s in stretches if s.curve.leg == stretch.curve.leg and not s.tail][-1] is stretch
