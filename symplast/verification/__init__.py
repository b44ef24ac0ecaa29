"""The emitted functions against the incremental solver, and the results against their source."""

from symplast.verification.check import verify
from symplast.verification.outcome import Verification
from symplast.verification.writing import write

__all__ = ["Verification", "verify", "write"]
