"""The places within the zones at which their fields are held against the solver's."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from symplast.derivation.values import Values
from symplast.export.python import Emitted
from symplast.incremental import Point
from symplast.model import Model, SectionBeam
from symplast.verification.places import Numbers
from symplast.verification.scales import FIELDS

# The places as fractions of a zone, and the part of its member that a zone must have for them.
ACROSS, THIN = np.array([0.2, 0.8]), 0.02


class Spot(NamedTuple):
    """A place, as the zones' `coordinate` and as a `share` of the way along a member.

    The `sense` is -1 if the member runs against that coordinate.
    """

    member: str
    coordinate: float
    share: float
    sense: int

    def key(self, field: str) -> str:
        return f"{field}({self.member}, xi = {self.coordinate:.4g})"


def has_integrals(emitted: Emitted) -> bool:
    """Whether the code needs quadrature, with which one field can take it minutes."""
    return hasattr(emitted.module, "_integral")


def spots_in(emitted: Emitted, model: Model, values: Values, leg: int, x: float) -> list[Spot]:
    """The places in the stage that holds this argument, at the sample."""
    zones = [zone for zone in emitted.zones(leg, x, {}) if np.isfinite(zone["start"])]
    extents = {
        name: (min(z["start"] for z in own), max(z["end"] for z in own))
        for name, member in model.members.items()
        if isinstance(member, SectionBeam) and (own := [z for z in zones if z["body"] == name])
    }
    ends, spots = _ends(model, values, extents), []
    for zone in (zone for zone in zones if zone["body"] in extents):
        (first, second), width = ends[zone["body"]], zone["end"] - zone["start"]
        if width > THIN * abs(second - first):
            spots += [
                Spot(zone["body"], xi, (xi - first) / (second - first), 1 if second > first else -1)
                for xi in (zone["start"] + ACROSS * width).tolist()
            ]
    return spots


def derived_fields(
    emitted: Emitted, spots: list[Spot], leg: int, arguments: list[float]
) -> Iterator[tuple[str, np.ndarray]]:
    """Each key, with its value by the formulas at each argument."""
    found = emitted.fields(leg, np.c_[arguments], [spot.coordinate for spot in spots], {})
    for name in (name for name in FIELDS if name in found):
        yield from zip((spot.key(name) for spot in spots), found[name].T, strict=True)


def solved_fields(spots: list[Spot], point: Point) -> Numbers:
    """The solver's fields, with the signs that they have when walking along the coordinate."""
    found = {}
    for member in {spot.member for spot in spots}:
        own = [spot for spot in spots if spot.member == member]
        for name, column in point.along(member, np.clip([s.share for s in own], 0, 1)).items():
            for spot, number in zip(own, column.tolist(), strict=True):
                found[spot.key(name)] = number if name == "slope" else spot.sense * number
    return found


def _ends(
    model: Model, values: Values, extents: Mapping[str, tuple[float, float]]
) -> dict[str, tuple[float, float]]:
    """The coordinate at each member's nodes. Of the line's two directions, the zones tell which."""
    places = {name: complex(*map(float, map(values, xy))) for name, xy in model.nodes.items()}
    pairs = {name: (places[m.first], places[m.second]) for name, m in model.members.items()}
    first, second = next(iter(pairs.values()))
    along = ((np.array(list(pairs.values())) - first) / (second - first)).real
    forwards = dict(zip(pairs, (along - along.min()) / np.ptp(along), strict=True))
    backwards = {name: 1 - pair for name, pair in forwards.items()}

    def misfit(ends: Mapping[str, np.ndarray]) -> float:
        return round(sum(abs(np.sort(ends[name]) - extents[name]).sum() for name in extents), 9)

    return {name: (a, b) for name, (a, b) in min(forwards, backwards, key=misfit).items()}
