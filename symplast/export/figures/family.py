"""The history for several values of one parameter, all from the same formulas."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy

from symplast.errors import InputError
from symplast.export.figures.chart import chart, rule, settle
from symplast.export.figures.lettering import mathematics
from symplast.export.figures.scales import Scale, curve
from symplast.export.figures.style import COLOURS, DASHES
from symplast.export.figures.track import Track
from symplast.model.messages import located, require_known
from symplast.model.quantities import Quantity, exact

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Sweep = Mapping[Any, Iterable[Quantity]]
# As many as there are pairs of a colour and a kind of line, which no reader could tell apart.
MOST = len(COLOURS) * len(DASHES)


def family_plot(
    track: Track,
    pairs: Sequence[tuple[Scale, Scale]],
    over: Sweep,
    width: float | None,
    warning: str,
) -> "Figure":
    """A value for which the formulas do not hold gets no curve, and the legend says so."""
    from matplotlib.lines import Line2D

    derivation = track.derivation
    with located("over"):
        name, values = _sweep(track, over)
        tracks = [Track(derivation, {name: float(value)}, track.emitted) for value in values]
        valid = [bool(track.emitted("holds", at=each.at)) for each in tracks]
        if not any(valid):
            raise InputError(
                f"the conditions of the formulas hold for none of these values of {name}; "
                "derive the model again with one of them as its sample"
            )
    figure, panels = chart(len(pairs), width)
    legend = []
    for value, each, holds in zip(values, tracks, valid, strict=True):
        label = f"{mathematics(name, derivation.notation)} = {mathematics(value, {})}"
        if not holds:
            legend.append(Line2D([], [], ls="none", label=f"{label}: outside the conditions"))
            continue
        k = len(panels[0].lines) // 2
        colour, dashes = COLOURS[k % len(COLOURS)], DASHES[k % len(DASHES)]
        for axes, (x, y) in zip(panels, pairs, strict=True):
            points = curve(each, each.stretches, x, y)
            (line,) = axes.plot(*points.T, color=colour, linestyle=dashes, label=label)
            events = [(x.read(each, event), y.read(each, event)) for event in each.events.values()]
            axes.plot(*np.reshape(events, (-1, 2)).T, "o", color=colour, markersize=2.2)
        legend.append(line)
    for axes, (x, y) in zip(panels, pairs, strict=True):
        rule(axes, x.label(track), y.label(track))
    settle(figure, legend, warning=warning)
    return figure


def _sweep(track: Track, over: Sweep) -> tuple[str, list[sympy.Expr]]:
    if not isinstance(over, Mapping) or len(over) != 1:
        raise InputError("expected one parameter with its values, such as {beta: [0.4, 0.5]}")
    ((parameter, given),) = over.items()
    require_known(str(parameter), [x.name for x in track.derivation.sample], "parameter")
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"expected a list of values for {parameter}, not {given!r}")
    values = [exact(value) for value in given]
    if not 0 < len(values) <= MOST:
        raise InputError(f"expected from 1 to {MOST} values for {parameter}, not {len(values)}")
    for value in values:
        if not (value.is_number and value.is_real):
            raise InputError(f"a value of {parameter} is a real number, not {value}")
    return str(parameter), values
