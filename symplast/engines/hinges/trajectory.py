"""The path of a travelling hinge, in closed form.

At a given position xi of the hinge, the yield conditions and a zero shear force are linear
equations. They leave one degree of freedom, which the flow rule fixes: a rotation at xi adds to the
beam's end rotations as 1 - xi to xi. That is a linear differential equation of first order, with
coefficients that are rational in xi.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy
from flint import arb

from symplast.algebra.balls import ball, power_of_two, sign
from symplast.algebra.exact import Exact
from symplast.algebra.field import generic
from symplast.algebra.integrals import integral
from symplast.algebra.linear import Inconsistent
from symplast.algebra.relations import factored
from symplast.algebra.ring import Generator
from symplast.algebra.tidy import Writer
from symplast.algebra.univariate import depends, derivative, evaluator, substitute
from symplast.engines.hinges.block import (
    Block,
    Move,
    equations_of,
    moves_of,
    orthogonal_to,
    unchanged,
)
from symplast.engines.hinges.course import Course
from symplast.engines.hinges.sections import Span, Surface
from symplast.engines.hinges.superposition import ARGUMENT, Form, Snapshot, combined
from symplast.errors import OutOfReach

# Nearer than any two events that coincide only at the sample.
JUST_AFTER = power_of_two(-600)


@dataclass(frozen=True, kw_only=True)
class Trajectory:
    """`state` is rational in `position`, and linear in `amount`, which is `formula` of it.

    `slope` is the derivative of the amount. `way` says whether the position grows from `start`.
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
    positions: Mapping[Surface, Exact]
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
    argument: Exact,
    ways: Mapping[Surface, int],
    flowing: Sequence[Surface],
) -> Trajectory:
    field = write.field
    lead, way = next(iter(ways.items()))
    assert lead.span is not None
    assert lead.position is not None
    span, start = lead.span, lead.position
    ahead = way * generic("position") / 1024
    position = field.running(field.fresh("xi"), start.value + ahead)
    xi = field.element(position)
    state = state.like({**state.amplitudes, ARGUMENT: argument})
    positions = {hinge: xi if other == way else 1 - xi for hinge, other in ways.items()}
    positions |= {s: s.position for s in flowing if s.position is not None}
    particular, motion = _at_position(state, course, ways, flowing, positions)

    def turn(part: Snapshot) -> Exact:
        return xi * part[span.modes[0]] - (1 - xi) * part[span.modes[1]]

    def turn_rate(part: Snapshot) -> Exact:
        return turn(part.like({mode: derivative(part[mode], position) for mode in span.modes}))

    # In some unknown the equation either has no term in that unknown, or none without it.
    for unknown in _unknowns(state, course, span):
        if not motion(unknown):
            continue
        unit = state.like({}).plus([(1 / motion(unknown), motion)])
        rest = particular.plus([(-particular(unknown), unit)])
        leading, own, source = turn(unit), turn_rate(unit), turn_rate(rest)
        if leading and not (own and source) and _regular(leading, position, start):
            break
    else:
        raise OutOfReach(f"the path of the hinge {lead.section.label} has no closed form")
    if own:
        integrand, scale = -own / leading, state(unknown)
        formula = integral(write, integrand, position, start).exponential
    else:
        scale = _without(position, -source / leading)
        integrand = -source / leading / scale
        formula = integral(write, integrand, position, start).formula
    symbol = field.fresh("f")
    field.definitions[symbol] = formula
    value = ball(formula, {**field.values, position.expression: position.value})
    amount = field.running(symbol, value + ahead**2 * generic("amount") / 1024)
    f = field.element(amount)
    moving = rest.plus([(scale * f if own else state(unknown) + scale * f, unit)])
    return Trajectory(
        state=moving,
        position=position,
        amount=amount,
        formula=formula,
        slope=integrand * f if own else integrand,
        start=start,
        start_amount=field.one if own else field.zero,
        start_argument=argument,
        way=way,
        positions=positions,
        values=field.values,
    )


def _at_position(
    state: Snapshot,
    course: Course,
    ways: Mapping[Surface, int],
    flowing: Sequence[Surface],
    positions: Mapping[Surface, Exact],
) -> tuple[Snapshot, Snapshot]:
    """One state with the hinges at their positions, and the direction in which all others lie.

    Several hinges can travel at once only as copies or mirror images of the first.
    """
    one, lead = state.ring.one, next(iter(ways))
    moves, equations = moves_of(state, course, flowing), equations_of(state, course, flowing)
    free = Block(state, moves, equations).free_motions()
    equations += [unchanged(orthogonal_to(motion, flowing), state) for motion in free]
    moves.append(Move(state.like({ARGUMENT: one}), {ARGUMENT: one}))
    for hinge, x in positions.items():
        span = hinge.span
        assert span is not None
        assert lead.span is not None
        equations.append(span.shear(x))
        if hinge in ways:
            equations.append(combined((1, span.a), (-(x**2), span.k)))
            moves += [Move(state.like({mode: one}), {mode: one}) for mode in span.modes]
            order = 1 if ways[hinge] == ways[lead] else -1
            for mode, original in zip(span.modes, lead.span.modes[::order], strict=True):
                twin = combined((hinge.sign, {mode: one}), (-lead.sign, {original: one}))
                equations.append(unchanged(twin, state))
    block = Block(state, moves, equations)
    first = positions[lead]
    (variable,) = state.ring.generators_in(first.numerator)
    assert lead.position is not None
    alike = not any(
        substitute(positions[h], {variable: lead.position}) - h.position for h in ways if h.position is not None
    )
    try:
        if alike and len(motions := block.free_motions()) == 1:
            return block.solved(block.frozen()), motions[0]
    except Inconsistent:
        pass
    places = " and ".join(hinge.section.label for hinge in positions)
    raise OutOfReach(
        f"the hinges {places} travel at once, and not as mirror images; that has no closed form here"
        if len(positions) > 1
        else f"the path of the hinge {places} is not unique"
    )


def _unknowns(state: Snapshot, course: Course, span: Span) -> Iterator[Form]:
    one = state.ring.one
    yield span.k
    yield from ({load: one} for load in course.loads)
    yield span.section.deformation
    yield from ({mode: one} for mode in span.modes)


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
