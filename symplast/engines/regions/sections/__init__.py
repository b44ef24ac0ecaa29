"""What a cross-section does under bending and axial force, from its shape and its law."""

from symplast.engines.regions.sections.branches import GAUGE, Branch, Curve, Properties
from symplast.engines.regions.sections.constants import properties
from symplast.engines.regions.sections.curves import bending_curve

__all__ = ["GAUGE", "Branch", "Curve", "Properties", "bending_curve", "properties"]
