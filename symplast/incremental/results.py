"""What the solver returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import sympy
from numpy.typing import ArrayLike

from symplast.errors import InputError
from symplast.incremental.arrays import Array


def _without_fields(member: str, share: ArrayLike) -> dict[str, Array]:
    raise InputError(f"{member} has no fields, as bars and hinges are solved without a mesh")


@dataclass(frozen=True)
class Point:
    """A state of equilibrium, where the argument of leg `leg` has the value `argument`.

    `quantities` holds each load variable and output. `forces` holds `N(bar)`, and `M(beam, node)`
    for each end that is not pinned. `plastic` holds `epsilon_p(bar)`, `theta_p(beam, node)`,
    `theta_p(beam)` for the inside of a beam, and `theta_p(beam, node, other)` for the sum of the
    rotations where just two beams are joined. A rotation has the sign of the moment in `beam`.
    From the fibre solver, `forces` has `N(member)` for every member, and `plastic` the bars alone.
    There, `along(beam, share)` gives the deflection, slope, curvature and moment inside a beam.
    """

    leg: int
    argument: float
    quantities: Mapping[str, float]
    forces: Mapping[str, float] = field(repr=False)
    plastic: Mapping[str, float] = field(repr=False)
    along: Callable[[str, ArrayLike], dict[str, Array]] = field(
        default=_without_fields, repr=False, compare=False, kw_only=True
    )

    def __getitem__(self, name: str | sympy.Symbol) -> float:
        return self.quantities[str(name)]


@dataclass(frozen=True)
class Simulation:
    """The points of a history, in order. Each leg has a point at its start and at its end.

    `collapse` is the first state at a collapse load. If that load is only approached, `asymptotic`
    is true: the loads and forces of `collapse` are then close to their limits, but its
    displacements have none. `at` holds, for each leg, one entry for each value that was asked for:
    its point, or None if the leg does not reach it.

    `peak` is the first maximum of the load, past which it falls. In a leg that moves the load
    itself, that is the collapse too.
    """

    points: tuple[Point, ...] = field(repr=False)
    first_yield: Point | None
    collapse: Point | None
    asymptotic: bool
    ends: Mapping[int, Point]
    at: Mapping[int, tuple[Point | None, ...]]
    peak: Point | None = None

    def __getitem__(self, name: str | sympy.Symbol) -> Array:
        """A load variable or output at every point."""
        return np.array([point[name] for point in self.points])


def tabulate(
    records: Sequence[tuple[int, float, Array]], tables: Sequence[Mapping[str, Array]]
) -> tuple[Point, ...]:
    """Points from (leg, argument, state), and the tables of quantities, forces and plastic."""
    columns = [{name: row.tolist() for name, row in table.items()} for table in tables]
    return tuple(
        Point(leg, argument, *({name: row[i] for name, row in t.items()} for t in columns))
        for i, (leg, argument, _) in enumerate(records)
    )
