"""The polygons of a domain, at each corner and in the middle of each edge.

The true domains are convex. So if those points lie on their borders, the whole edges do.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import sympy

from symplast.derivation import Derivation
from symplast.export.python import Emitted
from symplast.incremental import simulate
from symplast.incremental.arrays import Array
from symplast.model import Bar, ElasticPlastic, Member, Model, Multilinear, Rise, SafeDomain
from symplast.model.quantities import exact
from symplast.verification.direct import Tally
from symplast.verification.direct.cycling import (
    STEP,
    cycle_around,
    leg_to,
    with_dead_variable,
    with_loads,
)
from symplast.verification.direct.koiter import TOLERANCE, check_cycle
from symplast.verification.direct.limit import APPROACHED, perfectly_plastic
from symplast.verification.direct.melan import Elasticity

# Linear programming in floats resolves no less.
PROGRAMMED = 1e-8


def check(derivation: Derivation, emitted: Emitted, model: Model, analysis: SafeDomain) -> Tally:
    tally, names = Tally(derivation, model), list(map(str, analysis.variables))
    tables, stated = emitted("findings", at=tally.at)["domain"], derivation.findings["domain"]
    polygons = tables["polygons"]
    for name, corners in polygons.items():
        _require_convex(tally, name, corners)
    if (corners := polygons.get("safe domain")) is not None:
        members = perfectly_plastic(model, names[0]).members
        _push(tally, "safe domain", *with_dead_variable(model, members), names, corners)
        elasticity = Elasticity(replace(model, members=members))
        for k, edge in enumerate(stated.polygons["safe domain"].edges):
            motion = _motion(tables["mechanisms"], edge.partition(":")[0])
            for corner in corners[k], corners[(k + 1) % len(corners)]:
                phase = motion | dict(zip(names, corner, strict=True))
                check_cycle(tally, "safe domain, mechanisms", elasticity, [phase], motion)
    if (corners := polygons.get("elastic domain")) is not None:
        members = {name: _up_to_first_yield(member) for name, member in model.members.items()}
        _push(tally, "elastic domain", *with_dead_variable(model, members), names, corners)
    if (corners := polygons.get("shakedown domain")) is not None:
        _shake(tally, model, names, corners, stated.polygons["shakedown domain"].edges)
    return tally


def _motion(mechanisms: Mapping[str, Mapping[str, Array]], name: str) -> dict[str, float]:
    sign = -1 if name.endswith(" reversed") else 1
    table = mechanisms[name.removesuffix(" reversed")]
    return {key: float(x) * (1 if key.startswith("x(") else sign) for key, x in table.items()}


def _border(corners: Array) -> dict[str, Array]:
    middles = (corners + np.roll(corners, -1, axis=0)) / 2
    return {
        f"{kind} {number}": point
        for kind, points in (("corner", corners), ("edge", middles))
        for number, point in enumerate(points, 1)
    }


def _require_convex(tally: Tally, name: str, corners: Array) -> None:
    points = corners / np.ptp(corners, axis=0)
    x, y = (np.roll(points, -1, axis=0) - points).T
    turns = x * np.roll(y, -1) - y * np.roll(x, -1)
    if not (turns.min() > -TOLERANCE and turns.max() > 0):
        tally.fail(name, "the corners do not run anticlockwise round a convex polygon")


def _up_to_first_yield(member: Member) -> Member:
    if isinstance(member, Bar) and isinstance(law := member.material, Multilinear):
        return replace(member, material=ElasticPlastic(law.E, law.corners[0][0]))
    return member


def _push(
    tally: Tally, domain: str, model: Model, dead: str, names: list[str], corners: Array
) -> None:
    """Go to the polygon's centre, and from there straight on through each point of its border."""
    centre, where = corners.mean(axis=0), f"{domain}, pushovers"
    border = _border(corners)
    rays = {label: sympy.Symbol(f"{dead}_{k}") for k, label in enumerate(border)}
    moved = {
        variable: variable
        + sympy.Add(*(exact(float((border[k] - centre)[i])) * ray for k, ray in rays.items()))
        for i, name in enumerate(names)
        for variable in model.load_variables
        if variable.name == name
    }
    model = with_loads(model, lambda formula: formula.xreplace(moved))
    start = leg_to(model, dead, dict(zip(names, map(float, centre), strict=True)))
    for label, ray in rays.items():
        run = simulate(model, [start, Rise(ray)], steps=2)
        point = run.collapse if domain == "safe domain" else run.first_yield
        tolerance = APPROACHED if run.asymptotic and point is run.collapse else TOLERANCE
        reach = np.inf if point is None else point[ray]
        what = f"the solver finds the border at {reach:.12g} of the way from the centre to {label}"
        tally.record(where, abs(reach - 1), tolerance, what)


def _shake(
    tally: Tally, model: Model, names: list[str], corners: Array, edges: tuple[str, ...]
) -> None:
    """Melan's theorem leaves no reserve on the border. Cycles confirm one edge of each kind."""
    elasticity, border = Elasticity(model), _border(corners)
    for label, point in border.items():
        loads = dict(zip(names, point, strict=True))
        reserve = elasticity.reserve(elasticity.factors({}), elasticity.factors(loads))
        what = f"at {label}, the best self-stress leaves {reserve:.3g} of the strengths, not none"
        tally.record("shakedown domain, Melan", abs(reserve), PROGRAMMED, what)

    def rectangle(point: Array) -> list[dict[str, float]]:
        x, y = map(float, point)
        return [dict(zip(names, each, strict=True)) for each in ((x, y), (0, y), (0, 0), (x, 0))]

    # An edge through the origin cannot be crossed by scaling, as where a cable goes slack.
    (x, y), (u, v) = corners.T, np.roll(corners, -1, axis=0).T
    areas = x * v - y * u
    kinds = {
        edges[k].partition(":")[0]: k for k in np.argsort(areas) if areas[k] > 0.01 * sum(areas)
    }
    for k in kinds.values():
        below, above = (rectangle(border[f"edge {k + 1}"] * (1 + s)) for s in (-STEP, STEP))
        cycle_around(tally, "shakedown domain, cycles", model, below, above, elasticity.deformation)
