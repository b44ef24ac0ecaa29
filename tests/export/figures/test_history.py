import sys
from dataclasses import replace

import numpy as np
import pytest
import sympy

from symplast import derive
from symplast.export import to_figure
from symplast.export.figures import figures, render
from symplast.model import Force, Leg, N, catalogue


def labels(figure):
    return [(axes.get_xlabel(), axes.get_ylabel()) for axes in figure.axes]


def test_the_curve_the_events_and_the_solvers_points(cycle):
    before = "matplotlib.pyplot" in sys.modules
    figure = to_figure(cycle, [{"v": 1, "W": 2}], warning="WRONG $")
    curve, solver = figure.axes[0].lines[:2]
    c, root = 1 + np.sqrt(2), np.sqrt(2.5)
    assert curve.get_xydata()[-1] == pytest.approx([c * (root - 2.5), 0])
    assert curve.get_ydata().max() == pytest.approx(5)
    assert solver.get_xydata().tolist() == [[1, 2]]
    marks = {text.get_text(): text.xy for text in figure.axes[0].texts if text.get_text()}
    assert marks.keys() == {"1", "2", "3"}
    assert marks["2"] == pytest.approx((c * root, 5))
    assert render(figure, "png").startswith(b"\x89PNG")
    assert ("matplotlib.pyplot" in sys.modules) == before


def test_each_load_is_drawn_against_the_displacement_that_it_works_on():
    loads = [Force("B", Fx=sympy.Symbol("H")), Force("C", Fy=-sympy.Symbol("V"))]
    portal = catalogue()["portal_frame"]
    sample = {symbol: x for symbol, x in portal.sample.items() if symbol.name != "beta"}
    history = [Leg({"V": 10}), Leg({"H": 10})]
    model = replace(portal, loads=loads, sample=sample, history=history, published=())
    assert labels(to_figure(derive(model))) == [("$u$", "$H$"), ("$v$", "$V$")]


@pytest.mark.parametrize(
    ("outputs", "expected"),
    [
        ({"F": N("middle")}, ("$W$", "$F$")),
        ({"中": N("middle")}, ("$W$", "[U+4E2D]")),
        ({}, (r"$\varepsilon_{p}$ (middle)", "$W$")),
    ],
)
def test_models_without_a_displacement_output(outputs, expected):
    model = replace(catalogue()["three_bar_truss"], outputs=outputs, published=())
    figure = to_figure(derive(model))
    assert labels(figure) == [expected]
    assert render(figure, "pdf").startswith(b"%PDF")


def test_a_stage_without_end_is_cut_off_and_has_no_mark(derived):
    plate = next(x for x in figures(derived("three_bar_truss_power_law")) if x.name == "history")
    assert [text.get_text() for text in plate.figure.axes[0].texts] == ["1", "2"]
    assert "has no end" in plate.caption
