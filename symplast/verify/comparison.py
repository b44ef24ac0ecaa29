"""The emitted code against the incremental solver, at one choice of the parameters."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from symplast import incremental
from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.errors import SymplastError
from symplast.export.legs import legs_of
from symplast.export.python import Emitted
from symplast.model import Leg, Model
from symplast.verify.outcome import Failure
from symplast.verify.scales import PLASTIC, scales

AT_NODES, TRAVELLING = 1e-9, 1e-6
# An event that the derivation missed shows most towards the end of a stage.
FRACTIONS = (0.13, 0.58, 0.999)
Numbers = Mapping[str, float]


@dataclass
class Findings:
    """`errors` maps each stage or named state, with its tolerance, to the errors found there."""

    errors: dict[tuple[str, float], list[float]] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)
    path: list[Numbers] = field(default_factory=list)


def compare(
    derivation: Derivation, emitted: Emitted, model: Model, plastic: bool = True
) -> Findings:
    """Compare in each stage, at each leg's end, at first yield and at collapse."""
    values = Values(derivation, model.sample)
    at = {} if model is derivation.model else {p.name: float(values(p)) for p in model.sample}
    found = Findings()
    if not emitted("holds", at=at):
        found.failures.append(
            Failure("conditions", "the emitted code gives NaN inside them", parameters=at)
        )
        return found
    arguments = _arguments(derivation, emitted, at)
    try:
        wanted = {
            leg: [x for _, x in points if math.isfinite(x)] for leg, points in arguments.items()
        }
        simulation = incremental.simulate(
            model, _history(derivation, emitted, model, at), at=wanted
        )
    except SymplastError as error:
        found.failures.append(
            Failure("history", f"the solver cannot follow it: {error}", parameters=at)
        )
        return found
    found.path = [_numbers(point) for point in simulation.points]
    sizes = scales(
        model, values, {key: np.array([p[key] for p in found.path]) for key in found.path[0]}
    )
    for where, tolerance, derived, solved in _pairs(derivation, emitted, at, arguments, simulation):
        errors = found.errors.setdefault((where.partition(", at ")[0], tolerance), [])
        if derived is None or solved is None:
            errors.append(math.inf)
            lacks = "the formulas do" if derived is None else "the solver does"
            found.failures.append(Failure(where, f"{lacks} not reach it", parameters=at))
            continue
        numbers = _numbers(solved)
        each = _errors(derived, numbers, sizes, limit=not where.startswith("stage"))
        each = {key: error for key, error in each.items() if plastic or not key.startswith(PLASTIC)}
        errors += each.values()
        if each and each[worst := max(each, key=each.__getitem__)] > tolerance:
            what = (
                f"{worst} is {derived.get(worst, 0):.12g} by the formulas and "
                f"{numbers.get(worst, math.nan):.12g} by the solver, an error of {each[worst]:.1e}"
            )
            if (failure := Failure(where, what, each[worst], at)) not in found.failures:
                found.failures.append(failure)
    return found


def _arguments(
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


def _history(derivation: Derivation, emitted: Emitted, model: Model, at: Numbers) -> list[Leg]:
    """The model's history, cut off where an unfinished derivation stops."""
    history, legs = list(model.history), legs_of(derivation)
    if not derivation.unfinished:
        return history
    history = history[: legs[-1].number]
    if history and legs[-1].end is None:
        last = legs[-1].number
        reached = emitted(f"leg_{last}", emitted.finite_borders(last, at)[-1], at=at)
        if all(np.isfinite(reached[name]) for name in history[-1].targets):
            targets = {name: float(reached[name]) for name in history[-1].targets}
            history[-1] = replace(history[-1], targets=targets)
    return history


def _pairs(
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


def _first_travel(derivation: Derivation) -> float:
    """The number of the first stage in which a hinge travels. Later states inherit its error."""
    dependence = Values(derivation).dependence
    for k, stage in enumerate(derivation.stages, 1):
        if stage.variable.name in dependence.of(*stage.formulas.positions.values()):
            return k
    return math.inf


def _numbers(point: incremental.Point) -> Numbers:
    return {**point.quantities, **point.forces, **point.plastic}


def _errors(derived: Numbers, solved: Numbers, sizes: Numbers, limit: bool) -> dict[str, float]:
    """The relative error of each quantity. In a `limit`, one may have grown without bound."""
    errors = {}
    for key, number in {**_unyielded(derived, solved), **derived}.items():
        other = solved.get(key, math.inf)
        if key.startswith("x(") or (math.isnan(number) and math.isnan(other)):
            continue
        if limit and math.isinf(number) and 0 < other * np.sign(number) < math.inf:
            continue
        error = abs(float(number) - other) / sizes.get(key, 1.0)
        errors[key] = math.inf if math.isnan(error) else error
    return errors


def _unyielded(derived: Numbers, solved: Numbers) -> dict[str, float]:
    """Zero for each section that the formulas do not mention, even as part of a shared hinge."""

    def place(key: str) -> list[str]:
        return key[:-1].partition("(")[2].split(", ")

    shared = {place(key)[1] for key in derived if len(place(key)) == 3}
    return {
        key: 0.0
        for key in solved
        if key.startswith(PLASTIC)
        and len(place(key)) < 3
        and not shared.intersection(place(key)[1:])
    }
