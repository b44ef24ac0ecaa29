"""Hysteresis loops: that of the whole, and those of the sections that yield most."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from symplast.errors import InputError
from symplast.export.figures.chart import chart, rule, settle
from symplast.export.figures.lettering import mathematics, plain
from symplast.export.figures.markers import mark_events, point_along
from symplast.export.figures.room import Points
from symplast.export.figures.scales import Scale, curve
from symplast.export.figures.stretch import ROWS, Band
from symplast.export.figures.style import COLOURS, DASHES, FAINT
from symplast.export.figures.track import PLASTIC, Track
from symplast.model import Bar

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SECTIONS, NAMED_LEGS, SHADE = 3, 5, "#e6edf5"


@dataclass(frozen=True)
class Loop:
    """A panel: the labels of its axes, and the points of each stage."""

    x: str
    y: str
    stages: Sequence[Points]
    title: str = ""


def loops_plot(
    track: Track,
    pair: tuple[Scale, Scale],
    width: float | None,
    warning: str,
    whole: bool | None = None,
) -> tuple["Figure", str]:
    """The figure and its caption.

    With `whole` true there is only the panel of `pair`. With false that is left out, as the
    history shows it, unless it is all there is.
    """
    x, y = pair
    overall = Loop(
        x.label(track), y.label(track), [curve(track, [s], x, y) for s in track.stretches]
    )
    local = [] if whole else [*_hinges_and_bars(track), *_worst_section(track)][:SECTIONS]
    loops = local if local and whole is False else [overall, *local]
    steady = track.steady
    # A leg in which nothing moves, such as that of an axial force, takes no kind of line.
    moving = [leg for leg in track.legs if any(_moves(track, loop, leg) for loop in loops)]
    figure, panels = chart(len(loops), width)
    shaded = False
    for axes, loop in zip(panels, loops, strict=True):
        for k, leg in enumerate(moving):
            look: dict[str, Any] = {"color": COLOURS[0]}
            look["label"] = f"leg {leg}" if leg else "dead load"
            if steady and leg == 1:
                look |= {"color": FAINT, "linestyle": DASHES[1], "label": "skeleton curve"}
            elif steady:
                look["label"] = "steady loop"
            elif len(moving) <= NAMED_LEGS:
                look |= {"color": COLOURS[k], "linestyle": DASHES[k]}
            axes.plot(*_legs(track, loop)[leg].T, **look)
        if (closed := _closed(track, loop)) is not None:
            axes.fill(*closed.T, color=SHADE, linewidth=0, zorder=-1, label="closed loop")
            shaded = True
        axes.set_title(loop.title or ("the whole structure" if local else ""))
        rule(axes, loop.x, loop.y)
    lines = [line for line in panels[0].lines if not str(line.get_label()).startswith("_")]
    legend = list({line.get_label(): line for line in lines}.values())
    settle(figure, legend if steady or len(legend) <= NAMED_LEGS else (), warning=warning)
    for axes, loop in zip(panels, loops, strict=True):
        events = {k: tuple(loop.stages[j][row]) for k, (j, row) in track.ends.items()}
        for line, leg in zip(axes.lines, moving, strict=False):
            if not (steady and leg == 1):
                points = _legs(track, loop)[leg]
                point_along(axes, points, str(line.get_color()), list(events.values()))
        if not steady:
            mark_events(axes, events)
    sentences = [
        "The steady loop at the sample values." if steady else "Hysteresis at the sample values.",
        "The tips of the loops of all amplitudes lie on the skeleton curve." * steady,
        "A panel with the name of a place shows the section there." * bool(local),
        "Arrows give the direction" + ("." if steady else ", and numbers the ends of the stages."),
        "The shaded loop closes." * shaded,
    ]
    return figure, " ".join(filter(None, sentences))


def require_hysteresis(track: Track, pairs: Sequence[tuple[Scale, Scale]]) -> None:
    """A leg that goes back along a straight line only unloads."""
    if any(_both_ways(track, key) for key in track.path if key.startswith(PLASTIC)):
        return
    if not track.turning_legs:
        raise InputError("the history never turns back, so it has no loop")
    for leg in track.turning_legs:
        for x, y in pairs:
            whole = curve(track, track.stretches, x, y)
            if _dimension(curve(track, track.legs[leg], x, y), whole) > 1:
                return
    raise InputError("nothing yields in reverse, so the history has no loop")


def _dimension(part: Points, whole: Points) -> int:
    """0 if a part of a curve stands still, 1 if it is straight, and 2 if it bends."""
    points = _finite(part)
    if not len(points):
        return 0
    size = np.ptp(_finite(whole), axis=0)
    return int(np.linalg.matrix_rank((points - points[0]) / np.where(size, size, 1), tol=1e-6))


def _moves(track: Track, loop: Loop, leg: int) -> bool:
    return _dimension(_legs(track, loop)[leg], np.vstack(loop.stages)) > 0


def _both_ways(track: Track, key: str) -> float:
    """How much of a plastic deformation is taken back."""
    steps = np.nan_to_num(np.diff(track.path[key]))
    both = float(min(steps[steps > 0].sum(), -steps[steps < 0].sum()))
    return both * (both > 1e-6 * np.abs(steps).sum())


def _finite(points: Points) -> Points:
    return np.asarray(points[np.isfinite(points).all(axis=1)])


def _legs(track: Track, loop: Loop) -> dict[int, Points]:
    return {
        leg: np.vstack([loop.stages[stretch.number - 1] for stretch in stretches])
        for leg, stretches in track.legs.items()
    }


def _closed(track: Track, loop: Loop) -> Points | None:
    """The last cycle, if it ends where an earlier leg did, and has an area."""
    legs = [points for points in map(_finite, _legs(track, loop).values()) if len(points)]
    size = np.ptp(np.vstack(legs), axis=0)
    for k in reversed(range(len(legs) - 2)):
        cycle = np.vstack(legs[k + 1 :])
        x, y = (cycle - cycle[0]).T
        area = abs(x[1:] @ y[:-1] - x[:-1] @ y[1:]) / 2
        if (np.abs(legs[k][-1] - cycle[-1]) <= 1e-7 * size).all() and area > 1e-6 * size.prod():
            return cycle
    return None


def _hinges_and_bars(track: Track) -> Iterator[Loop]:
    """Force against plastic deformation. Those that flow both ways come first, then the largest."""
    model, sections = track.derivation.model, []
    for name, member in model.members.items() if model else ():
        if isinstance(member, Bar):
            sections.append((f"epsilon_p({name})", f"N({name})", name))
            continue
        for node in (member.first, member.second):
            stem = f"theta_p({name}, {node}"
            keys = [key for key in track.path if key.startswith((f"{stem})", f"{stem}, "))]
            sections += [(key, f"M({name}, {node})", f"{name} at {node}") for key in keys]

    def rank(section: tuple[str, str, str]) -> tuple[float, float]:
        return _both_ways(track, section[0]), np.nansum(np.abs(np.diff(track.path[section[0]])))

    flowing = [section for section in sections if section[0] in track.path and rank(section)[1]]
    for flow, force, place in sorted(flowing, key=rank, reverse=True):
        points = [curve(track, [s], Scale(flow), Scale(force)) for s in track.stretches]
        x, y = (mathematics(key.partition("(")[0], {}) for key in (flow, force))
        yield Loop(x, y, points, plain(place))


def _worst_section(track: Track) -> Iterator[Loop]:
    """Moment against curvature, at the end of a member where the curvature changes most."""
    model = track.derivation.model
    yielding = [band for band in track.bands if band.yields] if model else []
    if not model or not yielding:
        return
    nodes, sections = track.stations, {}
    for name in dict.fromkeys(band.body for band in yielding):
        member = model.members[name]
        ends = np.reshape([nodes[member.first], nodes[member.second]], (2, 1, 1))
        fields = [
            track.emitted.fields(leg, [s.argument[ROWS] for s in stretches], ends, track.at, name)
            for leg, stretches in track.legs.items()
        ]
        # The fields take their signs from the line, and the member may be drawn against it.
        turned = np.sign(nodes[member.second] - nodes[member.first])
        for k, node in enumerate((member.first, member.second)):
            pairs = np.vstack([np.dstack([f["curvature"][k], f["moment"][k]]) for f in fields])
            # An end that carries no moment has only rounding errors to show.
            if any(_reaches(b, name, nodes[node]) for b in yielding):
                sections[f"{name} at {node}"] = list(turned * pairs)
    if sections:
        place = max(sections, key=lambda name: np.ptp(_finite(np.vstack(sections[name]))[:, 0]))
        yield Loop(mathematics("kappa", {}), mathematics("M", {}), sections[place], plain(place))


def _reaches(band: Band, member: str, x: float) -> bool:
    return band.body == member and band.start.min() - 1e-9 <= x <= band.end.max() + 1e-9
