import numpy as np
import pytest

from symplast import InputError, evaluate
from symplast.export import to_figure
from symplast.incremental import simulate


def shaded(axes):
    ((x, y),) = (patch.get_xy().T for patch in axes.patches)
    return abs(x[1:] @ y[:-1] - x[:-1] @ y[1:]) / 2


def test_the_work_on_a_truss_in_a_cycle_is_what_its_bar_dissipates(derived):
    truss = derived("nakamura_three_bar")
    whole, bar = to_figure(truss, kind="loops").axes
    assert (whole.get_title(), bar.get_title()) == ("the whole structure", "middle")
    for leg, end in simulate(truss.model).ends.items():
        expected = end.plastic["epsilon_p(middle)"], end.forces["N(middle)"]
        assert bar.lines[leg - 1].get_xydata()[-1] == pytest.approx(expected)
    # The load is 2*S*x_1 and the bar has the length l.
    sample = {symbol.name: float(x) for symbol, x in truss.sample.items()}
    assert 2 * sample["S"] * shaded(whole) == pytest.approx(sample["l"] * shaded(bar))


def test_a_steady_loop_encloses_the_energy_of_a_cycle(derived):
    beam = derived("nakamura_steady_beam")
    (axes,) = to_figure(beam, kind="loops").axes
    assert shaded(axes) == pytest.approx(evaluate(beam, leg=1)["w"], rel=2e-3)


def test_a_columns_loop_is_that_of_its_foot_in_the_solver(derived):
    column = derived("nakamura_column_bending")
    foot = to_figure(column, kind="loops").axes[1]
    assert foot.get_title() == "column at foot"
    for leg, end in simulate(column.model, refinement=1).ends.items():
        fields = end.along("column", np.zeros(1))
        expected = fields["curvature"][0], fields["moment"][0]
        assert foot.lines[leg - 1].get_xydata()[-1] == pytest.approx(expected, rel=0.02)


def test_loading_and_elastic_unloading_make_no_loop(derived, cycle):
    with pytest.raises(InputError, match="never turns back"):
        to_figure(derived("three_bar_truss"), kind="loops")
    with pytest.raises(InputError, match="nothing yields in reverse"):
        to_figure(cycle, kind="loops")
