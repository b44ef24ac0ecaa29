"""The figures that a report shows."""

from collections.abc import Mapping, Sequence

from symplast.derivation import Derivation
from symplast.export.figures import Plate, figures
from symplast.export.figures.structure import structure_plot
from symplast.export.figures.style import style


def plates_of(
    derivation: Derivation, solver: Sequence[Mapping[str, float]] = (), warning: str = ""
) -> list[Plate]:
    """All that apply. Without stages that is the structure alone."""
    if derivation.stages or derivation.model is None:
        return figures(derivation, solver, warning)
    with style():
        figure, caption = structure_plot(derivation.model, derivation.notation, None, warning)
    return [Plate("structure", caption, figure)]
