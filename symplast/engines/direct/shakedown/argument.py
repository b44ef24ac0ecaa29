"""The steps that prove a shakedown factor from both sides."""

import sympy

from symplast.algebra.tidy import Writer
from symplast.derivation import Equation, Step
from symplast.engines.direct.programme import ONE, Form
from symplast.engines.direct.shakedown.failure import ALTERNATING, Failure
from symplast.engines.direct.shakedown.melan import Back, Box, Melan
from symplast.engines.direct.statics import Site, Statics, Stress

MELAN = (
    "By Melan's theorem the structure shakes down if one set of residual forces, in equilibrium "
    "with no load, keeps the elastic forces of all loads in the ranges within yield. The residual "
    "forces in the table do so{backs}, which makes the factor a lower bound. Below, they stand "
    "under the names of the forces. With the elastic forces of the load states, they just reach "
    "the strength {places}:"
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
    titles = [name.site.name for name in failure.flows]
    equations, labels, work, dissipation = [], [], sympy.S.Zero, sympy.S.Zero
    for name, size in failure.flows.items():
        site, residual, elastic = name.site, sympy.S.Zero, sympy.S.Zero
        for share, force, symbol in _parts(write, statics, site):
            loaded = melan.loaded(force, box, name.case)
            offset, slope = (write(loaded.get(key, field.zero)) for key in (ONE, factor))
            residual += share * symbol
            elastic += share * (offset + slope * factor)
        strength = write(site.strengths[name.sign].get(ONE, field.zero) * name.sign)
        equations.append(Equation(residual + elastic, strength))
        labels.append(f"in {site.label}" if site.kind == "bar" else site.label)
        flow = sympy.Symbol(site.name)
        if titles.count(site.name) > 1:
            flow = write(size * name.sign)
        elif site.kind == "bar":
            flow *= write(statics.axes[site.member].length)
        work, dissipation = work + flow * elastic, dissipation + flow * strength
    backs = ", each less the back force alpha of its bar" if melan.backs else ""
    flows = "cancel" if failure.mode == ALTERNATING else "add up to the mechanism"
    return (
        Step(MELAN.format(backs=backs, places=", then ".join(labels)), tuple(equations)),
        Step(KOITER.format(flows=flows), (Equation(work, dissipation),)),
    )


def _parts(
    write: Writer, statics: Statics, site: Site
) -> list[tuple[sympy.Expr, Form, sympy.Expr]]:
    """The force at a site as a sum. Each term has a weight, a form, and its residual part."""
    member = site.member
    if site.kind != "inside":
        back = sympy.Symbol(f"alpha({member})") if Back(member) in site.force else 0
        return [(sympy.S.One, site.force, sympy.Symbol(site.force_name) - back)]
    beam, x = statics.model.members[member], sympy.Symbol(f"x({member})")
    x /= write(statics.axes[member].length)
    ends = [
        (share, form, sympy.Symbol(f"M({member}, {node})"))
        for share, node in ((1 - x, beam.first), (x, beam.second))
        if (form := statics.moment(member, node))
    ]
    return [*ends, (4 * x * (1 - x), {Stress("m", member): write.field.one}, sympy.S.Zero)]
