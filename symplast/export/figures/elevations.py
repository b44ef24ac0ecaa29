"""A line of members seen from the side at the end of each stage, with what has yielded in it."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from symplast.derivation.values import Values
from symplast.export.figures.lettering import plain
from symplast.export.figures.stretch import Band, Column
from symplast.export.figures.style import FAINT
from symplast.export.figures.track import Track
from symplast.model import (
    ElasticPlastic,
    Model,
    Multilinear,
    PowerLaw,
    Sandwich,
    Stack,
    TSection,
)
from symplast.model.members import is_solid
from symplast.model.sample import Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Half the depth of a member, in rows; and where a flange begins, in halves of the depth.
HALF, FLANGE = 0.32, 0.36
MOST = 10
SHARES = (1 - np.cos(np.linspace(1e-3, np.pi - 1e-3, 33))) / 2
Patch = tuple[Column, Column | float, Column | float]


def shown_stages(found: Sequence[Band]) -> list[int]:
    """Those that are not wholly elastic. Of too many, the ends of the legs come first."""
    stages = {band.stretch.number: band.stretch for band in found if band.yields or band.unloaded}
    last = {stretch.stage.leg: k for k, stretch in stages.items()}.values()
    return sorted(sorted(stages, key=lambda k: k not in last)[:MOST])


def shows_depth(track: Track) -> bool:
    """Whether it is known how deep each section has yielded.

    A sandwich names its flanges. In a solid section the curvature tells, but only on first
    loading, and if the neutral axis stays at half the depth.
    """
    found, members = track.bands, track.model.members
    solids: list[Any] = [members[b.body] for b in found if b.yields and is_solid(members[b.body])]
    pulled = any(np.nan_to_num(x).any() for key, x in track.path.items() if key.startswith("N("))
    unloads = min((band.stretch.number for band in found if band.unloaded), default=np.inf)
    return not solids or (
        not pulled
        and not any(band.yields and band.stretch.number >= unloads for band in found)
        and not any(isinstance(m.section, Stack | TSection) for m in solids)
        and all(isinstance(m.material, ElasticPlastic | Multilinear | PowerLaw) for m in solids)
    )


def draw_elevations(
    axes: "Axes",
    track: Track,
    look: Callable[[Band | None], dict[str, Any]],
) -> None:
    """`look` gives the fill of a zone, and for None that of what has yielded earlier."""
    model, found, nodes = track.model, track.bands, track.stations
    stages = shown_stages(found)
    patches = [(b, p) for b in found if b.yields for p in _patches(track, b)]
    for row, k in enumerate(stages):
        for band, (x, inner, outer) in patches:
            if band.stretch.number <= k:
                fill = dict(look(band if band.stretch.number == k else None))
                fill["label"] = f"stage {k}: {band.state if band.stretch.number == k else 'past'}"
                axes.fill_between(x, HALF * inner - row, HALF * outer - row, linewidth=0, **fill)
        for member in model.members.values():
            a, b = nodes[member.first], nodes[member.second]
            outline = np.array([[a, -1], [b, -1], [b, 1], [a, 1], [a, -1]])
            axes.plot(outline[:, 0], HALF * outline[:, 1] - row, color="black", linewidth=0.5)
            if isinstance(getattr(member, "section", None), Sandwich):
                axes.hlines(HALF * FLANGE * np.array([1, -1]) - row, a, b, FAINT, linewidth=0.4)
    axes.set(xlim=(-0.02, 1.02), ylim=(0.5 - len(stages), 0.5), ylabel="stage")
    axes.set_yticks(-np.arange(len(stages)), list(map(str, stages)))
    axes.set_xticks(list(nodes.values()), list(map(plain, nodes)))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _patches(track: Track, band: Band) -> Iterator[Patch]:
    """What yields at the end of a zone's stage, between two heights from -1 to 1."""
    model, nodes = track.model, track.stations
    member: Any = model.members[band.body]
    ends = np.array([band.start[-1], band.end[-1]])
    if not is_solid(member):
        top = 1 if nodes[member.first] < nodes[member.second] else -1
        for flange, side in (("top flange", top), ("bottom flange", -top)):
            if flange in band.state:
                yield ends, side * FLANGE, side
    else:
        x, curvature = _curvature(track, band)
        first = _yield_curvature(model, member)
        core = first / np.maximum(np.abs(curvature), first)
        yield from ((x, side * core, side) for side in (1, -1))


def _curvature(track: Track, band: Band) -> tuple[Column, Column]:
    """Places along a zone and the curvature there, just before its stage ends.

    At collapse it has no value. The emitted code, which gives the deflection too, takes minutes
    near there if that holds an integral, so it serves only where the stage has no last point.
    """
    stretch, stage = band.stretch, band.stretch.stage
    values = Values(track.derivation, track.at)
    start, end = values.span(stage)
    if stretch.number not in track.ends or np.isinf(float(end)):
        x = band.start[-1] + (band.end[-1] - band.start[-1]) * SHARES
        fields = track.emitted.fields(stage.leg, stretch.argument[-2], x, track.at, band.body)
        return x, fields["curvature"]
    name = f"{band.name}: " * bool(band.name) + band.state
    zone = next(zone for zone in stage.zones if (zone.body, zone.state) == (band.body, name))
    values = values.at(stage.variable, end + (start - end) * 1e-9)
    low, high = values(zone.start), values(zone.end)
    places = [low + (high - low) * share for share in SHARES.tolist()]
    curvature = values.along(zone.coordinate, zone.fields["curvature"])
    return np.array(places, dtype=float), np.array(list(map(curvature, places)), dtype=float)


def _yield_curvature(model: Model, member: Any) -> float:
    law, section = member.material, member.section
    stress = law.corners[0][0] if isinstance(law, Multilinear) else law.yield_stress
    depth = section.depth if hasattr(section, "depth") else section.diameter
    return float(Sample(model.sample).value(2 * stress / (law.E * depth)))
