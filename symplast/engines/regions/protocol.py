"""What the walk through a history asks of a body, such as a line of members or a truss."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import sympy
from flint import arb

from symplast.derivation import Step, Zone
from symplast.engines.regions.course import Course
from symplast.engines.regions.matching.events import Event
from symplast.engines.regions.matching.solution import Solution
from symplast.engines.regions.matching.system import Formulas, Point, System
from symplast.engines.regions.matching.tracing import Place

Write = Callable[[sympy.Expr], sympy.Expr]


@dataclass(frozen=True)
class Happening:
    """An event in words and in equations.

    It `yields` if something reaches its strength. After one that `commits`, what is yielding may
    unload. A `refusal` says why there is no closed form beyond it. Where the formulas of the stage
    are singular at the event, it is solved in a `substitute` phase. It `settles` the unknowns whose
    values there are known constants. It `pinches` if a region vanishes between two moving borders.
    """

    text: str
    event: Event
    yields: bool = False
    commits: bool = False
    refusal: str = ""
    substitute: "Phase | None" = None
    settles: Formulas = field(default_factory=dict)
    pinches: bool = False


@dataclass(frozen=True)
class Report:
    """What a phase adds to its stage and to the argument, once the stage is solved."""

    steps: Sequence[Step] = ()
    zones: tuple[Zone, ...] = ()
    growing: tuple[sympy.Expr, ...] = ()
    throughout: tuple[sympy.Rel, ...] = ()


class Phase(Protocol):
    """One arrangement of elastic and yielding parts in one leg, with its equations.

    The `system` has one unknown more than it has equations, the course's among them, and `guess`
    lies near a solution. `quantities` (the load variables and outputs) and `forces` are formulas in
    the unknowns. `known` holds constants that unknowns may start from. It `flows` if any part of it
    is yielding.
    """

    system: System
    guess: Point
    quantities: Mapping[str, sympy.Expr]
    forces: Mapping[str, sympy.Expr]
    known: Sequence[sympy.Expr]
    flows: bool

    def revised(self, point: Point) -> "Phase | None":
        """The arrangement that the laws ask for at this solution; None if it is this one."""

    def alternatives(self) -> Iterator["Phase"]:
        """Other arrangements to try if this one has no solution."""

    def watch(self, place: Place) -> Mapping[Hashable, arb]:
        """Margins, by any keys, that must not turn negative."""

    def happening(self, key: Hashable, place: Place) -> Happening:
        """What it means that this margin is zero."""

    def margins(self, place: Place) -> Sequence[sympy.Expr]:
        """Formulas in the unknowns that must not be negative at the end of the stage."""

    def report(self, solution: Solution, index: int) -> Report:
        """The zones and steps of the stage with this index. It checks the solution too."""

    def committed(self, ending: Formulas, happenings: Sequence[Happening]) -> "Body":
        """The body that remembers the state in which the unknowns have these constant values."""


class Body(Protocol):
    """A structure with what its past has left in it."""

    @property
    def has_yielded(self) -> bool: ...

    @property
    def is_rigid(self) -> bool:
        """Whether a change of load may be needed before a driven output can move at all."""

    def scale(self, name: str) -> tuple[str, sympy.Expr]:
        """A letter and a positive unit that make a load variable or an output dimensionless."""

    def phase(self, course: Course) -> Phase:
        """A first arrangement for the start of a course, in which nothing yields."""

    def steps(self) -> Sequence[Step]:
        """The part of the argument that serves all stages."""
