import numpy as np
import pytest

from symplast import InputError, compare
from tests.verification.data.trusses import cycle, rows


def drawn(axes, label):
    return next(line for line in axes.lines if line.get_label() == label).get_xydata()


def test_the_figure_shows_the_data_their_worst_row_and_the_order():
    derivation, data = cycle()
    coarse, fine = data | {"v": 1.04 * data["v"]}, data | {"v": 1.01 * data["v"]}
    response, errors, convergence = compare(derivation, coarse, fine).figure().axes
    assert drawn(response, "data 2") == pytest.approx(np.c_[fine["v"], fine["W"]])
    assert drawn(response, "formulas").max(axis=0) == pytest.approx([data["v"].max(), 70_000])
    assert drawn(response, "largest error")[0] == pytest.approx([fine["v"].max(), 70_000])
    assert errors.lines[0].get_ydata().max() == pytest.approx(0.01)
    assert drawn(convergence, "order 2.00")[:, 1] == pytest.approx([0.04, 0.01])


def test_a_plot_replaces_only_its_own_file(tmp_path):
    derivation, data = cycle()
    found = compare(derivation, rows(data, slice(5)))
    ours, theirs = tmp_path / "new" / "plot.svg", tmp_path / "photo.svg"
    theirs.write_text("precious")
    for _ in range(2):
        found.plot(ours)
    assert "<svg" in ours.read_text(encoding="utf-8")
    for file, message in ((theirs, "not written by Symplast"), (tmp_path / "a.csv", "must end")):
        with pytest.raises(InputError, match=message):
            found.plot(file)
    assert theirs.read_text() == "precious"
