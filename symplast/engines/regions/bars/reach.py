"""The stages whose solution would be a numerical method, and no formula."""

import sympy

from symplast.engines.regions.course import Course
from symplast.engines.regions.matching.blocks import blocks_of
from symplast.engines.regions.matching.solution import Solution
from symplast.engines.regions.matching.system import System
from symplast.errors import OutOfReach

MOST_BARS = 12
ADVICE = "give the bars a multilinear law"


def refuse_many_bars(system: System, course: Course) -> None:
    """The search for an order in which to solve them grows too fast to be begun."""
    symbols = [unknown.symbol for unknown in system.unknowns]

    def coupled(given: sympy.Symbol) -> int:
        blocks = blocks_of(system.equations, [symbol for symbol in symbols if symbol != given])
        if blocks is None:
            return len(symbols)
        return max((len(block.unknowns) for block in blocks if not block.is_linear), default=0)

    if (most := min(coupled(unknown.symbol) for unknown in course.unknowns)) > MOST_BARS:
        raise OutOfReach(
            f"in leg {course.number}, a curved law couples the stresses of {most} bars, and the "
            f"limit is {MOST_BARS}; {ADVICE}"
        )


def refuse_joint_roots(solution: Solution, course: Course) -> None:
    """They have no bracket, and Newton's method fails on them where a stress turns negative."""
    if solution.is_coupled:
        raise OutOfReach(
            f"in leg {course.number}, the stresses of several redundant bars solve nonlinear "
            f"equations together, which have no closed or parametric solution; {ADVICE}"
        )
