"""The text of the script: what it refuses, and what it makes of a user's words."""

import ast
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Symbol, gamma, zeta

import symplast as sp
from symplast.export.opensees.printer import ScriptPrinter, literal
from tests.benchmarks.opensees import table_of
from tests.structures import fan, l

HOSTILE = '=1+1 %_ \\input{x} */ """\nraise SystemExit(9)\r# coding: ascii <script>\x00\u2028σ\\'


def outline(script):
    """The kinds of the script's nodes, which text that stays text cannot change."""
    return [type(node) for node in ast.walk(ast.parse(script))]


def test_hostile_names_run_and_agree(folder):
    # A keyword, names of the script's own, and two letters that Python takes for one
    span, area, E, stress, load, mu, micro = map(
        Symbol, ["lambda", "Bar", "math", "read", "Leg", "\u03bc", "\u00b5"]
    )
    steel, tip, bar = sp.ElasticPlastic(E, stress), HOSTILE, '="""\n'
    model = sp.Model(
        title=HOSTILE,
        source=HOSTILE,
        nodes={tip: (0, 0), '"': (-mu * span, span), "\\": (micro * span, span), "'": (0, span)},
        members={bar + top: sp.Bar(tip, top, area, steel) for top in "\"\\'"},
        supports=dict.fromkeys("\"\\'", "pinned"),
        loads=[sp.Force(tip, Fy=-load)],
        outputs={"leg": -sp.uy(tip), "σ": sp.N(bar + "'") / area},
        sample={span: 1000, area: 100, E: 200_000, stress: 250, mu: 1, micro: 2},
        history=[sp.Rise(load)],
    )
    derivation = sp.derive(model)
    table = table_of(sp.to_opensees(derivation), folder)
    assert table.read_text("utf-8").splitlines()[0] == "leg,Leg,σ"
    sp.assert_agrees(derivation, table, tolerance=1e-6, complete=True)


@settings(derandomize=True, max_examples=8, deadline=None)
@given(st.lists(st.sampled_from([*HOSTILE, '"""', "\\N", "\ud800"])).map("".join))
def test_a_title_stays_text(derived, title):
    plain = derived("nakamura_three_bar")
    script = sp.to_opensees(replace(plain, title=title, source=title, unfinished=title))
    assert outline(script.encode()) == outline(sp.to_opensees(plain))


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(HOSTILE + "\ud800\U0001f600'\t")).map("".join))
def test_a_name_is_written_as_it_is(name):
    assert ast.literal_eval(literal(name)) == name


def test_a_script_needs_opensees_and_the_standard_library_alone(derived):
    tree = ast.parse(sp.to_opensees(derived("nakamura_column")))
    modules = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    modules |= {node.names[0].name for node in ast.walk(tree) if isinstance(node, ast.Import)}
    outside = {name for name in modules if name.partition(".")[0] not in sys.stdlib_module_names}
    assert outside == {"openseespy.opensees"}


def test_a_history_with_targets_takes_nothing_from_the_formulas(derived):
    column = derived("nakamura_column")
    bare = sp.Derivation(title=column.title, source=column.source, sample={}, model=column.model)
    assert sp.to_opensees(bare) == sp.to_opensees(column)


def test_a_derivation_without_a_model_is_out_of_reach(derived):
    with pytest.raises(sp.OutOfReach, match="needs a model of nodes and members"):
        sp.to_opensees(replace(derived("three_bar_truss"), model=None))


def test_a_function_that_python_lacks_is_out_of_reach():
    printer = ScriptPrinter(fan())
    assert printer.code(gamma(l)) == "math.gamma(l)"
    with pytest.raises(sp.OutOfReach, match="cannot hold the function zeta"):
        printer.code(zeta(l))


def test_a_model_without_a_history_has_no_script(derived):
    with pytest.raises(sp.OutOfReach, match="follows a load history"):
        sp.to_opensees(derived("bleich_two_spans"))
