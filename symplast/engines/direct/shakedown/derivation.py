"""From a model and the ranges of its loads to the shakedown factor, with both bounds."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy

from symplast.algebra.field import Field
from symplast.algebra.tidy import Writer
from symplast.derivation import Derivation, State
from symplast.derivation.findings import Finding
from symplast.engines.direct.programme import (
    ONE,
    Form,
    Infeasible,
    Optimum,
    Unbounded,
    certify,
    combined,
    concluded,
    derived,
    solve,
)
from symplast.engines.direct.shakedown.argument import steps_of
from symplast.engines.direct.shakedown.failure import ALTERNATING, COLLAPSE, RATCHETING, Failure
from symplast.engines.direct.shakedown.melan import Box, Melan
from symplast.errors import InputError
from symplast.model import Model, Shakedown

VERDICTS = {
    COLLAPSE: "Plain collapse governs, with {places}: one state of the loads brings it about.",
    RATCHETING: "Ratcheting governs, with {places}: above the factor, the mechanism moves on in "
    "each cycle through the load states.",
    ALTERNATING: "Alternating yield governs, with {places}: above the factor, each cycle through "
    "the load states yields there in turn, and leaves no net deformation.",
}


def derive(model: Model, analysis: Shakedown) -> Derivation:
    """Raises `InputError` if the structure shakes down for no value of the factor, or for all."""
    return derived(model, partial(_build, model, analysis), taken=[str(analysis.factor)])


def _build(model: Model, analysis: Shakedown, write: Writer) -> Derivation:
    field, factor = write.field, analysis.factor
    melan = Melan(model, field)
    box = {
        str(name): (_line(field, low, factor), _line(field, high, factor))
        for name, (low, high) in analysis.ranges.items()
    }
    optimum = _greatest(melan, box, factor)
    witness, failure = certify(write, optimum), Failure.of(melan.statics, optimum)
    residual = {key: witness(form) for key, form in melan.statics.forces().items()}
    states = {"residual forces": State({}, residual)}
    if melan.backs:
        backs = {f"N({back.member})": witness({back: field.one}) for back in melan.backs}
        states["back forces"] = State({}, backs)
    for number, (corner, names) in enumerate(failure.phases.items(), 1):
        ends, motion = dict(corner), failure.motion(write, names)
        loads = {name: write(optimum(box[name][ends.get(name, 0)])) for name in box}
        states[f"load state {number}"] = State(loads, {}, motion.flows, motion.positions)
    mode = failure.mode
    finding = Finding(
        title="Shakedown",
        verdict=VERDICTS[mode].format(places=failure.places()),
        steps=steps_of(write, melan, box, factor, failure),
        states=states,
        mechanisms={} if mode == ALTERNATING else {f"{mode} mechanism": failure.motion(write)},
    )
    result = State({str(factor): write(optimum.value)}, residual)
    notes = [*_not_unique(optimum), *hardening_notes(melan)]
    return concluded(
        write, model, analysis.key, result, finding, eithers=witness.eithers, notes=notes
    )


def _line(field: Field, end: sympy.Expr, factor: sympy.Symbol) -> Form:
    offset, slope = (part.xreplace({factor: sympy.S.Zero}) for part in (end, end.diff(factor)))
    return combined((1, {ONE: field.read(offset), factor: field.read(slope)}))


def _greatest(melan: Melan, box: Box, factor: sympy.Symbol) -> Optimum:
    """The factor is not negative, and leaves no range upside down."""
    size = {factor: melan.field.one}
    programme = melan.programme(size, box, ordered=True)
    widths = {("width", name): combined((1, high), (-1, low)) for name, (low, high) in box.items()}
    programme = replace(programme, inequalities={**programme.inequalities, **widths, factor: size})
    try:
        return solve(melan.field, programme)
    except Unbounded:
        cause = "the loads that grow with it strain nothing that can yield"
        if melan.backs or melan.isotropic:
            cause += ", or only bars whose hardening keeps up with them"
        raise InputError(
            f"[shakedown]: the structure shakes down at every value of {factor}, since {cause}"
        ) from None
    except Infeasible:
        raise InputError(f"[shakedown]: {_hopeless(melan, box, factor)}") from None


def _hopeless(melan: Melan, box: Box, factor: sympy.Symbol) -> str:
    try:
        solve(melan.field, melan.programme({}, {}, ordered=True))
    except Infeasible:
        return f"the dead load alone exceeds the strength, and no value of {factor} relieves it"
    fixed = [name for name, ends in box.items() if any(ONE in end for end in ends)]
    return (
        f"the structure shakes down at no value of {factor}: the parts of the ranges of "
        f"{', '.join(fixed)} that do not change with it are already too much"
    )


def _not_unique(optimum: Optimum) -> Iterator[str]:
    if optimum.freedom:
        yield (
            "Melan's theorem does not fix all the residual forces. Those given are one admissible "
            "choice; which ones remain in the structure depends on the order of the loads."
        )


def hardening_notes(melan: Melan) -> Iterator[str]:
    """What hardening means for shakedown."""
    if melan.backs:
        yield (
            "Kinematic hardening moves a bar's elastic range by its back force. Where that has no "
            "limit, the bar cannot ratchet or collapse, and shakedown may need large strains."
        )
    if melan.isotropic:
        yield (
            f"Isotropic hardening widens the elastic range of {', '.join(melan.isotropic)} until "
            "it holds any force, so that sets no limit to shakedown."
        )
