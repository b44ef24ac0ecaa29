"""The bending curve of any section and law."""

import sympy

from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.sections.branches import Curve
from symplast.engines.regions.sections.law import law_of
from symplast.engines.regions.sections.shape import shape_of
from symplast.engines.regions.sections.symmetric import symmetric_loading
from symplast.model import RambergOsgood, RigidPlastic
from symplast.model.materials import Material
from symplast.model.sections import Section


def bending_curve(
    ledger: Ledger, section: Section, material: Material, axial: sympy.Expr, sense: int
) -> Curve:
    """Bending after the constant force `axial`*area*stress; `sense` 1 compresses the top."""
    shape = shape_of(ledger, section, sense)
    if isinstance(material, RigidPlastic | RambergOsgood):
        return Curve((sympy.S.Zero,), (), "this law has no bending curve")
    if len(law := law_of(ledger, material)) == 1:
        return Curve((sympy.oo,), ())
    if axial != 0 or not shape.profile.symmetric:
        return Curve((sympy.S.Zero,), (), "the neutral axis moves")
    return symmetric_loading(shape, law).curve
