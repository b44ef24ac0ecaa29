"""The step-by-step numerical solvers. They share no mechanics with the engines that they check.

`simulation` leads through the rest. `sampling`, `assembly` and `constraints` turn a model into
matrices, `course` reads a leg, and `gauges` read `results` from the states of a `path`.

`fibres` is the solver for real sections, curved laws and second order. `hinges` is the one for
bilinear bars and plastic hinges:

- `structure` and `surface` hold its stiffness and its yield conditions;
- `stepping` follows a leg, cutting steps where `contact` changes;
- `control` finds an increment by `newton`, `return_mapping` and `least_flow`;
- `travel` integrates the steps in which a hinge moves;
- `readout` adds the plastic deformations to the results.
"""

from symplast.incremental.fibres import Overstrained
from symplast.incremental.results import Point, Simulation
from symplast.incremental.simulation import simulate, uses_fibres

__all__ = ["Overstrained", "Point", "Simulation", "simulate", "uses_fibres"]
