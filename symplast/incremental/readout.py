"""Outputs, forces and plastic deformations, read from states."""

from collections.abc import Sequence

import numpy as np

from symplast.incremental.arrays import Array
from symplast.incremental.assembly import Key, joined_ends
from symplast.incremental.gauges import Gauges
from symplast.incremental.results import Point, tabulate
from symplast.incremental.surface import YieldSurface
from symplast.model import Bar, Beam


class Readout:
    """The `gauges` multiply the state, less its flow."""

    def __init__(self, surface: YieldSurface) -> None:
        self.surface, self.structure = surface, surface.structure
        self.assembly = self.structure.assembly
        structure = self.structure
        self.gauges = Gauges(
            self.assembly, structure.displacements, structure.forces, structure.reactions
        )

    def points(self, records: Sequence[tuple[int, float, Array]]) -> tuple[Point, ...]:
        """Turn (leg, argument, state) into points."""
        states = np.array([state for _, _, state in records]).T
        elastic, flow = states[: self.structure.stress.stop], states[self.structure.flow]
        tables = self.gauges.quantities(elastic), self._forces(elastic), self._plastic(flow)
        return tabulate(records, tables)

    def _forces(self, states: Array) -> dict[str, Array]:
        members, forces = self.assembly.model.members, self.structure.forces @ states
        return {
            f"{kind}({', '.join(place)})": forces[row]
            for (kind, *place), row in self.assembly.rows.items()
            if kind == "M" or isinstance(members[place[0]], Bar)
        }

    def _plastic(self, flow: Array) -> dict[str, Array]:
        index, table = self.surface.index, {}

        def net(section: Key) -> Array:
            sides = (s * flow[index[section, s]] for s in (1, -1) if (section, s) in index)
            return sum(sides, np.zeros(flow.shape[1]))

        for name, member in self.assembly.model.members.items():
            if isinstance(member, Bar) and (((name,), 1) in index or ((name,), -1) in index):
                table[f"epsilon_p({name})"] = net((name,))
            elif isinstance(member, Beam) and member.Mp is not None:
                table[f"theta_p({name})"] = net((name,))
                for node in joined_ends(member):
                    table[f"theta_p({name}, {node})"] = net((name, node))
        for node, names in self.assembly.joints.items():
            for name, other in (names, names[::-1]) if len(names) == 2 else ():
                beyond = self.surface.orientation(name, node, other) * net((other, node))
                table[f"theta_p({name}, {node}, {other})"] = net((name, node)) + beyond
        return table
