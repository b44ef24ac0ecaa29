"""The model as a script for OpenSeesPy, whose output `compare` reads."""

from symplast.export.opensees.script import to_opensees

__all__ = ["to_opensees"]
