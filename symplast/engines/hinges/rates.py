"""The rate problem at the sample: which of the sections at yield flow, and which unload.

It is a linear complementarity problem. A vanishing hardening makes it regular: the flow is then
the least-squares one where perfect plasticity leaves a choice, and enormous at collapse.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice

from flint import arb, arb_mat

from symplast.algebra.balls import power_of_two
from symplast.engines.hinges.course import Course
from symplast.engines.hinges.sections import Surface
from symplast.engines.hinges.superposition import Snapshot

HARDENING = power_of_two(-1600)
ROUNDING = power_of_two(-2000)
ENORMOUS = power_of_two(800)
MOST_TRIALS = 5000


@dataclass(frozen=True)
class Flow:
    """The surfaces that flow. If `unbounded`, they flow with no change of the argument."""

    surfaces: list[Surface]
    unbounded: bool


def flow_at(
    state: Snapshot, course: Course, at_yield: Sequence[Surface], guess: Sequence[Surface]
) -> Flow | None:
    """Solve the rate problem, or return None if no loads move the controls as the course asks."""
    moves = [state.like({load: state.ring.one}) for load in course.unknowns]
    moves += [surface.flow for surface in at_yield]
    forms = [control.form for control in course.controls.values()]
    forms += course.rigidity.equations
    forms += [surface.slack for surface in at_yield]
    matrix = [
        [sum((c.value * move[key].value for key, c in form.items()), arb(0)) for move in moves]
        for form in forms
    ]
    matrix = [[arb(0) if entry.contains(0) else entry.mid() for entry in row] for row in matrix]
    first = len(course.unknowns)
    for i, surface in enumerate(at_yield, first):
        matrix[i][i] += HARDENING * surface.section.weight.value
    right = [control.slope.value * course.direction for control in course.controls.values()]
    right += [arb(0)] * len(course.rigidity.equations)
    flowing = {surface.identity for surface in guess}
    start = frozenset(i for i, s in enumerate(at_yield, first) if s.identity in flowing)
    rates = _complementary(matrix, right, start)
    if rates is None or any(abs(rate) > ENORMOUS for rate in rates[:first]):
        return None
    unbounded = any(rate > ENORMOUS for rate in rates[first:])
    least = ENORMOUS if unbounded else 1 / ENORMOUS
    return Flow(
        [s for s, rate in zip(at_yield, rates[first:], strict=True) if rate > least], unbounded
    )


def _complementary(
    matrix: list[list[arb]], right: list[arb], start: frozenset[int]
) -> list[arb] | None:
    """Murty's least-index pivoting.

    It must end under load control. Under a driven output it may cycle, and then starts again from
    each set that it has not tried.
    """
    first, size = len(right), len(matrix)
    tried: set[frozenset[int]] = set()
    for active in islice(_starts(start, range(first, size)), MOST_TRIALS):
        while active not in tried and len(tried) < MOST_TRIALS:
            tried.add(active)
            chosen = [*range(first), *sorted(active)]
            block = arb_mat([[matrix[i][j] for j in chosen] for i in chosen])
            column = arb_mat([[right[i] if i < first else 0] for i in chosen])
            solved = block.solve(column, nonstop=True, algorithm="approx").entries()
            if not all(rate.is_finite() and abs(rate) < ENORMOUS**3 for rate in solved):
                break
            rates = [arb(0)] * size
            for j, rate in zip(chosen, solved, strict=True):
                rates[j] = rate
            for i in range(first, size):
                slack = sum((matrix[i][j] * rates[j] for j in chosen), arb(0))
                if (rates[i] if i in active else slack).mid() < -ROUNDING:
                    active ^= {i}
                    break
            else:
                return rates
    return None


def _starts(first: frozenset[int], indices: range) -> Iterator[frozenset[int]]:
    yield first
    for count in range(len(indices) + 1):
        yield from map(frozenset, combinations(indices, count))
