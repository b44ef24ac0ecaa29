"""Bars and plastic hinges: the whole history of a plane structure, from event to event."""

from symplast.engines.hinges.derivation import derive

__all__ = ["derive"]
