"""The equations that join the elements: equilibrium of the nodes, and fit of the members."""

from itertools import pairwise

import numpy as np

from symplast.incremental.arrays import Array
from symplast.incremental.assembly import Assembly
from symplast.incremental.constraints import Constraints
from symplast.incremental.fibres.element import Element
from symplast.incremental.fibres.laws import NOMINAL_STRAIN
from symplast.incremental.fibres.meshing import Layout, mesh
from symplast.incremental.gauges import Gauges
from symplast.model import Beam, SectionBeam


class System:
    """`matrix @ unknowns`, less the outputs of the elements, is zero in equilibrium.

    Its rows for the load factors and the distance are left to the leg. `units` are typical sizes of
    the unknowns, and `row_units` of the equations. `slices` part the strains of all `elements`.
    """

    def __init__(self, assembly: Assembly, refinement: int) -> None:
        self.assembly, constraints = assembly, Constraints(assembly)
        self.layout = layout = Layout(assembly)
        self.bars, self.chains = mesh(assembly, layout, refinement)
        self.elements: list[Element] = [*self.bars, *self.chains]
        stops = np.cumsum([0, *(element.size for element in self.elements)]).tolist()
        self.slices = [slice(*pair) for pair in pairwise(stops)]
        self.strains = stops[-1]
        self._choose_units(constraints)

        unit, lengths = layout.unit, np.array(list(assembly.lengths.values()))
        factors, displacements = unit[layout.factors], unit[layout.dofs]
        turns = np.array(list(assembly.turns.values()))
        unbalanced = assembly.compatibility.T @ unit[layout.forces] - assembly.loads @ factors
        unbalanced += turns.T * lengths @ unit[layout.shears]
        held = assembly.held[:, None]
        self.gauges = Gauges(assembly, displacements, unit[layout.forces], held * unbalanced)
        self.matrix = np.zeros((layout.size, layout.size))
        settled = displacements - assembly.settlements @ factors
        self.matrix[layout.dofs] = np.where(held, settled, unbalanced)
        self.elongations = assembly.compatibility @ displacements - assembly.strains @ factors
        self.matrix[layout.forces] = self.elongations
        self.matrix[layout.shears] = unit[layout.shears]
        self._add_constant_flexibility(constraints)

        members = assembly.model.members if assembly.model.second_order else {}
        self._axial = unit[[layout.force["N", name] for name in members]]
        self._turns = (turns @ displacements)[: len(members)]
        self._lengths = lengths[: len(members)]
        straight = [not isinstance(member, Beam | SectionBeam) for member in members.values()]
        self._straight = np.array(straight, dtype=float)

    def equations(self, unknowns: Array, change: Array) -> tuple[Array, Array]:
        """Residual and Jacobian without the elements. A straight member has the shear N * psi.

        The fit is that of the step's `change`: rounding in the whole would stress a stiff member.
        """
        residual = np.where(self.is_fit, self.matrix @ change, self.matrix @ unknowns)
        jacobian = self.matrix.copy()
        if self._straight.any():
            N, psi = (self._straight * (rows @ unknowns) for rows in (self._axial, self._turns))
            residual[self.layout.shears] -= N * psi
            jacobian[self.layout.shears] -= N[:, None] * self._turns + psi[:, None] * self._axial
        return residual, jacobian

    def sway_work(self, unknowns: Array, rate: Array) -> float:
        """The size of the second-order work of the axial forces on the turning chords."""
        return float(abs(self._axial @ unknowns) * self._lengths @ (self._turns @ rate) ** 2)

    def levels(self, sizes: Array) -> tuple[float, float]:
        """The largest force and the largest displacement, in their units."""
        scaled = abs(sizes) / self.units
        return float(scaled[self.layout.forces].max()), float(scaled[self.layout.dofs].max())

    def magnitude(self, gauge: Array, sizes: Array) -> float:
        """A bound on `gauge @ unknowns` that no cancellation lowers: the scale of its rounding."""
        (force, motion), layout, weights = self.levels(sizes), self.layout, abs(gauge) * self.units
        direct = abs(gauge[layout.factors]) @ abs(sizes[layout.factors])
        forces = weights[layout.forces.start : layout.shears.stop].sum()
        return float(direct + motion * weights[layout.dofs].sum() + force * forces)

    def usage(self, strain: Array, yielding: bool = True) -> float:
        """The largest fraction of a yield strain; if `yielding`, where an elastic range ends."""
        parts = zip(self.elements, self.slices, strict=True)
        return max(
            (e.usage(strain[part]) for e, part in parts if e.law.has_elastic_range or not yielding),
            default=0.0,
        )

    def is_overstrained(self, strain: Array) -> bool:
        """Whether a fibre is farther along its law than the solver goes."""
        parts = zip(self.elements, self.slices, strict=True)
        return any(
            e.law.farthest < np.inf and e.usage(strain[i]) > e.law.farthest for e, i in parts
        )

    def measure(self, step: Array) -> Array:
        """The row that takes this step of the strains to its size, a length."""
        parts = zip(self.elements, self.slices, strict=True)
        return np.concatenate([[], *(element.measure(step[part]) for element, part in parts)])

    def _choose_units(self, constraints: Constraints) -> None:
        assembly, layout, length = self.assembly, self.layout, constraints.length
        force = min((element.force for element in self.elements), default=1.0)
        motions, loads = (
            NOMINAL_STRAIN * constraints.dof_unit,
            force * length / constraints.dof_unit,
        )
        deformations = NOMINAL_STRAIN * constraints.row_unit
        effects = [
            abs(matrix.T / unit).max(axis=1)
            for matrix, unit in (
                (assembly.loads, loads),
                (assembly.settlements, motions),
                (assembly.strains, deformations),
            )
        ]
        effect = np.max(effects, axis=0)
        factors = 1 / np.where(effect > 0, effect, 1)
        forces, shears = force * length / constraints.row_unit, [force] * len(assembly.lengths)
        self.units = np.concatenate([factors, motions, forces, shears, [1]])
        balances = np.where(assembly.held, motions, loads)
        self.row_units = np.concatenate([factors, balances, deformations, shears, [1]])
        self.is_balance, self.is_fit = np.zeros((2, layout.size), dtype=bool)
        self.is_balance[layout.dofs], self.is_balance[layout.shears] = ~assembly.held, True
        self.is_fit[layout.dofs], self.is_fit[layout.forces] = assembly.held, True

    def _add_constant_flexibility(self, constraints: Constraints) -> None:
        """Beams stretch elastically, and redundant constraints carry the least squares."""
        assembly, layout = self.assembly, self.layout
        for name, beam in assembly.model.members.items():
            if isinstance(beam, Beam) and beam.EA is not None:
                row = layout.force["N", name]
                self.matrix[row, row] = -assembly.lengths[name] / assembly.sample.number(beam.EA)
        rows = layout.forces.start + np.flatnonzero(assembly.rigid)
        projection = constraints.redundant @ constraints.redundant.T
        self.matrix[np.ix_(rows, rows)] -= (
            self.row_units[rows, None] * projection / self.units[rows]
        )
