"""Which quantity to plot against which."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from symplast.derivation import Derivation
from symplast.model import Force, Model, Response

MOST = 4
CONJUGATE = {"Fx": "ux", "Fy": "uy", "Mz": "rz"}


def panels(
    derivation: Derivation, path: Mapping[str, NDArray[np.float64]]
) -> list[tuple[str, str]]:
    """The names on the horizontal and vertical axis of each panel, given all values on the path.

    Each load variable that moves is drawn against a displacement, if possible the one that it does
    work on. Failing that, a force output is drawn against the load; failing that, the load against
    the largest plastic deformation, or the largest section force against the load.
    """
    spread = {name: _spread(column) for name, column in path.items()}
    loads = [name for name in derivation.load_variables if spread[name]]
    loads = loads or [derivation.stages[0].argument]
    outputs = [name for name in derivation.outputs if spread[name]]
    model = derivation.model
    movements = [name for name in outputs if model is None or _movements(model, name)]
    if movements:
        pairs = [(max(movements, key=lambda x: _work(model, y, x)), y) for y in loads]
        unused = [x for x in movements if all(x != shown for shown, _ in pairs)]
        return (pairs + [(x, loads[0]) for x in unused[: 2 - len(pairs[:2])]])[:MOST]
    if outputs:
        return [(x, y) for y in outputs for x in loads][:MOST]
    last = derivation.stages[-1].formulas
    if flowing := [key for key in last.plastic if spread[key]]:
        return [(max(flowing, key=spread.__getitem__), y) for y in loads][:MOST]
    return [(x, max(last.forces, key=spread.__getitem__, default=x)) for x in loads][:MOST]


def _spread(column: NDArray[np.float64]) -> float:
    finite = column[np.isfinite(column)]
    spread = float(np.ptp(finite)) if finite.size else 0.0
    return spread if spread > 1e-12 * np.abs(finite).max(initial=0) else 0.0


def _movements(model: Model, output: str) -> set[tuple[str, ...]]:
    responses = model.outputs[output].atoms(Response)
    return {(r.kind, *r.place) for r in responses if r.kind in CONJUGATE.values()}


def _work(model: Model | None, load: str, output: str) -> int:
    """How well an output goes with a load: driven by it, at its point, or in its direction."""
    if model is None:
        return 0
    if any(leg.by == load and output in leg.targets for leg in model.history):
        return 3
    pushed = {
        (movement, force.node)
        for force in model.loads
        if isinstance(force, Force)
        for component, movement in CONJUGATE.items()
        if load in map(str, getattr(force, component).free_symbols)
    }
    moved = _movements(model, output)
    return 2 if pushed & moved else int(bool({p[0] for p in pushed} & {m[0] for m in moved}))
