"""Forms of the results of analyses that need no history."""

from dataclasses import replace

import pytest
import sympy

import symplast as sp
from symplast.derivation import Finding

l, M, q = sympy.symbols("l M q")
SHARE = (3 - 2 * sympy.sqrt(2)) / 2


@pytest.fixture(scope="module")
def design():
    """A propped cantilever under a uniform load, which needs M = q*l**2/(6 + 4*sqrt(2))."""
    beam = sp.Model(
        nodes={"A": (0, 0), "B": (l, 0)},
        members={"AB": sp.Beam("A", "B", 1, M)},
        supports={"A": "fixed", "B": "roller"},
        loads=[sp.UniformLoad("AB", qy=-q)],
        sample={l: 4, q: 3},
        analyses=[sp.Design([M])],
    )
    return sp.derive(beam)


def test_the_dimensionless_form_has_the_result_and_none_of_the_proof(design):
    ratios = sp.dimensionless(design, scales={"M": "q*l**2/8"})
    assert sympy.expand(ratios.results["design"]["M_bar"] - 8 * SHARE) == 0
    assert ratios.findings == {"design": Finding(title="Design of least weight")}
    assert "M_bar = 8*M/(l**2*q)" in sp.to_text(ratios)


def test_derivatives_and_series_cover_the_unknowns_of_a_design(design):
    slope, series = sp.derivative_of(design, "q"), sp.series_of(design, "l", 0, 2)
    assert sympy.expand(slope.results["design"]["weight"] - SHARE * l**3) == 0
    assert sympy.expand(series.results["design"]["M"] - SHARE * q * l**2) == 0
    assert "Design of least weight\n    dM/dq = " in str(slope)
    assert "Design of least weight\n    M -> 0" in str(sp.limit_of(design, "q", 0))


@pytest.mark.parametrize(
    "form",
    [sp.dimensionless, lambda x: sp.derivative_of(x, "l"), lambda x: sp.limit_of(x, "l", 0)],
)
def test_a_load_domain_is_left_out_with_a_note_or_refused(design, form):
    results, findings = {"domain": sp.State({})}, {"domain": Finding(title="Load domains")}
    both = replace(design, results=design.results | results, findings=design.findings | findings)
    assert 'This form leaves out "Load domains", which has only tables.' in form(both).notes
    with pytest.raises(sp.OutOfReach, match="only the tables"):
        form(replace(design, results=results, findings=findings))
