"""The argument in words."""

import math
from collections.abc import Iterator, Sequence

import sympy

from symplast.derivation import Equation, Step
from symplast.engines.direct.ultimate.collapse import Collapse
from symplast.engines.direct.ultimate.ranges import Range
from symplast.engines.direct.ultimate.retracing import Stretch, is_hinge
from symplast.engines.direct.ultimate.states import flowed
from symplast.engines.direct.ultimate.strengthening import Benefit
from symplast.engines.hinges.sections import Span, Surface
from symplast.model.messages import listed


def named(surfaces: Sequence[Surface]) -> str:
    """Such as "the hinges at A and inside AB, and tie (in tension)"."""
    hinges = [surface.section.label for surface in surfaces if is_hinge(surface)]
    parts = [f"the hinge{'s' * bool(hinges[1:])} {listed(hinges)}"] if hinges else []
    for sign, sense in ((1, "tension"), (-1, "compression")):
        if bars := [s.section.label for s in surfaces if s.sign == sign and not is_hinge(s)]:
            parts.append(f"{listed(bars)} (in {sense})")
    return ", and ".join(parts)


def verdict(collapse: Collapse) -> str:
    return f"Last to yield: {named(collapse.loading[-1].arrivals)}. {_unloading(collapse)}"


def _unloading(collapse: Collapse) -> str:
    if collapse.obstacle:
        return (
            f"The unloading is not elastic, and on the way down {collapse.obstacle}, so the "
            "residual state needs a [[history]]."
        )
    if again := flowed(collapse.unloading):
        return f"The unloading is not elastic, as there is more plastic flow: {named(again)}."
    return "The unloading is elastic."


def at_collapse(collapse: Collapse) -> Iterator[Step]:
    write, state, factor = collapse.write, collapse.state, collapse.factor
    turning = {(name.site.name, name.sign) for name in collapse.mechanism.multipliers}
    at_yield, last = collapse.loading[-1].at_yield, collapse.loading[-1].arrivals
    inside = [surface for surface in at_yield if surface.identity in turning]
    outside = [surface for surface in at_yield if surface not in inside]

    def at_strength(surfaces: Sequence[Surface]) -> tuple[Equation, ...]:
        return tuple(Equation(s.section.force_name, write(state(s.strength))) for s in surfaces)

    yield Step(
        f"The greatest {factor} that admissible forces can carry is the least that any mechanism "
        f"needs. That mechanism is made by {named(inside)}. The collapse load follows from its "
        "work equation, with these forces:",
        (*at_strength(inside), Equation(factor, write(collapse.optimum.value))),
    )
    text = "Equilibrium then fixes the other forces."
    if collapse.optimum.freedom:
        text = (
            "A part of the structure stays redundant, so compatibility decides the other forces. "
            "If no section has unloaded, they have the least complementary energy of all that are "
            "admissible."
        )
    if outside:
        text += f" Outside the mechanism, these are at yield too: {named(outside)}."
    yield Step(text, at_strength(outside))
    yield Step(
        "The plastic deformations close the gaps that the elastic ones leave. That fixes them but "
        f"for a motion of the mechanism{', and motions that do no work' * bool(collapse.motions)}. "
        "At the instant of collapse, the mechanism has moved just so far that no deformation "
        f"opposes its force. What then has none is the last to yield: {named(last)}.",
        tuple(Equation(surface.section.name, sympy.S.Zero) for surface in last),
    )


def on_ductility(keys: Sequence[str]) -> Iterator[Step]:
    sentences = []
    if any(key.startswith("mu(") for key in keys):
        sentences.append(
            "The ductility mu of a bar is its whole strain at collapse over its strain at yield. "
            "Its yield plateau must be mu - 1 times as long as that strain."
        )
    if any(key.startswith("l_d(") for key in keys):
        sentences.append(
            "A hinge has no rotation at yield, so l_d is its rotation over the curvature at yield: "
            "a length. Spread over a length l_p, it needs a ductility in curvature of 1 + l_d/l_p."
        )
    yield from [Step(" ".join(sentences))] * bool(sentences)


def way_back(collapse: Collapse, events: Sequence[tuple[str, Stretch]]) -> Step:
    if not events:
        return Step("There is no earlier event, so no section can have unloaded.")
    sentences = [
        f"At {name}{'' if s.course.number else ', under a part of the dead load'}, "
        f"that is {named(s.arrivals)}."
        for name, s in reversed(events)
    ]
    return Step(
        "On the way back, the yielded sections stay at their strength while the load falls, until "
        f"one has no plastic deformation left, and is elastic from there on. {' '.join(sentences)} "
        "Under the conditions no plastic deformation grows on this way, and each state is "
        "admissible. So it is the history in reverse, and no section has unloaded."
    )


def on_residual(collapse: Collapse) -> Iterator[Step]:
    if collapse.obstacle:
        return
    text = f"Taking away the elastic response to {collapse.factor} leaves the residual state."
    if again := flowed(collapse.unloading):
        text = (
            f"Taking away the elastic response to {collapse.factor} would exceed a strength. The "
            "residual state is found as that at collapse was, with the plastic deformation "
            f"counted from there; what flows is {named(again)}."
        )
    yield Step(text + " The dead load stays on." * collapse.elastic.has_dead_load())


def on_strengthening(collapse: Collapse, found: Sequence[Benefit]) -> Iterator[Step]:
    factor, outputs = collapse.factor, any(benefit.rates for benefit in found)
    text = (
        "Let the strength of a member grow, but not its stiffness. For each unit, the collapse "
        f"load grows by g_{factor}, which is the member's flow in a mechanism in which a unit of "
        f"{factor} does unit work. That holds at least up to an increase of Delta_{factor}."
    )
    if outputs:
        text += (
            " Each output changes likewise by its g, up to an increase of Delta, while the events "
            "keep their order."
        )
    if any(benefit.members[1:] for benefit in found):
        text += " A hinge between two equally strong beams gains only if both do."
    yield Step(f"{text} Members that are not listed have no say.")
    sentences = (_at_sample(each, factor, outputs) for each in found)
    yield Step(f"These are the ranges at the sample. {' '.join(sentences)}")


def _at_sample(benefit: Benefit, factor: str, outputs: bool) -> str:
    parts = [f"g_{factor} holds {_extent(benefit.reach)}" if benefit.gain else "there is no gain"]
    if benefit.rates and benefit.gain and _extent(benefit.order) == _extent(benefit.reach):
        parts = [f"all the rates hold {_extent(benefit.reach)}"]
    elif benefit.rates:
        parts.append(f"the rates of the outputs hold {_extent(benefit.order)}")
    elif outputs:
        parts.append("the history need not stay the same, so the outputs get no rates")
    return f"For {listed(benefit.members)}, {'; '.join(parts)}."


def _extent(found: Range | None) -> str:
    if found is None:
        return "for a small increase"
    if math.isinf(found.value):
        return "for any increase"
    cause = "two events meet"
    if isinstance(found.cause, Span) or (found.cause and is_hinge(found.cause)):
        cause = f"a hinge forms {found.cause.section.label}"
    elif found.cause:
        cause = f"{found.cause.section.label} yields"
    # What is left of a tie at the sample is the step beside it.
    return f"up to {round(found.value, 30):.6g}, where {cause}"
