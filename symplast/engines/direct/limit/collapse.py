"""The greatest load factor that the structure carries, as the optimum of its statics."""

from dataclasses import replace
from functools import partial

from symplast.algebra.tidy import Writer
from symplast.derivation import Derivation, State
from symplast.engines.direct.limit.proof import finding_of
from symplast.engines.direct.programme import (
    ONE,
    Form,
    Infeasible,
    Optimum,
    Unbounded,
    certify,
    concluded,
    derived,
    solve,
    spread,
)
from symplast.engines.direct.statics import Loading, Statics, left_out, refuse_interaction
from symplast.errors import InputError
from symplast.model import Limit, Model

# More places than this that yield at once are not all set in motion, to keep the proof short.
MOST_SPREAD = 8


def derive(model: Model, analysis: Limit) -> Derivation:
    """Raises `InputError` for a structure that cannot collapse, or cannot carry its dead load."""
    return derived(model, partial(_collapse, model, str(analysis.factor)))


def _collapse(model: Model, factor: str, write: Writer) -> Derivation:
    field = write.field
    statics = Statics(model, field)
    loading = statics.loading({factor: {factor: field.one}})
    at_rest = _under_dead_load(statics, loading, factor)
    optimum = _greatest(statics, loading, factor)
    ties = len(optimum.tight) > len(optimum.multipliers)
    if len(optimum.tight) <= MOST_SPREAD:
        optimum = spread(optimum)
    field.require(optimum.value, strict=True)
    witness = certify(write, optimum)
    refuse_interaction(statics, witness, loading)
    eithers = [*witness.eithers, *(certify(write, at_rest).eithers if at_rest else ())]
    result = State({factor: write(optimum.value)})
    finding = finding_of(statics, loading, optimum, witness)
    notes = list(left_out(model, "collapse load"))
    if ties:
        notes.append("The mechanism is not unique: others collapse under the same load.")
    if optimum.freedom:
        notes.append(
            "A part of the structure stays rigid and redundant at collapse, so statics does not "
            "fix its forces. Those given are admissible; a load history may leave others."
        )
    return concluded(write, model, "limit", result, finding, eithers=eithers, notes=notes)


def _greatest(statics: Statics, loading: Loading, factor: str) -> Optimum:
    field = statics.field
    try:
        optimum = solve(field, statics.programme({factor: field.one}, {None: loading}))
    except Unbounded:
        cause = _why_not(statics, loading, factor)
        raise InputError(
            f"[limit]: the structure cannot collapse under {factor}: {cause}"
        ) from None
    if optimum.value.sign <= 0:
        places = ", ".join(name.site.label for name in optimum.multipliers)
        raise InputError(
            f"[limit]: the structure is a mechanism under any positive {factor}, as it has no "
            f"strength left to resist it ({places})"
        )
    return optimum


def _why_not(statics: Statics, loading: Loading, factor: str) -> str:
    if not statics.sites and not statics.moments:
        return "no member can yield; give the beams Mp, or the bars a yield stress"
    if not any(factor in form for form in _loads(statics, loading)):
        return "it puts no force on anything that can move"
    return (
        "it is carried, however large, by members that do not yield or by axial force in beams, "
        "which has no limit"
    )


def _loads(statics: Statics, loading: Loading) -> list[Form]:
    """The loads that the supports do not take at once."""
    forces = (loading.forces.get(freedom, {}) for freedom in statics.freedoms)
    return [form for form in (*forces, *loading.sags.values()) if form]


def _under_dead_load(statics: Statics, loading: Loading, factor: str) -> Optimum | None:
    """A field that carries the dead load alone, unless a positive collapse load implies one.

    The live load may relieve the structure, which would then never get to carry it.
    """
    field, loads = statics.field, _loads(statics, loading)
    if not any(ONE in form for form in loads):
        return None
    dead = statics.loading({})
    try:
        optimum = solve(field, statics.programme({}, {None: dead}))
    except Infeasible:
        raise InputError(_overloaded(statics, dead)) from None
    if all(len(form) == 2 for form in loads):
        first, *others = (form[ONE] / form[factor] for form in loads)
        if first.sign > 0 and not any(ratio - first for ratio in others):
            field.require(first)
            return None
    return optimum


def _overloaded(statics: Statics, dead: Loading) -> str:
    field = statics.field
    forces = {key: {"share": form[ONE]} for key, form in dead.forces.items()}
    sags = {key: {"share": form[ONE]} for key, form in dead.sags.items()}
    loading = replace(dead, forces=forces, sags=sags)
    optimum = solve(field, statics.programme({"share": field.one}, {None: loading}))
    places = ", ".join(name.site.label for name in optimum.multipliers)
    return (
        "[limit]: the dead load alone exceeds the strength: at the sample the structure collapses "
        f"under {float(optimum.value.value):.6g} times that load, yielding {places}"
    )
