"""The bending curve of any section and law."""

import sympy

from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.sections.branches import GAUGE, Branch, Curve
from symplast.engines.regions.sections.law import hardens, law_of
from symplast.engines.regions.sections.plastic import plastic_moment
from symplast.engines.regions.sections.shape import Shape, shape_of
from symplast.engines.regions.sections.shifting import shifting_loading
from symplast.engines.regions.sections.smooth import smooth_loading
from symplast.engines.regions.sections.spread import Loading, Spread
from symplast.engines.regions.sections.symmetric import symmetric_loading
from symplast.model import ElasticPlastic, RambergOsgood, RigidPlastic
from symplast.model.materials import Material
from symplast.model.sections import Section

ZERO = sympy.S.Zero
OFF_CENTRE = (
    "a rigid law with hardening is derived only where the plastic neutral axis is at the centroid, "
    "as in a symmetric section without axial force; give the law an elastic modulus"
)


def bending_curve(
    ledger: Ledger, section: Section, material: Material, axial: sympy.Expr, sense: int
) -> Curve:
    """Bending after the constant force `axial`*area*stress, which is positive in tension.

    `sense` is 1 where the top is compressed, and -1 otherwise. Call `properties` too: it records
    what the curve takes for granted.
    """
    if isinstance(material, ElasticPlastic) and material.yield_stress is None:
        return Curve((sympy.oo,), ())
    loading = loading_of(shape_of(ledger, section, sense), material, force_ratio(ledger, axial))
    if isinstance(material, RigidPlastic) and not hardens(ledger, material.Et):
        return Curve((loading.limit,), (), loading.refusal)
    return loading.curve()


def force_ratio(ledger: Ledger, axial: sympy.Expr) -> sympy.Expr:
    """The axial force over its yield value, with a name for its magnitude."""
    side = sign(ledger.number(axial := sympy.sympify(axial)))
    return side * ledger.name("n", side * axial)


def loading_of(shape: Shape, material: Material, axial: sympy.Expr) -> Loading:
    """The curve of a material that yields, with the states behind its branches."""
    if isinstance(material, RambergOsgood):
        return smooth_loading(shape, material, axial)
    if min(shape.ledger.decide(1 + side * axial, strict=True) for side in (1, -1)) <= 0:
        return Loading(ZERO, refusal="the axial force alone makes the section yield")
    if isinstance(material, RigidPlastic):
        return _rigid_loading(shape, material, axial)
    law = law_of(shape.ledger, material)
    if shape.profile.symmetric and axial == 0:
        return symmetric_loading(shape, law)
    return shifting_loading(shape, law, axial)


def _rigid_loading(shape: Shape, material: RigidPlastic, axial: sympy.Expr) -> Loading:
    """Nothing bends below the plastic moment. Hardening then adds the stresses of elastic bending.

    Those have no resultant only if the axis is at the centroid. Otherwise it moves at once, and
    the fibres that it passes stop yielding.
    """
    limit, axis = plastic_moment(shape, axial)
    limit, onset = shape.short("m", limit), "the whole section yields"
    if not hardens(shape.ledger, material.Et):
        strain = (axis - shape.centroid) / shape.reach * GAUGE
        hinge = Branch("the whole section flows", ZERO, sympy.oo, limit, GAUGE, strain)
        return Loading(limit, [Spread(hinge, limit, (1, -1), axis=axis)], onset)
    if sign(shape.ledger.number(axis - shape.centroid)):
        return Loading(limit, (), onset, OFF_CENTRE)
    branch = Branch("the whole section hardens", ZERO, sympy.oo, limit + GAUGE, GAUGE)
    return Loading(limit, [Spread(branch, sympy.oo, (1, -1), axis=axis)], onset)
