from dataclasses import replace

import numpy as np
import pytest

from symplast import InputError
from symplast.export import to_figure
from symplast.incremental import simulate
from symplast.model import TSection


def areas(axes, label):
    return [x.get_paths()[0].vertices for x in axes.collections if x.get_label().startswith(label)]


def test_a_cantilever_collapses_with_a_parabolic_core_over_a_third_of_its_length(derived):
    chart, side = to_figure(derived("rectangular_cantilever"), kind="zones").axes
    (zone,) = areas(chart, "stage 2: yielding")
    # The load rises evenly from the yield load to 3/2 of it.
    progress, border = zone[zone[:, 1] > 0].T
    assert border == pytest.approx(1 - 1 / (1 + (progress - 1) / 2))
    assert border.max() == pytest.approx(1 / 3)
    top, bottom = areas(side, "stage 2: yielding")
    x, core = (top / (1, top[:, 1].max())).T
    assert (core < 0.999).sum() > 20
    assert core[core < 0.999] == pytest.approx(np.sqrt(3 * x[core < 0.999]), abs=1e-4)
    assert bottom == pytest.approx(top * (1, -1))


def test_the_columns_flanges_yield_where_the_solver_has_them_yield(derived):
    column = derived("nakamura_column")
    side = to_figure(column, kind="zones").axes[1]
    sample = {symbol.name: float(x) for symbol, x in column.sample.items()}
    shares = np.linspace(0, 1, 401)
    moment = simulate(column.model, refinement=1).ends[1].along("column", shares)["moment"]
    strength = sample["A"] * sample["E"] * sample["epsilon_y"] * sample["h"] * sample["l"] / 2
    patches = areas(side, "stage 4: bottom")
    for flange in (1, -1):  # A negative moment stretches the top.
        stress = sample["n"] - flange * moment / strength
        drawn = [x[:, 0].max() for x in patches if flange * (x[:, 1].mean() + 1) > 0]
        assert max(drawn) == pytest.approx(shares[np.abs(stress) > 1].max(), abs=0.01)


def test_the_side_view_is_left_out_where_the_depth_is_not_known(derived):
    beam = derived("rectangular_cantilever")
    members = {k: replace(m, section=TSection(9, 9, 1, 1)) for k, m in beam.model.members.items()}
    figure = to_figure(replace(beam, model=replace(beam.model, members=members)), kind="zones")
    assert len(figure.axes) == 1


def test_a_steady_loop_shows_the_zones_of_its_tips_alone(derived):
    (chart,) = to_figure(derived("nakamura_steady_beam"), kind="zones").axes
    assert chart.get_xlim() == (0, 2)
    (zone,) = areas(chart, "stage 2: yielding")
    assert zone[:, 1].min() == pytest.approx(255 / (1.1 * 1.7))  # M_y/(mu*Q_a)


def test_hinges_have_no_zones(derived):
    with pytest.raises(InputError, match="no zones"):
        to_figure(derived("portal_frame"), kind="zones")
