"""A leg in numbers: what moves, how fast and how far, from the state in which the leg starts."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from symplast.errors import InputError
from symplast.incremental.arrays import Array
from symplast.incremental.gauges import Gauges
from symplast.model import Leg
from symplast.model.history import DIRECTIONS

# Relative differences that are taken for rounding in a target or a requested value.
SAME = 1e-10


@dataclass(frozen=True)
class Drive:
    """The factor `by` moves the `output`, which is `gauge @ state`, at the rate `speed`."""

    output: str
    by: int
    gauge: Array
    speed: float


@dataclass(frozen=True)
class Course:
    """The argument `name` runs from `start` in `direction` to `end`, which may be infinite.

    `rates` are those of the load factors, for each unit of distance run. `targets` are the factors
    that have a value to end at. `by` names the load that drives an output.
    """

    leg: int
    name: str
    start: float
    end: float
    direction: float
    rates: Array
    targets: dict[int, float]
    by: str | None = None
    drive: Drive | None = None

    def distance(self, argument: float) -> float:
        return (argument - self.start) * self.direction

    def argument(self, distance: float) -> float:
        return self.start + self.direction * distance

    def refusal(self, argument: float, collapse: bool) -> InputError:
        """The error for a leg that gets no further than `argument`."""
        where, value = f"[[history]] leg {self.leg}", f"{self.name} = {argument:.10g}"
        if self.leg == 0:
            message = f"[[loads]]: the structure collapses under {argument:.10g} of its dead load"
        elif self.by is None:
            message = f"{where}: {self.name} = {self.end:.10g} is beyond the collapse load, {value}"
        else:
            cause = "the structure collapses" if collapse else "the output stops or turns back"
            message = f"{where}: the leg cannot be driven by {self.by} past {value}, where {cause}"
        return InputError(message)

    def undrivable(self) -> InputError:
        """The error for a driving load that does not move its output."""
        output = self.drive.output if self.drive else self.name
        return InputError(
            f"[[history]] leg {self.leg}: {output} cannot be driven, as {self.by} does not move it"
        )


def dead_load_course(gauges: Gauges) -> Course:
    rates = np.eye(1 + len(gauges.assembly.sample.variables))[0]
    return Course(0, "the factor on the dead load", 0.0, 1.0, 1.0, rates, {0: 1.0})


def read_course(
    number: int, leg: Leg, gauges: Gauges, state: Array, magnitude: Callable[[Array], float]
) -> Course:
    """`magnitude` gives the scale of the rounding in what a gauge has read so far."""
    sample, where = gauges.assembly.sample, f"[[history]] leg {number}"
    driven = _driven_output(leg, gauges, where)
    starts, ends, moves = {}, {}, {}
    for name, target in leg.targets.items():
        gauge, offset = _gauge(name, gauges, where)
        starts[name] = float(gauge @ state[: len(gauge)]) + offset
        if isinstance(target, str):
            ends[name] = DIRECTIONS[target] * math.inf
        else:
            ends[name] = sample.number(target)
        if abs(ends[name] - starts[name]) > SAME * magnitude(gauge):
            moves[name] = ends[name] - starts[name]
    if len({math.isinf(move) for move in moves.values()}) > 1:
        raise InputError(f'{where}: "rise" or "fall" cannot be in proportion with a finite move')
    argument = next(iter(moves or leg.targets))
    speeds = {
        name: math.copysign(1, move) if math.isinf(move) else move / abs(moves[argument])
        for name, move in moves.items()
    }
    rates, targets = np.zeros(1 + len(sample.variables)), {}
    for name in leg.targets.keys() - {driven}:
        rates[sample.factors[name]] = speeds.get(name, 0.0)
        if math.isfinite(ends[name]):
            targets[sample.factors[name]] = ends[name]
    drive = None
    if driven is not None and leg.by is not None and moves:
        gauge = _gauge(driven, gauges, where)[0]
        drive = Drive(driven, sample.factors[leg.by], gauge, speeds.get(driven, 0.0))
    start, end = starts[argument] if moves else ends[argument], ends[argument]
    direction = speeds.get(argument, 1.0)
    return Course(number, argument, start, end, direction, rates, targets, leg.by, drive)


def _driven_output(leg: Leg, gauges: Gauges, where: str) -> str | None:
    variables = gauges.assembly.sample.factors
    if not leg.targets:
        raise InputError(f"{where} moves nothing")
    outputs = [name for name in leg.targets if name not in variables]
    for name in outputs:
        if name not in gauges.outputs:
            raise InputError(f"{where}: {name} is neither a load variable nor an output")
    if leg.by is None:
        if outputs:
            raise InputError(f"{where}: {outputs[0]} is an output; name the load to drive it `by`")
        return None
    if leg.by not in variables or leg.by in leg.targets:
        raise InputError(f"{where}: by = {leg.by} must be a load variable without a target")
    if len(outputs) != 1:
        raise InputError(f"{where}: by = {leg.by} drives exactly one output")
    return outputs[0]


def _gauge(name: str, gauges: Gauges, where: str) -> tuple[Array, float]:
    if (factor := gauges.assembly.sample.factors.get(name)) is not None:
        return np.eye(1, gauges.size, factor)[0], 0.0
    if (affine := gauges.affine(name)) is None:
        raise InputError(f"{where}: {name} cannot be driven, as it is not linear in the responses")
    return affine
