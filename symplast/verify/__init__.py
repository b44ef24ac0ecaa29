"""The emitted functions against the incremental solver, and the results against their source."""

from symplast.verify.outcome import Verification
from symplast.verify.verification import verify
from symplast.verify.writing import write

__all__ = ["Verification", "verify", "write"]
