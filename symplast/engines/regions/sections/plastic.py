"""The fully plastic section: yield in tension below the neutral axis, in compression above it."""

import sympy

from symplast.algebra.compact import compact
from symplast.derivation import Root
from symplast.engines.regions.matching.newton import crossing
from symplast.engines.regions.sections.powers import terms_of
from symplast.engines.regions.sections.profile import Level
from symplast.engines.regions.sections.shape import Shape
from symplast.engines.regions.sections.spread import AXIS


def resultants(shape: Shape, axis: Level) -> tuple[sympy.Expr, sympy.Expr]:
    """The axial force over its yield value, and the moment about the centroid in profile units."""
    area, first = (shape.profile.integral(k, axis, shape.profile.top) for k in (0, 1))
    return 1 - 2 * area / shape.area, 2 * (first - shape.centroid * area)


def band_of(shape: Shape, axial: sympy.Expr) -> int:
    """The band that holds the axis."""
    if shape.profile.symmetric and axial == 0:
        return shape.profile.middle.band
    return sum(shape.ledger.decide(axial - force) > 0 for force in edge_forces(shape)[1:-1])


def edge_forces(shape: Shape) -> list[sympy.Expr]:
    """The axial force, from -1 up to 1, as the axis passes each edge."""
    levels = (Level(y, band) for band, y in enumerate(shape.profile.edges[1:-1], 1))
    return [-sympy.S.One, *(compact(resultants(shape, at)[0]) for at in levels), sympy.S.One]


def axis_in(shape: Shape, band: int, axial: sympy.Expr) -> sympy.Expr:
    """The height of the axis within a rectangular band."""
    terms = terms_of(resultants(shape, Level(AXIS, band))[0] - axial, AXIS)
    return compact(-terms.get(sympy.S.One, 0) / terms[AXIS])


def plastic_moment(shape: Shape, axial: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """The moment in units of the yield moment, and the height of the axis."""
    ledger, profile = shape.ledger, shape.profile
    if profile.symmetric and axial == 0:
        return shape.per_modulus(resultants(shape, profile.middle)[1]), axial
    if profile.lumped:
        # The axis lies in the flange that the force relieves, which takes what stress is needed.
        side = ledger.decide(axial)
        return 1 - side * axial, sympy.Integer(side)
    band = band_of(shape, axial)
    axis = _round_axis(shape, band, axial) if profile.round else axis_in(shape, band, axial)
    # About the origin, and then about the centroid, which so drops out if there is no force.
    about_origin = 2 * profile.integral(1, Level(axis, band), profile.top) - profile.whole(1)
    return shape.per_modulus(about_origin + axial * shape.area * shape.centroid), axis


def _round_axis(shape: Shape, band: int, axial: sympy.Expr) -> sympy.Expr:
    ledger, (low, high) = shape.ledger, shape.profile.edges[band : band + 2]
    axis = ledger.symbol("zeta_p")
    equation = axial - resultants(shape, Level(axis, band))[0]
    ledger.enter(Root(axis, equation, low, high, None, single=True))
    ends = ledger.number(low), ledger.number(high)
    ledger.settle({axis.name: crossing(lambda y: ledger.at({axis.name: y})(equation), *ends)})
    return axis
