"""What supports, rigid members and inextensible members allow, force and leave open."""

import numpy as np

from symplast.errors import InputError
from symplast.incremental.arrays import Array
from symplast.incremental.assembly import Assembly

# Singular values of a matrix of direction cosines and ratios of lengths that count as zero.
RANK = 1e-10


class Constraints:
    """Refuses a mechanism, and a settlement or strain that the constraints forbid.

    `forced @ factors` are the displacements that they force. In `dof_unit` and `row_unit`, the
    columns of `motions` are what they allow, `inverse` is their pseudo-inverse, and the columns of
    `redundant` are the self-stresses among them.
    """

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        self.length = length = float(np.mean(list(assembly.lengths.values())))
        self.dof_unit = np.array([length if k[0] in ("ux", "uy") else 1 for k in assembly.dofs])
        self.row_unit = np.array([length if k[0] == "N" else 1 for k in assembly.rows])
        self._geometry = assembly.compatibility * self.dof_unit / self.row_unit[:, None]
        self.motions, self.forced, self.inverse, self.redundant = self._solve_constraints()
        self._reject_mechanism(self.motions)

    def _solve_constraints(self) -> tuple[Array, Array, Array, Array]:
        assembly, free = self.assembly, ~self.assembly.held
        constraints = self._geometry[self.assembly.rigid]
        left, values, right = np.linalg.svd(constraints[:, free])
        rank = int((values > RANK).sum())
        inverse = right[:rank].T / values[:rank] @ left[:, :rank].T
        motions = np.zeros((len(free), len(right) - rank))
        motions[free] = right[rank:].T
        forced = assembly.settlements / self.dof_unit[:, None]
        strains = (assembly.strains / self.row_unit[:, None])[self.assembly.rigid]
        forced[free] = inverse @ (strains - constraints @ forced)
        size = abs(np.vstack([forced, strains])).max(axis=0, initial=0)
        misfit = (abs(constraints @ forced - strains) > RANK * size).any(axis=1)
        if misfit.any():
            keys = [
                key for key, rigid in zip(assembly.rows, self.assembly.rigid, strict=True) if rigid
            ]
            names = ", ".join(dict.fromkeys(keys[i][1] for i in np.flatnonzero(misfit)))
            raise InputError(
                f"[[loads]]: a settlement or strain would deform {names}, which cannot deform so; "
                "give a stiffness (EA, or EI in place of rigid)"
            )
        return motions, self.dof_unit[:, None] * forced, inverse, left[:, rank:]

    def _reject_mechanism(self, motions: Array) -> None:
        _, values, right = np.linalg.svd(self._geometry[~self.assembly.rigid] @ motions)
        if (values > RANK).sum() < motions.shape[1]:
            kind, node = list(self.assembly.dofs)[int(abs(motions @ right[-1]).argmax())]
            raise InputError(
                f"the structure is a mechanism from the start: nothing resists {kind}({node})"
            )
