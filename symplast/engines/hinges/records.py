"""What the walk through a history leaves for the account, still in exact quantities."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import sympy

from symplast.algebra.exact import Exact
from symplast.derivation import Equation
from symplast.engines.hinges.block import Line
from symplast.engines.hinges.course import Course
from symplast.engines.hinges.sections import Hinge, Surface
from symplast.engines.hinges.superposition import Form, Snapshot


@dataclass(frozen=True)
class Point:
    """A state, with the values of the controls that lead to it, by name.

    Where a collapse load is only approached, the state lacks an endless amount of `unbounded`.
    """

    state: Snapshot
    controlled: Mapping[str, Exact] = field(default_factory=dict)
    unbounded: Snapshot | None = None


@dataclass(frozen=True, kw_only=True)
class Departure:
    """How a stage sets off. `neutral` sections stay at yield without flow; hinges have `speeds`."""

    course: Course
    start: Exact
    state: Snapshot
    line: Line
    flowing: Sequence[Surface] = ()
    neutral: Sequence[Surface] = ()
    speeds: Mapping[Hinge, Exact] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Passage:
    """One stage. `formula` writes a linear form as a function of `variable`.

    `reached` is the value of the course's argument at the end, and `last` the state there.
    `parts` are the snapshots that its states are made of. `travel` holds the equations of hinges
    that travel. If `settled`, no parameter has a say in whether `last` is admissible.
    """

    course: Course
    variable: sympy.Symbol
    start: Exact
    end: Exact | None
    direction: int
    formula: Callable[[Form], sympy.Expr]
    parts: Sequence[Snapshot]
    flowing: Sequence[Surface]
    positions: Mapping[str, Exact]
    reached: Exact | None
    last: Point | None
    free_motions: Sequence[Snapshot] = ()
    throughout: Sequence[sympy.Rel] = ()
    travel: Sequence[Equation] = ()
    settled: bool = False


@dataclass(frozen=True)
class Collapse:
    """The state at collapse, the number of stages before it, and the mechanism."""

    point: Point
    stages: int
    flowing: Sequence[Surface]
    mechanism: Snapshot
