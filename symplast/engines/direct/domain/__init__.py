"""The safe, shakedown and elastic domains of two load variables, as polygons (Nakamura)."""

from symplast.engines.direct.domain.derivation import derive

__all__ = ["derive"]
