"""A figure that keeps its style. Matplotlib makes ticks and embeds fonts only when it draws."""

from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from symplast.export.figures.files import render
from symplast.export.figures.style import style


class Sheet(Figure):
    """Looks the same whoever saves it, and shows itself in a notebook without pyplot."""

    def draw(self, renderer: RendererBase) -> None:
        with style():
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with style():
            super().savefig(*arguments, **options)

    def _repr_svg_(self) -> str:
        return render(self, "svg").decode()
