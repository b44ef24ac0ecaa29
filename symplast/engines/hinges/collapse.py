"""Whether a state is one of collapse, and in which mechanism."""

from collections.abc import Sequence
from dataclasses import replace

from symplast.algebra.field import Field
from symplast.engines.hinges.block import Block, moves_along, orthogonal_to
from symplast.engines.hinges.course import Control, Course
from symplast.engines.hinges.rates import flow_at
from symplast.engines.hinges.sections import Surface
from symplast.engines.hinges.superposition import ARGUMENT, Snapshot, combined


def mechanism_at(
    field: Field, state: Snapshot, course: Course, at_yield: Sequence[Surface]
) -> tuple[list[Surface], Snapshot] | None:
    """The sections that flow and their rates, if the loads can go no further.

    A driven leg asks that of the load that follows, too.
    """
    courses = [course]
    if course.by is not None:
        control = {course.by.name: Control({course.by: field.one}, field.zero, field.one)}
        push = replace(course, controls=control, loads=(course.by,))
        courses[:0] = replace(push, direction=1), replace(push, direction=-1)
    for trial in courses:
        flow = flow_at(state, trial, at_yield, at_yield)
        if flow is not None and flow.unbounded:
            mechanism = _mechanism(state, trial, flow.surfaces)
            for surface in flow.surfaces:
                field.require(mechanism(surface.amount))
            return flow.surfaces, mechanism
    return None


def _mechanism(state: Snapshot, course: Course, flowing: Sequence[Surface]) -> Snapshot:
    """The flow that changes no force and no control, and draws the most work for its size."""
    controls, moves = course.controls, moves_along(flowing)
    moved = [load for load in course.loads if load.name in controls]
    loading = state.like({load: controls[load.name].slope * course.direction for load in moved})
    equations = [*(surface.slack for surface in flowing), *(c.form for c in controls.values())]
    equations += course.rigidity.equations
    for motion in Block(state, moves, equations).free_motions():
        work = sum((-motion(s.amount) * loading(s.slack) for s in flowing), state.ring.zero)
        equations.append(combined((1, orthogonal_to(motion, flowing)), (-1, {ARGUMENT: work})))
    return Block(state, moves, equations).rate()
