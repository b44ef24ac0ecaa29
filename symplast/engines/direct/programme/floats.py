"""HiGHS's guess at an optimal basis. Nothing that follows trusts it."""

from collections.abc import Sequence

import numpy as np

from symplast.engines.direct.programme.problem import ONE, Row
from symplast.engines.direct.programme.tableau import NEGLIGIBLE

TOLERANCE = 1e-9


def likely_basis(objective: Row, rows: Sequence[Row]) -> tuple[list[int], list[int], set[object]]:
    """The rows that bear a multiplier, the others that are tight, and the variables at zero.

    If there seems to be no optimum, they are those of the point that is least inadmissible.
    """
    from scipy.optimize import linprog
    from scipy.sparse import coo_array, hstack

    keys = list(dict.fromkeys(key for row in rows for key in row if key is not ONE))
    places = {key: j for j, key in enumerate([*keys, ONE])}
    entries = [(i, places[key], float(c)) for i, row in enumerate(rows) for key, c in row.items()]
    if not keys or not np.isfinite(table := np.array(entries)).all():
        return [], [], set()
    i, j, entry = table[:, 0].astype(int), table[:, 1].astype(int), table[:, 2]
    largest = np.zeros(len(rows))
    np.maximum.at(largest, i, abs(entry))
    kept = abs(entry) > NEGLIGIBLE * largest[i]
    i, j, entry = i[kept], j[kept], entry[kept]
    shape = len(rows), len(places)
    down, across = _balanced(i, j, entry, shape)
    matrix = coo_array((entry * down[i] * across[j], (i, j)), shape=shape).tocsc()
    cost = -np.array([float(objective.get(key, 0)) for key in keys]) * across[:-1]
    if not np.isfinite(cost).all():
        return [], [], set()
    left, right = -matrix[:, :-1], matrix[:, [-1]].toarray().ravel()
    options = {"primal_feasibility_tolerance": TOLERANCE, "dual_feasibility_tolerance": TOLERANCE}
    cost /= abs(cost).max() or 1
    found = linprog(cost, left, right, bounds=(None, None), method="highs-ds", options=options)
    if found.status:
        eased = hstack([left, -np.ones((len(rows), 1))])
        bounds = [*[(None, None)] * len(keys), (0, None)]
        found = linprog([*0 * cost, 1], eased, right, bounds=bounds, method="highs-ds")
    if found.status:
        return [], [], set()
    bearing = abs(found.ineqlin.marginals) > TOLERANCE
    tight = (found.slack < TOLERANCE) & ~bearing
    zero = {key for key, x in zip(keys, found.x, strict=False) if not x}
    return np.flatnonzero(bearing).tolist(), np.flatnonzero(tight).tolist(), zero


def _balanced(
    i: np.ndarray, j: np.ndarray, entry: np.ndarray, shape: tuple[int, int]
) -> tuple[np.ndarray, np.ndarray]:
    """Factors for rows and columns that bring the entries near one, whatever the units."""
    logs, down, across = np.log(abs(entry)), np.zeros(shape[0]), np.zeros(shape[1])
    in_row, in_column = (
        np.bincount(k, minlength=n).clip(1) for k, n in zip((i, j), shape, strict=True)
    )
    for _ in range(12):
        down = -np.bincount(i, logs + across[j], shape[0]) / in_row
        across = -np.bincount(j, logs + down[i], shape[1]) / in_column
    return np.exp(down), np.exp(across)
