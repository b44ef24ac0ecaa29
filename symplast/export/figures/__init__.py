"""Figures in a journal's style: the structure, its history, its hinges, zones and loops."""

from symplast.export.figures.files import render
from symplast.export.figures.plates import Plate, figures, to_figure

__all__ = ["Plate", "figures", "render", "to_figure"]
