"""The common zero of several functions, on whole arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from symplast.export.python.runtime.closures import _picked
from symplast.export.python.runtime.precision import _float


def _coupled(equations: Callable, guesses: list, real: Any) -> Any:
    """The zero that a damped Newton's method finds from the guesses; NaN if it finds none."""
    guesses = [real(guess) for guess in guesses]
    shape = np.broadcast_shapes(*map(np.shape, (*guesses, *equations(*guesses))))
    equations = _picked(equations, np.ones(shape, dtype=bool))
    x = np.stack([np.broadcast_to(guess, shape).ravel() for guess in guesses])

    def residuals(points: Any, here: Any) -> Any:
        found = _picked(equations, here)(*map(real, points))
        return np.stack([np.broadcast_to(real(one), points.shape[1:]) for one in found])

    heights = residuals(x, np.ones(x.shape[1], dtype=bool))
    size = np.linalg.norm(_float(heights), axis=0)
    open_, unit = size > 0, np.eye(len(x))
    for _ in range(60):
        if not open_.any():
            break
        nudge = real.eps**0.5 * (np.abs(_float(x[:, open_])) + 0.01)
        slopes: Any = np.nan
        for side in (nudge, -nudge):  # One side may lie where the equations are not real.
            if np.isnan(slopes).any():
                moved = residuals(x[:, None, open_] + unit[..., None] * side, open_)
                rise = _float(moved - heights[:, None, open_])
                slopes = np.where(np.isnan(slopes), rise / side, slopes)
        jacobian = np.moveaxis(np.asarray(slopes), 2, 0)
        regular = np.abs(np.linalg.det(jacobian)) > 0
        jacobian = np.where(regular[:, None, None], jacobian, unit)
        step = np.zeros(x.shape)
        step[:, open_] = np.linalg.solve(jacobian, _float(heights[:, open_]).T[..., None])[..., 0].T
        open_[open_] = regular
        last = (np.abs(step) <= real.eps**0.75 * np.abs(_float(x))).all(axis=0)
        trying = open_.copy()
        for halvings in range(20):
            if not trying.any():
                break
            trial = x[:, trying] - step[:, trying] / 2**halvings
            found = residuals(trial, trying)
            norm = np.linalg.norm(_float(found), axis=0)
            better = norm < size[trying]
            taken = np.flatnonzero(trying)[better]
            x[:, taken], heights[:, taken] = trial[:, better], found[:, better]
            size[taken], trying[taken] = norm[better], False
            stuck = trying & (last | (size < real.eps**0.75))
            open_, trying = open_ & ~stuck, trying & ~stuck
        open_ &= ~trying & ~last & (size > 0)
    x[:, ~(size <= max(real.eps**0.6, 1e-20))] = real(np.nan)
    return [real(row.reshape(shape)) for row in x]
