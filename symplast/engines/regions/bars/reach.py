"""The stages whose solution would be a numerical method, and no formula."""

import sympy

from symplast.derivation import CoupledRoot
from symplast.engines.regions.course import Course
from symplast.engines.regions.matching.blocks import blocks_of
from symplast.engines.regions.matching.solution import Solution
from symplast.engines.regions.matching.system import System
from symplast.errors import OutOfReach

MOST_BARS, MOST_ROOTS = 12, 2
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


def refuse_many_roots(solution: Solution, course: Course) -> None:
    entries = map(solution.ledger.entries.get, solution.entries)
    if (count := sum(isinstance(entry, CoupledRoot) for entry in entries)) > MOST_ROOTS:
        raise OutOfReach(
            f"in leg {course.number}, the bars' stresses are the joint roots of {count} equations, "
            f"which is no closed or parametric form; {ADVICE}"
        )
