"""Mechanisms, force fields and load domains, read back from the figures."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sympy import symbols

import symplast as sp
from symplast.export import to_figure
from symplast.export.figures import figures
from symplast.model.builders import regular_frame

l, M, q, W = symbols("l M q W")


def lines(figure, label):
    return [x.get_xydata() for x in figure.axes[0].lines if x.get_label().startswith(label)]


def texts(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def propped(first, second, *analyses):
    return sp.Model(
        nodes={"A": (0, 0), "B": (l, 0)},
        members={"AB": sp.Beam(first, second, 1, M)},
        supports={"A": "fixed", "B": "roller"},
        loads=[sp.UniformLoad("AB", qy=-q)],
        sample={l: 4, M: 30},
        analyses=analyses,
    )


@pytest.mark.parametrize("ends", ["AB", "BA"])
def test_a_hinge_inside_a_beam_sags_at_its_place_where_the_moment_peaks(ends):
    plates = figures(sp.derive(propped(*ends, sp.Limit(q))))
    assert [plate.name for plate in plates] == ["structure", "limit-mechanism", "limit-forces"]
    _, mechanism, forces = (plate.figure for plate in plates)
    wall, kink, prop = sorted(map(tuple, *lines(mechanism, "member")))
    assert (kink[0] - wall[0]) / (prop[0] - wall[0]) == pytest.approx(2 - 2**0.5)
    assert kink[1] < wall[1] == prop[1]
    assert_allclose(sorted(tuple(*x) for x in lines(mechanism, "hinge")), [wall, kink])

    (diagram,) = (x.get_xy() for x in forces.axes[0].patches if x.get_label() == "moment AB")
    heights = diagram[:, 1] - lines(forces, "member")[0][0, 1]
    assert diagram[heights.argmax(), 0] == diagram[:, 0].min()
    assert heights.min() == pytest.approx(-heights.max(), rel=1e-3)
    assert texts(forces) == ["30", "30"]


def test_residual_moments_are_straight_under_a_distributed_load(derived):
    figure = to_figure(derived("bleich_two_spans"), kind="shakedown-forces")
    diagram = next(x.get_xy() for x in figure.axes[0].patches if x.get_label() == "moment AB")
    assert_allclose(np.diff(diagram[1:-2], 2, axis=0), 0, atol=1e-9)
    assert np.ptp(diagram[:, 1]) > 10


def test_a_design_is_drawn_for_each_case_without_a_sample_of_its_unknowns():
    design = sp.Design([M], [{q: 2}, {q: -1}])
    result = sp.derive(replace(propped("A", "B", sp.Limit(q)), sample={l: 4}, analyses=[design]))
    plates = {plate.name: plate.figure for plate in figures(result)}
    assert list(plates) == ["structure", "design-mechanism", "design-forces"]
    written = texts(plates["design-forces"])
    first = written.index("Admissible forces in case 1")
    assert written[:first] == [f"{2 * 16 / (6 + 4 * 2**0.5):.3g}"] * 2
    assert written[-1] == "Admissible forces in case 2"


def test_only_the_bars_that_yield_change_their_length(derived):
    result = derived("kohl_truss_ultimate")
    figure = to_figure(result)
    assert [x.get_label() for x in figure.axes[0].lines if "tension" in x.get_label()] == [
        f"tension {name}" for name in result.model.members if name in ("U3", "tie")
    ]
    rest = figure.axes[0].lines[0].get_xydata()
    for k, name in enumerate(result.model.members):
        before = rest[3 * k + 1] - rest[3 * k]
        strain = np.diff(lines(figure, f"member {name}")[0], axis=0)[0] @ before / (before @ before)
        assert strain > 1.01 if name in ("U3", "tie") else strain == pytest.approx(1)


def test_domains_share_a_plot_and_come_with_their_mechanisms(derived):
    result = derived("nakamura_eight_bar_limits")
    finding, figure = result.findings["domain"], to_figure(result, kind="domain-polygons")
    for name, polygon in finding.polygons.items():
        corners = [[float(sp.value(result, x)) for x in corner] for corner in polygon.corners]
        assert_allclose(lines(figure, name.capitalize())[0][:-1], corners)
    numbers = [k for x in finding.polygons.values() for k in range(1, len(x.corners) + 1)]
    assert texts(figure) == list(map(str, numbers))
    titles = set(texts(to_figure(result, kind="domain-mechanism")))
    assert titles >= {name.capitalize() for name in finding.mechanisms}
    with pytest.raises(sp.InputError, match="has no load domain"):
        to_figure(result, kind="shakedown-polygons")
    with pytest.raises(sp.InputError, match="no stages"):
        to_figure(result, kind="history")


def test_a_tall_frame_fits_a_page_and_gives_up_its_names():
    frame = regular_frame(
        [l], [l] * 20, EI=1, Mp=M, H=W, sample={l: 4, M: 30}, analyses=[sp.Limit(W)]
    )
    structure, mechanism, _ = figures(sp.derive(frame))
    assert texts(structure.figure).count("$W$") == 1
    assert "without a label" in structure.caption
    assert texts(mechanism.figure) == []
    assert lines(mechanism.figure, "hinge")
    assert mechanism.figure.get_size_inches()[1] < 7.5
