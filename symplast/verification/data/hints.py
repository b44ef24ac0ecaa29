"""Likely causes of an error that is past the tolerance."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise

import numpy as np
from numpy.typing import NDArray

from symplast.verification.data.findings import outrun
from symplast.verification.data.matching import Match, match
from symplast.verification.data.path import Path, States, subset
from symplast.verification.data.reading import Table
from symplast.verification.data.retreat import turns_beyond
from symplast.verification.data.stretches import Stretch, stretches_of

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
        causes = chain(
            _overload(path, data, found, tolerance),
            _past_the_peak(path, data, found, tolerance),
            _unloading(data, found, tolerance),
            _other_control(path, numbers, None if legs is None else legs[rows], found, tolerance),
            _departures(path, data, found, tolerance),
        )
        return list(islice(causes, 1))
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


def _overload(path: Path, data: Table, found: Match, tolerance: float) -> Iterator[str]:
    load = path.legs[-1].argument
    if path.approach and load in path.names.loads and load in found.exact:
        collapse, column = path.approach.table[load][-1], data.numbers[load]
        above = (column * collapse > (1 + tolerance) * collapse**2) & (
            found.legs == path.approach.leg
        )
        if above.any():
            yield f"At {data.place(above.argmax())}, {load} is above collapse, {collapse:.7g}."


def _unloading(data: Table, found: Match, tolerance: float) -> Iterator[str]:
    """More turns in the data than the history has."""
    moving = [s for s in found.stretches if s.curve.leg and s.sense and not s.tail]
    if len({stretch.control for stretch in moving}) == 1:
        control, known = moving[0].control, sum(a.sense != b.sense for a, b in pairwise(moving))
        column = data.numbers[control]
        turns = turns_beyond(max(tolerance, 0.01) * np.ptp(column), column, range(len(column)))
        if len(turns) - 2 > known:
            yield (
                f"{control} turns back after {data.place(turns[known + 1])}, once more than in the "
                "history. If the data are meant to, give the model a leg for it."
            )


def _past_the_peak(path: Path, data: Table, found: Match, tolerance: float) -> Iterator[str]:
    if path.approach and not path.plateau and (row := outrun(data, found, tolerance)) is not None:
        yield (
            f"The formulas end at the peak, and {data.place(row)} lies beyond it. "
            "To go on, drive the last leg by a displacement."
        )


def _other_control(
    path: Path, data: States, legs: NDArray[np.int64] | None, found: Match, tolerance: float
) -> Iterator[str]:
    """On a flat curve a small error in the load is a large one in the deflection."""
    for name in [name for name in data if name in path.flowing][:2]:
        trial = match(path, stretches_of(path, list(data), name), data, legs)
        unseen = trial.missed or any(trial.stretches[k].free for k in np.unique(trial.indices))
        if trial.worst.max() <= min(tolerance, found.worst.max() / 5) and not unseen:
            yield (
                f"The curve is flat there. If your solver prescribes {name}, give --control "
                f"{name}: the error is then about {trial.worst.max():.0e}."
            )


def _departures(path: Path, data: Table, found: Match, tolerance: float) -> Iterator[str]:
    """The first leg in which the control turns at another place than in the history."""
    for index in np.unique(found.indices):
        stretch, rows = found.stretches[index], np.flatnonzero(found.indices == index)
        if stretch.tail or not stretch.sense or not _ends_leg(found.stretches, stretch):
            continue
        control, leg = stretch.control, stretch.curve.leg
        row = rows[(stretch.sense * data.numbers[control][rows]).argmax()]
        reached = data.numbers[control][row]
        gap = stretch.sense * (stretch.end - reached) / path.sizes[control]
        turns = found.legs[-1] > leg or found.errors[control][rows[rows >= row]].max() > tolerance
        right = found.worst[: row + 1].max() <= tolerance
        if gap < -tolerance or (gap > tolerance and turns and right):
            yield (
                f"Leg {leg} ends at {control} = {stretch.end:.7g}, but the data "
                f"{'go on' if gap < 0 else 'only get'} to {reached:.7g}, at {data.place(row)}. "
                "If they follow another history, change the model's, as with --set."
            )


def _ends_leg(stretches: Sequence[Stretch], stretch: Stretch) -> bool:
    return [s for s in stretches if s.curve.leg == stretch.curve.leg and not s.tail][-1] is stretch
