"""Shakedown of loads that vary freely in their ranges (Melan, Bleich).

`melan` states the theorem as a programme, at the corners of the loads that `envelope` picks.
`failure` reads the dual solution, and `argument` writes the proof.
"""

from symplast.engines.direct.shakedown.derivation import derive
from symplast.engines.direct.shakedown.influence import Influence, influence_matrix

__all__ = ["Influence", "derive", "influence_matrix"]
