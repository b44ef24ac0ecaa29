"""The order of convergence over several sets of data."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from symplast.errors import InputError
from symplast.verification.data.path import Floats
from symplast.verification.order import EXACT, observed_order

# Counts of steps that differ by less than this factor are no refinement.
REFINED = 1.2
# Fewer digits than this are more likely round numbers than a format.
FEWEST_DIGITS = 6


def sizes_of(steps: Sequence[int], given: Sequence[float] | None) -> tuple[list[float], str]:
    """The step or element size of each set of data, and what was assumed to get it."""
    if given is not None:
        sizes = [float(size) for size in given]
        if len(sizes) != len(steps):
            raise InputError(f"--sizes gives {len(sizes)} sizes for {len(steps)} sets of data")
        if not all(0 < size < np.inf for size in sizes) or len(set(sizes)) < len(sizes):
            raise InputError("--sizes must be positive and differ from each other")
        return sizes, "The sizes are as given."
    if min(steps) > 0 and all(b >= REFINED * a for a, b in pairwise(sorted(steps))):
        return [1 / count for count in steps], (
            "The size was taken as 1 over the number of steps; for meshes give --sizes."
        )
    return [0.5**k for k in range(len(steps))], (
        "The numbers of rows show no refinement, so each size was taken as half the one before; "
        "otherwise give --sizes."
    )


def rounding_level(columns: Iterable[Floats]) -> float:
    """The error that the digits of the data account for, or a solver's own tolerance."""
    numbers = np.abs(np.concatenate(list(columns)))
    numbers = numbers[numbers > 1e-290]
    mantissas = numbers / 10 ** np.floor(np.log10(numbers))
    for digits in range(FEWEST_DIGITS, 10):
        shifted = mantissas * 10 ** (digits - 1)
        if np.allclose(shifted, np.round(shifted), rtol=1e-13, atol=0):
            # Both the control and the response are rounded, and a soft stage magnifies the first.
            return 2 * 10.0 ** (1 - digits)
    return EXACT


def order_of(sizes: Sequence[float], errors: Sequence[float]) -> float | None:
    """The p of error ~ size**p, by least squares; None without two finite errors."""
    if len(sizes) < 2 or not np.isfinite(errors).all():
        return None
    return observed_order(list(-np.log2(sizes)), errors) or 0.0
