"""The loads of a leg in the line's own directions and units, and the axial forces they cause."""

from collections import defaultdict
from collections.abc import Callable, Iterable

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.members.line import Line
from symplast.errors import InputError, OutOfReach
from symplast.model import Force, Settlement, UniformLoad

Table = dict[str, sympy.Expr]
TIED = (
    "the axial force between two supports that hold the line lengthwise is not statically "
    "determinate; let one of them slide"
)


class Actions:
    """Tables by node or member. `pull`, `slide` and `strain` keep the user's units.

    `acting` gives each load of the model as it is in the leg.
    """

    def __init__(self, line: Line, acting: Callable[[sympy.Expr], sympy.Expr]) -> None:
        self.line = line
        tables: list[Table] = [defaultdict(lambda: sympy.S.Zero) for _ in range(8)]
        self.force, self.couple, self.spread, self.shift, self.turn = tables[:5]
        self.pull, self.slide, self.strain = tables[5:]
        length, moment, curvature = line.length, line.moment, line.curvature
        for load in line.model.loads:
            if isinstance(load, Force):
                along, across = line.components(acting(load.Fx), acting(load.Fy))
                self.pull[load.node] += along
                self.force[load.node] += line.tidy(across * length / moment)
                self.couple[load.node] += line.tidy(acting(load.Mz) / moment)
            elif isinstance(load, Settlement):
                along, across = line.components(acting(load.ux), acting(load.uy))
                self.slide[load.node] += along
                self.shift[load.node] += line.tidy(across / (curvature * length**2))
                self.turn[load.node] += line.tidy(acting(load.rz) / (curvature * length))
            elif isinstance(load, UniformLoad):
                along, across = line.components(acting(load.qx), acting(load.qy))
                if along != 0:
                    raise OutOfReach(
                        f"the load along {load.member} makes its axial force vary, and the "
                        "equations of its regions then have no closed form"
                    )
                self.spread[load.member] += line.tidy(across * length**2 / moment)
            else:
                self.strain[load.member] += acting(load.strain)
        self.anchors = [k for k, node in enumerate(line.nodes) if line.holds(node)[0]]
        self.axial = self._axial_forces()

    @property
    def bending(self) -> Iterable[sympy.Expr]:
        """All that acts across the line."""
        tables = (self.force, self.couple, self.spread, self.shift, self.turn)
        return [value for table in tables for value in table.values()]

    def _axial_forces(self) -> list[sympy.Expr]:
        """By equilibrium from the free ends. Between two anchors there must be none."""
        if not self.anchors:
            raise InputError(
                "[supports]: the structure is a mechanism: nothing holds it lengthwise"
            )
        nodes, first, last = self.line.nodes, self.anchors[0], self.anchors[-1]
        pulls = [self.pull[node] for node in nodes]
        between = [pulls[k] for k in range(first, last) if k not in self.anchors]
        between += [self.strain[span.name] for span in self.line.spans[first:last]]
        between += [self.slide[nodes[k]] - self.slide[nodes[first]] for k in self.anchors]
        if any(compact(value) != 0 for value in between):
            raise OutOfReach(TIED)
        return [
            compact(
                -sympy.Add(*pulls[: k + 1])
                if k < first
                else sympy.Add(*pulls[k + 1 :]) * int(k >= last)
            )
            for k in range(len(self.line.spans))
        ]
