"""Someone else's numbers against the formulas."""

from symplast.verification.data.check import assert_agrees, compare
from symplast.verification.data.outcome import Comparison

__all__ = ["Comparison", "assert_agrees", "compare"]
