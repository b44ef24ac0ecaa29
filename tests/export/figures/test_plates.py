import logging
from xml.etree import ElementTree

import matplotlib
import pytest
import sympy

from symplast import InputError, derive
from symplast.export import to_figure
from symplast.export.figures import figures, render
from symplast.model import Beam, Force, Leg, Model, catalogue, uy


def test_a_report_gets_the_figures_that_apply(derived):
    plates = figures(derived("rectangular_beam_uniform_load"), warning="NOT VERIFIED")
    assert [plate.name for plate in plates] == ["structure", "history", "zones"]
    assert {plate.figure.get_suptitle() for plate in plates} == {"NOT VERIFIED"}
    # The deflection at collapse is infinite, so that event has no mark.
    assert plates[1].figure.texts[1].get_text().endswith("collapse (beyond the plot)")


def test_a_model_has_only_its_structure():
    with pytest.raises(InputError, match="needs a derivation"):
        to_figure(catalogue()["two_bar_truss"], kind="history")


def test_files_are_silent_and_the_same_whatever_the_date_and_the_users_settings(
    cycle, caplog, monkeypatch
):
    def files():
        figure = to_figure(cycle)
        return [render(figure, form) for form in ("pdf", "svg")]

    with caplog.at_level(logging.WARNING):
        first = files()
        monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
        with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9, "pdf.fonttype": 3}):
            assert files() == first
            assert matplotlib.rcParams["lines.linewidth"] == 9
    assert not caplog.records
    assert b"/FontFile2" in first[0]
    assert b"/Type3" not in first[0]


def test_hostile_names_are_drawn_as_text(caplog):
    wall, middle, prop = r"$\frac$", r"\input{a}%", "--><script>"
    P = sympy.Symbol("P")
    model = Model(
        title="$<script>",
        nodes={wall: (0, 0), middle: (1, 0), prop: (2, 0)},
        members={"_a\n$": Beam(wall, middle, 1, 1), "$$": Beam(middle, prop, 1, 1)},
        supports={wall: "fixed", prop: "roller"},
        loads=[Force(middle, Fy=-P)],
        outputs={"v": -uy(middle)},
        sample={},
        history=[Leg({P: 2.9}), Leg({P: -2.9})],
    )
    plates = figures(derive(model))
    assert [plate.name for plate in plates] == ["structure", "history", "hinges", "loops"]
    texts = {text.get_text() for text in plates[0].figure.axes[0].texts}
    assert texts >= {r"\$\frac\$", middle, prop, r"_a \$", r"\$\$"}
    for plate in plates:
        svg = plate.figure._repr_svg_()
        assert "<script" not in svg
        assert ElementTree.fromstring(svg).tag.endswith("svg")
    assert not [record for record in caplog.records if record.levelno >= logging.WARNING]
