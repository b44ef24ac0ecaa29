"""The least flow of bars that stay at yield without hardening.

Such bars may form mechanisms that the leg does not drive. Newton's method leaves the motion of
those to rounding, which then breaks any symmetry.
"""

import numpy as np

from symplast.incremental.arrays import Array
from symplast.incremental.course import Course
from symplast.incremental.fibres.increment import Move, State
from symplast.incremental.fibres.system import System
from symplast.incremental.least_flow import shortest_positive

# A bar that is within this part of its yield strain of flowing counts as at yield. It must be far
# less than the step that passes an event, or the least flow would undo that step.
NEAR = 1e-13


def least_flow(system: System, course: Course, state: State, move: Move) -> Move:
    """The move to the same forces with the least sum of squares of the bars' plastic strains."""
    if system.assembly.model.second_order or not any(bars.law.floor for bars in system.bars):
        return move
    senses = _senses(system, state, move)
    if len(flowing := np.flatnonzero(senses)) < 2:
        return move
    from scipy.linalg import null_space

    layout, signs = system.layout, senses[flowing]
    rows = np.concatenate([bars.rows for bars in system.bars])[flowing]
    lengths = np.concatenate([bars.lengths for bars in system.bars])[flowing]
    still = system.is_fit.copy()
    still[rows] = False
    driven = [] if course.drive is None else [course.drive.gauge]
    fixed = np.vstack([system.matrix[still], *driven])[:, layout.dofs] * system.units[layout.dofs]
    fixed /= np.maximum(abs(fixed).max(axis=1, keepdims=True), 1e-300)
    mechanisms = system.units[layout.dofs, None] * null_space(fixed, rcond=1e-10)
    if not mechanisms.size:
        return move
    flows = (signs / lengths)[:, None] * system.matrix[rows, layout.dofs] @ mechanisms
    basis, triangle = np.linalg.qr(flows)
    given = signs * move.strain[flowing]
    if (least := shortest_positive(given, basis)) is None:
        return move
    unknowns, strain = move.unknowns.copy(), move.strain.copy()
    unknowns[layout.dofs] += mechanisms @ np.linalg.solve(triangle, (least - given) @ basis)
    strain[flowing] = signs * np.maximum(least, 0)
    return Move(unknowns, strain)


def _senses(system: System, state: State, move: Move) -> Array:
    """The sign of the stress in each bar that is free to flow all through a move; else zero."""
    senses = []
    for bars, memory, part in zip(system.bars, state.memories, system.slices, strict=False):
        law, sign = bars.law, np.sign(memory.stress)
        near = NEAR * law.stress / law.curve.modulus
        flat = law.curve.respond(memory, sign * near)[1] < law.floor
        senses.append(sign * (flat & (sign * move.strain[part] > -near)))
    return np.concatenate(senses)
