"""The state just at collapse, found without the history, and the way back from it (Tanabashi)."""

from symplast.engines.direct.ultimate.derivation import derive

__all__ = ["derive"]
