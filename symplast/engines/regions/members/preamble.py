"""The part of the argument that serves all stages: the notation, equilibrium and the laws."""

import sympy

from symplast.derivation import Equation, Step
from symplast.engines.regions.members.line import Line
from symplast.engines.regions.members.scales import scale_of
from symplast.model import PowerLaw, RambergOsgood, Sandwich, SectionBeam

FLANGES = (
    "The stresses in the two flanges of a sandwich are the mean stress plus and minus that of the "
    "moment. The law gives each flange's strain, and their difference gives the curvature."
)
SOLID = (
    "Where yielding spreads through a section, the law and plane sections give the stress over the "
    "depth. Integrated, it gives the moment and the curvature by one gauge g, such as the share "
    "of the depth that is still elastic. Its value at a particular section is called c."
)
NAMES = (
    "Regions are called a, b, and so on, and the subscript of an unknown names its stage and its "
    "region. A border that moves lies at lambda. A, B, C and D are constants of integration, phi "
    "is the rotation of a hinge, and k a wave number. The subscripts l and r of m mark the moment "
    "of loads and reactions about the straight axis, at the start and the end of a member. K, "
    "Delta, J and rho only shorten formulas, and a leading d marks a derivative along the stage."
)


def general_steps(line: Line) -> list[Step]:
    """The notation, and the equations that hold in every region."""
    (xi, m, eta), second = line.notation, line.model.second_order
    nu, load = (line.ledger.symbol(name) for name in ("nu", "omega"))
    units = [
        Equation("bending moment", line.moment * m(xi)),
        Equation("lateral deflection", line.curvature * line.length**2 * eta(xi)),
        Equation("uniform load", load * line.moment / line.length**2),
    ]
    units += [Equation("axial force", line.tidy(nu * line.stiffness / line.length**2))] * second
    for name in _prescribed(line):
        letter, unit = scale_of(line, name)
        units.append(Equation(sympy.Symbol(name), unit * sympy.Symbol(letter + "_i")))
    text = (
        f"The position {xi} runs from 0 at {line.nodes[0]} to 1 at {line.nodes[-1]}. Seen that "
        "way, deflection and load count to the left, and a moment is positive when it stretches "
        "the right-hand side. In stage i, the quantities are made dimensionless by"
    )
    acting = nu * eta(xi).diff(xi, 2) if second else 0
    members = [each for each in line.model.members.values() if isinstance(each, SectionBeam)]
    laws = (FLANGES if _has_flanges(member) else SOLID for member in members)
    return [
        Step(text, tuple(units)),
        Step("Equilibrium is", (Equation(m(xi).diff(xi, 2), load + acting),)),
        *map(Step, dict.fromkeys(laws)),
        Step(NAMES),
    ]


def _prescribed(line: Line) -> list[str]:
    names = (name for leg in line.model.history for name in (*leg.targets, leg.by) if name)
    return list(dict.fromkeys(names))


def _has_flanges(member: SectionBeam) -> bool:
    curved = isinstance(member.material, PowerLaw | RambergOsgood)
    return isinstance(member.section, Sandwich) and not curved
