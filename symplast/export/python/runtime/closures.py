"""The emitted functions are closures over the parameters and all that follows from them."""

from collections.abc import Callable
from typing import Any

import numpy as np


def _rebound(thing: Any, convert: Callable) -> Any:
    """A copy of a function with all that it has captured converted; or a converted value."""
    if not hasattr(thing, "__closure__"):
        return convert(thing)
    values = (_rebound(cell.cell_contents, convert) for cell in thing.__closure__ or ())
    cells = tuple(map(_cell, values))
    return type(thing)(thing.__code__, thing.__globals__, None, thing.__defaults__, cells)


def _cell(value: Any) -> Any:
    return ((lambda: value).__closure__ or ())[0]


def _picked(thing: Any, where: Any) -> Any:
    """An array, or a function that has captured arrays, at those points where a mask is true."""

    def pick(x: Any) -> Any:
        if not getattr(x, "ndim", 0):
            return x
        return (x if x.shape == where.shape else np.broadcast_to(x, where.shape, True))[where]

    return _rebound(thing, pick)


def _remembered(function: Callable) -> Callable:
    """The function of the parameters, keeping its last results for scalars and short arrays."""
    memory: Any = {}

    def recall(**parameters: Any) -> Any:
        parameters = (function.__kwdefaults__ or {}) | parameters
        arrays = {name: np.array(x, dtype=float) for name, x in parameters.items()}
        if any(x.size > 256 for x in arrays.values()):
            return function(**arrays)
        key = tuple((name, x.shape, x.tobytes()) for name, x in sorted(arrays.items()))
        memory[key] = found = memory.pop(key, None) or function(**arrays)
        for old in list(memory)[:-8]:
            memory.pop(old, None)
        return found

    return recall
