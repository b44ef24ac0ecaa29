"""Check a derivation that has no model, and so nothing that the solver could be given."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any

import sympy

from symplast.derivation import Derivation, Stage
from symplast.derivation.bracketing import Real
from symplast.derivation.values import Values
from symplast.export.python import Emitted
from symplast.verification.choice import candidates
from symplast.verification.domain import Domain, Point
from symplast.verification.outcome import SHOWN, Agreement, Failure, Verification, describe
from symplast.verification.published import compare_published

TOLERANCE = 1e-9
SHARES = (0.1, 0.3, 0.5, 0.7, 0.9)
ACROSS, THIN = (0.35, 0.8), 1e-6
NO_SOLVER = (
    "No solver was involved: this derivation has no model to give it. The emitted code was "
    "compared with the formulas in high precision, which checks the code and not the mechanics."
)

Pair = tuple[str, str, float, float]


class VerificationWithoutSolver(Verification):
    """The emitted code against the formulas themselves, and the results against their source."""

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"solver": False}

    def __str__(self) -> str:
        others = f" and {self.points - 1} random points" if self.points > 1 else " alone"
        lines = [
            f"{'Checked' if self.ok else 'VERIFICATION FAILED'}: "
            f"{sum(row.values for row in self.table)} values of the emitted code, "
            f"at the sample{others}.",
            f"The largest error is {self.max_error:.1e}; the tolerance is {self.tolerance:.0e}.",
            *self.notes,
            *(f"  {failure}" for failure in self.failures[:SHOWN]),
        ]
        if len(self.failures) > SHOWN:
            lines.append(f"  and {len(self.failures) - SHOWN} more failures")
        if self.published:
            lines += ["Against the source:", *(f"  {describe(row)}" for row in self.published)]
        return "\n".join(lines)


def verify_without_solver(derivation: Derivation, points: int, seed: int) -> Verification:
    """Compare at the sample, and at this many random points inside the conditions."""
    emitted, domain = Emitted(derivation), Domain(derivation)
    points = points if domain.free else 0
    choices: list[Point] = [{}, *islice(candidates(domain, emitted, seed), points)]
    errors: dict[str, list[float]] = {}
    failures = []
    for choice in choices:
        at = {name: float(number) for name, number in choice.items()}
        pairs = list(_pairs(derivation, emitted, Values(derivation, choice), at))
        sizes: dict[str, float] = {}
        for _, name, _, exact in pairs:
            sizes[name] = max(sizes.get(name, 0.0), abs(exact) if math.isfinite(exact) else 0.0)
        for where, name, found, exact in pairs:
            error = 0.0 if found == exact else abs(found - exact) / (sizes[name] or 1)
            errors.setdefault(where, []).append(math.inf if math.isnan(error) else error)
            if not error <= TOLERANCE:
                what = f"{name} is {found:.12g} in the code and {exact:.12g} by the formula"
                failures.append(Failure(where, what, errors[where][-1], at))
    if len(choices) <= points:
        few = f"only {len(choices) - 1} of {points} random points were found inside them"
        failures.append(Failure("conditions", few))
    published = compare_published(derivation)
    failures += [Failure("source", describe(row)) for row in published if not row.ok]
    notes = [NO_SOLVER] + ([] if published else ["No published value was compared either."])
    if derivation.unfinished:
        notes.append(f"This covers only the stages that were derived: {derivation.unfinished}")
    return VerificationWithoutSolver(
        points=len(choices),
        table=tuple(Agreement(where, len(x), max(x), TOLERANCE) for where, x in errors.items()),
        failures=tuple(failures),
        published=published,
        notes=tuple(notes),
    )


def _pairs(
    derivation: Derivation, emitted: Emitted, values: Values, at: dict[str, float]
) -> Iterator[Pair]:
    """Each place and quantity, with its value by the code and by the formula."""
    for number, stage in enumerate(derivation.stages, 1):
        inside = [values.at(stage.variable, x) for x in _inside(stage, values)]
        argument = _argument(stage)
        if inside[0](argument) == inside[-1](argument):
            continue  # The argument stands still, so the code cannot be asked for these points.
        found = emitted.along(stage.leg, [float(there(argument)) for there in inside], at)
        names = (*derivation.load_variables, *derivation.outputs)
        quantities = {name: stage.formulas[name] for name in names}
        for name, formula in {**quantities, **stage.formulas.forces}.items():
            for code, there in zip(found[name], inside, strict=True):
                yield f"stage {number}", name, float(code), float(there(formula))
        yield from _fields(number, stage, emitted, inside[1::2], at)
    results = emitted("results", at=at)
    ends = {f"end_{leg}": state for leg, state in derivation.ends.items()}
    for key, state in {**derivation.results, **ends}.items():
        for name, formula in state.items():
            where = key.replace("end_", "end of leg ").replace("_", " ")
            yield where, name, float(results[key][name]), float(values(formula))


def _fields(
    number: int, stage: Stage, emitted: Emitted, inside: list[Values], at: dict[str, float]
) -> Iterator[Pair]:
    """The fields within each zone that has a width, at these points of a stage."""
    for zone in (zone for zone in stage.zones if zone.fields):
        for there, share in zip(inside, ACROSS, strict=True):
            start, end = there(zone.start), there(zone.end)
            if end - start > THIN * (abs(start) + abs(end)):
                x, argument = start + (end - start) * share, there(_argument(stage))
                found = emitted.fields(stage.leg, float(argument), float(x), at, zone.body)
                for name, formula in zone.fields.items():
                    exact = float(there.at(zone.coordinate, x)(formula))
                    yield f"fields of stage {number}", f"field {name}", float(found[name]), exact


def _argument(stage: Stage) -> sympy.Expr:
    """The factor of the dead load is an argument that is no load variable."""
    return stage.formulas.get(stage.argument, stage.variable)


def _inside(stage: Stage, values: Values) -> list[Real]:
    start, stop = values.span(stage)
    if stage.end is None:
        stop = start + stage.direction * 2 * (abs(start) or 1)
    return [start + (stop - start) * share for share in SHARES]
