import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symplast.export import to_figure
from symplast.model import Beam, Force, Leg, Model, UniformLoad, catalogue

W, l = sympy.symbols("W l")


def strokes(figure):
    return {line.get_label(): line.get_xydata() for line in figure.axes[0].lines}


def cantilever(*loads, tip=(l, 0)):
    return Model(
        nodes={"A": (0, 0), "B": tip},
        members={"AB": Beam("A", "B", 1, 1)},
        supports={"A": "fixed"},
        loads=loads,
        sample={l: 2},
        history=[Leg({W: 1})],
    )


def test_a_model_is_drawn_to_scale_with_its_names_loads_and_dimensions():
    figure = to_figure(catalogue()["portal_frame"])
    drawn = strokes(figure)
    column, beam = (np.diff(drawn[f"member {name}"], axis=0)[0] for name in ("AB", "BC"))
    assert np.concatenate([column, beam]) / column[1] == pytest.approx([0, 1, 3 / 4, 0])
    assert {label for label in drawn if label.startswith("support")} == {"support A", "support E"}
    texts = {text.get_text() for text in figure.axes[0].texts}
    assert texts >= {*"ABCDE", "AB", "BC", "CD", "DE", "$W$", "$h$", "$l/2$"}
    assert figure.get_figwidth() * 25.4 == pytest.approx(84)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.sampled_from([-2, 3]), st.sampled_from([0, 1]), st.integers(-2, 2), st.integers(1, 2))
def test_an_arrow_times_its_label_is_the_load(factor, axis, x, y):
    figure = to_figure(cantilever(Force("B", **{"F" + "xy"[axis]: factor * W}), tip=(x * l, y * l)))
    way = np.diff(strokes(figure)["force B"], axis=0)[0]
    assert way / np.hypot(*way) == pytest.approx(np.sign(factor) * np.eye(2)[axis])
    assert f"${abs(factor)}W$" in [
        text.get_text().replace(" ", "") for text in figure.axes[0].texts
    ]


@pytest.mark.parametrize("sign", [1, -1])
def test_moments_and_uniform_loads_keep_their_sense(sign):
    drawn = strokes(to_figure(cantilever(Force("B", Mz=sign * W), UniformLoad("AB", qy=sign * W))))
    x, y = (drawn["moment B"] - drawn["member AB"][1]).T
    assert np.sign(x[0] * y[1] - y[0] * x[1]) == sign
    assert np.sign(np.diff(drawn["uniform load"], axis=0)[0]).tolist() == [0, sign]


@pytest.mark.parametrize("name", ["kohl_truss", "maier_leibnitz_settlement"])
def test_labels_keep_apart_and_inside_the_figure(name):
    figure = to_figure(catalogue()[name])
    boxes = [text.get_window_extent().padded(-1) for text in figure.axes[0].texts]
    assert len(boxes) > 20
    for box in boxes:
        assert box.count_overlaps(boxes) == 1
        assert figure.bbox.count_contains(box.corners()) == 4


def test_a_dimension_with_a_function_is_set_as_mathematics():
    texts = to_figure(catalogue()["three_bar_truss_any_angle"]).axes[0].texts
    assert sum(text.get_text().startswith(r"$l\,\tan") for text in texts) == 2
