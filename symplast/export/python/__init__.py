"""`formulas.py`: the derivation as functions that need NumPy alone."""

from symplast.export.python.emitted import Emitted
from symplast.export.python.module import to_python

__all__ = ["Emitted", "to_python"]
