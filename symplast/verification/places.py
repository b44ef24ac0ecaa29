"""Where in a history the two sides are compared, and how closely."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from symplast import incremental
from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.export.legs import legs_of
from symplast.export.python import Emitted
from symplast.model import Leg, Model

AT_NODES, TRAVELLING = 1e-9, 1e-6
# An event that the derivation missed shows most towards the end of a stage.
FRACTIONS = (0.13, 0.58, 0.999)
BEYOND = 0.005
Numbers = Mapping[str, float]


def numbers_of(point: incremental.Point) -> Numbers:
    return {**point.quantities, **point.forces, **point.plastic}


def arguments_in(
    derivation: Derivation, emitted: Emitted, at: Numbers
) -> dict[int, list[tuple[int, float]]]:
    """For each leg, the points to compare at: the stage's number and the argument."""
    arguments = {}
    for leg in legs_of(derivation):
        borders = emitted.finite_borders(leg.number, at).tolist()
        arguments[leg.number] = [
            (k, low + fraction * (high - low))
            for k, low, high in zip(leg.stages, borders, borders[1:], strict=False)
            for fraction in FRACTIONS
            if not abs(high - low) <= 1e-9 * max(map(abs, borders))
        ]
    return arguments


def history_of(derivation: Derivation, emitted: Emitted, model: Model, at: Numbers) -> list[Leg]:
    """The model's history, cut off where an unfinished derivation stops."""
    history, legs = list(model.history), legs_of(derivation)
    if not derivation.unfinished:
        return history
    history = history[: legs[-1].number]
    if history and legs[-1].end is None:
        last = legs[-1].number
        ends = emitted(f"leg_{last}", emitted.finite_borders(last, at)[[0, -1]], at=at)
        ends = {name: ends[name] for name in history[-1].targets}
        if all(np.isfinite(pair).all() for pair in ends.values()):
            # A first yield at the very end must be passed for the solver to find it.
            first = emitted("results", at=at).get("first_yield")
            on_end = first and all(np.isclose(first[k], x[1], 1e-6, 0) for k, x in ends.items())
            beyond = BEYOND if on_end else 0.0
            targets = {name: float(b + beyond * (b - a)) for name, (a, b) in ends.items()}
            history[-1] = replace(history[-1], targets=targets)
    return history


def pairs(
    derivation: Derivation,
    emitted: Emitted,
    at: Numbers,
    arguments: Mapping[int, list[tuple[int, float]]],
    simulation: incremental.Simulation,
) -> Iterator[tuple[str, float, Numbers | None, incremental.Point | None]]:
    """Each place, its tolerance, and the state there by the formulas and by the solver."""
    states, travel = emitted("results", at=at), _first_travel(derivation)

    def tolerance(stage: int) -> float:
        return TRAVELLING if stage >= travel else AT_NODES

    last = 0
    for leg in legs_of(derivation):
        landed, last = iter(simulation.at[leg.number]), max(leg.stages, default=last)
        columns = emitted.along(leg.number, [x for _, x in arguments[leg.number]], at)
        for index, (k, x) in enumerate(arguments[leg.number]):
            derived = {key: column[index] for key, column in columns.items()}
            solved = next(landed) if math.isfinite(x) else None
            yield f"stage {k}, at {leg.argument} = {x:.12g}", tolerance(k), derived, solved
        if leg.end is not None:
            where, end = f"end of leg {leg.number}", simulation.ends[leg.number]
            yield where, tolerance(last), states[f"end_{leg.number}"], end
            border = emitted("borders", leg.number, at=at)[-1]
            if math.isfinite(border):
                yield where, tolerance(last), emitted.along(leg.number, border, at), end
    for name, stage in (("first_yield", 0), ("collapse", last)):
        solved = getattr(simulation, name)
        if name == "collapse" and simulation.asymptotic and solved is not None:
            solved = _limit(derivation, at, solved)
        if name in states or (solved is not None and not derivation.unfinished):
            yield name.replace("_", " "), tolerance(stage), states.get(name), solved
    if "residual" in states:
        loads = derivation.load_variables
        peak = {name: np.abs(simulation[name]).max() for name in loads}
        unloaded = [
            end
            for end in simulation.ends.values()
            if all(abs(end[n]) <= 1e-9 * peak[n] for n in loads)
        ]
        yield "residual state", tolerance(last), states["residual"], next(reversed(unloaded), None)


def _limit(derivation: Derivation, at: Numbers, near: incremental.Point) -> incremental.Point:
    """What to hold a collapse state against that is only approached.

    The solver gives the load, and the sign of what grows without bound. Its other values are still
    far from their limits, which therefore come from the last stage, itself checked by the solver.
    """
    stage, collapse, values = derivation.stages[-1], derivation.collapse, Values(derivation, at)
    if collapse is None or stage.end is None:
        return near
    start, stop = values.span(stage)
    close = values.at(stage.variable, stop - (stop - start) / 10**40)
    parts: dict[str, Any] = {}
    for part in ("quantities", "forces", "plastic"):
        formulas = getattr(stage.formulas, part)
        parts[part] = dict(getattr(near, part)) | {
            key: float(close(formulas[key]))
            for key, limit in getattr(collapse, part).items()
            if key in formulas and key not in derivation.load_variables and not limit.is_infinite
        }
    return replace(near, **parts)


def _first_travel(derivation: Derivation) -> float:
    """The number of the first stage in which a hinge travels. Later states inherit its error."""
    dependence = Values(derivation).dependence
    for k, stage in enumerate(derivation.stages, 1):
        if stage.variable.name in dependence.of(*stage.formulas.positions.values()):
            return k
    return math.inf
