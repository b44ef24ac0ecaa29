"""Check a derivation by running its emitted code against the incremental solver."""

from collections.abc import Iterator
from importlib import import_module

from symplast.derivation import Abbreviation, Derivation
from symplast.errors import InputError, SymplastError
from symplast.export.account import not_derived
from symplast.export.python import Emitted
from symplast.incremental import uses_fibres
from symplast.model import Model
from symplast.verification.choice import candidates
from symplast.verification.comparison import Findings, compare
from symplast.verification.direct import Tally
from symplast.verification.domain import Domain
from symplast.verification.outcome import Agreement, Failure, Verification, describe
from symplast.verification.published import compare_published
from symplast.verification.refined import converge, needs_refinement
from symplast.verification.scouting import scouted
from symplast.verification.without_solver import verify_without_solver

TIE = (
    "The sample lies on the border of a condition, where the plastic flow need not be unique. "
    "Only loads and forces were compared there; the rest, at the other points."
)
SKIPPED = "Random points that were replaced, as their strains pass the solver's limit: {}."
# Such replacements for each point that is asked for.
SKIPS = 8


def verify(derivation: Derivation, *, points: int = 8, seed: int = 0) -> Verification:
    """Compare at the sample, and at this many random points inside the conditions.

    A disagreement is no exception: it makes the result not `ok`.
    """
    history = bool(derivation.stages or derivation.ends)
    if not history and not derivation.findings:
        raise InputError("the derivation has no stage to verify")
    if points < 0 or seed < 0:
        raise InputError("points and seed must not be negative")
    if (model := derivation.model) is None:
        return verify_without_solver(derivation, points, seed)
    emitted, refined = Emitted(derivation), history and needs_refinement(model)
    searches = any(not isinstance(entry, Abbreviation) for entry in derivation.where)
    costly = history and uses_fibres(model) and (emitted.zoned or searches)
    domain = Domain(derivation, emitted if costly else None)
    points = points if domain.free else 0
    follow = converge if refined else compare

    def check(point: Model) -> Findings:
        found = follow(derivation, emitted, point) if history else Findings()
        return found if found.overstrained else _with_analyses(found, derivation, emitted, point)

    comparisons, skipped = [check(model)], 0
    # One at a time, as the emitted code remembers only its last few points.
    models = _models(model, domain, emitted, seed)
    while len(comparisons) <= points and skipped < SKIPS * points and (each := next(models, None)):
        if (comparison := check(each)).overstrained:
            skipped += 1
        else:
            comparisons.append(comparison)
    notes = [SKIPPED.format(skipped)] if skipped else []
    doubtful = history and not refined and comparisons[0].failures and len(comparisons) > 1
    if doubtful and domain.on_border({}):
        found = compare(derivation, emitted, model, tie=True)
        comparisons[0] = _with_analyses(found, derivation, emitted, model)
        notes.append(TIE)
    notes += dict.fromkeys(note for comparison in comparisons for note in comparison.notes)
    if derivation.unfinished:
        notes.append(f"This covers only the stages that were derived: {derivation.unfinished}")
    if missing := not_derived(derivation):
        notes.append(f"This does not cover what was not derived: {', '.join(missing)}.")
    failures = [failure for comparison in comparisons for failure in comparison.failures]
    if len(comparisons) <= points:
        few = f"only {len(comparisons) - 1} of {points} random points were found inside them"
        failures.append(Failure("conditions", few))
    published = compare_published(derivation)
    failures += [Failure("source", describe(row)) for row in published if not row.ok]
    errors: dict[tuple[str, float], list[float]] = {}
    for comparison in comparisons:
        for place, sizes in comparison.errors.items():
            errors.setdefault(place, []).extend(sizes)
    return Verification(
        points=len(comparisons),
        table=tuple(
            Agreement(where, len(sizes), max(sizes, default=0.0), tolerance)
            for (where, tolerance), sizes in errors.items()
        ),
        failures=tuple(failures),
        published=published,
        notes=tuple(notes),
        convergence=tuple(comparisons[0].convergence),
        solver=tuple(comparisons[0].path),
    )


def _with_analyses(
    found: Findings, derivation: Derivation, emitted: Emitted, model: Model
) -> Findings:
    """Add what the check of each derived analysis finds at the model's sample."""
    for analysis in (each for each in model.analyses if each.key in derivation.findings):
        tally = Tally(derivation, model)
        if not emitted("holds", at=tally.at):
            tally.fail(analysis.key, "the emitted code gives NaN inside the conditions")
        else:
            module = import_module(f"symplast.verification.direct.{analysis.key}")
            try:
                tally = module.check(derivation, emitted, model, analysis)
            except SymplastError as error:
                tally.fail(analysis.key, f"not checked, as the solver cannot follow it: {error}")
        if model is derivation.model and not (tally.errors or tally.failures):
            tally.fail(analysis.key, "not checked, as nothing could be compared at the sample")
        for place, errors in tally.errors.items():
            found.errors.setdefault(place, []).extend(errors)
        found.failures += tally.failures
        found.notes += tally.notes
    return found


def _models(model: Model, domain: Domain, emitted: Emitted, seed: int) -> Iterator[Model]:
    for point in scouted(domain, seed) if domain.judge else candidates(domain, emitted, seed):
        try:
            yield model.with_sample(point)
        except InputError:
            continue  # Such as a hardening slope above the elastic one: no structure to compare.
