"""The solver for real sections, curved material laws and second-order effects.

- `laws`, `bilinear` and `masing` give a fibre's stress from its history;
- `layers` cuts a section into fibres;
- `bars` and `chain` are the `element`s, the latter with the `leverage` of its axial force;
- `system` joins them, and `increment` finds one state from the last by Newton's method;
- `shapes` reads the fields along a beam from a state;
- `flow` chooses among the plastic strains of bars where they are not unique;
- `pacing` sizes and controls a step, `march` cuts it at events, and `solver` follows a leg.
"""

from symplast.incremental.fibres.laws import Overstrained
from symplast.incremental.fibres.solver import FibreSolver

__all__ = ["FibreSolver", "Overstrained"]
