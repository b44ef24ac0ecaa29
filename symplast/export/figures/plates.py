"""The figures of a derivation: one of a chosen kind, or all that apply."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from symplast.derivation import Derivation
from symplast.errors import InputError
from symplast.export.figures.domains import domains_plot
from symplast.export.figures.family import Sweep, family_plot
from symplast.export.figures.forces import forces_plot
from symplast.export.figures.hinges import hinges_plot
from symplast.export.figures.history import Numbers, history_plot
from symplast.export.figures.loops import loops_plot, require_hysteresis
from symplast.export.figures.mechanisms import mechanisms_plot
from symplast.export.figures.scales import Choice, scales
from symplast.export.figures.structure import structure_plot
from symplast.export.figures.style import WIDTHS, style
from symplast.export.figures.track import Track
from symplast.export.figures.zones import zones_plot
from symplast.model import Model
from symplast.model.analyses import KEYS
from symplast.model.messages import require_known

if TYPE_CHECKING:
    from matplotlib.figure import Figure

GENERAL = ("structure", "history", "hinges", "zones", "loops")
# The figure of a finding has its key in front, as in "limit-mechanism".
OF_A_FINDING = ("polygons", "mechanism", "forces")


def _kinds(keys: Iterable[str]) -> tuple[str, ...]:
    return (*GENERAL, *(f"{key}-{kind}" for key in keys for kind in OF_A_FINDING))


KINDS = _kinds(KEYS)


@dataclass(frozen=True)
class Plate:
    """A figure at its printed size. `name` is its kind, and `caption` is plain text."""

    name: str
    caption: str
    figure: "Figure"


def to_figure(
    derivation: Derivation | Model | Sequence[Derivation],
    solver: Sequence[Numbers] = (),
    warning: str = "",
    *,
    kind: str | None = None,
    over: Sweep | None = None,
    width: str | None = None,
    x: Choice = None,
    y: Choice = None,
) -> "Figure":
    """A derivation's history, or a model's structure, as a figure that pyplot does not know of.

    `kind` is "history", "structure", "hinges", "zones" or "loops"; or the key of a finding and
    "-mechanism", "-polygons" or "-forces". Without stages, the default is the first figure of a
    finding. `width` is "column" or "page".

    `x` and `y` choose the axes of a history or a loop: quantities by name, or formulas in them and
    the parameters. `over={parameter: values}` draws the history for each of the values. It
    also takes a list of derivations of one problem, and uses for each value the first that holds.

    Each entry of `solver` maps names to numbers at the sample, and is a point of the history.
    Raises `InputError` for a kind that does not apply, and says why.
    """
    several = over is not None and isinstance(derivation, list | tuple) and len(derivation) > 0
    given: list[Any] = list(derivation) if several else [derivation]  # type: ignore[arg-type]
    for each in given:
        if not isinstance(each, Derivation if several else Derivation | Model):
            raise InputError(f"expected a Derivation or a Model, not {type(each).__name__}")
    if kind is None:
        kind = "history" if any(z is not None for z in (over, x, y)) else _usual(given[0])
    require_known(kind, _kinds(getattr(given[0], "findings", ())), "kind of figure")
    if width is not None:
        require_known(width, WIDTHS, "width")
    if over is not None and kind != "history":
        raise InputError(f'over: a family of curves is of the kind "history", not "{kind}"')
    chosen = x is not None or y is not None
    if chosen and kind not in ("history", "loops"):
        raise InputError(f'x and y: a figure of the kind "{kind}" has no axes to choose')
    points = WIDTHS.get(width or "")
    with style():
        if isinstance(derivation, Model):
            if kind != "structure":
                raise InputError(f'a figure of the kind "{kind}" needs a derivation of the model')
            return structure_plot(derivation, derivation.symbols, points, warning)[0]
        tracks = [Track(each) for each in given]
        if over is not None:
            return family_plot(tracks, scales(tracks[0], x, y), over, points, warning)
        whole = chosen or None
        return _plate(tracks[0], kind, solver, warning, points, (x, y), whole).figure


def figures(
    derivation: Derivation, solver: Sequence[Numbers] = (), warning: str = ""
) -> list[Plate]:
    """All the figures that apply to a derivation, in the order of a report."""
    track, plates = Track(derivation), []
    with style():
        for kind in _kinds(derivation.findings):
            with suppress(InputError):
                plates.append(_plate(track, kind, solver, warning, None, (None, None), False))
    return plates


def _usual(subject: Derivation | Model) -> str:
    if isinstance(subject, Model):
        return "structure"
    if subject.stages or not subject.findings:
        return "history"
    for key, finding in subject.findings.items():
        if finding.polygons or finding.mechanisms:
            return f"{key}-{'polygons' if finding.polygons else 'mechanism'}"
    return "structure"


def _plate(
    track: Track,
    kind: str,
    solver: Sequence[Numbers],
    warning: str,
    width: float | None,
    axes: tuple[Choice, Choice],
    whole: bool | None,
) -> Plate:
    derivation = track.derivation
    key, _, part = kind.rpartition("-")
    match part:
        case "polygons":
            figure, caption = domains_plot(derivation, key, width, warning)
        case "mechanism":
            figure, caption = mechanisms_plot(derivation, track.model, key, width, warning)
        case "forces":
            figure, caption = forces_plot(derivation, track.model, key, width, warning)
        case "structure":
            figure, caption = structure_plot(track.model, derivation.notation, width, warning)
        case "history":
            figure, caption = history_plot(track, scales(track, *axes), solver, width, warning)
        case "hinges":
            figure, caption = hinges_plot(track, width, warning)
        case "zones":
            figure, caption = zones_plot(track, width, warning)
        case _:
            require_hysteresis(track, scales(track, None, None))
            figure, caption = loops_plot(track, scales(track, *axes)[0], width, warning, whole)
    return Plate(kind, caption, figure)
