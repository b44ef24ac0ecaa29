"""The plastic moments or areas of least weight, with the forces and mechanisms that prove it."""

from symplast.engines.direct.design.lightest import derive

__all__ = ["derive"]
