"""`interaction` against fibres that are sorted into two blocks."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symplast as sp
from symplast.derivation.values import Values
from tests.engines.regions.sections import cases
from tests.engines.regions.sections.cases import SAMPLE, b, d, h, sigma_y, t, t_f, t_w
from tests.engines.regions.sections.fibres import mesh
from tests.engines.regions.sections.test_history import elsewhere

SECTIONS = cases.SECTIONS | {
    "ladder": sp.Stack([(b, t), (t_w, t_f), (d, h), (t_f, t), (h, t_w)]),
    "ribbed": sp.Stack([(b, t), (t_w, t_f), (d, h), (t_w, t_f), (b, t)]),
}
STEEL = sp.RigidPlastic(sigma_y)
N, M_p, N_y = sympy.symbols("N M_p N_y")


def compare(result, section, changes):
    values = Values(result, changes)
    sample = {symbol: changes.get(symbol.name, x) for symbol, x in result.sample.items()}
    heights, areas, ends = mesh(section, lambda x: float(x.xreplace(sample)), 3000)
    order, stress = heights.argsort(), float(sample[sigma_y])
    heights, areas = heights[order], areas[order]
    squash, inertia = stress * areas.sum(), heights**2 @ areas
    size = stress * abs(heights) @ areas

    def check(state):
        # The moment is stationary in the height of the axis, and least at the true one.
        axes = np.append(np.linspace(*ends, 40), state["y_0"])
        moments = stress * abs(heights - axes[:, None]) @ areas - state["N"] * axes
        assert state["M"] == pytest.approx(moments[-1], abs=1e-5 * size)
        assert state["M"] <= moments.min() + 1e-5 * size
        stresses = state["N"] / areas.sum() - state["M_e"] * ends / inertia
        assert abs(stresses).max() == pytest.approx(stress, rel=1e-5)
        assert state["M_e"] >= -1e-9 * size

    reached = -squash
    for stage in result.stages:
        start, stop = values.span(stage)
        points = [values.at(stage.variable, start + k * (stop - start) / 3) for k in range(4)]
        states = [{k: float(there(x)) for k, x in stage.formulas.items()} for there in points]
        assert states[0]["N"] == pytest.approx(reached, abs=1e-6 * squash)
        assert states[-1]["N"] >= states[0]["N"] - 1e-9 * squash
        reached = states[-1]["N"]
        for state in states:
            check(state)
    assert reached == pytest.approx(squash, rel=1e-6)
    check({name: float(values(x)) for name, x in result.results["pure_bending"].items()})


@pytest.mark.parametrize("shape", SECTIONS)
def test_each_shape(shape):
    compare(sp.interaction(SECTIONS[shape], STEEL, SAMPLE), SECTIONS[shape], {})


@settings(derandomize=True, deadline=None, database=None, max_examples=12)
@given(st.sampled_from(["T", "girder", "ladder", "tube", "box"]), cases.samples)
def test_wherever_the_conditions_hold(shape, sample):
    result = sp.interaction(SECTIONS[shape], STEEL, sample)
    compare(result, SECTIONS[shape], {})
    compare(result, SECTIONS[shape], elsewhere(result) or {})


def test_an_i_section_reads_as_in_a_handbook():
    flange, web = sp.interaction(SECTIONS["I"], STEEL, SAMPLE).stages[:1:-1]
    assert web.formulas["M"] == M_p - N**2 / (4 * sigma_y * t_w)
    assert flange.formulas["M"] == (N_y - N) * (h / 2 - (N_y - N) / (4 * b * sigma_y))


def test_hardening_is_left_out_with_a_note():
    result = sp.interaction(SECTIONS["rectangle"], cases.LAWS["kinematic"], SAMPLE)
    assert result.results["pure_bending"]["M"] == b * h**2 * sigma_y / 4
    assert any("Hardening is left out" in note for note in result.notes)
