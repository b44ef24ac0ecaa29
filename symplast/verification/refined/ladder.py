"""Run the solver at one choice of the parameters, ever finer, until the matter is settled."""

import math

from symplast import incremental
from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.export.python import Emitted
from symplast.model import Beam, Model, SectionBeam
from symplast.model.members import is_solid
from symplast.verification import places
from symplast.verification.comparison import Findings, unchecked
from symplast.verification.order import observed_order
from symplast.verification.outcome import Convergence, Failure
from symplast.verification.places import Numbers
from symplast.verification.refined import criterion
from symplast.verification.refined.climb import Climb
from symplast.verification.refined.deviations import Deviation, Deviations, unforeseen
from symplast.verification.refined.fields import has_integrals
from symplast.verification.refined.sites import Sites

# The coarsest level at the sample, and at a random point. At least three are run.
AT_SAMPLE, ELSEWHERE = 2, 1
# The finest level for solid sections, whose cost grows eightfold with each, and for two flanges.
FINEST_SOLID, FINEST = 5, 6
NO_FIELDS = "The fields along the members were not compared, as the formulas hold integrals."
AT_COLLAPSE = "Stage {} lies {}within 1e-4 of the collapse load; only its ends were compared there."
# Passing a peak changes no formula, so no condition need rule one out.
PEAK_ELSEWHERE = (
    "The load has no peak at the sample, but has one at other points inside the conditions. "
    "For its formulas, derive at such a point."
)


def needs_refinement(model: Model) -> bool:
    """Whether the solver's result depends on a mesh."""
    beams = any(isinstance(member, Beam | SectionBeam) for member in model.members.values())
    return beams and incremental.uses_fibres(model)


def converge(derivation: Derivation, emitted: Emitted, model: Model) -> Findings:
    """Compare in each stage, at each leg's end, and in each named state."""
    values, found = Values(derivation, model.sample), Findings()
    at = {} if model is derivation.model else {p.name: float(values(p)) for p in model.sample}
    if not emitted("holds", at=at):
        what = "the emitted code gives NaN inside them"
        return Findings(failures=[Failure("conditions", what, parameters=at)])
    sites = Sites(derivation, emitted, model, at)
    history = places.history_of(derivation, emitted, model, at)
    first = ELSEWHERE if at else AT_SAMPLE
    finest = FINEST_SOLID if any(map(is_solid, model.members.values())) else FINEST
    # An unfinished leg is cut off a little past its last stage, where the structure may be gone.
    whole = list(model.history[: len(history)])
    failing, deviations = list[Deviation](), list[Deviation]()
    for legs in [history] if history == whole else [history, whole]:
        climb = Climb(model, legs, sites.wanted)
        for runs in climb.levels(first, finest):
            measure, level = Deviations(model, values, runs), max(climb.runs)
            deviations = [each for site in sites.all for each in measure.at(site)]
            failing = [x for x in deviations if not criterion.converges(x.by_level, level)]
            if not failing or sites.flaws or any(map(_is_hopeless, failing)):
                break
        if len(climb.runs) >= 3:
            break
    if len(climb.runs) < 3:
        return unchecked(climb.errors[-1], at)

    run = climb.runs[max(climb.runs)]
    found.path = [places.numbers_of(point) for point in run.points]
    found.failures = [Failure(where, what, parameters=at) for where, what in sites.flaws]
    found.failures += _failures(failing, at)
    found.notes += [
        AT_COLLAPSE.format(k, "" if not at else "at some points ") for k in sites.unreached
    ]
    if emitted.zoned and has_integrals(emitted):
        found.notes.append(NO_FIELDS)
    if not derivation.unfinished:
        for name in unforeseen(run, sites.states, model, criterion.TOLERANCE):
            if name == "peak" and at and run.peak is not run.collapse:
                found.notes.append(PEAK_ELSEWHERE)
            else:
                what = "the formulas do not reach it"
                found.failures.append(Failure(name.replace("_", " "), what, parameters=at))
    _tabulate(found, deviations, tuple(sorted(climb.runs)))
    return found


def _is_hopeless(deviation: Deviation) -> bool:
    no_number = bool(deviation.key) and math.isnan(deviation.derived)
    return no_number or criterion.hopeless(deviation.by_level)


def _failures(failing: list[Deviation], at: Numbers) -> list[Failure]:
    """The worst quantity at each place."""
    worst = {x.site.where: x for x in sorted(failing, key=lambda x: abs(x.by_level[-1]))}
    failures = []
    for where, (_, key, derived, solved, by_level) in reversed(worst.items()):
        errors = ", ".join(f"{abs(error):.1e}" for error in by_level)
        what = (
            f"{key} is {derived:.9g} by the formulas and {solved:.9g} by the solver, "
            f"whose refinement leaves errors of {errors}"
        )
        error = abs(by_level[-1])
        failures.append(Failure(where, what if key else "the solver does not reach it", error, at))
    return failures


def _tabulate(found: Findings, deviations: list[Deviation], levels: tuple[int, ...]) -> None:
    rows: dict[str, list[list[float]]] = {}
    for each in deviations:
        rows.setdefault(each.site.row, []).append(each.by_level)
    for where, table in rows.items():
        found.errors[where, criterion.TOLERANCE] = list(map(criterion.error_left, table))
        errors = tuple(max(map(abs, column)) for column in zip(*table, strict=True))
        found.convergence.append(Convergence(where, levels, errors, observed_order(levels, errors)))
