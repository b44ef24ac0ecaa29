"""Copied into the emitted module, from its first function on."""

from typing import Any

import numpy as np


def _spread(arrays: Any) -> Any:
    return np.broadcast_arrays(*(np.asarray(array, dtype=float) for array in arrays))


def _owners(regimes: Any, parameters: Any) -> Any:
    """For each element, the index of the first derivation that holds there, or else -1."""
    columns = dict(zip(parameters, _spread(parameters.values()), strict=True))
    owners = np.full(np.broadcast_shapes(*(x.shape for x in columns.values())), -1)
    for index, (_, functions) in enumerate(regimes):
        if (free := owners < 0).any():
            holds = functions["holds"](**{name: x[free] for name, x in columns.items()})
            owners[free] = np.where(holds, index, -1)
    return owners


def _chosen(regimes: Any, blanks: Any, call: Any, arguments: Any, parameters: Any) -> Any:
    """Let each derivation work out its own elements. `call` returns a table of arrays."""
    owners, *columns = _spread([_owners(regimes, parameters), *arguments, *parameters.values()])
    table = {key: np.full(owners.shape, np.nan) for key in blanks}
    for index, (_, functions) in enumerate(regimes):
        if (own := owners == index).any():
            taken = [column[own] for column in columns]
            keywords = dict(zip(parameters, taken[len(arguments) :], strict=True))
            for key, x in call(functions, *taken[: len(arguments)], **keywords).items():
                table.setdefault(key, np.full(owners.shape, np.nan))[own] = x
    return table


def _unyielded(table: Any, plastic: Any) -> Any:
    """A section that never yields in a regime has no plastic deformation there."""
    valid = np.any(np.broadcast_arrays(False, *(~np.isnan(x) for x in table.values())), axis=0)
    return {key: np.where(valid, 0.0, np.nan) for key in plastic} | table
