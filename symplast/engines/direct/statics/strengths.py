"""The rigid-plastic strength of each kind of member."""

import sympy

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.errors import OutOfReach
from symplast.model import Bar, Multilinear, PowerLaw, RambergOsgood
from symplast.model.materials import Material
from symplast.model.sections import Box, Circle, ISection, Rectangle, Sandwich, Section, Stack, Tube


def yield_stress(name: str, law: Material) -> sympy.Expr | None:
    """The stress at which the last straight part of the law begins. None if it stays elastic."""
    if isinstance(law, PowerLaw | RambergOsgood):
        raise OutOfReach(
            f"[members] {name}: its law is curved and rises without end, so it has no plastic "
            "strength; give it a bilinear or multilinear material"
        )
    return law.corners[-1][0] if isinstance(law, Multilinear) else law.yield_stress


def hardens(law: Material) -> bool:
    if isinstance(law, PowerLaw | RambergOsgood):
        return True
    if isinstance(law, Multilinear):
        return law.corners[-1][1] != 0
    return law.Et != 0


def bar_strengths(name: str, bar: Bar) -> dict[int, sympy.Expr]:
    """The magnitudes of the yield forces in tension (1) and compression (-1), if it has them."""
    stress = yield_stress(name, bar.material)
    given = {1: bar.Nt, -1: bar.Nc}
    if stress is not None:
        given = {sign: bar.area * stress if x is None else x for sign, x in given.items()}
    return {sign: x for sign, x in given.items() if x is not None}


def plastic_modulus(field: Field, section: Section) -> Exact:
    """The first moment of the area, taken as positive on both sides of the axis that halves it."""
    if isinstance(section, Sandwich):
        return field.read(section.area * section.depth / 2)
    if isinstance(section, Circle | Tube):
        bore = 0
        if isinstance(section, Tube):
            field.require(field.read(bore := section.diameter - 2 * section.thickness))
        return field.read((section.diameter**3 - bore**3) / 6)
    layers = [(field.read(width), field.read(depth)) for width, depth in _layers(section)]
    for width, depth in layers:
        field.require(width)
        field.require(depth)
    # Summed by parts: the modulus is the integral over the depth of the smaller of the two areas.
    half = sum((width * depth for width, depth in layers), field.zero) / 2
    modulus, above = field.zero, field.zero
    for width, depth in layers:
        before, after = half - above, half - above - width * depth
        field.require(before * before.sign)
        field.require(after * after.sign)
        modulus += half * depth - (before**2 * before.sign - after**2 * after.sign) / (2 * width)
        above += width * depth
    return modulus


def is_symmetric(section: Section) -> bool:
    """Whether the top is the mirror image of the bottom."""
    return (
        isinstance(section, Sandwich | Circle | Tube) or _layers(section) == _layers(section)[::-1]
    )


def _layers(section: Section) -> list[tuple[sympy.Expr, sympy.Expr]]:
    assert not isinstance(section, Sandwich | Circle | Tube)
    if isinstance(section, Stack):
        return list(section.layers)
    if isinstance(section, Rectangle):
        return [(section.width, section.depth)]
    flange = section.width, section.flange
    if isinstance(section, ISection | Box):
        webs = 2 if isinstance(section, Box) else 1
        return [flange, (webs * section.web, section.depth - 2 * section.flange), flange]
    return [flange, (section.web, section.depth - section.flange)]
