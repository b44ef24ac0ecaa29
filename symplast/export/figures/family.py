"""The history for several values of one parameter, from formulas that hold at each."""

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
    regimes: Sequence[Track],
    pairs: Sequence[tuple[Scale, Scale]],
    over: Sweep,
    width: float | None,
    warning: str,
) -> "Figure":
    """Each value takes the first of the `regimes` that holds there. The first gives the sample.

    A value at which none holds gets no curve, and the legend says so.
    """
    from matplotlib.lines import Line2D

    track = regimes[0]
    derivation = track.derivation
    if any(_problem(other) != _problem(track) for other in regimes):
        raise InputError("the derivations of a family may differ only in their samples")
    sample = {symbol.name: float(x) for symbol, x in derivation.sample.items()}
    with located("over"):
        name, values = _sweep(track, over)
        tracks = [_holding(regimes, sample | {name: float(value)}) for value in values]
        if not any(tracks):
            raise InputError(
                f"the conditions of the formulas hold for none of these values of {name}; "
                "derive the model again with one of them as its sample"
            )
    figure, panels = chart(len(pairs), width)
    legend, outside = list[Line2D](), list[Line2D]()
    for value, each in zip(values, tracks, strict=True):
        label = f"{mathematics(name, derivation.notation)} = {mathematics(value, {})}"
        if each is None:
            outside.append(Line2D([], [], ls="none", label=f"{label}: outside the conditions"))
            continue
        k = len(legend)
        colour, dashes = COLOURS[k % len(COLOURS)], DASHES[k % len(DASHES)]
        for axes, (x, y) in zip(panels, pairs, strict=True):
            points = curve(each, each.stretches, x, y)
            (line,) = axes.plot(*points.T, color=colour, linestyle=dashes, label=label)
            events = [(x.read(each, event), y.read(each, event)) for event in each.events.values()]
            axes.plot(*np.reshape(events, (-1, 2)).T, "o", color=colour, markersize=2.2)
        legend.append(line)
    for axes, (x, y) in zip(panels, pairs, strict=True):
        rule(axes, x.label(track), y.label(track))
    settle(figure, legend + outside, warning=warning)
    return figure


def _problem(track: Track) -> tuple[object, ...]:
    """What must be the same in all derivations of a family."""
    derivation = track.derivation
    stated: list[object] = [
        derivation.title,
        set(derivation.sample),
        derivation.load_variables,
        derivation.outputs,
    ]
    if model := derivation.model:
        stated += [model.nodes, model.members, model.supports, model.loads, model.history]
        stated += [model.outputs, model.second_order]
    return tuple(stated)


def _holding(regimes: Sequence[Track], at: Mapping[str, float]) -> Track | None:
    found = (Track(x.derivation, at, x.emitted) for x in regimes if x.emitted("holds", at=at))
    return next(found, None)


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
