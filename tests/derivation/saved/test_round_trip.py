"""What is saved comes back whole, and nothing in a file is run."""

import json
import sys
from dataclasses import replace

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symplast as sp
from symplast.derivation import Equation, Step
from symplast.derivation.saved import dumps
from tests.derivation.saved.specimen import specimen, with_findings
from tests.structures import E, W, l, sigma_y

EXPORTS = sp.to_text, sp.to_json, sp.to_python, sp.to_latex


@pytest.fixture
def file(tmp_path):
    return tmp_path / "derivation.json"


def reloaded(derivation, file):
    sp.save(derivation, file)
    return sp.load(file)


def assert_alike(loaded, derivation):
    assert loaded == derivation
    for export in EXPORTS:
        assert export(loaded) == export(derivation)


@pytest.mark.parametrize("name", sp.catalogue())
def test_a_catalogue_entry_comes_back_equal(name, derived, file):
    assert reloaded(derived(name), file) == derived(name)


@pytest.mark.parametrize("name", ["three_bar_truss_any_angle", "fritsche_secant"])
def test_symbols_and_published_values_come_back(name, derived, file):
    original = derived(name)
    original = original.with_symbols({next(iter(original.sample)): r"\kappa_{\mathrm{pl}}"})
    assert (original.model or original).published
    loaded = reloaded(original, file)
    assert_alike(loaded, original)
    assert r"\kappa_{\mathrm{pl}}" in sp.to_latex(loaded)
    assert sp.verify(loaded, points=0).ok


def test_an_unfinished_derivation_stays_unfinished(file):
    # Under a changing axial force, a solid section has a closed form only up to first yield.
    solid = sp.SectionBeam("A", "B", sp.Rectangle(10, 20), sp.ElasticPlastic(E, sigma_y))
    cantilever = sp.Model(
        nodes={"A": (0, 0), "B": (l, 0)},
        members={"AB": solid},
        supports={"A": "fixed"},
        loads=[sp.Force("B", Fx=W, Fy=-W)],
        outputs={"v": -sp.uy("B")},
        sample={l: 500, E: 200_000, sigma_y: 250},
        history=[sp.Rise(W)],
        symbols={"v": r"\delta"},
    )
    with pytest.raises(sp.OutOfReach) as stop:
        sp.derive(cantilever)
    loaded = reloaded(stop.value.partial, file)
    assert loaded.unfinished
    assert_alike(loaded, stop.value.partial)


x, y = sympy.Symbol("x", positive=True), sympy.Symbol("λ")
FORMULAS = st.recursive(
    st.sampled_from([x, y, sympy.pi, sympy.Float("-0.1", 40)])
    | st.fractions(max_denominator=10**20).map(sympy.Rational),
    lambda parts: st.one_of(
        st.builds(sympy.Add, parts, parts),
        st.builds(sympy.Mul, parts, parts),
        st.builds(lambda base, n: (x + base) ** sympy.Rational(n, 2), parts, st.integers(-3, 3)),
        st.builds(lambda part: sympy.tan(y * part), parts),
        st.builds(lambda part: sympy.Mul(2, part + x, evaluate=False), parts),
    ),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=20, deadline=None)
@given(FORMULAS, st.text(st.sampled_from('aσ"\\\n\0\u2028%\U0001f600')))
def test_any_formula_and_text_keep_their_form(tmp_path_factory, formula, text):
    original = sp.Derivation(title=text, sample={}, steps=(Step(text, (Equation(x, formula),)),))
    loaded = reloaded(original, tmp_path_factory.getbasetemp() / "formula.json")
    assert loaded == original
    assert sympy.srepr(loaded.steps[0].equations[0].right) == sympy.srepr(formula)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_may_be_laid_out_and_encoded_anew(encoding, file):
    document = json.loads(dumps(specimen(), "A signature"))
    del document["signature"]
    text = json.dumps(document, indent=4, sort_keys=True, ensure_ascii=False)
    file.write_text(text, encoding, newline="\r\n")
    assert sp.load(file) == specimen()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"steps": (Step("", (Equation(x, sympy.gamma(x)),)),)}, "holds a gamma"),
        ({"conditions": (sympy.Symbol("q") > 0,)}, "q is used, but not defined"),
    ],
)
def test_what_would_not_load_is_not_saved(changes, cause, file):
    file.write_text("kept")
    with pytest.raises(sp.OutOfReach, match=f"cannot be saved: .*{cause}"):
        sp.save(replace(specimen(), **changes), file)
    assert file.read_text() == "kept"


def test_the_names_in_a_finding_stay_text_in_the_code(file):
    name, original = """mu(a"b'c\\)\n''' + 1/0 #{0}""", with_findings()
    state = sp.State({name: sympy.S(2)})
    finding = replace(original.findings["limit"], states={name: state})
    module = {}
    exec(sp.to_python(reloaded(replace(original, findings={"limit": finding}), file)), module)
    assert module["findings"]()["limit"]["states"][name] == {name: 2}
    with pytest.raises(sp.OutOfReach, match="expected a name"):
        sp.save(replace(original, results={"limit": state}), file)


def runners_called_by(work):
    """The functions that run or parse text which the work calls, however they were imported."""
    called = set()

    def watch(frame, event, function):
        if event == "c_call" and function.__module__ in ("builtins", "_pickle", "marshal"):
            called.update({function.__name__} & {"eval", "exec", "compile", "load", "loads"})
        elif event == "call" and frame.f_code.co_name == "parse_expr":
            called.add("parse_expr")
        elif event == "call" and frame.f_code is sympy.sympify.__code__:
            # SymPy passes each argument of a term through it, which does nothing to a term.
            called.update({"sympify"} if isinstance(frame.f_locals["a"], str) else ())

    before = sys.getprofile()
    sys.setprofile(watch)
    try:
        work()
    finally:
        sys.setprofile(before)
    return called


def test_loading_runs_and_parses_nothing(file):
    assert runners_called_by(lambda: sympy.sympify("x + 1")) >= {"sympify", "parse_expr", "eval"}
    sp.save(specimen(), file)  # This also imports all that loading needs, which runs code.
    sympy.core.cache.clear_cache()
    assert runners_called_by(lambda: sp.load(file)) == set()
