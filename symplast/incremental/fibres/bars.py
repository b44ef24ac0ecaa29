"""All the bars of one material, as one element with a fibre for each."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symplast.incremental.arrays import Array
from symplast.incremental.fibres.element import Linear, split_work
from symplast.incremental.fibres.laws import Law


@dataclass
class Bars:
    """The inputs are the axial forces, and the outputs the elongations."""

    law: Law
    areas: Array
    lengths: Array
    inputs: Array
    rows: NDArray[np.intp]

    def __post_init__(self) -> None:
        self.size, self.length = len(self.areas), float(self.lengths.sum())
        self.force = self.law.stress * float(self.areas.min())

    def virgin(self) -> Any:
        return self.law.curve.virgin((self.size,))

    def commit(self, memory: Any, step: Array) -> Any:
        return self.law.curve.commit(memory, step)

    def usage(self, strain: Array) -> float:
        return float(self.law.usage(strain).max())

    def measure(self, step: Array) -> Array:
        return self.lengths * np.sign(step)

    def linearise(
        self, memory: Any, strain: Array, step: Array, inputs: Array, soft: Any, elastic: bool
    ) -> Linear:
        line = self.law.linearise(memory, step, soft, elastic)
        flexibility = 1 / (self.areas * np.maximum(line.slope, self.law.floor))
        lack = inputs - self.areas * line.stress
        change = np.column_stack([flexibility * lack, np.diag(flexibility)])
        outputs, values = self.lengths[:, None] * change, self.lengths * step
        level = self.law.stress + abs(line.stress)
        error = float(((abs(lack) / self.areas + line.off) / level).max())

        def work(rate: Array) -> tuple[float, float]:
            return split_work(self.lengths * flexibility * rate**2, line.slope < self.law.floor)

        return Linear(change, outputs, values, error, line.soft, 1.0, work)
