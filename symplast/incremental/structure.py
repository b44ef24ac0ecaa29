"""The structure in coordinates that are free of units, supports and constraints.

Forces and displacements are scaled so that their squares are energies. The members' elastic
stiffness and that of the whole structure are then both the identity:

    stress = kinematics @ displacement - imposed @ factors - plastic deformation
    kinematics.T @ stress = loads @ factors

A tangent stiffness has its eigenvalues between 0 and 1, whatever the units.
"""

import math

import numpy as np

from symplast.incremental.arrays import Array, norm
from symplast.incremental.assembly import Assembly
from symplast.incremental.constraints import Constraints
from symplast.model import Bar, Beam, ElasticPlastic

# The integrals of the products of the three shapes of M(xi).
BENDING_FLEXIBILITY = np.array([[10, 5, 10], [5, 10, 10], [10, 10, 16]]) / 30
ROUNDING = 1e-13


class Structure:
    """A state is one vector; the slices `factors`, `displacement`, `stress` and `flow` part it.

    `displacements`, `forces` and `reactions` take a state, less its flow, to the user's units.
    """

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        constraints, stiffness = Constraints(assembly), _stiffness_root(assembly)
        self._dof_unit, self._row_unit = constraints.dof_unit, constraints.row_unit
        self._rigid, forced = assembly.rigid, constraints.forced
        root = stiffness[:, ~self._rigid]
        motions = self._dof_unit[:, None] * constraints.motions
        self.kinematics, triangle = np.linalg.qr(root.T @ assembly.compatibility @ motions)
        modes = np.linalg.solve(triangle.T, motions.T).T
        work = _without_rounding(motions.T @ assembly.loads, self._dof_unit * assembly.loads.T)
        self.loads = np.linalg.solve(triangle.T, work)
        # What the structure can follow freely of a settlement or a strain causes no stress.
        imposed = root.T @ (assembly.strains - assembly.compatibility @ forced)
        gross = abs(root.T) @ (abs(assembly.strains) + abs(assembly.compatibility) @ abs(forced))
        followed = self.kinematics.T @ imposed
        self.imposed = _without_rounding(imposed - self.kinematics @ followed, gross.T)

        stresses, freedoms = self.kinematics.shape
        self.factors = slice(0, forced.shape[1])
        self.displacement = slice(self.factors.stop, self.factors.stop + freedoms)
        self.stress = slice(self.displacement.stop, self.displacement.stop + stresses)
        self.flow = slice(self.stress.stop, None)
        self.displacements = np.zeros((len(assembly.dofs), self.stress.stop))
        self.displacements[:, self.factors] = forced + modes @ followed
        self.displacements[:, self.displacement] = modes
        self._recover_forces(root, constraints.inverse)

    def elastic(self, factors: Array) -> Array:
        """The state, less its flow, that load factors cause if nothing yields."""
        displacement = self.loads @ factors
        stress = self.kinematics @ displacement - self.imposed @ factors
        return np.concatenate([factors, displacement, stress])

    def magnitude(self, gauge: Array, state: Array) -> float:
        """A bound on `gauge @ state` that no cancellation lowers: the scale of its rounding."""
        direct = float(abs(gauge[self.factors]) @ abs(state[self.factors]))
        parts = self.displacement, self.stress
        return direct + sum(norm(gauge[part]) * norm(state[part]) for part in parts)

    def _recover_forces(self, root: Array, inverse: Array) -> None:
        """Constraints carry what the other members leave, with least squares if redundant."""
        assembly = self.assembly
        applied = np.zeros_like(self.displacements)
        applied[:, self.factors] = assembly.loads
        self.forces = np.zeros((len(assembly.rows), self.stress.stop))
        self.forces[:, self.stress] = root
        left = self._dof_unit[:, None] * (applied - assembly.compatibility.T @ self.forces)
        carried = inverse.T @ left[~assembly.held]
        self.forces[self._rigid] = carried / self._row_unit[self._rigid, None]
        self.reactions = assembly.compatibility.T @ self.forces - applied
        self.reactions[~assembly.held] = 0


def _stiffness_root(assembly: Assembly) -> Array:
    """The stiffness of the members is `root @ root.T`, and zero in the rows of constraints."""
    root, number = np.zeros((len(assembly.rows), len(assembly.rows))), assembly.sample.number
    for name, member in assembly.model.members.items():
        length, axial = assembly.lengths[name], assembly.rows["N", name]
        if isinstance(member, Bar):
            assert isinstance(member.material, ElasticPlastic)
            root[axial, axial] = math.sqrt(number(member.material.E) * number(member.area) / length)
        elif isinstance(member, Beam):
            if member.EA is not None:
                root[axial, axial] = math.sqrt(number(member.EA) / length)
            bending = enumerate(assembly.bending_rows(name))
            present = {i: row for i, row in bending if row is not None}
            shapes, rows = list(present), list(present.values())
            stiffness = np.linalg.inv(BENDING_FLEXIBILITY[np.ix_(shapes, shapes)])
            stiffness *= number(member.EI) / length
            root[np.ix_(rows, rows)] = np.linalg.cholesky(stiffness)
    return root


def _without_rounding(columns: Array, sources: Array) -> Array:
    """Clear each column that is mere rounding of its source, lest it cause yield at 1e16."""
    size = np.linalg.norm(columns, axis=0)
    return columns * (size > ROUNDING * np.linalg.norm(sources, axis=1))
