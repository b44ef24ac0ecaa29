import json
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

import symplast
from symplast import InputError, derivative_of, dimensionless, limit_of, series_of
from symplast.derivation import Equation, Step
from tests.forms.by_hand import explicit
from tests.implicit import W, a, b, nested

HOSTILE = r"50% _ \input{x} <script> $"


@pytest.fixture(scope="module")
def forms(hardening):
    titled = replace(hardening, title=f"{HOSTILE}\n\\end{{document}}")
    return [derivative_of(titled, "Et"), limit_of(titled, "Et", 0), series_of(titled, "Et", 0, 2)]


def test_text_says_what_it_is(forms):
    derivative, limit, series = (" ".join(str(form).split()) for form in forms)
    assert "At fixed W, dv/dEt = " in derivative
    assert "as Et tends to 0 from above" in limit
    assert "v -> oo" in limit
    assert "approximations, not the formulas" in series
    assert "+ O(Et**3)" in series


def test_json_has_none_of_the_keys_of_a_derivation(forms):
    for form in forms:
        document = json.loads(json.dumps(form.to_json(), allow_nan=False))
        assert set(document) == {"format", "title", "form", form.kind}
    second = forms[2].to_json()["series"]["stages"][1]
    assert second["quantities"]["v"]["remainder"] == "Et**3"
    assert (
        forms[2].derivation.formula(second["end"]["formula"]) == forms[2].stages[1].borders["end"]
    )
    assert forms[1].to_json()["limit"]["stages"][2]["quantities"]["v"]["value"] is None


@pytest.mark.parametrize("writer", ["to_python", "to_text", "to_json", "to_latex", "verify"])
def test_no_writer_of_derivations_takes_a_form(forms, writer):
    with pytest.raises((AttributeError, TypeError, InputError)):
        getattr(symplast, writer)(forms[2])


def test_a_notebook_shows_mathematics_and_no_markup_of_the_users(forms):
    shown = forms[0]._repr_markdown_()
    assert r"\frac{\partial v}{\partial \mathit{Et}}" in shown
    assert "<script>" not in shown


def test_forms_of_a_dimensionless_derivation_keep_its_definitions(hardening):
    form = series_of(dimensionless(hardening, groups={"alpha": "Et/E"}), "alpha", 0)
    assert {x.name for x in form.stages[1].formulas["v_bar"].free_symbols} == {"W_bar", "alpha"}
    assert "alpha = Et/E" in " ".join(str(form).split())
    assert r"= \frac{\mathit{Et}}{E}" in form.to_latex()


def test_a_note_that_only_begins_as_a_step_does_stays_a_note():
    step = Step("The conditions", (Equation(a, b),))
    form = derivative_of(explicit(a * W, steps=(step,), notes=("The conditions suffice.",)), a)
    assert "Note: The conditions suffice." in str(form)
    assert "a = b" not in str(form)


def test_all_fit_one_document_of_two_columns(forms, hardening, program, tmp_path):
    files = [form.write(tmp_path)[0].name for form in (*forms, derivative_of(nested(), "a"))]
    (tmp_path / "equations.tex").write_text(symplast.to_equations(hardening), encoding="utf-8")
    inputs = "".join(rf"\input{{{name}}}" for name in ("equations.tex", *files))
    start = r"\documentclass[12pt,twocolumn]{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "paper.tex").write_text(rf"{start}{inputs}\typeout{{All read}}\end{{document}}")
    command = [program("pdflatex"), "-interaction=nonstopmode", "-draftmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert b"All read" in done.stdout
    assert b"Overfull" not in done.stdout
    labels = re.findall(r"\\newlabel\{(.*?)\}", (tmp_path / "paper.aux").read_text())
    assert len(labels) == len(set(labels)) > 30


def test_a_file_of_the_users_is_not_replaced(forms, tmp_path):
    assert forms[1].write(tmp_path) == forms[1].write(tmp_path)
    (tmp_path / "limit-Et.tex").write_text("mine")
    with pytest.raises(InputError, match="not written by Symplast"):
        forms[1].write(tmp_path)
    assert (tmp_path / "limit-Et.tex").read_text() == "mine"


def test_bad_options_of_the_latex(forms):
    for options in ({"columns": 3}, {"prefix": "a}"}):
        with pytest.raises(InputError, match="columns is 1 or 2"):
            forms[0].to_latex(**options)


def test_the_examples_of_the_manual_hold():
    page = (Path(__file__).parents[2] / "docs/forms.md").read_text(encoding="utf-8")
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    printed = symplast.to_text(names["ratios"]) + "".join(str(names[n]) for n in ("slope", "steep"))
    for block in re.findall(r"```text\n(.*?)```", page, re.DOTALL):
        assert " ".join(block.split()) in " ".join(printed.split())
