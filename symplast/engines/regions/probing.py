"""Which parts yield next: take a tiny step, and revise the arrangement until the laws agree."""

from collections.abc import Iterator

from flint import arb

from symplast.engines.regions.course import Course, T
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import norm
from symplast.engines.regions.matching.system import Point, Role, Solver
from symplast.engines.regions.matching.tracing import Path, Place
from symplast.engines.regions.protocol import Phase
from symplast.errors import OutOfReach

STEP = arb(2) ** -80
# Where a wave number sets off from an earlier one, or from zero, constants grow as a power of one
# over the step. Rates are differences, which such constants would spoil.
RESONANT, LONG_STEP = arb(2) ** 64, arb(2) ** -40
MOST_REVISIONS = 40


def probe(
    ledger: Ledger, course: Course, phase: Phase, guess: Point, start: arb
) -> tuple[Phase, Place] | None:
    """The arrangement just past the argument `start`, and its solution; None if there is none."""
    found = _settled(ledger, course, phase, guess, start, STEP)
    waves = any(u.dwindles and u.role is Role.CONSTANT for u in phase.system.unknowns)
    if waves and (not found or norm(list(found[1].point.values())) > RESONANT):
        return _settled(ledger, course, phase, guess, start, LONG_STEP) or found
    return found


def _settled(
    ledger: Ledger, course: Course, phase: Phase, guess: Point, start: arb, step: arb
) -> tuple[Phase, Place] | None:
    waiting: Iterator[Phase] = iter(())
    tried = []
    for _ in range(MOST_REVISIONS):
        place = _jump(ledger, course, phase, guess)
        if not (place := place or _step(ledger, phase, guess, start, course.direction, step)):
            waiting = iter([*waiting, *phase.alternatives()])
            if (other := next(waiting, None)) is None:
                return None
        elif (other := phase.revised(place.point)) is None:
            return phase, place
        tried.append(phase)
        phase, guess = other, other.guess
    if any(_falls(ledger, each, start, course.direction) for each in tried[-4:]):
        return None
    raise OutOfReach("no arrangement of elastic and yielding regions satisfies the material law")


def _step(
    ledger: Ledger, phase: Phase, guess: Point, start: arb, direction: int, step: arb = STEP
) -> Place | None:
    beyond = {T.name: (start + direction * step * (1 + abs(start))).mid()}
    point = Solver(ledger, phase.system).solve(guess | beyond, T.name)
    return Path(ledger, phase.system).place(point, T.name, direction) if point else None


def _jump(ledger: Ledger, course: Course, phase: Phase, guess: Point) -> Place | None:
    """A step of the load alone, for a body that the driven output cannot set moving."""
    if not course.jump or course.follower is None or course.follower.name not in guess:
        return None
    name, load = course.follower.name, ledger.number(course.following)
    step = STEP if phase.flows or course.following != 0 else LONG_STEP
    beyond = {name: (load + course.jump * step * (1 + abs(load))).mid()}
    point = Solver(ledger, phase.system).solve(guess | beyond, name)
    place = point and Path(ledger, phase.system).place(point, name, course.jump)
    return place if place and course.direction * place.direction[T.name] > -place.noise else None


def _falls(ledger: Ledger, phase: Phase, start: arb, direction: int) -> bool:
    """Whether yielding goes on while the argument goes back: a peak at a corner of the curve."""
    place = _step(ledger, phase, phase.guess, start, -direction)
    return bool(place and phase.flows and phase.revised(place.point) is None)
