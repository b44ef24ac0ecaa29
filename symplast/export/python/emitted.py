"""Run `formulas.py` without writing it to a file."""

from collections.abc import Mapping
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symplast.derivation import Derivation
from symplast.export.python.module import to_python
from symplast.export.python.naming import identifiers


class Emitted:
    """The emitted functions, at parameter values that are given under the user's own names."""

    def __init__(self, derivation: Derivation) -> None:
        self.names = identifiers(derivation)
        self.zoned = any(stage.zones for stage in derivation.stages)
        self.module = ModuleType("formulas")
        exec(compile(to_python(derivation), "formulas.py", "exec"), vars(self.module))

    def __call__(self, function: str, *arguments: object, at: Mapping[str, ArrayLike]) -> Any:
        keywords = {self.names[name]: number for name, number in at.items()}
        return getattr(self.module, function)(*arguments, **keywords)

    def along(self, leg: int, argument: ArrayLike, at: Mapping[str, ArrayLike]) -> dict[str, Any]:
        """Load variables, outputs, section forces and plastic deformations in a leg."""
        sections = self("sections", leg, argument, at=at)
        return {**self(f"leg_{leg}", argument, at=at), **sections}

    def fields(
        self,
        leg: int,
        argument: ArrayLike,
        x: ArrayLike,
        at: Mapping[str, ArrayLike],
        body: str | None = None,
    ) -> dict[str, Any]:
        """The zones' fields at the coordinate `x`, at a point of a leg. All arguments broadcast."""
        return self("fields", leg, argument, x, body, at=at) if self.zoned else {}

    def zones(
        self, leg: int, argument: ArrayLike, at: Mapping[str, ArrayLike]
    ) -> list[dict[str, Any]]:
        """The zones of all a leg's stages: `stage`, `body`, `state`, and arrays `start` and `end`.

        These are NaN where the argument lies in another stage. Stages are numbered from 1.
        """
        return self("zones", leg, argument, at=at) if self.zoned else []

    def finite_borders(self, leg: int, at: Mapping[str, ArrayLike]) -> NDArray[np.float64]:
        """The borders of a leg's stages. An endless one is cut off at half the size of the rest."""
        borders: NDArray[np.float64] = self("borders", leg, at=at)
        size = np.abs(borders[:-1]).max(axis=0)
        cut = borders[-2] + np.sign(borders[-1]) * np.where(size == 0, 1, size / 2)
        borders[-1] = np.where(np.isinf(borders[-1]), cut, borders[-1])
        return borders
