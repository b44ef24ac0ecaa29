"""The state at a point of the history, in numbers."""

from collections.abc import Iterator
from functools import cache

import sympy

from symplast.derivation.bracketing import Function, Point, Real, mp, narrow, profile, strides
from symplast.derivation.parts import Stage, State
from symplast.derivation.result import Derivation
from symplast.derivation.values import Values, total, value
from symplast.errors import InputError, OutOfReach
from symplast.model.quantities import Quantity, exact

__all__ = ["evaluate", "value"]

# A value copied from printed output lies this close to the event that it means.
ROUNDING = 1e-12


def evaluate(
    derivation: Derivation, leg: int = 1, at: tuple[str | sympy.Symbol, Quantity] | None = None
) -> dict[str, float]:
    """All load variables and outputs at the sample, at one point of a leg.

    `at` names a load variable or output and a value, which may be a formula in the parameters;
    the point is the first at which it takes that value. The default is the end of the leg, or the
    collapse state of a leg without end.
    """
    legs = sorted({stage.leg for stage in derivation.stages} | set(derivation.ends))
    if not legs and derivation.findings:
        raise InputError(
            "there is no [[history]] to evaluate; `derive` gives the results with their values"
        )
    if leg not in legs:
        if derivation.unfinished and leg > max(legs, default=0):
            raise OutOfReach(f"leg {leg} was not derived: {derivation.unfinished}", derivation)
        raise InputError(f"there is no leg {leg}; the legs are {', '.join(map(str, legs))}")
    values = Values(derivation)
    if at is None:
        return _numbers(derivation, _end(derivation, leg, values), values)
    name, names = str(at[0]), (*derivation.load_variables, *derivation.outputs)
    if name not in names:
        raise InputError(f"{name} is not a load variable or an output: use {', '.join(names)}")
    target, reached = values(exact(at[1])), []
    for state, there, height in _walk(derivation, leg, name, target, values):
        if there is not None:
            return _numbers(derivation, state, there)
        reached.append(height)
    low, high, wanted = (f"{float(x):.12g}" for x in (min(reached), max(reached), target))
    course = f"stays at {low}" if low == high else f"lies between {low} and {high}"
    message = f"{name} never takes the value {wanted} in leg {leg}, where it {course}"
    if derivation.unfinished and leg not in derivation.ends:
        raise OutOfReach(f"{message} as far as derived: {derivation.unfinished}", derivation)
    raise InputError(message)


def _numbers(derivation: Derivation, state: State, values: Values) -> dict[str, float]:
    names = (*derivation.load_variables, *derivation.outputs)
    return {name: float(values(state[name])) for name in names}


def _end(derivation: Derivation, leg: int, values: Values) -> State:
    if leg in derivation.ends:
        return derivation.ends[leg]
    if derivation.unfinished:
        raise OutOfReach(f"leg {leg} stops before its end: {derivation.unfinished}", derivation)
    if (collapse := derivation.collapse) is not None:
        earlier = [
            _numbers(derivation, stage.formulas, values.at(stage.variable, border))
            for stage in derivation.stages
            if stage.leg < leg
            for border in values.span(stage)
        ]
        if _numbers(derivation, collapse, values) not in earlier:
            return collapse
    argument = next(stage.argument for stage in derivation.stages if stage.leg == leg)
    raise InputError(f"leg {leg} has no end: ask for a point of it, as in --at {argument}=VALUE")


def _walk(
    derivation: Derivation, leg: int, name: str, target: Real, values: Values
) -> Iterator[tuple[State, Values | None, Real]]:
    """The values of a quantity along a leg, with the `Values` of each point at the target."""
    stages = [stage for stage in derivation.stages if stage.leg == leg]
    end = derivation.ends.get(leg)
    for stage in stages:
        for point, height in _course(stage, name, target, values):
            if point is None:
                yield stage.formulas, None, height
            elif end is not None and stage is stages[-1] and point == values.span(stage)[1]:
                yield end, values, height  # The stage's formulas may have only a limit there.
            else:
                yield stage.formulas, values.at(stage.variable, point), height
    if end is not None:
        height = values(end[name])
        yield end, values if _meets(height, target) else None, height


def _course(
    stage: Stage, name: str, target: Real, values: Values
) -> Iterator[tuple[Real | None, Real]]:
    """The values of a quantity along a stage, with the stage's variable where it is the target."""
    quantity = cache(values.along(stage.variable, stage.formulas[name]))
    start, stop = values.span(stage)
    if _meets(quantity(start), target):
        yield start, target
    if name == stage.argument:
        heights = _monotonic(quantity, start, stop, target)
    else:
        heights = profile(quantity, start, stop)
    if stage.end is None:
        # A limit that is only approached is never taken, however many digits come to agree.
        while len(heights) > 1 and _meets(heights[-1][1], target):
            heights.pop()
        if len(heights) > 2 and abs(heights[-1][1]) > 1.01 * abs(heights[-2][1]) > 0:
            yield None, mp.sign(heights[-1][1]) * mp.inf
    side = next((mp.sign(height - target) for _, height in heights), 0)
    inside = start
    for index, (point, height) in enumerate(heights):
        gap = total([height, -target])
        if gap == 0 or (point == stop and _meets(height, target)):
            yield point, target
        elif side * gap < 0:
            yield narrow(lambda x: side * total([quantity(x), -target]), inside, point), target
        elif _meets(height, target) and 0 < index < len(heights) - 1:
            before, after = heights[index - 1][1], heights[index + 1][1]
            if (height - before) * (after - height) < 0:
                yield point, target  # It touches the target and turns back.
        inside = point
        yield None, height


def _monotonic(quantity: Function, start: Real, stop: Real, target: Real) -> list[Point]:
    """As `profile`, for a quantity that does not turn. It goes no further than it must."""
    heights = [(start, quantity(start))]
    if mp.isnan(heights[0][1]):  # The formulas have only a limit there.
        near = start + (next(strides(start, stop)) - start) / 2**60
        heights = [(near, quantity(near))]
    if mp.isfinite(stop) and mp.isfinite(quantity(stop)):
        return [*heights, (stop, quantity(stop))]
    for point in strides(start, stop):
        if mp.isfinite(height := quantity(point)):
            heights.append((point, height))
            if (height - target) * (heights[0][1] - target) < 0 and not _meets(height, target):
                break
    return heights


def _meets(height: Real, target: Real) -> bool:
    return bool(abs(height - target) <= ROUNDING * abs(target))
