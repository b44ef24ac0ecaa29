"""The elastic constants of a section, and what any sensible section and law meet."""

from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from itertools import pairwise

import sympy

from symplast.algebra.compact import compact, factors, size
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.sections.branches import Properties
from symplast.engines.regions.sections.law import hardens, units_of
from symplast.engines.regions.sections.naming import named
from symplast.engines.regions.sections.profile import Profile, profile_of
from symplast.model import (
    Box,
    ElasticPlastic,
    ISection,
    Multilinear,
    PowerLaw,
    RambergOsgood,
    RigidPlastic,
    Stack,
    TSection,
    Tube,
)
from symplast.model.materials import Material
from symplast.model.sections import Section

SHORT = 6


def properties(ledger: Ledger, section: Section, material: Material) -> Properties:
    """The constants in the user's symbols; long ones get names."""
    assume_positive(ledger, (*_proportions(section), *premises_of(ledger, material)))
    profile = profile_of(section, lambda _, formula: formula, sympy.Dummy())
    unit = profile.breadth * profile.length
    area = named(ledger, "A", _summed(profile, 0, unit), SHORT)
    second = _summed(profile, 2, unit * profile.length**2)
    top = bottom = reach = compact(profile.length)
    if not profile.symmetric:
        top = named(ledger, "c_t", compact(-_summed(profile, 1, unit * profile.length) / area), 3)
        bottom = named(ledger, "c_b", profile.length - top, 2 if top.is_Symbol else 3)
        second -= area * top**2
        reach = bottom if ledger.decide(bottom - top) >= 0 else top
    inertia = named(ledger, "I", second, SHORT)
    # These follow from the proportions, so no condition need mention their signs.
    ledger.premises.update((area, inertia, top, bottom))
    modulus, stress = units_of(ledger, material)
    return Properties(
        area=area,
        inertia=inertia,
        top=top,
        bottom=bottom,
        modulus=modulus,
        stress=stress,
        yield_moment=named(ledger, "M_y", compact(stress * inertia / reach), SHORT + 1),
        elastic=not isinstance(material, RigidPlastic),
        yields=not (isinstance(material, ElasticPlastic) and material.yield_stress is None),
    )


def assume_positive(ledger: Ledger, premises: Iterable[sympy.Expr]) -> None:
    """Record those that do not follow from the signs of the parameters."""
    for premise in premises:
        if premise.free_symbols and not premise.is_Symbol:
            ledger.assume(premise)


def _summed(profile: Profile, power: int, unit: sympy.Expr) -> sympy.Expr:
    """A moment of the area as a sum over the strips, which is how a reader would check it."""
    terms = []
    for strip in profile.strips:
        alone = replace(profile, strips=(strip,))
        term = unit * alone.integral(power, alone.bottom, alone.top)
        number, parts = factors(term) or (term, [])
        terms.append(sympy.Mul(number, *(base**exponent for base, exponent in parts)))
    return min(sympy.factor_terms(total := sympy.Add(*terms)), compact(total), key=size)


def _proportions(section: Section) -> Iterator[sympy.Expr]:
    if isinstance(section, Stack):
        yield from (length for layer in section.layers for length in layer)
        return
    yield from (getattr(section, field.name) for field in fields(section))
    if isinstance(section, Tube):
        yield section.diameter - 2 * section.thickness
    elif isinstance(section, ISection | Box | TSection):
        yield section.depth - (1 if isinstance(section, TSection) else 2) * section.flange


def premises_of(ledger: Ledger, material: Material) -> Iterator[sympy.Expr]:
    """What is positive in any law that makes sense."""
    yield from units_of(ledger, material)
    if isinstance(material, PowerLaw | RambergOsgood):
        yield material.n - 1
        if isinstance(material, RambergOsgood):
            yield material.r
    elif isinstance(material, Multilinear):
        corners = ((sympy.S.Zero, material.E), *material.corners)
        for (stress, slope), (higher, flatter) in pairwise(corners):
            yield from (higher - stress, slope - flatter)
            if hardens(ledger, flatter):
                yield flatter
    elif isinstance(material, ElasticPlastic) and hardens(ledger, material.Et):
        yield from (material.Et, material.E - material.Et)
