"""Array types, and the norm in which tolerances are stated."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.floating]
Mask: TypeAlias = NDArray[np.bool_]


def norm(vector: Array) -> float:
    """The Euclidean length, at a fraction of the cost of `numpy.linalg.norm`."""
    return float(vector @ vector) ** 0.5
