"""The borders of the zones as the history goes on, and what their states say."""

import re
from dataclasses import dataclass

import numpy as np

from symplast.export.figures.track import FRACTIONS, Column, Stretch, Track
from symplast.model import Model

# Zones cost more than curves, so they take every other point of a stage.
ROWS = np.arange(1, len(FRACTIONS), 2)
ELASTIC = ("elastic", "rigid")


@dataclass(frozen=True)
class Band:
    """A zone through one stage: its borders at each `progress`, which is k at the end of stage k.

    `name` is that of the region in the report, such as "a", if it has one.
    """

    stretch: Stretch
    body: str
    name: str
    state: str
    progress: Column
    start: Column
    end: Column

    @property
    def unloaded(self) -> bool:
        return "yielded before" in self.state or self.state.startswith("unload")

    @property
    def yields(self) -> bool:
        """A user's own regions may be in any state. What is not elastic counts as yielding."""
        return not self.unloaded and self.state not in ELASTIC


def bands(track: Track) -> list[Band]:
    found = []
    for stretch in track.stretches:
        zones = track.emitted.zones(stretch.stage.leg, stretch.argument[ROWS], track.at)
        for zone in (zone for zone in zones if zone["stage"] == stretch.number):
            named = re.fullmatch(r"(?:(\w+): )?(.*)", zone["state"], re.DOTALL)
            assert named
            known = ~np.isnan(zone["start"]) & ~np.isnan(zone["end"])
            if known.any():
                progress = stretch.number - 1 + FRACTIONS[ROWS]
                columns = (x[known] for x in (progress, zone["start"], zone["end"]))
                found.append(Band(stretch, zone["body"], named[1] or "", named[2], *columns))
    return found


def stations(model: Model, found: list[Band]) -> dict[str, float]:
    """The coordinate of each node of a line of members, from the first to the last."""
    ends: dict[str, float] = {}
    for band in found:
        ends[band.body] = max(ends.get(band.body, 0), float(band.end.max()))
    names = sorted(ends, key=ends.__getitem__)
    members = [model.members[name] for name in names]
    onward = {members[1].first, members[1].second} if members[1:] else set()
    node = members[0].second if members[0].first in onward else members[0].first
    places = {node: 0.0}
    for name, member in zip(names, members, strict=True):
        node = member.second if member.first == node else member.first
        places[node] = ends[name]
    return places
