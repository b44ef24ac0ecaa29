"""The values of two load variables that a structure carries, shakes down under, or bears elastically."""

from symplast.engines.direct.domain.derivation import derive

__all__ = ["derive"]
