"""Published formulas in borders, other legs and functions; tables of tests.

The derivation is written out: a cantilever whose plastic zone has the length x, with
W = M_p/(l - x) and v = W*(l**3 + x**3)/EI, loaded to W_1 and unloaded. The one field,
"reach", is the distance to the end of the zone.
"""

import math
import re
from dataclasses import replace
from pathlib import Path

import pytest
import sympy
from sympy import S

from symplast import InputError, Published, Reading, border, read_model
from symplast.derivation import Derivation, Stage, State, Zone
from symplast.model.published import along
from symplast.verification.published import compare_published

BEAM = """
parameters = { l = 2, EI = 100, M_p = 6, W_1 = 5 }
nodes = { A = [0, 0], B = ["l", 0] }
supports = { A = "fixed" }
members = { AB = { nodes = ["A", "B"], EI = "EI" } }
loads = [{ node = "B", Fy = "-W" }]
outputs = { v = "-uy(B)" }
history = [{ W = "W_1" }, { W = 0 }]

[published.where]
"f(load, length)" = "load*cube(length)/EI"
"cube(l)" = "l^3"
x = "border(1)"
x_1 = { quantity = "x", leg = 1 }
W_top = { quantity = "W", state = "peak" }

[published.entry]
"""
l, EI, M_p, W_1, W, v, x, s = sympy.symbols("l EI M_p W_1 W v x s")


def derived(model):
    def state(load, length, most=None):
        return State({"W": S(load), "v": (load * l**3 + (most or load) * length**3) / EI})

    def zones(*ends):
        spans = zip((0, *ends), ends, strict=False)
        return tuple(Zone("AB", "any", s, S(a), b, {"reach": b - s}) for a, b in spans)

    reach = l - M_p / W_1
    return Derivation(
        model=model,
        sample=model.sample,
        load_variables=("W",),
        outputs=("v",),
        conditions=(M_p < W_1 * l,),
        stages=(
            Stage(1, "W", W, S(0), M_p / l, 1, "", state(W, 0), zones=zones(l)),
            Stage(1, "W", x, S(0), reach, 1, "", state(M_p / (l - x), x), zones=zones(x, l)),
            Stage(2, "W", W, W_1, S(0), -1, "", state(W, reach, W_1), zones=zones(l / 9, reach, l)),
        ),
        results={"peak": state(W_1, reach)},
        ends={1: state(W_1, reach), 2: state(0, reach, W_1)},
    )


@pytest.fixture
def compare(tmp_path):
    def compare(text):
        path = tmp_path / "beam.toml"
        path.write_text(BEAM + text.replace("; ", "\n"), encoding="utf-8")
        found = compare_published(derived(read_model(path)))
        return found[0] if len(found) == 1 else found

    return compare


@pytest.mark.parametrize(
    "point", ["leg = 1", "leg = 1; at = { W = 4 }", "leg = 1; at = { v = 0.3 }", 'state = "peak"']
)
def test_a_formula_in_a_border(compare, point):
    comparison = compare(f'{point}; quantity = "v"; printed = "f(M_p/(l - x), l) + f(W, x)"')
    assert (comparison.ok, comparison.note) == (True, "")


def test_the_comparison_is_finer_than_a_float(compare):
    entry = 'leg = 1; at = { W = 4 }; quantity = "W"; printed = "M_p/(l - x) + 1e-18"'
    assert not compare(entry).ok
    misprint = compare(entry + '; corrected = "M_p/(l - x)"')
    assert (misprint.ok, misprint.misprint, misprint.derived) == (True, True, 4)


def test_values_of_an_earlier_leg_and_borders_from_the_far_end(compare):
    assert compare('leg = 2; quantity = "v"; printed = "f(W_top, x_1)"').ok
    assert not compare('leg = 2; quantity = "v"; printed = "f(W_top, x)"').ok
    own = 'where = { x = "border(-1, AB)" }'
    assert compare(f'leg = 2; quantity = "v"; printed = "f(W_top, x)"; {own}').ok


def test_a_border_that_is_not_there_fails(compare):
    comparison = compare('leg = 1; at = { W = 1 }; quantity = "W"; printed = "M_p/(l - x)"')
    assert not comparison.ok
    assert "There is no border(1)" in comparison.note


@pytest.mark.parametrize(
    ("quantity", "printed"),
    [
        ("along(reach, 0.1)", "l - M_p/W - 0.1"),
        ("along(reach, 3*l/4, AB)", "l/4"),
        ("along(reach, x/2)", "x/2"),
        ("r(0.1) + r(1)", "x + l - 1.1"),
        ("r_1", "l - M_p/W_1"),
    ],
)
def test_a_field_is_read_in_the_zone_that_holds_the_position(compare, quantity, printed):
    entry = f"""leg = 1; at = {{ W = 4 }}; quantity = "{quantity}"
        where = {{ "r(u)" = "along(reach, u)", r_1 = {{ quantity = "r(0)", leg = 1 }} }}
        printed = "{printed}"""
    assert compare(entry + '"').ok
    assert not compare(entry + ' + 1e-6"').ok


@pytest.mark.parametrize(
    ("term", "note"),
    [
        ("along(slope, 1)", "There is no along(slope, 1): the zone has reach."),
        ("along(reach, 3)", "no zone holds that position"),
        ("along(reach, 1, BC)", "no zone holds that position"),
    ],
)
def test_a_field_that_is_not_there_fails(compare, term, note):
    comparison = compare(f'leg = 1; quantity = "{term}"; printed = 1')
    assert not comparison.ok
    assert note in comparison.note


@pytest.fixture
def bare(tmp_path):
    (tmp_path / "beam.toml").write_text(BEAM.partition("[published")[0])
    return replace(derived(read_model(tmp_path / "beam.toml")), model=None)


def test_a_field_needs_its_body_where_there_are_several(bare):
    last = bare.stages[-1]
    last = replace(last, zones=(*last.zones, Zone("BC", "any", s, S(0), l, {"reach": 7 * s})))
    entries = tuple(Published("", along("reach", 1, body), 7, leg=2) for body in ("BC", "AB", ""))
    both = replace(bare, stages=(*bare.stages[:-1], last), published=entries)
    own, other, unnamed = compare_published(both)
    assert (own.ok, other.derived, unnamed.ok) == (True, 1, False)
    assert "needs a body as its third argument: AB, BC" in unnamed.note


def test_a_named_state_is_found_after_a_leg_of_dead_load(bare):
    t = sympy.Symbol("t")
    dead = Stage(0, "t", t, S(0), S(1), 1, "", State({"W": S(0), "v": S(0), "t": t}))
    entry = Published("", border(1), l - M_p / W_1, state="peak")
    assert compare_published(replace(bare, stages=(dead, *bare.stages), published=(entry,)))[0].ok


def test_rows_of_measurements(compare):
    near, far, allowed, outside = compare(
        """state = "peak"; quantity = "x"; tolerance = 0.05
        [published.entry.rows]
        1 = { l = 3, measured = 1.75 }
        2 = { l = 3, W_1 = 6, measured = 1.8 }
        3 = { l = 3, W_1 = 6, measured = 1.8, tolerance = 0.2 }
        4 = { l = 1, measured = 0.1 }"""
    )
    assert (near.what, near.derived, near.ok, near.measured) == ("entry, 1", 1.8, True, True)
    assert "+2.9%" in near.note
    assert (far.derived, far.ok, allowed.ok, outside.ok) == (2, False, True, False)
    assert math.isnan(outside.derived)
    assert "outside the conditions" in outside.note


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('printed = "f(W)"', "entry, printed: write f(load, length)"),
        ('printed = "f"', "f is a function; give it its arguments"),
        ('printed = "cub(l)"', "did you mean cube?"),
        ('printed = "x_2"', "x_2 has no sample in [parameters], and `where` does not define it"),
        ('printed = "border(0)"', "borders count from 1"),
        ('printed = "along(reach)"', "write along(field, position)"),
        ('printed = "along(reach, (l - 1)/2)"', "give it a name in `where`"),
        ('printed = "along(reach, y)"', "y has no sample"),
        ('printed = "a"; where = { a = "b", b = "2*a" }', "a is defined by itself"),
        ('printed = 1; where = { W = "2" }', "where, W: W is a name of the model already"),
        ('printed = 1; where = { "sin(u)" = "u" }', "sin is a function already"),
        ('printed = 1; where = { "g(u, u)" = "u" }', "each argument needs a name of its own"),
        ("printed = 1; where = { a = [1] }", "entry, where, a: must be a number"),
        ("printed = 1; where = { a = { leg = 1 } }", "entry, where, a, quantity: is missing"),
        ('printed = "a"; where = { a = { quantity = "W", leg = 7 } }', "a, leg: the history has"),
        ("", "entry: give either printed or measured"),
        ("measured = 1", "tolerance: is missing, and a measured value needs it"),
        ("rows = { a = { L = 1, printed = 1 } }", "unknown parameter 'L'; did you mean l?"),
        ("rows = { a = { l = true, printed = 1 } }", "entry, rows, a, l: must be a number"),
    ],
)
def test_a_mistake_is_named(compare, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        compare(f'leg = 1; quantity = "v"; {text}')


def test_functions_that_would_take_for_ever_are_refused(compare):
    chain = ", ".join(f'"g{k + 1}(u)" = "g{k}(u) + g{k}(u + 1)"' for k in range(25))
    with pytest.raises(InputError, match="calls of functions"):
        compare(f'leg = 1; quantity = "v"; printed = "g25(1)"; where = {{ "g0(u)" = 1, {chain} }}')


def test_a_derivation_without_a_model_carries_its_own(bare):
    entry = Published("set", v, W_1 * x**3 / EI, leg=2, where={x: Reading(border(1), leg=1)})
    assert [row.ok for row in compare_published(replace(bare, published=(entry,)))] == [True]
    with pytest.raises(InputError, match="x has no sample"):
        compare_published(replace(bare, published=(replace(entry, where={}),)))


def test_the_documented_examples_are_read(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "published.md").read_text(encoding="utf-8")
    names = "a h n epsilon_y alpha sigma_F lambda m".replace(" ", " = 0.5, ")
    model = BEAM.partition("[published")[0].replace("l = 2,", f"l = 2, {names} = 0.5,")
    model = model.replace("outputs = {", 'outputs = { q = "W", delta = "W", sigma = "W",')
    examples = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    (tmp_path / "page.toml").write_text(model + "".join(examples), encoding="utf-8")
    assert len(read_model(tmp_path / "page.toml").published) == 4
