"""The shakedown factor: by cycling the solver, and both bounds on the solver's elastic forces."""

import math
from collections.abc import Mapping

import numpy as np
import sympy

from symplast.derivation import Derivation
from symplast.export.python import Emitted
from symplast.incremental.arrays import Array
from symplast.model import Bar, Model, Shakedown
from symplast.verification.direct import Tally
from symplast.verification.direct.cycling import STEP, cycle_around
from symplast.verification.direct.koiter import TOLERANCE, Table, check_cycle, key_of, work_in
from symplast.verification.direct.melan import Elasticity


def check(derivation: Derivation, emitted: Emitted, model: Model, analysis: Shakedown) -> Tally:
    tally, elasticity = Tally(derivation, model), Elasticity(model)
    result = _floats(emitted("results", at=tally.at)["shakedown"])
    tables = emitted("findings", at=tally.at)["shakedown"]
    states = {name: _floats(table) for name, table in tables["states"].items()}
    factor, number = result[str(analysis.factor)], elasticity.sample.number

    def ends(size: float) -> dict[str, list[float]]:
        return {
            str(name): [
                number(x.subs(analysis.factor, 0)) + number(x.diff(analysis.factor)) * size
                for x in map(sympy.S, pair)
            ]
            for name, pair in analysis.ranges.items()
        }

    box = ends(factor)
    low, high = (elasticity.factors({name: x[k] for name, x in box.items()}) for k in (0, 1))
    for forces in (result, states["residual forces"]):
        _lower_bound(tally, elasticity, forces, states.get("back forces", {}), low, high)

    phases = [table for name, table in states.items() if name.startswith("load state")]
    corners = [
        {name: int(abs(b - phase[name]) < abs(a - phase[name])) for name, (a, b) in box.items()}
        for phase in phases
    ]

    def cycle(size: float) -> list[dict[str, float]]:
        return [{name: x[corner[name]] for name, x in ends(size).items()} for corner in corners]

    where = "shakedown, upper bound"
    for phase, loads in zip(phases, cycle(factor), strict=True):
        for name, load in loads.items():
            tally.compare(where, name, phase[name], load, TOLERANCE, max(map(abs, box[name])))
    motion = _floats(next(iter(tables["mechanisms"].values()), {}))
    check_cycle(tally, where, elasticity, phases, motion)
    larger = [phase | loads for phase, loads in zip(phases, cycle(2 * factor or 1), strict=True)]
    if not work_in(elasticity, larger) > work_in(elasticity, phases):
        tally.fail(where, "the cycle does not get worse as the factor grows")
    below, above = (cycle(factor * (1 + step)) for step in (-STEP, STEP))
    if factor:
        cycle_around(tally, "shakedown, cycles", model, below, above, elasticity.deformation)
    return tally


def _floats(table: Mapping[str, Array]) -> dict[str, float]:
    return {key: float(x) for key, x in table.items()}


def _lower_bound(
    tally: Tally, elasticity: Elasticity, table: Table, backs: Table, low: Array, high: Array
) -> None:
    """The residual forces are a self-stress, and with them no load in the ranges causes yield."""
    where, rows, arms = "shakedown, lower bound", elasticity.assembly.rows, elasticity.arms
    members = elasticity.model.members
    listed = [k == "M" or (k == "N" and isinstance(members[name], Bar)) for k, name, *_ in rows]
    residual = np.array([table.get(key_of(*row), math.nan) for row in rows])
    residual = np.where(listed, residual, 0)
    if not np.isfinite(residual).all():
        return tally.fail(where, "a residual force is missing")
    basis, forces = (elasticity.stresses * arms[:, None])[listed], (residual * arms)[listed]
    left = forces - basis @ np.linalg.lstsq(basis, forces, rcond=1e-12)[0]
    error = abs(left).max(initial=0) / elasticity.moment
    tally.record(where, error, TOLERANCE, "the residual forces are not in equilibrium")
    excess, name = max(
        (elasticity.excess(each, residual, backs.get(key_of("N", each.member), 0)), each.member)
        for each in elasticity.demands(residual, low, high)
    )
    return tally.record(
        where, max(excess, 0), TOLERANCE, f"{name} yields under loads in the ranges"
    )
