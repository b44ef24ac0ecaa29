"""From a model to the points of its history."""

from collections.abc import Mapping, Sequence

from symplast.errors import InputError
from symplast.incremental.assembly import Assembly
from symplast.incremental.course import dead_load_course, read_course
from symplast.incremental.fibres import FibreSolver
from symplast.incremental.hinges import HingeSolver
from symplast.incremental.results import Point, Simulation
from symplast.incremental.sampling import Sample
from symplast.model import Bar, ElasticPlastic, Leg, Model, SectionBeam

FINEST = 7


def uses_fibres(model: Model) -> bool:
    """Whether a model goes beyond bilinear bars and plastic hinges in first order."""
    return model.second_order or any(
        isinstance(member, SectionBeam)
        or (isinstance(member, Bar) and not isinstance(member.material, ElasticPlastic))
        for member in model.members.values()
    )


def simulate(
    model: Model,
    history: Sequence[Leg] | None = None,
    *,
    steps: int = 20,
    at: Mapping[int, Sequence[float]] | None = None,
    refinement: int = 3,
) -> Simulation:
    """Follow a history numerically, at the model's sample. `history` overrides the model's.

    Legs are numbered from 1; leg 0 applies the dead load, if there is one, by a factor from 0 to 1.
    A leg's argument is the first of its targets that moves. `at` gives, for any leg, values of the
    argument to land on. `steps` is the number of regular steps in a leg with a target. With bars
    and hinges it affects the accuracy only where a hinge travels.

    `refinement` serves the fibre solver. Each level halves the length of the elements, the
    thickness of the fibres and the step; level 2 has `steps` steps.

    Raises `InputError` for a mechanism, a target beyond collapse or an output that cannot be
    driven, and `OutOfReach` if the iterations do not converge.
    """
    if steps < 1:
        raise InputError(f"steps must be at least 1, not {steps}")
    if not 0 <= refinement <= FINEST:
        raise InputError(f"refinement must be from 0 to {FINEST}, not {refinement}")
    legs = tuple(model.history if history is None else history)
    sample = Sample(model)
    assembly = Assembly(model, sample)
    solver = (
        FibreSolver(assembly, steps, refinement)
        if uses_fibres(model)
        else HingeSolver(assembly, steps)
    )
    path, gauges = solver.path, solver.gauges
    numbers = range(0 if sample.has_dead_load else 1, len(legs) + 1)
    if not numbers:
        raise InputError("[[history]] is missing: there is no leg and no dead load to follow")
    wanted = {leg: [float(value) for value in values] for leg, values in (at or {}).items()}
    for leg in wanted:
        if leg not in numbers:
            raise InputError(f"at: the history has no leg {leg}")

    ends, landed = {}, {}
    for leg in numbers:
        if leg == 0:
            course = dead_load_course(gauges)
        else:
            course = read_course(leg, legs[leg - 1], gauges, path.state, solver.magnitude)
        ends[leg], landed[leg] = solver.follow(course, wanted.get(leg, ()), leg == len(legs))

    points = solver.points()

    def point(index: int | None) -> Point | None:
        return None if index is None else points[index]

    return Simulation(
        points=points,
        first_yield=point(path.first_yield),
        collapse=point(path.collapse),
        peak=point(path.summit),
        asymptotic=path.asymptotic,
        ends={leg: points[index] for leg, index in ends.items()},
        at={leg: tuple(point(landed[leg].get(v)) for v in wanted[leg]) for leg in wanted},
    )
