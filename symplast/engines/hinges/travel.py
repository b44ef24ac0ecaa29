"""A stage in which a hinge travels with the peak of the moment."""

from collections.abc import Callable, Sequence
from functools import partial

import sympy

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field, generic
from symplast.algebra.tidy import Writer
from symplast.algebra.univariate import coefficients, depends, substitute
from symplast.derivation import Equation
from symplast.engines.hinges.admissibility import peak_condition
from symplast.engines.hinges.course import Course
from symplast.engines.hinges.records import Departure, Passage, Point
from symplast.engines.hinges.sections import Hinge, Span, Surface
from symplast.engines.hinges.superposition import ARGUMENT, Snapshot
from symplast.engines.hinges.trajectory import Trajectory, trajectory
from symplast.engines.hinges.watch import Stop, Watch
from symplast.errors import OutOfReach


def travelling(
    peaks: Sequence[Hinge], state: Snapshot, rate: Snapshot, direction: int
) -> dict[Hinge, Exact]:
    """The peaks that stay at yield and move within their beam, each with its speed."""
    speeds = {}
    for peak in peaks:
        speed = -rate(peak.span.shear(peak.position)) * direction / (2 * state(peak.span.k))
        leaves = not (1 - peak.position if speed.sign > 0 else peak.position)
        if speed and not leaves and not rate(peak.slack):
            speeds[peak] = speed
    return speeds


def travel(
    write: Writer, departure: Departure, surfaces: Sequence[Surface], spans: Sequence[Span]
) -> Passage:
    course, hinges = departure.course, departure.speeds
    path, flowing = _settled(write, departure)
    argument, state = path.state[ARGUMENT], path.state
    watch = Watch(write, path)
    watch.guard(path.rate(argument) * course.direction)
    for hinge in hinges:
        watch.guard(path.positions[hinge] * (1 - path.positions[hinge]))
        watch.guard(state(hinge.span.k))
    for surface in (*flowing, *hinges):
        watch.guard(path.rate(state(surface.amount)))
    for surface in surfaces:
        watch.guard(state(surface.slack))
    hinged = {surface.section for surface in (*flowing, *hinges)}
    for span in (span for span in spans if span.section not in hinged):
        a, b, k = span.slacks(state)
        if a and b:
            watch.guard_peak(a, b, k, partial(peak_condition, write, a, b, k))
        else:
            watch.guard(a + b - k)
    stop, reached, natural = _stop(watch, path, course)
    last = _arrival(path, stop, course, reached)
    throughout = watch.conditions(stop, natural)
    explicit = _eliminated(write, path, course, stop, reached)
    xi, lead = path.position.expression, next(iter(hinges)).section
    rates = {sympy.Symbol(lead.name): path.rate(state(lead.deformation)) * path.way}
    rates |= {path.amount.expression: path.slope} if path.slope else {}
    return Passage(
        course=course,
        variable=course.argument if explicit else xi,
        start=departure.start if explicit else path.start,
        end=reached if explicit else stop.position,
        direction=course.direction if explicit else path.way,
        formula=lambda form: write(state(form)),
        parts=(state,),
        flowing=(*flowing, *hinges),
        positions={s.span.member: x for s, x in path.positions.items()},
        reached=reached,
        last=last,
        free_motions=departure.line.free_motions,
        throughout=throughout,
        travel=[Equation(sympy.Derivative(f, xi), write(rate)) for f, rate in rates.items()],
        settled=natural is not None,
    )


def _settled(write: Writer, departure: Departure) -> tuple[Trajectory, list[Surface]]:
    """A section whose rates are zero at the start is decided by what happens just after."""
    left = {hinge.end for hinge in departure.speeds}
    state = departure.state.like({**departure.state.amplitudes, ARGUMENT: departure.start})

    def fixed(surfaces: Sequence[Surface]) -> list[Surface]:
        return [s for s in surfaces if s not in departure.speeds and not left & {*s.section.ends}]

    flowing, neutral = fixed(departure.flowing), fixed(departure.neutral)
    for _ in range(2 ** min(len(neutral), 5)):
        path = trajectory(write, state, departure.course, departure.speeds, flowing)
        for surface in neutral:
            flows = surface in flowing
            guard = path.rate(path.state(surface.amount)) if flows else path.state(surface.slack)
            if path.sign_at_start(guard) < 0:
                flowing = [s for s in flowing if s is not surface] if flows else [*flowing, surface]
                break
        else:
            return path, flowing
    raise OutOfReach("it cannot be settled which sections flow while a hinge travels")


def _stop(watch: Watch, path: Trajectory, course: Course) -> tuple[Stop, Exact, Stop | None]:
    """The stage's end, the argument there, and the end without a target if that is a number."""
    field, argument = watch.field, path.state[ARGUMENT]
    natural = watch.first_stop() if watch.is_parameter_free() else None
    if course.target is not None:
        watch.guard((course.target - argument) * course.direction, is_target=True)
    stop = natural if natural and course.target is None else watch.first_stop()
    if stop.is_target:
        assert course.target is not None
        reached = course.target
    else:
        reached = _at(argument, path, stop)
    field.require((reached - path.start_argument) * course.direction)
    if natural is not None and stop.is_target:
        if natural.is_pole and depends(argument, path.amount):
            return stop, reached, None
        field.require((_at(argument, path, natural) - reached) * course.direction)
    return stop, reached, natural


def _at(quantity: Exact, path: Trajectory, stop: Stop) -> Exact:
    if stop.is_pole and depends(quantity, path.amount):
        raise OutOfReach("a travelling hinge approaches its last position without ever reaching it")
    try:
        return substitute(quantity, {path.position: stop.position, path.amount: stop.amount})
    except ZeroDivisionError:
        raise OutOfReach("a hinge travels on under a load that grows without bound") from None


def _arrival(path: Trajectory, stop: Stop, course: Course, reached: Exact) -> Point:
    """At a pole the rotation grows without bound, while the loads tend to the collapse load."""
    state, ring = path.state, path.state.ring

    def part(take: Callable[[Exact], Exact]) -> Snapshot:
        return state.like(
            {a: _at(take(x), path, stop) for a, x in state.amplitudes.items() if a != ARGUMENT}
        )

    controlled = course.controlled(reached)
    if not stop.is_pole:
        last = part(lambda x: x)
        exact = {load: controlled[load.name] for load in course.loads if load.name in controlled}
        return Point(last.like(last.amplitudes | exact), controlled)

    def finite(x: Exact) -> Exact:
        return substitute(x, {path.amount: ring.zero})

    if not path.slope:
        raise OutOfReach("a travelling hinge approaches its last position without ever reaching it")
    growth = path.sign_at_start(path.slope) * path.way
    unbounded = part(lambda x: (substitute(x, {path.amount: ring.one}) - finite(x)) * growth)
    return Point(part(finite), controlled, unbounded)


def _eliminated(
    write: Writer, path: Trajectory, course: Course, stop: Stop, reached: Exact
) -> bool:
    """Define the position by the leg's argument, if a linear or quadratic equation links them."""
    field, argument = write.field, path.state[ARGUMENT]
    if depends(argument, path.amount):
        return False
    ends = path.start_argument, reached
    within = ends[0].value + (ends[1].value - ends[0].value) * generic("argument")
    running = field.running(course.argument, within)
    link = (argument - field.element(running)).numerator
    parts = coefficients(field, link, path.position)
    if len(parts) > 3:
        return False
    if len(parts) == 2:
        position = write(-parts[0] / parts[1])
    else:
        c, b, a = parts
        centre, points = -b / (2 * a), (path.start, stop.position)
        if not depends(centre, running):
            branch = _common_sign(field, [x - centre for x in points])
            position = write(centre) + branch * sympy.sqrt(write(centre**2 - c / a))
        else:
            slopes = (
                substitute(2 * a * x + b, {running: s}) for x, s in zip(points, ends, strict=True)
            )
            branch = _common_sign(field, list(slopes))
            root = sympy.sqrt(write(b**2 - 4 * a * c))
            # Of the two forms of the root, take the one in which nothing cancels.
            if b.sign == branch:
                position = write(-2 * c * branch) / (write(b * branch) + root)
            else:
                position = (write(-b * branch) + root) / write(2 * a * branch)
    field.definitions[path.position.expression] = position
    return True


def _common_sign(field: Field, quantities: Sequence[Exact]) -> int:
    side = next(quantity.sign for quantity in quantities if quantity)
    for quantity in quantities:
        field.require(quantity * side)
    return side
