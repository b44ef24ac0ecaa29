"""The observed order of convergence."""

import math
from collections.abc import Sequence

import numpy as np

# Errors below this come from locating events, not from the mesh, and have no order.
EXACT = 1e-8
# So do errors below this that stay the same from level to level.
EVENTS = 1e-6


def observed_order(levels: Sequence[int], errors: Sequence[float]) -> float | None:
    """The p of error ~ 2**(-p * level), by least squares. None if the mesh does not matter."""
    if not all(0 < error < math.inf for error in errors) or max(errors) < EXACT:
        return None
    if max(errors) < min(EVENTS, 1.01 * min(errors)):
        return None
    return -float(np.polyfit(levels, np.log2(errors), 1)[0])
