"""A leg in numbers: what moves, how fast and how far, from the state in which the leg starts."""

import math
from dataclasses import dataclass

import numpy as np

from symplast.errors import InputError
from symplast.incremental.arrays import Array
from symplast.incremental.control import LoadControl
from symplast.incremental.driving import DisplacementControl
from symplast.incremental.readout import Readout
from symplast.incremental.return_mapping import ReturnMapping
from symplast.model import Leg
from symplast.model.history import DIRECTIONS

# Relative differences that are taken for rounding in a target or a requested value.
SAME = 1e-10


@dataclass(frozen=True)
class Course:
    """The argument `name` runs from `start` in `direction` to `end`, which may be infinite.

    `control` has its rates for each unit of distance run. `targets` are the load factors that have
    a value to end at. `by` names the load that drives an output.
    """

    leg: int
    name: str
    start: float
    end: float
    direction: float
    control: LoadControl
    targets: dict[int, float]
    by: str | None = None

    def distance(self, argument: float) -> float:
        return (argument - self.start) * self.direction

    def argument(self, distance: float) -> float:
        return self.start + self.direction * distance

    def elastic_reach(self) -> float:
        """The distance over which an elastic structure would use up the strength of a section."""
        surface = self.control.surface
        elastic = self.control.increment(ReturnMapping(surface, (), np.empty(0)))
        rates = abs(surface.demand(elastic.change))
        loaded = (rates > elastic.noise * surface.size) & (surface.strength > 0)
        if not loaded.any():
            return max(abs(self.start), 1.0)
        return float(np.min(surface.strength[loaded] / rates[loaded]))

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


def dead_load_course(readout: Readout) -> Course:
    rates = np.eye(readout.structure.factors.stop)[0]
    control = LoadControl(readout.surface, rates)
    return Course(0, "the factor on the dead load", 0.0, 1.0, 1.0, control, {0: 1.0})


def read_course(number: int, leg: Leg, readout: Readout, state: Array, peak: Array) -> Course:
    """`peak` holds the largest size so far of each entry of the state."""
    structure, sample, where = (
        readout.structure,
        readout.assembly.sample,
        f"[[history]] leg {number}",
    )
    driven = _driven_output(leg, readout, where)
    starts, ends, moves = {}, {}, {}
    for name, target in leg.targets.items():
        gauge, offset = _gauge(name, readout, where)
        starts[name] = float(gauge @ state[: len(gauge)]) + offset
        if isinstance(target, str):
            ends[name] = DIRECTIONS[target] * math.inf
        else:
            ends[name] = sample.number(target)
        if abs(ends[name] - starts[name]) > SAME * structure.magnitude(gauge, peak):
            moves[name] = ends[name] - starts[name]
    if len({math.isinf(move) for move in moves.values()}) > 1:
        raise InputError(f'{where}: "rise" or "fall" cannot be in proportion with a finite move')
    argument = next(iter(moves or leg.targets))
    speeds = {
        name: math.copysign(1, move) if math.isinf(move) else move / abs(moves[argument])
        for name, move in moves.items()
    }
    rates, targets = np.zeros(structure.factors.stop), {}
    for name in leg.targets.keys() - {driven}:
        rates[sample.factors[name]] = speeds.get(name, 0.0)
        if math.isfinite(ends[name]):
            targets[sample.factors[name]] = ends[name]
    control = LoadControl(readout.surface, rates)
    if driven is not None and leg.by is not None and moves:
        gauge, by = _gauge(driven, readout, where)[0], sample.factors[leg.by]
        elastic = structure.elastic(np.eye(len(rates))[by])
        if abs(gauge @ elastic) <= SAME * structure.magnitude(gauge, elastic):
            raise InputError(f"{where}: {driven} cannot be driven, as {leg.by} does not move it")
        control = DisplacementControl(readout.surface, rates, by, gauge, speeds.get(driven, 0.0))
    start, end = starts[argument] if moves else ends[argument], ends[argument]
    return Course(number, argument, start, end, speeds.get(argument, 1.0), control, targets, leg.by)


def _driven_output(leg: Leg, readout: Readout, where: str) -> str | None:
    variables = readout.assembly.sample.factors
    if not leg.targets:
        raise InputError(f"{where} moves nothing")
    outputs = [name for name in leg.targets if name not in variables]
    for name in outputs:
        if name not in readout.outputs:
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


def _gauge(name: str, readout: Readout, where: str) -> tuple[Array, float]:
    if (factor := readout.assembly.sample.factors.get(name)) is not None:
        return np.eye(1, readout.structure.stress.stop, factor)[0], 0.0
    if (affine := readout.affine(name)) is None:
        raise InputError(f"{where}: {name} cannot be driven, as it is not linear in the responses")
    return affine
