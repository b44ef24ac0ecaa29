"""The regimes of real structures, judged by fresh derivations, and all that is written of them."""

import json
from dataclasses import replace

import numpy as np
import pytest
import sympy

import symplast
from symplast.cli import main
from symplast.export.signature import SIGNATURE
from symplast.regimes.output import writing
from symplast.verification.outcome import Failure
from tests.regimes.oracle import assert_agrees_at, emitted, random_points

BEAM, PORTAL = "propped_cantilever_point_load", "portal_collapse"
HARMFUL = '% _ \\input{x} """ <script> $'


def entry(name):
    return symplast.catalogue()[name]


def search(model, **ranges):
    ends = {name: tuple(map(model.formula, text.split(":"))) for name, text in ranges.items()}
    return symplast.find_regimes(model, ends)


@pytest.fixture(scope="module")
def beam():
    return search(replace(entry(BEAM), title=HARMFUL), a="0:l")


@pytest.fixture(scope="module")
def plane():
    return search(entry(PORTAL), beta="0:2", M_b="20:300")


def assert_sound(model, found, count):
    module = emitted(found)
    points = random_points(found, count)
    assert len({assert_agrees_at(model, found, module, point) for point in points}) > 1


def test_the_orders_of_a_propped_cantilever_meet_at_the_classical_point(beam):
    model = entry(BEAM)
    (border,) = beam.borders
    assert sympy.expand(border.formula - model.formula("(2 - sqrt(2))*l")) == 0
    assert beam.proved
    assert [len(beam.pieces[key]["W"]) for key in ("first_yield", "collapse")] == [2, 1]
    assert_sound(model, beam, 4)


def test_the_portal_has_a_beam_a_combined_and_a_sway_mechanism():
    model = entry(PORTAL)
    found = search(model, beta="0:2")
    derived = [x.formula for x in (*found.pieces["limit"]["W"], *found.borders)]
    classical = "4*(M_b+M_c)/l, (4*M_b+8*M_c)/(l+2*beta*h), 4*M_c/(beta*h), "
    classical += "M_c*l/(2*h*(M_b+M_c)), M_c*l/(M_b*h)"
    for ours, theirs in zip(derived, classical.split(", "), strict=True):
        assert sympy.cancel(ours - model.formula(theirs)) == 0
    assert (len(found.regimes), found.proved) == (3, True)


def test_the_portal_in_a_plane(plane):
    assert (len(plane.regimes), plane.proved) == (6, True)
    assert all(piece.conditions for piece in plane.pieces["limit"]["W"])
    assert_sound(entry(PORTAL), plane, 4)
    (axes,) = plane.to_figure().axes
    module = emitted(plane)
    assert len(axes.texts) == 6
    for label in axes.texts:
        beta, strength = label.get_position()
        assert label.get_text() == str(module.regime(beta=beta, M_b=strength))
        assert sum(area.get_path().contains_point((beta, strength)) for area in axes.patches) == 1
    assert module.findings(beta=0.1)["limit"]["mechanisms"]
    assert module.findings(beta=-0.1) is None


def test_a_column_whose_zones_make_demands_is_sampled_and_says_so():
    model = entry("nakamura_column_mechanism").with_sample({"delta_1": 0.02})
    found = search(model, delta_1="0.001:0.03")
    assert "sampled, not proved" in found.coverage
    assert "Regime 2 in full" in found.to_text()
    (border,), (parameter,), module = found.borders, found.ranges, emitted(found)
    for share, regime in ((0.99, 1), (1.01, 2)):
        point = {parameter: sympy.Rational(f"{share * border.value:.6f}")}
        assert assert_agrees_at(model, found, module, point) == regime
    with pytest.raises(symplast.OutOfReach, match="to_python"):
        found.piecewise("first_yield", "q")


def test_the_emitted_functions_choose_for_each_element(beam):
    module, a, load = emitted(beam), np.array([[1.0], [5.0], [7.0]]), np.linspace(0, 190, 5)
    assert module.regime(a=a).tolist() == [[1], [2], [0]]
    assert module.regime(a=5, l=[6, 12]).tolist() == [2, 1]
    deflection, sections = module.leg_1(load, a=a)["v"], module.sections(1, load, a=a)
    assert np.isnan(deflection[2]).all()
    for row, derivation in enumerate(beam.derivations):
        own = {}
        exec(symplast.to_python(derivation), own)
        np.testing.assert_array_equal(deflection[row], own["leg_1"](load, a=a[row])["v"])
        expected = own["sections"](1, load, a=a[row])
        for key, x in sections.items():
            np.testing.assert_array_equal(x[row], expected.get(key, 0 * deflection[row]))


def test_the_piecewise_formula_is_right_for_other_values_of_all_parameters(beam):
    model = entry(BEAM).with_sample({"l": 11, "a": 7, "M_p": 3})
    fresh, formula = symplast.derive(model), beam.piecewise("first_yield", "W")
    assert formula.subs(model.sample) == fresh.first_yield["W"].subs(model.sample)
    assert formula.subs(model.with_sample({"a": 12}).sample) is sympy.nan


def test_the_results_are_set_in_cases(beam, plane, typeset):
    assert r"\begin{cases}" in beam._repr_markdown_()
    assert "<script>" not in beam._repr_markdown_()
    body = beam.to_latex() + plane.to_latex().replace("regimes:", "other:")
    start = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    assert "Overfull" not in typeset(f"{start}\n{body}\\end{{document}}")


def test_the_command_prints_one_document_for_each_derivation(capsys):
    assert main(["derive", BEAM, "--regimes", "a=l/10:l", "--set", "l=10", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    for each in document["regimes"]:
        (interval,) = each["regime"]["intervals"]
        assert interval["from"]["value"] < each["sample"]["a"] < interval["to"]["value"]
        assert each["conditions"]
    assert document["borders"][0]["value"] == pytest.approx(10 * (2 - 2**0.5))
    assert (document["proved"], document["gaps"]) == (True, [])


def test_the_command_prints_the_rest_and_names_the_gap(capsys):
    assert main(["derive", BEAM, "--regimes", "a=-1:1"]) == 3
    printed = capsys.readouterr()
    assert "Regime 2: 0 < a <= 1" in printed.out
    assert "invalid for a = 0" in printed.err


@pytest.mark.parametrize("ranges", ["a", "a=1", "a=1:2:3", "a=2:1", "b=1:2", "a=:", "a=1:2 a=2:3"])
def test_the_command_refuses_bad_ranges(ranges, capsys):
    assert main(["derive", BEAM, *(f"--regimes={text}" for text in ranges.split())]) == 2
    assert "range" in (message := capsys.readouterr().err) or "--regimes" in message


def test_a_folder_holds_the_whole_and_each_regime(beam, tmp_path, monkeypatch):
    def write_derivation(derivation, folder):
        """The real one is slow, and has its own tests. The second regime is made to fail."""
        folder.mkdir()
        check = symplast.verify(derivation, points=0)
        return replace(check, failures=(Failure("here", "wrong"),) * (folder.name == "regime_2"))

    monkeypatch.setattr(writing, "write_derivation", write_derivation)
    for number, text in ((3, SIGNATURE), (4, "mine")):
        (tmp_path / f"regime_{number}").mkdir()
        (tmp_path / f"regime_{number}" / "formulas.py").write_text(text)
    (tmp_path / "regime_3" / "code").mkdir()
    (tmp_path / "regime_3" / "code" / "formulas.c").write_text(SIGNATURE)
    assert [check.ok for check in beam.write(tmp_path)] == [True, False]
    assert sorted(path.name[-1] for path in tmp_path.glob("regime_*")) == ["1", "2", "4"]
    assert SIGNATURE in (tmp_path / "map.svg").read_text()
    for name in ("report.tex", "report.html", "report.md", "formulas.py"):
        assert "Verification failed" in (tmp_path / name).read_text()


@pytest.mark.parametrize("name", ["map.png", "regime_2/report.tex"])
def test_nothing_is_written_over_a_file_of_the_user(beam, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(symplast.InputError, match="not written by Symplast"):
        beam.write(tmp_path)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [tmp_path / name]
