"""The argument, as a paper would give it."""

import sympy

from symplast.algebra.compact import compact
from symplast.algebra.compiled import Numbers
from symplast.derivation import Equation, Step, Zone
from symplast.engines.regions.sections.history.course import Cell, Stretch
from symplast.engines.regions.sections.history.notation import KAPPA, Notation, Y
from symplast.engines.regions.sections.spread import AXIS
from symplast.engines.regions.sections.strips import Lump

SIGMA, MOMENT, CENTRAL = sympy.symbols("sigma M epsilon_0")


def opening(write: Notation, force: sympy.Expr) -> list[Step]:
    """Kinematics, equilibrium and the units."""
    specimen, ledger = write.specimen, write.ledger
    strain = (0 if specimen.still else CENTRAL) - KAPPA * Y
    text = (
        "Plane sections stay plane. With y measured up from the centroid and tension positive, "
        "the moment M is the integral of -sigma*y over the area. "
    )
    if specimen.still:
        text += "By symmetry the neutral axis stays at the centroid."
    else:
        amount = "constant" if force else "zero"
        text += f"The integral of sigma is the axial force, which stays {amount}."
    found = [Step(text, (Equation(ledger.symbol("epsilon"), strain),))]
    if write.constants.elastic:
        constants = write.constants
        units = (
            Equation(write.yield_curvature, write.yield_strain / write.reach),
            Equation(write.yield_moment, constants.stress * constants.inertia / write.reach),
        )
        text = "In elastic bending without axial force, the farthest fibre has the yield stress at"
        found.append(Step(text, units))
    return found


def of_stage(
    write: Notation,
    stretch: Stretch,
    zones: tuple[Zone, ...],
    inside: Numbers,
    values: dict[sympy.Expr, sympy.Expr],
    index: int,
) -> list[Step]:
    """How the formulas of a stage come about. `inside` is a point of it."""
    text = f"{stretch.state[0].upper()}{stretch.state[1:]}."
    if stretch.elastic or stretch.rule or not zones:
        return [Step(text if stretch.elastic else f"{text} {stretch.rule}".strip(), stage=index)]
    found, parts = [], _parts(write, stretch, zones, inside, values)
    if not write.specimen.still:
        force = write.specimen.axial * write.constants.area * write.constants.stress
        resultant = sympy.Add(*(sympy.Integral(f, (Y, low, high)) for f, low, high in parts))
        name = f", {values[AXIS]}" if AXIS in values else ""
        text += f" The balance of axial force fixes the neutral axis{name}."
        balance = Equation(resultant, write.ledger.plain(force, write.ledger.entries, 3))
        found, text = [Step(text, (balance,), index)], ""
    moment = sympy.Add(*(sympy.Integral(-f * Y, (Y, low, high)) for f, low, high in parts))
    text += " The stresses of the zones give the moment."
    twice = 2 if write.specimen.still else 1
    return [*found, Step(text.strip(), (Equation("M", twice * moment),), index)]


def _parts(
    write: Notation,
    stretch: Stretch,
    zones: tuple[Zone, ...],
    inside: Numbers,
    values: dict[sympy.Expr, sympy.Expr],
) -> list[tuple[sympy.Expr, sympy.Expr, sympy.Expr]]:
    """Stress times width, with its range: zone by zone and band by band, above any symmetry."""
    shape, number = write.specimen.shape, write.ledger.at(inside)
    profile, parts = shape.profile, []
    edges = [edge - shape.centroid for edge in profile.edges]
    floor = [sympy.S.Zero] if write.specimen.still else []
    for cell, zone in zip(stretch.cells, zones, strict=True):
        for band in range(len(profile.bands)):
            low = max(cell.low, edges[band], *floor, key=number)
            high = min(cell.high, edges[band + 1], key=number)
            if number(high - low) > 0:
                strips = (
                    s
                    for s in profile.strips
                    if not isinstance(s, Lump) and s.first <= band < s.last
                )
                width = profile.breadth * sum(s.width_at(Y / write.length) for s in strips)
                width = write.ledger.plain(width, write.ledger.entries, 3)
                ends = (write.height(compact(end.xreplace(values))) for end in (low, high))
                parts.append((width * zone.fields["sigma"], next(ends), next(ends)))
    return parts


def residual(write: Notation, cells: tuple[Cell, ...], index: int) -> list[Step]:
    """The stress over the depth when the moment is back at zero."""
    if not (zones := write.zones(cells)):
        return []
    stresses = (Equation(f"sigma(zone_{k})", z.fields["sigma"]) for k, z in enumerate(zones, 1))
    text = "When the moment is zero these stresses remain, in the zones from the bottom up."
    return [Step(text, tuple(stresses), index, concludes=True)]
