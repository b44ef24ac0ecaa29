"""Ramberg and Osgood's law, which gives the strain from the stress.

So the integral over the depth is taken over the stress, up to that of the extreme fibre.
"""

import sympy

from symplast.engines.regions.sections.branches import GAUGE, Branch
from symplast.engines.regions.sections.powers import terms_of
from symplast.engines.regions.sections.shape import Shape
from symplast.engines.regions.sections.spread import Loading, Spread
from symplast.engines.regions.sections.strips import Lump, Slab
from symplast.model import RambergOsgood

ZERO = sympy.S.Zero


def strain_of(material: RambergOsgood, stress: sympy.Expr) -> sympy.Expr:
    """For a stress that is not negative, both in the units of the law."""
    return stress + material.r * stress**material.n


def smooth_loading(shape: Shape, material: RambergOsgood, axial: sympy.Expr) -> Loading:
    """The gauge is the stress of the extreme fibre, whose strain is the curvature."""
    profile = shape.profile
    if axial != 0 or len(profile.edges) > 2:
        return Loading(
            ZERO,
            refusal="with Ramberg and Osgood's law, the bending curve has a closed form only for a "
            "rectangle, a circle or a sandwich without axial force",
        )
    strip, stress = profile.strips[-1], profile.dummy
    curvature, strain = strain_of(material, GAUGE), strain_of(material, stress)
    # moment = 2*integral of stress*y*width dy, where y = strain/curvature
    slope = 1 + material.r * material.n * stress ** (material.n - 1)
    if isinstance(strip, Lump):
        moment = shape.per_modulus(2 * strip.area) * GAUGE
    elif isinstance(strip, Slab):
        moment = ZERO
        for power, factor in terms_of(2 * strip.width * stress * strain * slope, stress).items():
            raised = power.as_base_exp()[1] + 1
            moment += shape.per_modulus(factor / raised) * GAUGE**raised
        moment /= curvature**2
    else:
        integrand = stress * strain * slope * strip.width_at(strain / curvature)
        number, rest = integrand.as_coeff_Mul()
        integral = sympy.Integral(rest, (stress, ZERO, GAUGE))
        moment = shape.per_modulus(2 * number) * integral / curvature**2
    branch = Branch("all fibres yield gradually", ZERO, sympy.oo, moment, curvature)
    return Loading(ZERO, [Spread(branch, sympy.oo, (1, -1))])
