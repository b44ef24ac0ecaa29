"""A user's own problem: regions, their differential equations and the matching conditions."""

from symplast.engines.regions.problem.derivation import derive_regions
from symplast.engines.regions.problem.description import Phase, Region, previous

__all__ = ["Phase", "Region", "derive_regions", "previous"]
