"""All the orders of events or mechanisms that occur over ranges of parameters."""

from symplast.regimes.finding import find_regimes
from symplast.regimes.result import Regimes

__all__ = ["Regimes", "find_regimes"]
