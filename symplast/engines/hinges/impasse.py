"""The ways in which a structure cannot follow a leg, and what the user is told."""

from collections.abc import Iterable

from symplast.algebra.exact import Exact
from symplast.algebra.printing import as_text
from symplast.algebra.relations import factored
from symplast.algebra.ring import Factor
from symplast.algebra.tidy import Writer
from symplast.engines.hinges.course import Course


class Impasse(Exception):
    """If one of the `margins` vanishes at the sample, only the step beside it may be to blame."""

    def __init__(self, message: str, margins: Iterable[Factor]) -> None:
        super().__init__(message)
        self.margins = list(margins)


def beyond_collapse(write: Writer, course: Course, limit: Exact) -> Impasse:
    assert course.target is not None
    number, formula = float(limit.value), write(limit)
    plain = formula.free_symbols and formula.free_symbols <= write.field.parameters.keys()
    stated = f"{as_text(formula)} = {number:.10g}" if plain else f"{number:.10g}"
    message = (
        f"{course.place}, {course.argument}: the target {float(course.target.value):.10g} is "
        f"beyond the collapse load, {course.argument} = {stated}; choose a nearer one, or write "
        + ('"rise"' if course.direction > 0 else '"fall"')
    )
    if not course.number:
        message = f"[[loads]]: the structure collapses at {number:.6g} times its dead load"
    return Impasse(message, factored(course.target - limit).powers)


def cannot_drive(write: Writer, course: Course, *, collapsed: bool) -> Impasse:
    assert course.by is not None
    loads = {load.name for load in course.loads}
    driven = next(name for name in course.controls if name not in loads)
    cause = (
        "the structure collapses in a mechanism that does not move it"
        if collapsed
        else f"no change of {course.by.name} moves it as the leg asks"
    )
    message = f"{course.place}, {driven}: it cannot be driven any further, since {cause}"
    return Impasse(message, (f for f in write.field.required if len(f.terms) > 1))


def too_rigid(course: Course) -> Impasse:
    return Impasse(
        f"{course.place}: it would deform members that cannot deform, and no bar yields instead",
        (),
    )
