"""The emitted code against the incremental solver, at one choice of the parameters."""

import math
from dataclasses import dataclass, field

import numpy as np

from symplast import incremental
from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.errors import SymplastError
from symplast.export.python import Emitted
from symplast.model import Model, Response
from symplast.verification import places
from symplast.verification.outcome import Convergence, Failure
from symplast.verification.places import Numbers
from symplast.verification.scales import PLASTIC, scales


@dataclass
class Findings:
    """`errors` maps each stage or named state, with its tolerance, to the errors found there.

    A history that is `overstrained` lies past the solver's stated limit.
    """

    errors: dict[tuple[str, float], list[float]] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)
    path: list[Numbers] = field(default_factory=list)
    convergence: list[Convergence] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    overstrained: bool = False


def unchecked(error: SymplastError, at: Numbers) -> Findings:
    """The findings where the solver gave up."""
    what = f"not checked, as the solver cannot follow it: {error}"
    return Findings(
        failures=[Failure("history", what, parameters=at)],
        overstrained=isinstance(error, incremental.Overstrained),
    )


def compare(
    derivation: Derivation, emitted: Emitted, model: Model, *, tie: bool = False
) -> Findings:
    """Compare in each stage, at each leg's end, at first yield and at collapse.

    At a `tie`, only loads and forces are unique, and an event may or may not have happened.
    """
    values = Values(derivation, model.sample)
    at = {} if model is derivation.model else {p.name: float(values(p)) for p in model.sample}
    found = Findings()
    if not emitted("holds", at=at):
        found.failures.append(
            Failure("conditions", "the emitted code gives NaN inside them", parameters=at)
        )
        return found
    arguments = places.arguments_in(derivation, emitted, at)
    try:
        wanted = {
            leg: [x for _, x in points if math.isfinite(x)] for leg, points in arguments.items()
        }
        simulation = incremental.simulate(
            model, places.history_of(derivation, emitted, model, at), at=wanted
        )
    except SymplastError as error:
        return unchecked(error, at)
    found.path = [places.numbers_of(point) for point in simulation.points]
    sizes = scales(
        model, values, {key: np.array([p[key] for p in found.path]) for key in found.path[0]}
    )
    for where, tolerance, derived, solved in places.pairs(
        derivation, emitted, at, arguments, simulation
    ):
        errors = found.errors.setdefault((where.partition(", at ")[0], tolerance), [])
        if tie and where in ("first yield", "collapse") and None in (derived, solved):
            continue
        if derived is None or solved is None:
            errors.append(math.inf)
            lacks = "the formulas do" if derived is None else "the solver does"
            found.failures.append(Failure(where, f"{lacks} not reach it", parameters=at))
            continue
        numbers = places.numbers_of(solved)
        if incremental.uses_fibres(model):
            # The formulas for a curved law need not give plastic strains.
            numbers = {k: x for k, x in numbers.items() if k in derived or k not in solved.plastic}
        each = _errors(derived, numbers, sizes, limit=simulation.asymptotic and where == "collapse")
        each = {key: error for key, error in each.items() if not (tie and _is_motion(model, key))}
        errors += each.values()
        if each and each[worst := max(each, key=each.__getitem__)] > tolerance:
            what = (
                f"{worst} is {derived.get(worst, 0):.12g} by the formulas and "
                f"{numbers.get(worst, math.nan):.12g} by the solver, an error of {each[worst]:.1e}"
            )
            if (failure := Failure(where, what, each[worst], at)) not in found.failures:
                found.failures.append(failure)
    return found


def _is_motion(model: Model, key: str) -> bool:
    responses = model.outputs[key].atoms(Response) if key in model.outputs else ()
    return key.startswith(PLASTIC) or any(r.kind in ("ux", "uy", "rz") for r in responses)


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
