"""The step-by-step numerical solver. It shares no mechanics with the engines that it checks.

`simulation` leads through the rest:

- `sampling`, `assembly`, `structure` and `surface` turn a model into matrices and yield conditions;
- `course` reads a leg, and `stepping` follows it, cutting steps where `contact` changes;
- `control` finds an increment by `newton`, `return_mapping` and `least_flow`;
- `travel` integrates the steps in which a hinge moves;
- `readout` turns states into `results`.
"""

from symplast.incremental.results import Point, Simulation
from symplast.incremental.simulation import simulate

__all__ = ["Point", "Simulation", "simulate"]
