"""The block of equations that is solved in symbols: the controls, and the sections that flow."""

from collections.abc import Sequence
from dataclasses import dataclass

from symplast.algebra.exact import Exact
from symplast.algebra.linear import LinearSystem
from symplast.engines.hinges.course import Course
from symplast.engines.hinges.sections import Surface
from symplast.engines.hinges.superposition import ARGUMENT, ONE, Form, Snapshot, combined


@dataclass(frozen=True)
class Move:
    """An unknown: the `amount` of a `step` that the state holds."""

    step: Snapshot
    amount: Form


def moves_along(flowing: Sequence[Surface]) -> list[Move]:
    return [Move(surface.flow, surface.amount) for surface in flowing]


def moves_of(state: Snapshot, course: Course, flowing: Sequence[Surface]) -> list[Move]:
    one = state.ring.one
    loads = [Move(state.like({load: one}), {load: one}) for load in course.unknowns]
    return loads + moves_along(flowing)


def equations_of(state: Snapshot, course: Course, flowing: Sequence[Surface]) -> list[Form]:
    """The forms that vanish throughout a stage."""
    controls = [
        combined((1, control.form), (-1, {ONE: control.offset, ARGUMENT: control.slope}))
        for control in course.controls.values()
    ]
    return [*controls, *course.rigidity.equations, *(surface.slack for surface in flowing)]


def unchanged(form: Form, state: Snapshot) -> Form:
    """The form that vanishes while this one keeps the value that it has in the state."""
    return combined((1, form), (-1, {ONE: state(form)}))


class Block:
    """Linear equations for the total amounts of some moves, all else being frozen.

    Totals, unlike increments, do not carry the earlier events into the formulas.
    """

    def __init__(self, state: Snapshot, moves: Sequence[Move], equations: Sequence[Form]) -> None:
        self._state, self._moves, self._equations = state, moves, equations
        rows = [{j: move.step(form) for j, move in enumerate(moves)} for form in equations]
        self._system = LinearSystem(state.ring, rows, range(len(moves)))

    def solved(self, origin: Snapshot) -> Snapshot:
        """The origin plus those amounts of the moves that satisfy the equations."""
        right = {i: -origin(form) for i, form in enumerate(self._equations)}
        return self._added(origin, self._system.solve(right))

    def rate(self) -> Snapshot:
        """The change of the solution for each unit of the argument."""
        return self.solved(self._state.like({ARGUMENT: self._state.ring.one}))

    def frozen(self) -> Snapshot:
        """The state without the moves."""
        return self._state.plus((-self._state(move.amount), move.step) for move in self._moves)

    def free_motions(self) -> list[Snapshot]:
        return [self._added(self._state.like({}), v) for v in self._system.null_vectors()]

    def _added(self, origin: Snapshot, amounts: dict[int, Exact]) -> Snapshot:
        total = origin.plus((amounts[j], move.step) for j, move in enumerate(self._moves))
        return total.like(total.amplitudes)


def orthogonal_to(motion: Snapshot, flowing: Sequence[Surface]) -> Form:
    """The form whose rate vanishes when no amount of a free motion could shorten the flow."""
    return combined(*((s.section.weight * motion(s.amount), s.amount) for s in flowing))


@dataclass(frozen=True)
class Line:
    """The state `base + argument*rate`. Any of the `free_motions` could be added to it."""

    base: Snapshot
    rate: Snapshot
    free_motions: list[Snapshot]

    def at(self, argument: Exact) -> Snapshot:
        return self.base.plus([(argument, self.rate)])


def least_flow(state: Snapshot, course: Course, flowing: Sequence[Surface]) -> list[Form]:
    """The further equations for a flow that is not unique: it is the least for the work done."""
    equations = [*course.rigidity.equations, *(surface.slack for surface in flowing)]
    if course.by is not None:
        push = state.like({course.by: state.ring.one})
        equations.append(combined(*((push(s.slack), s.amount) for s in flowing)))
    idle = Block(state, moves_along(flowing), equations).free_motions()
    return [unchanged(orthogonal_to(motion, flowing), state) for motion in idle]


def block_of(
    state: Snapshot, course: Course, flowing: Sequence[Surface]
) -> tuple[Block, list[Snapshot]]:
    """The block with one solution, and the motions that would be free without `least_flow`."""
    moves, equations = moves_of(state, course, flowing), equations_of(state, course, flowing)
    block = Block(state, moves, equations)
    if free := block.free_motions():
        block = Block(state, moves, [*equations, *least_flow(state, course, flowing)])
    return block, free


def line_from(state: Snapshot, course: Course, flowing: Sequence[Surface]) -> Line:
    """With a rigidity in the course, the line starts at the state, and its limit is yet to take."""
    block, free = block_of(state, course, flowing)
    if course.rigidity.equations:
        return Line(state, block.rate(), free)
    frozen = block.frozen()
    base = block.solved(frozen.like({**frozen.amplitudes, ARGUMENT: state.ring.zero}))
    return Line(base, block.rate(), free)
