"""Which parts yield next: take a tiny step, and revise the arrangement until the laws agree."""

from collections.abc import Iterator

from flint import arb

from symplast.engines.regions.course import Course, T
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.system import Point, Solver
from symplast.engines.regions.matching.tracing import Path, Place
from symplast.engines.regions.protocol import Phase
from symplast.errors import OutOfReach

STEP = arb(2) ** -80
MOST_REVISIONS = 40


def probe(
    ledger: Ledger, course: Course, phase: Phase, guess: Point, start: arb
) -> tuple[Phase, Place] | None:
    """The arrangement just past the argument `start`, and its solution; None if there is none."""
    beyond = {T.name: (start + course.direction * STEP * (1 + abs(start))).mid()}
    waiting: Iterator[Phase] = iter(())
    for _ in range(MOST_REVISIONS):
        point = Solver(ledger, phase.system).solve(guess | beyond, T.name)
        place = point and Path(ledger, phase.system).place(point, T.name, course.direction)
        if not place:
            waiting = iter([*waiting, *phase.alternatives()])
            if (other := next(waiting, None)) is None:
                return None
        elif (other := phase.revised(place.point)) is None:
            return phase, place
        phase, guess = other, other.guess
    raise OutOfReach("no arrangement of elastic and yielding regions satisfies the material law")
