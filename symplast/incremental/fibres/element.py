"""What the system asks of a deformable part of the structure."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from symplast.incremental.arrays import Array
from symplast.incremental.fibres.laws import Law

# The residual that counts as zero, relative to the forces and displacements of its kind.
TOLERANCE = 1e-12
# The work of the axial forces rules out a plateau even if the tangent's floor does this much more.
SWAY = 1e5


class Linear(NamedTuple):
    """An element near a trial state. Both matrices multiply (1, change of its inputs).

    `change` gives the change of its strains, and `outputs` the change of its terms in the system's
    equations from the `values` that the step gives. `error` is its relative lack of equilibrium.
    `orientation` is the sign of the determinant of what it has eliminated. `work` takes a rate of
    the inputs to the second-order work of the real stiffness, and to that of the tangent's floor.
    """

    change: Array
    outputs: Array
    values: Array
    error: float
    soft: Array
    orientation: float
    work: Callable[[Array], tuple[float, float]]


class Element(Protocol):
    """`inputs @ unknowns` load it, and its outputs are taken from the equations `rows`.

    Its strains are one flat array. `force` is a typical axial force, and `length` its whole length.
    """

    law: Law
    inputs: Array
    rows: NDArray[np.intp]
    size: int
    force: float
    length: float

    def virgin(self) -> Any:
        """The memory of fibres that have never been strained."""

    def commit(self, memory: Any, step: Array) -> Any:
        """The memory after a further strain."""

    def usage(self, strain: Array) -> float:
        """The largest fraction of the first yield strain."""

    def measure(self, step: Array) -> Array:
        """The row that takes this step to its size: its strain, integrated along the element."""

    def linearise(
        self, memory: Any, strain: Array, step: Array, inputs: Array, soft: Any, elastic: bool
    ) -> Linear:
        """Near the strain `strain + step`. `soft` and `elastic` are for `Law.linearise`."""


def split_work(work: Array, floored: NDArray[np.bool_]) -> tuple[float, float]:
    return float(work[~floored].sum()), float(work[floored].sum())
