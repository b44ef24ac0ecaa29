import numpy as np
import pytest
import sympy

from symplast import InputError, derive
from symplast.export import to_figure


def curves(figure):
    return [line.get_xydata() for line in figure.axes[0].lines if "=" in line.get_label()]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_each_curve_and_its_dimensionless_axes_take_their_own_value(derived):
    angles = [sympy.pi / 6, sympy.pi / 3]
    axes = {"x": "v*E/(sigma_y*l)", "y": "W/(A*sigma_y*cos(theta))"}
    figure = to_figure(derived("three_bar_truss_any_angle"), over={"theta": angles}, **axes)
    for curve, c in zip(curves(figure), np.cos(np.array(angles, dtype=float)), strict=True):
        assert curve[-1] == pytest.approx([1 / c**2, (1 + 2 * c) / c])
    assert legend(figure) == [r"$\theta$ = $\pi/6$", r"$\theta$ = $\pi/3$"]


def test_a_value_outside_the_conditions_needs_a_derivation_of_its_own(derived):
    beam = derived("propped_cantilever_point_load")
    span, usual = (beam.sample[sympy.Symbol(name)] for name in "la")
    other = derive(beam.model.with_sample({"a": span * 3 / 4}))  # The load's hinge is first.
    over = {"a": [span * 3 / 4, usual]}
    alone, both = (to_figure(x, over=over, x="v") for x in (beam, [beam, other]))
    assert legend(alone)[1] == "$a$ = $4.5$: outside the conditions"
    assert len(curves(alone)) == 1
    own = [to_figure(x, x="v").axes[0].lines[0].get_xydata() for x in (other, beam)]
    assert np.array(curves(both)) == pytest.approx(np.array(own))
    with pytest.raises(InputError, match="differ only in their samples"):
        to_figure([beam, derived("three_bar_truss")], over=over)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"over": {"aa": [1]}}, "did you mean a"),
        ({"over": {"a": 2}}, "a list of values"),
        ({"over": {"a": []}}, "from 1 to"),
        ({"over": {"a": [2], "b": [5]}}, "one parameter"),
        ({"over": {"a": [sympy.Symbol("x")]}}, "a real number"),
        ({"over": {"a": [100]}}, "hold for none"),
        ({"over": {"a": [2]}, "kind": "loops"}, 'of the kind "history"'),
        ({"x": "a*b"}, "holds no load variable"),
        ({"y": "vv"}, "did you mean v"),
        ({"kind": "zone"}, "did you mean zones"),
        ({"kind": "structure"}, "comes from no model"),
        ({"width": "wide"}, "width"),
    ],
)
def test_bad_requests_name_their_cause(cycle, options, message):
    with pytest.raises(InputError, match=message):
        to_figure(cycle, **options)
