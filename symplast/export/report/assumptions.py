"""What the theory takes for granted, as far as a model makes use of it."""

from collections.abc import Iterator

from symplast.export.report.analyses import assumed, is_rigid_plastic
from symplast.export.report.page import Page
from symplast.model import (
    Bar,
    Beam,
    ElasticPlastic,
    Material,
    Model,
    Multilinear,
    PowerLaw,
    RambergOsgood,
    RigidPlastic,
    SectionBeam,
)

MASING = "It reverses by Masing's rule."
POWER = r"|\varepsilon|/\varepsilon_0 = (|\sigma|/\sigma_0)^{\text{exponent}}"
RAMBERG_OSGOOD = (
    r"\varepsilon = (\sigma/\text{modulus})\,"
    r"(1 + \text{coefficient}\cdot|\sigma/\sigma_0|^{\text{exponent} - 1})"
)


def assumptions(page: Page, model: Model) -> Iterator[str]:
    """One statement each."""
    members, elastic = model.members.values(), not is_rigid_plastic(model)
    yield "The loads change slowly, and nothing depends on their rate."
    yield "Deflections are small, " + (
        "but the axial forces act on them (second-order theory)."
        if model.second_order
        else "and equilibrium is taken on the undeformed shape, so nothing buckles."
    )
    if any(isinstance(member, Bar) for member in members):
        yield "A bar has pinned ends and carries axial force alone."
    beams = [member for member in members if isinstance(member, Beam)]
    if any(beam.Mp is not None for beam in beams):
        yield (
            f"A beam {'is elastic but for' if elastic else 'yields only in'} hinges of no length, "
            "which form where the moment reaches the plastic moment. Axial and shear force do not "
            "lower that moment."
        )
    if elastic and any(beam.EA is None for beam in beams):
        yield "A beam with no axial stiffness in the table does not stretch."
    if spreading := any(isinstance(member, SectionBeam) for member in members):
        yield (
            "Sections stay plane, and yielding spreads along and across the members. The top of a "
            "section is the left-hand side, seen from the member's first node."
        )
    if elastic and (beams or spreading):
        yield "Shear deformation is neglected."
    laws = (member.material for member in members if isinstance(member, Bar | SectionBeam))
    yield from dict.fromkeys(_law(page, law) for law in {_kind(x): x for x in laws}.values())
    yield from assumed(model)


def _kind(law: Material) -> tuple[object, ...]:
    hardens = isinstance(law, ElasticPlastic | RigidPlastic) and law.Et != 0
    return type(law), hardens and getattr(law, "hardening", "")


def _law(page: Page, law: Material) -> str:
    stress, strain = (page.mark("math", tex) for tex in (r"\sigma_0", r"\varepsilon_0"))
    match law:
        case Multilinear():
            return f"The multilinear law is alike in tension and compression. {MASING}"
        case PowerLaw():
            rule = page.mark("math", POWER)
            return f"Past the yield stress {stress} and strain {strain}, {rule}. {MASING}"
        case RambergOsgood():
            rule = page.mark("math", RAMBERG_OSGOOD)
            return f"The Ramberg-Osgood law, with the yield stress {stress}, is {rule}. {MASING}"
    before = "rigid" if isinstance(law, RigidPlastic) else "linear elastic"
    if law.Et == 0:
        return f"The material is {before} until it yields, and then perfectly plastic."
    growth = "keeps its width and moves" if law.hardening == "kinematic" else "grows both ways"
    return (
        f"The material is {before} until it yields, and then hardens linearly. The range of "
        f"stress without yield {growth} ({law.hardening} hardening)."
    )
