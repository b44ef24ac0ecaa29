"""The steps that prove a shakedown factor from both sides."""

import sympy

from symplast.algebra.tidy import Writer
from symplast.derivation import Equation, Step
from symplast.engines.direct.programme import ONE, Form, combined
from symplast.engines.direct.shakedown.failure import ALTERNATING, Failure
from symplast.engines.direct.shakedown.melan import Back, Box, Melan
from symplast.engines.direct.statics import Stress, Yield

MELAN = (
    "By Melan's theorem the structure shakes down if one set of residual forces, in equilibrium "
    "with no load, keeps the elastic forces of all loads in the ranges within yield. The residual "
    "forces in the table do so{backs}, which makes the factor a lower bound. Added to the elastic "
    "forces of the load states, they just reach the strength {places}:"
)
KOITER = (
    "Multiply each of these equations by its plastic flow in the load states, and add. The flows "
    "of one cycle {flows}, so the residual forces do no work and drop out. No others can do better "
    "(Koiter's theorem), which makes the factor an upper bound too:"
)


def steps_of(
    write: Writer, melan: Melan, box: Box, factor: sympy.Symbol, failure: Failure
) -> tuple[Step, ...]:
    field, statics = write.field, melan.statics

    def line(form: Form) -> sympy.Expr:
        return write(form.get(ONE, field.zero)) + write(form.get(factor, field.zero)) * factor

    equations, works, dissipation = [], [], field.zero
    for name, flow in failure.flows.items():
        force, strength = _force(melan, failure, name), name.site.strengths[name.sign]
        elastic = melan.loaded(force, box, name.case)
        residual = sympy.S.Zero
        for key, weight in force.items():
            if isinstance(key, Back):
                residual -= sympy.Symbol(f"alpha({key.member})")
            elif key.kind == "N":
                residual += sympy.Symbol(name.site.force_name)
            elif key.kind == "M":
                residual += write(weight) * sympy.Symbol(f"M({key.member}, {key.node})")
        size = strength.get(ONE, field.zero)
        equations.append(Equation(residual + line(elastic), write(size * name.sign)))
        works.append(
            (flow * name.sign, {key: elastic.get(key, field.zero) for key in (ONE, factor)})
        )
        dissipation += flow * size
    labels = (
        n.site.label if n.site.member in statics.moments else f"in {n.site.label}"
        for n in failure.flows
    )
    backs = ", each less the back force of its bar, alpha" if melan.backs else ""
    flows = "cancel" if failure.mode == ALTERNATING else "add up to the mechanism"
    return (
        Step(MELAN.format(backs=backs, places=", then ".join(labels)), tuple(equations)),
        Step(KOITER.format(flows=flows), (Equation(line(combined(*works)), write(dissipation)),)),
    )


def _force(melan: Melan, failure: Failure, name: Yield) -> Form:
    """The force at a site, or the moment at the place of a hinge inside a beam."""
    if name.site.kind != "inside":
        return name.site.force
    statics, member, x = melan.statics, name.site.member, failure.optimum.positions[name]
    beam = statics.model.members[member]
    return combined(
        (1 - x, statics.moment(member, beam.first)),
        (x, statics.moment(member, beam.second)),
        (4 * x * (1 - x), {Stress("m", member): melan.field.one}),
    )
