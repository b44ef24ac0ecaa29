"""The path of a travelling hinge, in closed form.

At a given position xi of the hinge, the yield conditions and a zero shear force are linear
equations. They leave one degree of freedom, which the flow rule fixes: a rotation at xi adds to the
beam's end rotations as 1 - xi to xi. That is a linear differential equation of first order, with
coefficients that are rational in xi.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import sympy
from flint import arb

from symplast.algebra.balls import ball, power_of_two, sign
from symplast.algebra.conditions import special_case
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field, generic
from symplast.algebra.integrals import integral, rational_integral
from symplast.algebra.linear import Inconsistent, LinearSystem
from symplast.algebra.relations import factored, simplest
from symplast.algebra.ring import Generator
from symplast.algebra.tidy import Writer
from symplast.algebra.univariate import depends, derivative, evaluator, substitute
from symplast.engines.hinges.block import (
    Block,
    Move,
    equations_of,
    least_flow,
    moves_of,
    unchanged,
)
from symplast.engines.hinges.course import Course
from symplast.engines.hinges.sections import Hinge, Span, Surface
from symplast.engines.hinges.superposition import ARGUMENT, Form, Snapshot, combined
from symplast.errors import OutOfReach

# Nearer than any two events that coincide only at the sample.
JUST_AFTER = power_of_two(-600)
# A constant of integration with more terms gets a name.
MOST_TERMS = 8


@dataclass(frozen=True, kw_only=True)
class Trajectory:
    """`state` is rational in `position` and linear in `amount`.

    The amount is the one positive function of the position, if any, that is not rational:
    `formula`, with the derivative `slope`. `way` says whether the position grows from `start`.
    """

    state: Snapshot
    position: Generator
    amount: Generator
    formula: sympy.Expr
    slope: Exact
    start: Exact
    start_amount: Exact
    start_argument: Exact
    way: int
    positions: Mapping[Hinge, Exact]
    values: Mapping[sympy.Symbol, arb]

    def rate(self, quantity: Exact) -> Exact:
        """The change of a quantity for each unit of the hinge's way."""
        along = derivative(quantity, self.position) + derivative(quantity, self.amount) * self.slope
        return along * self.way

    def point(self, position: arb) -> tuple[arb, arb]:
        return position, ball(self.formula, {**self.values, self.position.expression: position})

    def just_after_start(self) -> tuple[arb, arb]:
        return self.point(self.start.value + self.way * JUST_AFTER)

    def sign_at_start(self, quantity: Exact) -> int:
        return sign(evaluator(quantity, self.position, self.amount)(*self.just_after_start()))


def trajectory(
    write: Writer,
    state: Snapshot,
    course: Course,
    speeds: Mapping[Hinge, Exact],
    flowing: Sequence[Surface],
) -> Trajectory:
    """Follow hinges that set off at these speeds. The state includes the `ARGUMENT`.

    Several hinges have a closed form if their positions stay in proportion, as they do where each
    has a pin or a fixed hinge at one end of its beam, or if they are mirror images.
    """
    field, lead = write.field, next(iter(speeds))
    for speed in speeds.values():
        for factor in factored(speed).powers:
            if factor.vanishes:
                # The hinge stands still at the sample itself, as where that is symmetric.
                raise special_case(field, factor)
    start, way = field.abbreviated(lead.position, "xi", MOST_TERMS), speeds[lead].sign
    ahead = way * generic("position") * power_of_two(-70)
    position = field.running(field.fresh("xi"), start.value + ahead)
    positions = {lead: field.element(position)}
    for hinge in list(speeds)[1:]:
        ratio = field.abbreviated(simplest(speeds[hinge] / speeds[lead]), "c", MOST_TERMS)
        offset = field.abbreviated(simplest(hinge.position - ratio * start), "c", MOST_TERMS)
        positions[hinge] = offset + ratio * positions[lead]
    family = partial(_family, state, course, positions, flowing)
    amount = field.running(field.fresh("f"), generic("amount"))
    path = Trajectory(
        state=state,
        position=position,
        amount=amount,
        formula=sympy.S.One,
        slope=field.zero,
        start=start,
        start_amount=field.one,
        start_argument=state[ARGUMENT],
        way=way,
        positions={**positions, **{s: s.position for s in flowing if isinstance(s, Hinge)}},
        values=field.values,
    )
    if (found := family([])) and (moving := _rational(field, path, positions, *found)):
        return replace(path, state=moving)
    ties = [
        unchanged(combined((hinge.sign, {mode: field.one}), (-lead.sign, {twin: field.one})), state)
        for hinge, speed in speeds.items()
        for mode, twin in zip(hinge.span.modes, lead.span.modes[:: speed.sign * way], strict=True)
    ]
    xi = positions[lead]
    mirrored = not any((x - xi) and (x + xi - 1) for x in positions.values())
    if mirrored and (found := family(ties)) and len(found[1]) == 1:
        return _transcendental(write, path, course, lead, found[0], found[1][0])
    places = " and ".join(hinge.section.label for hinge in path.positions)
    raise OutOfReach(
        f"the hinges {places} travel at once, on paths that have no closed form"
        if len(path.positions) > 1
        else f"the path of the hinge {places} is not unique"
    )


def _family(
    state: Snapshot,
    course: Course,
    positions: Mapping[Hinge, Exact],
    flowing: Sequence[Surface],
    ties: Sequence[Form],
) -> tuple[Snapshot, list[Snapshot]] | None:
    """One state with the hinges at their positions, and the directions in which all others lie."""
    one = state.ring.one
    moves, equations = moves_of(state, course, flowing), equations_of(state, course, flowing)
    equations += least_flow(state, course, flowing)
    equations += [s.span.shear(s.position) for s in flowing if isinstance(s, Hinge)]
    moves.append(Move(state.like({ARGUMENT: one}), {ARGUMENT: one}))
    for hinge, x in positions.items():
        span = hinge.span
        equations += [span.shear(x), combined((1, span.a), (-(x**2), span.k))]
        moves += [Move(state.like({mode: one}), {mode: one}) for mode in span.modes]
    block = Block(state, moves, [*equations, *ties])
    try:
        return block.solved(block.frozen()), block.free_motions()
    except Inconsistent:
        return None


def _misfit(hinge: Hinge, position: Exact, change: Snapshot) -> Exact:
    """By how much a change of state breaks the flow rule of a hinge at this position."""
    first, second = (change[mode] for mode in hinge.span.modes)
    return position * first - (1 - position) * second


def _derived(state: Snapshot, position: Generator) -> Snapshot:
    return state.like({action: derivative(x, position) for action, x in state.amplitudes.items()})


def _rational(
    field: Field,
    path: Trajectory,
    positions: Mapping[Hinge, Exact],
    particular: Snapshot,
    motions: Sequence[Snapshot],
) -> Snapshot | None:
    """The state, if the flow rules come down to integrals that are rational."""
    xi, start = path.position, path.start
    if len(motions) != len(positions) or any(_derived(m, xi).amplitudes for m in motions):
        return None
    rows = [
        {j: _misfit(h, x, motion) for j, motion in enumerate(motions)} for h, x in positions.items()
    ]
    system, change = LinearSystem(field, rows, range(len(motions))), _derived(particular, xi)
    if system.free:
        return None
    slopes = system.solve({i: -_misfit(h, x, change) for i, (h, x) in enumerate(positions.items())})
    integrals = [rational_integral(field, slope, xi) for slope in slopes.values()]
    modes = [mode for hinge in positions for mode in hinge.span.modes]
    rows = [{j: motion[mode] for j, motion in enumerate(motions)} for mode in modes]
    lacking = (path.state[mode] - substitute(particular[mode], {xi: start}) for mode in modes)
    initial = LinearSystem(field, rows, range(len(motions))).solve(dict(enumerate(lacking)))
    totals = []
    for j, found in enumerate(integrals):
        if found is None:
            return None
        totals.append(
            found + field.abbreviated(initial[j] - substitute(found, {xi: start}), "c", MOST_TERMS)
        )
    return particular.plus(zip(totals, motions, strict=True))


def _transcendental(
    write: Writer,
    path: Trajectory,
    course: Course,
    hinge: Hinge,
    particular: Snapshot,
    motion: Snapshot,
) -> Trajectory:
    """In some unknown, the flow rule has either no term in that unknown or none without it."""
    field, state, position, start = write.field, path.state, path.position, path.start
    misfit = partial(_misfit, hinge, field.element(position))
    for unknown in _unknowns(state, course, hinge.span):
        if not motion(unknown):
            continue
        unit = state.like({}).plus([(1 / motion(unknown), motion)])
        rest = particular.plus([(-particular(unknown), unit)])
        leading, initial = misfit(unit), state(unknown)
        own, source = misfit(_derived(unit, position)), misfit(_derived(rest, position))
        if (
            leading
            and not (own and (source or initial.sign <= 0))
            and _regular(leading, position, start)
        ):
            break
    else:
        raise OutOfReach(f"the path of the hinge {hinge.section.label} has no closed form")
    if own:
        # A plain product can be divided out, which often leaves the amount free of parameters.
        scale = initial if simplest(initial).size == 2 else field.one
        offset, first, integrand = (
            field.zero,
            field.abbreviated(initial / scale, "f", MOST_TERMS),
            -own / leading,
        )
        field.require(first, strict=True)
        formula = (
            write.briefly(first, "f") * integral(write, integrand, position, start).exponential
        )
    else:
        scale = _without(position, source / leading)
        scale *= -path.way * path.sign_at_start(source / leading / scale)
        offset, first, integrand = (
            field.abbreviated(initial, "c", MOST_TERMS),
            field.zero,
            -source / leading / scale,
        )
        formula = integral(write, integrand, position, start).formula
    symbol = path.amount.expression
    field.definitions[symbol] = formula
    value = ball(formula, {**field.values, position.expression: position.value})
    amount = field.running(symbol, value * (1 + generic("amount") * power_of_two(-300)))
    f = field.element(amount)
    return replace(
        path,
        state=rest.plus([(offset + scale * f, unit)]),
        amount=amount,
        formula=formula,
        slope=integrand * f if own else integrand,
        start_amount=first,
    )


def _unknowns(state: Snapshot, course: Course, span: Span) -> Iterator[Form]:
    one = state.ring.one
    yield span.k
    for load in course.loads:
        yield {load: one}
    yield span.section.deformation
    for mode in span.modes:
        yield {mode: one}


def _regular(quantity: Exact, position: Generator, start: Exact) -> bool:
    parts = map(quantity.ring.whole, (quantity.numerator, quantity.denominator))
    return all(substitute(part, {position: start}) for part in parts)


def _without(position: Generator, quantity: Exact) -> Exact:
    """The product of the symbolic factors that do not depend on the position."""
    ring, scale = quantity.ring, quantity.ring.one
    for factor, exponent in factored(quantity).powers.items():
        if not depends(whole := ring.whole(factor.polynomial), position):
            scale *= whole**exponent
    return scale
