"""The yield conditions of all sections: `normal @ stress <= strength + hardening @ flow`.

Each section has one condition for each sign. Its flow, which only grows, is a plastic strain or
rotation. Bars and beam ends give planes. The inside of a loaded beam gives a curved surface, the
envelope of the planes M(xi) = Mp, whose normal is that of the plane at the peak.
"""

from dataclasses import dataclass

import numpy as np

from symplast.incremental.arrays import Array
from symplast.incremental.assembly import Key, joined_ends
from symplast.incremental.structure import Structure
from symplast.model import Bar, Beam, ElasticPlastic


@dataclass(frozen=True)
class Span:
    """The inside of a loaded beam, for one sign of moment.

    `moments @ stress` is (M_1, M_2, m) times that sign. `ends` holds the conditions of the same
    sign at both ends, None at a pin. `covered` adds the ends that always carry the same moment:
    none of them can yield while the peak is inside.
    """

    moments: Array
    ends: tuple[int | None, int | None]
    covered: frozenset[int]

    def slopes(self, stress: Array) -> tuple[float, float]:
        """The slope of the moment from each end inwards. The peak is inside if both are > 0."""
        first, second, free = (self.moments @ stress).tolist()
        return 4 * free + second - first, 4 * free + first - second

    def position(self, stress: Array) -> float:
        """Where the shear vanishes, as a fraction of the length."""
        first, second = self.slopes(stress)
        return first / (first + second)

    def normal(self, stress: Array) -> Array:
        xi = self.position(stress)
        return np.array([1 - xi, xi, 4 * xi * (1 - xi)]) @ self.moments


class YieldSurface:
    """`index` numbers the conditions by section and sign; `spans` holds the curved ones.

    A section is (bar,), (beam, node) or (beam,). A span's row in `normals` is that of its middle.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.index: dict[tuple[Key, int], int] = {}
        self.spans: dict[int, Span] = {}
        self._planes: list[tuple[Array, float]] = []
        self._moduli: dict[tuple[int, int], float] = {}
        members = structure.assembly.model.members
        for name, member in members.items():
            if isinstance(member, Bar):
                self._add_bar(name, member)
            elif isinstance(member, Beam) and member.Mp is not None:
                self._add_beam(name, member)
        for name, member in members.items():
            if isinstance(member, Beam) and ((name,), 1) in self.index:
                self._add_spans(name, member)
        count = len(self._planes)
        self.normals = np.zeros((count, len(structure.kinematics)))
        self.strength = np.zeros(count)
        self.hardening = np.zeros((count, count))
        for i, plane in enumerate(self._planes):
            self.normals[i], self.strength[i] = plane
        for pair, modulus in self._moduli.items():
            self.hardening[pair] = modulus
        self.size = np.linalg.norm(self.normals, axis=1)
        self.flat = np.array([i not in self.spans for i in range(count)], dtype=bool)

    def demand(self, state: Array) -> Array:
        """How much of each plane's initial strength a state, or a change of state, uses."""
        stress, flow = state[self.structure.stress], state[self.structure.flow]
        return self.normals @ stress - self.hardening @ flow

    def orientation(self, name: str, node: str, other: str) -> int:
        """+1 if two beams run on through their joint, so that their moments share a sign."""
        members = self.structure.assembly.model.members
        return -1 if (members[name].first == node) == (members[other].first == node) else 1

    def _force(self, row: int | None) -> Array:
        if row is None:
            return np.zeros(len(self.structure.kinematics))
        return self.structure.forces[row, self.structure.stress]

    def _add(self, section: Key, sign: int, force: Array, strength: float) -> None:
        self.index[section, sign] = len(self._planes)
        self._planes.append((sign * force, strength))

    def _add_bar(self, name: str, bar: Bar) -> None:
        assembly, material = self.structure.assembly, bar.material
        assert isinstance(material, ElasticPlastic)
        number, length = assembly.sample.number, assembly.lengths[name]
        default = None if material.yield_stress is None else bar.area * material.yield_stress
        for sign, given in ((1, bar.Nt), (-1, bar.Nc)):
            if (strength := default if given is None else given) is not None:
                # Force times length does work on plastic strain.
                force = length * self._force(assembly.rows["N", name])
                self._add((name,), sign, force, length * number(strength))
        E, Et = number(material.E), number(material.Et)
        modulus = length * number(bar.area) * E * Et / (E - Et)
        sides = [self.index[key] for sign in (1, -1) if (key := ((name,), sign)) in self.index]
        for i in sides:
            for j in sides:
                widens = i == j or material.hardening == "isotropic"
                self._moduli[i, j] = modulus if widens else -modulus

    def _add_beam(self, name: str, beam: Beam) -> None:
        assembly = self.structure.assembly
        plastic_moment = assembly.sample.number(beam.Mp)
        for sign in (1, -1):
            for node in joined_ends(beam):
                moment = self._force(assembly.rows["M", name, node])
                self._add((name, node), sign, moment, plastic_moment)
            if ("m", name) in assembly.rows:
                first, second, free = map(self._force, assembly.bending_rows(name))
                self._add((name,), sign, (first + second) / 2 + free, plastic_moment)

    def _add_spans(self, name: str, beam: Beam) -> None:
        moments = np.array([self._force(r) for r in self.structure.assembly.bending_rows(name)])
        for sign in (1, -1):
            first, second = (self.index.get(((name, n), sign)) for n in (beam.first, beam.second))
            twins = [self._twin(name, node, sign) for node in joined_ends(beam)]
            covered = frozenset(i for i in (first, second, *twins) if i is not None)
            self.spans[self.index[(name,), sign]] = Span(sign * moments, (first, second), covered)

    def _twin(self, name: str, node: str, sign: int) -> int | None:
        """The condition of an equally strong end that the joint's equilibrium ties to this one."""
        assembly = self.structure.assembly
        others = [other for other in assembly.joints[node] if other != name]
        dof = assembly.dofs["rz", node]
        if len(others) != 1 or assembly.held[dof] or assembly.loads[dof].any():
            return None
        twin = self.index.get(((others[0], node), sign * self.orientation(name, node, others[0])))
        own = self._planes[self.index[(name, node), sign]][1]
        return twin if twin is not None and self._planes[twin][1] == own else None
