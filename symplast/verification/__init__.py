"""The formulas against the incremental solver, against their source and against users' data."""

from symplast.verification.check import verify
from symplast.verification.data import Comparison, assert_agrees, compare
from symplast.verification.outcome import Verification
from symplast.verification.writing import write

__all__ = ["Comparison", "Verification", "assert_agrees", "compare", "verify", "write"]
