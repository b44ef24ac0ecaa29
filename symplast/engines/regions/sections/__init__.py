"""What a cross-section does under bending and axial force, from its shape and its law."""

from symplast.engines.regions.sections.branches import GAUGE, Branch, Curve, Properties
from symplast.engines.regions.sections.constants import properties
from symplast.engines.regions.sections.curves import bending_curve
from symplast.engines.regions.sections.envelope import interaction
from symplast.engines.regions.sections.history.derivation import derive_section

__all__ = [
    "GAUGE",
    "Branch",
    "Curve",
    "Properties",
    "bending_curve",
    "derive_section",
    "interaction",
    "properties",
]
