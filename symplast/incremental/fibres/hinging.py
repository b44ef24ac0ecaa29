"""Which stations an iteration lets yield, where each that does becomes a hinge."""

import numpy as np

from symplast.incremental.arrays import Array
from symplast.incremental.fibres.laws import Law, Line


def admit_peaks(law: Law, stress: Array, strains: Array, soft: Array | None, line: Line) -> Line:
    """Of the stations that newly yield, keep all but the most overloaded on their elastic line.

    Near a flat peak of the moment, a trial step overloads many. As hinges under an axial force they
    would bend the wrong way, and Newton's method would set only one of them free at a time.
    """
    trial = stress + law.curve.modulus * strains
    fresh = line.soft != 0 if soft is None else (line.soft != 0) & (soft == 0)
    excess = np.where(fresh, abs(trial - line.stress), 0).max(axis=1)
    beside = np.maximum(np.append(excess[1:], 0), np.append(0, excess[:-1]))
    waiting = fresh & (excess < beside - 1e-15 * law.stress)[:, None]
    if not waiting.any():
        return line
    return Line(
        np.where(waiting, trial, line.stress),
        np.where(waiting, law.curve.modulus, line.slope),
        np.where(waiting, 0, line.soft),
        max(line.off, float(abs(trial - line.stress)[waiting].max())),
    )
