"""The fields along a beam, between its stations."""

import numpy as np
from numpy.typing import ArrayLike

from symplast.errors import InputError
from symplast.incremental.arrays import Array
from symplast.incremental.fibres.leverage import FIRST, FREE, Leverage
from symplast.incremental.fibres.system import System


def fields_along(
    system: System, unknowns: Array, strain: Array, member: str, share: ArrayLike
) -> dict[str, Array]:
    """At a `share` of the way from the first node. The deflection is to the left of that way."""
    from scipy.interpolate import CubicHermiteSpline

    names = [chain.name for chain in system.chains]
    if member not in names:
        raise InputError(f"{member} is not a beam that bends, so it has no fields")
    chain = system.chains[index := names.index(member)]
    xi = np.asarray(share, dtype=float)
    if not ((xi >= 0) & (xi <= 1)).all():
        raise InputError("a place along a beam is a share of its length, from 0 to 1")
    stations, inputs = chain.stations, chain.inputs @ unknowns
    curvature = strain[system.slices[len(system.bars) + index]].reshape(2, -1)[1]
    links, at = Leverage(stations, curvature, inputs), stations.xi
    moment = inputs[FIRST - 1 : FREE] @ np.array([1 - at, at, 4 * at * (1 - at)])
    if chain.second_order:
        moment += links.moments

    # Between panels, the chain of links has the deflection and slope of Simpson's rule.
    rise = np.append(0, np.cumsum(stations.gaps * links.slopes))[::2]
    turn = stations.gaps[::2] / 3
    slopes = np.append(
        links.slopes[::2] - turn * curvature[:-1:2], links.slopes[-1] + turn[-1] * curvature[-1]
    )
    line = CubicHermiteSpline(at[::2], rise, slopes * stations.length)
    return {
        "deflection": _first_node_aside(system, unknowns, member) + line(xi),
        "slope": line(xi, 1) / stations.length,
        "curvature": _within_panels(at, curvature, xi),
        "moment": _within_panels(at, moment, xi),
    }


def _first_node_aside(system: System, unknowns: Array, member: str) -> float:
    assembly, displacements = system.assembly, unknowns[system.layout.dofs]
    node, (dx, dy) = assembly.model.members[member].first, assembly.chords[member]
    ux, uy = (displacements[assembly.dofs[kind, node]] for kind in ("ux", "uy"))
    return float(uy * dx - ux * dy) / assembly.lengths[member]


def _within_panels(at: Array, values: Array, xi: Array) -> Array:
    """By the parabola through the three stations of a panel."""
    middle = 2 * np.searchsorted(at[2:-1:2], xi) + 1
    t = (xi - at[middle]) / (at[middle + 1] - at[middle])
    before, here, after = (values[middle + side] for side in (-1, 0, 1))
    return here + t * (after - before) / 2 + t**2 * (after - 2 * here + before) / 2
