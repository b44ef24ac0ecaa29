"""The rigid-plastic collapse load, with a mechanism and a field of forces that prove it."""

from symplast.engines.direct.limit.collapse import derive

__all__ = ["derive"]
