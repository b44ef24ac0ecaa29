"""Machine numbers for the formulas to run on."""

from typing import Any

import numpy as np


def _float(x: Any) -> Any:
    return np.asarray(x, dtype=float)


class _Real:
    """A kind of number. Call it to convert to it. `block` is how many are best handled at once."""

    nudge, block = 0.0, 2**12

    def __init__(self, dtype: Any) -> None:
        self.dtype, self.eps = dtype, float(np.finfo(dtype).eps)

    def __call__(self, x: Any) -> Any:
        return np.asarray(x, dtype=self.dtype)[()]


_DOUBLE = _Real(float)


class _Shaken(np.ndarray):
    """Doubles whose every operation is off by about one unit in the last place.

    That shows what rounding can do even where it leaves no trace, as in `tan(k) - k = 0`.
    """

    shakes = 1 + 2.0**-52 * np.random.default_rng(0).choice([-1.5, -1, -0.5, 0, 1, 2], 1009)
    count = 0

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        array = np.asarray(array)
        if array.dtype.kind != "f":
            return array
        _Shaken.count = count = (_Shaken.count + 1) % 1009
        array *= self.shakes[count]
        return array.view(_Shaken)


class _ShakenReal(_Real):
    def __call__(self, x: Any) -> Any:
        return np.asarray(x, dtype=float).view(_Shaken)
