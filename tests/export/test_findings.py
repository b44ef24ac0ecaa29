import json
import re
from dataclasses import replace

import numpy as np
import pytest
import sympy

import symplast
from symplast import Beam, InputError, Rise, State, UniformLoad
from symplast.derivation import CoupledRoot, Polygon
from symplast.engines.combination import combined
from symplast.export.python import Emitted
from tests.findings import A, W, c, collapse_of, h, hangers, l

HAND = collapse_of(hangers())


def with_finding(**changes):
    return replace(HAND, findings={"limit": replace(HAND.findings["limit"], **changes)})


def test_the_text_has_the_answer_the_verdict_and_the_tables():
    text = symplast.to_text(HAND)
    assert "Collapse load\n  W = 2*N_p*c   [40000]\n  Both bars yield in tension." in text
    assert "N(left) = N(right) = N_p   [25000]" in text
    assert "2: (0, N_p)   [0, 25000]\n        to 3: right yields" in text
    assert "N_p = A*sigma_y" in text


def test_the_text_leaves_a_long_table_to_the_json():
    many = State({}, {f"N(bar{k})": k * A for k in range(1, 31)})
    assert "Forces: 30 formulas, which the JSON has." in symplast.to_text(
        with_finding(states={"forces": many})
    )


def test_the_json_has_results_that_are_no_load_variable_and_the_findings():
    derivation = replace(HAND, results={"limit": State({"P": 2 * c})})
    document = json.loads(json.dumps(symplast.to_json(derivation), allow_nan=False))
    finding = document["findings"]["limit"]
    assert document["stages"] == []
    assert document["results"] == {"limit": {"P": {"formula": "2*c", "value": 1.6}}}
    assert finding["states"]["forces at collapse"]["forces"]["N(left)"]["value"] == 25_000
    assert finding["mechanisms"]["mechanism"]["velocities"]["uy(tip)"]["value"] == -1
    assert finding["polygons"]["safe loads"]["corners"][2]["W"]["value"] == -40_000


@pytest.mark.parametrize("coupled", [False, True], ids=["doubles", "longer numbers"])
def test_the_code_gives_results_and_findings_inside_the_conditions(coupled):
    x = sympy.Symbol("x")
    root = CoupledRoot(x, x**2 - c, (x,), sympy.S.One, sympy.Float(0.8**0.5))
    emitted = Emitted(replace(HAND, where=(*HAND.where, *[root] * coupled)))
    at = {"l": [3000, 9000], "A": [[100], [50]]}
    found = emitted("findings", at=at)["limit"]
    np.testing.assert_allclose(
        emitted("results", at=at)["limit"]["W"], [[40_000, np.nan], [20_000, np.nan]]
    )
    np.testing.assert_allclose(found["states"]["forces at collapse"]["N(left)"][1, 0], 12_500)
    np.testing.assert_allclose(found["mechanisms"]["mechanism"]["uy(tip)"][0], [-1, np.nan])
    np.testing.assert_allclose(
        found["polygons"]["safe loads"][:, :, 0, 0], [[40_000, 0], [0, 25_000], [-40_000, 0]]
    )


def test_beside_a_history_a_result_has_only_its_own_quantities():
    history = symplast.derive(hangers(analyses=(), history=[Rise(W)]))
    both = combined(hangers(history=[Rise(W)]), [history, HAND])
    results = Emitted(both)("results", at={})
    assert list(results["limit"]) == ["W"]
    assert results["limit"]["W"] == pytest.approx(results["collapse"]["W"])
    headings = re.findall(r"^## \d\. (.*)", symplast.to_markdown(both), re.MULTILINE)
    assert headings[2:6] == ["Stages", "Results of the history", "Collapse load", "Conditions"]


def test_there_is_no_point_to_evaluate_without_a_history():
    with pytest.raises(InputError, match=r"no \[\[history\]\]"):
        symplast.evaluate(HAND)


def test_the_report_states_the_question_and_has_no_stages():
    report = symplast.to_markdown(HAND)
    assert "We seek the value of $W$ at which the structure collapses." in report
    assert r"| $N(\text{left})$, $N(\text{right})$ | $N_{p}$ | $25000$ |" in report
    assert "tage" not in report


def test_the_page_draws_a_beam_under_distributed_load_without_a_history():
    beam = Beam("B", "C", A, h)
    nodes, loads = {"B": (0, 0), "C": (l, 0)}, [UniformLoad("BC", qy=-W)]
    model = hangers(nodes=nodes, members={"BC": beam}, loads=loads, outputs={})
    assert symplast.to_html(symplast.derive(model)).count("<img") >= 1


def test_long_tables_and_formulas_and_odd_words_fit_the_page(typeset, tmp_path):
    long = sum(k * l**k * h ** (9 - k) for k in range(1, 9)) / (l + h) ** 8
    forces = {f"M(beam_{k}, node_{k})": A * (k % 2 + 1) for k in range(60)}
    forces |= {f"N(bar_{k})": k * A for k in range(3, 45)}
    states = {"forces": State({}, forces), "others": State({}, forces | {"N(bar)": long})}
    odd = r"50% \input{x} <b>_"
    polygon = Polygon(("W", "v"), ((long, A), (A, long), (-A, -A)), (odd * 5, odd, odd))
    derivation = with_finding(title=odd, verdict=odd, states=states, polygons={odd: polygon})
    report, equations = symplast.to_latex(derivation), symplast.to_equations(derivation)
    (tmp_path / "equations.tex").write_text(equations)
    paper = r"\documentclass[twocolumn]{article}\usepackage{amsmath}\begin{document}"
    assert "Overfull" not in typeset(report)
    assert "Overfull" not in typeset(paper + r"\input{equations}\end{document}")
    assert "tab:limit-mechanism" in report
    assert r"\label{eq:limit-W}" in equations
    assert "<b>" not in symplast.to_markdown(derivation)
