"""The structure in coordinates that are free of units, supports and constraints.

Forces and displacements are scaled so that their squares are energies. The members' elastic
stiffness and that of the whole structure are then both the identity:

    stress = kinematics @ displacement - imposed @ factors - plastic deformation
    kinematics.T @ stress = loads @ factors

A tangent stiffness has its eigenvalues between 0 and 1, whatever the units.
"""

import numpy as np

from symplast.errors import InputError
from symplast.incremental.arrays import Array, norm
from symplast.incremental.assembly import Assembly

# Singular values of a matrix of direction cosines and ratios of lengths that count as zero.
RANK = 1e-10
ROUNDING = 1e-13


class Structure:
    """A state is one vector; the slices `factors`, `displacement`, `stress` and `flow` part it.

    `displacements`, `forces` and `reactions` take a state, less its flow, to the user's units.
    """

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        length = float(np.mean(list(assembly.lengths.values())))
        self._dof_unit = np.array([length if k[0] in ("ux", "uy") else 1 for k in assembly.dofs])
        self._row_unit = np.array([length if k[0] == "N" else 1 for k in assembly.rows])
        self._geometry = assembly.compatibility * self._dof_unit / self._row_unit[:, None]
        self._rigid = assembly.root.diagonal() == 0
        motions, forced, inverse = self._solve_constraints()
        self._reject_mechanism(motions)

        root = assembly.root[:, ~self._rigid]
        motions = self._dof_unit[:, None] * motions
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
        self._recover_forces(root, inverse)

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

    def _solve_constraints(self) -> tuple[Array, Array, Array]:
        """The motions that constraints allow, those they force, and their pseudo-inverse."""
        assembly, free = self.assembly, ~self.assembly.held
        constraints = self._geometry[self._rigid]
        left, values, right = np.linalg.svd(constraints[:, free])
        rank = int((values > RANK).sum())
        inverse = right[:rank].T / values[:rank] @ left[:, :rank].T
        motions = np.zeros((len(free), len(right) - rank))
        motions[free] = right[rank:].T
        forced = assembly.settlements / self._dof_unit[:, None]
        strains = (assembly.strains / self._row_unit[:, None])[self._rigid]
        forced[free] = inverse @ (strains - constraints @ forced)
        size = abs(np.vstack([forced, strains])).max(axis=0, initial=0)
        misfit = (abs(constraints @ forced - strains) > RANK * size).any(axis=1)
        if misfit.any():
            keys = [key for key, rigid in zip(assembly.rows, self._rigid, strict=True) if rigid]
            names = ", ".join(dict.fromkeys(keys[i][1] for i in np.flatnonzero(misfit)))
            raise InputError(
                f"[[loads]]: a settlement or strain would deform {names}, which cannot deform so; "
                "give a stiffness (EA, or EI in place of rigid)"
            )
        return motions, self._dof_unit[:, None] * forced, inverse

    def _reject_mechanism(self, motions: Array) -> None:
        _, values, right = np.linalg.svd(self._geometry[~self._rigid] @ motions)
        if (values > RANK).sum() < motions.shape[1]:
            kind, node = list(self.assembly.dofs)[int(abs(motions @ right[-1]).argmax())]
            raise InputError(
                f"the structure is a mechanism from the start: nothing resists {kind}({node})"
            )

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


def _without_rounding(columns: Array, sources: Array) -> Array:
    """Clear each column that is mere rounding of its source, lest it cause yield at 1e16."""
    size = np.linalg.norm(columns, axis=0)
    return columns * (size > ROUNDING * np.linalg.norm(sources, axis=1))
