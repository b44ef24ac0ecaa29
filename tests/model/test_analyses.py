import re

import pytest
import sympy
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from symplast import (
    Bar,
    Design,
    ElasticPlastic,
    Force,
    InputError,
    Limit,
    Published,
    Rise,
    SafeDomain,
    Shakedown,
    Ultimate,
    read_model,
)
from tests.findings import A, E, W, hangers, l, sigma_y

BEAM = """
[parameters]
l = 6
EI = 1e4
M_p = 150
r = 0.25
[nodes]
A = [0, 0]
B = ["l/2", 0]
C = ["l", 0]
[supports]
A = "fixed"
C = "pinned"
[members]
AB = { nodes = ["A", "B"], EI = "EI", Mp = "M_p" }
BC = { nodes = ["B", "C"], EI = "EI*M_2", Mp = "M_2" }
[[loads]]
node = "B"
Fx = "H"
Fy = "-W"
[outputs]
v = "-uy(B)"
[limit]
factor = "W"
[ultimate]
factor = "W"
[shakedown]
factor = "P"
ranges = { W = ["-r*P", "P + 0.1"] }
[domain]
variables = ["W", "H"]
[design]
unknowns = ["M_2"]
cases = [{ W = "2*r" }, { H = 0.5 }]
"""
H, P, r, M_2 = sympy.symbols("H P r M_2")
ALL = (
    Limit(W),
    Ultimate(W),
    Shakedown(P, {W: (-r * P, P + sympy.Rational(1, 10))}),
    SafeDomain((W, H)),
    Design((M_2,), ({W: 2 * r}, {H: sympy.S.Half})),
)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("analyses") / "beam.toml"

    def changed(old="", new=""):
        assert old in BEAM
        path.write_text(BEAM.replace(old, new, 1), encoding="utf-8")
        return read_model(path)

    return changed


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ('[limit]\nfactor = "W"', '[Limit]\nFactor = " W "'),
        ('ranges = { W = ["-r*P", "P + 0.1"] }', '[shakedown.ranges]\nW = ["−r·P", "1P + .1"]'),
        (
            'cases = [{ W = "2*r" }, { H = 0.5 }]',
            '[[design.cases]]\nW = "2r"\n[[design.cases]]\nH = "1/2"',
        ),
    ],
)
def test_the_tables_become_analyses_in_symbols_and_exact_numbers(read, old, new):
    assert read(old, new).analyses == ALL


MISTAKES = [
    ('factor = "W"', 'factor = "w"', "[limit] factor: unknown load variable 'w'; did you mean W?"),
    ('factor = "W"', 'factor = "r"', "[limit] factor: r is a parameter"),
    ('factor = "W"', 'factor = "2*W"', "[limit] factor: '2*W' is no name"),
    ('factor = "W"', 'factr = "W"', "[limit]: unknown key 'factr'; did you mean factor?"),
    ('factor = "W"\n', "", "[limit] factor: is missing"),
    ("[limit]", "[[limit]]", "[limit]: must be one table"),
    ('Fx = "H"', 'Fx = "H*rr"', "rr has no sample in [parameters], and no leg or analysis varies"),
    ('factor = "P"', 'factor = "W"', "[shakedown] factor: W is a load variable; the factor is a"),
    ('factor = "P"', 'factor = "l"', "[shakedown] factor: l is a parameter"),
    ('factor = "P"', 'factor = "v"', "[shakedown] factor: v is already an output"),
    ('factor = "P"', 'factor = "Q"', "[shakedown] ranges, W: P has no sample in [parameters]"),
    ('"-r*P"', '"-P^2"', "[shakedown] ranges, W: -P**2 is not linear in P"),
    ('"-r*P"', '"2*P"', "[shakedown] ranges, W: give the lower end first"),
    ('"-r*P"', '"-H"', "[shakedown] ranges, W: H has no sample"),
    ('"-r*P", "P + 0.1"', "0, 1", "[shakedown] factor: no range changes with P"),
    ('"-r*P", "P + 0.1"', '"P"', "[shakedown] ranges, W: a range has two ends"),
    ('["-r*P", "P + 0.1"]', '"P"', "[shakedown] ranges, W: must be a table of pairs"),
    ('{ W = ["-r*P", "P + 0.1"] }', "{}", "[shakedown] ranges: give the range of at least one"),
    ('["W", "H"]', '["W"]', "[domain] variables: a domain has two load variables, not 1"),
    ('["W", "H"]', '["W", "W"]', "[domain] variables: W is named twice"),
    ('["M_2"]', '"M_2"', "[design] unknowns: must be a list of names"),
    ('["M_2"]', "[]", "[design] unknowns: name at least one"),
    ('["M_2"]', '["M2"]', "M2 stands in no member's Mp, area, Nt, Nc; did you mean M_2?"),
    ('["M_2"]', '["weight"]', "[design] unknowns: weight is the name of the sum"),
    ('Mp = "M_2"', 'Mp = "M_2*k"', "[members] BC, Mp: k has no sample"),
    ('Fx = "H"', 'Fx = "H + M_2"', "[[loads]] on node B: M_2 is an unknown of [design]"),
    ("{ H = 0.5 }", "{ l = 0.5 }", "[design] case 2: l is a parameter"),
    ("{ H = 0.5 }", '{ H = "H_1" }', "[design] case 2, H: H_1 has no sample"),
    ('v = "-uy', 'M_2 = "-uy', "[outputs] M_2: M_2 is already a design unknown"),
]


@pytest.mark.parametrize(("old", "new", "message"), MISTAKES, ids=[m[2] for m in MISTAKES])
def test_a_mistake_is_named_with_its_place(read, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(old, new)


LINES = [line for line in BEAM[BEAM.index("[limit]") :].splitlines() if "=" in line]
NAMES = st.sampled_from(['"W"', '"P"', '"M_2"', '""', '"1/0"', '"sqrt(-1)*P"', "0", "true"])
VALUES = st.recursive(
    NAMES,
    lambda inner: (
        st.lists(inner, max_size=3).map(lambda items: f"[{', '.join(items)}]")
        | inner.map(lambda item: f"{{ W = {item} }}")
    ),
    max_leaves=3,
)


@seed(5)
@settings(max_examples=60, deadline=None, database=None)
@given(st.sampled_from(LINES), VALUES)
def test_any_value_gives_a_model_or_a_message_with_a_place(read, line, value):
    try:
        outcome = f"[{len(read(line, line.partition('=')[0] + '= ' + value).analyses)}]"
    except InputError as error:
        outcome = str(error)
    assert re.match(r"\[(5|\[?[a-z]+)\]", outcome)


def test_names_stand_for_the_symbols_of_the_model_with_their_assumptions():
    load, factor, area = sympy.symbols("W P a", positive=True)
    steel = ElasticPlastic(E, sigma_y)
    model = hangers(
        loads=[Force("tip", Fy=-load)],
        members={"left": Bar("tip", "B", area, steel), "right": Bar("tip", "C", A, steel)},
        analyses=[Limit("W"), Shakedown("P", {"W": (0, 0.5 * factor)}), Design(["a"])],
    )
    assert model.analyses == (
        Limit(load),
        Shakedown(factor, {load: (0, factor / 2)}),
        Design((area,)),
    )
    assert model.with_sample({l: 1}).analyses == model.analyses
    assert model.with_history([Rise("W")]).analyses == model.analyses


@pytest.mark.parametrize(
    ("analyses", "message"),
    [
        ([Limit(W), Limit(W)], "at most one analysis of a kind"),
        (Limit(W), "analyses: expected a list"),
        ([Rise(W)], "analyses: expected a Limit or"),
        ([Limit(2 * W)], "[limit] factor: expected a name or a Symbol"),
        ([Shakedown(P, [(0, P)])], "[shakedown] ranges: expected a mapping"),
        ([Design("A")], "[design] unknowns: expected a list"),
        ([Design([E])], "E stands in no member's"),
    ],
)
def test_a_wrong_analysis_in_python_is_refused(analyses, message):
    with pytest.raises(InputError, match=re.escape(message)):
        hangers(analyses=analyses)


def test_a_source_may_speak_only_of_the_analyses_that_the_model_has():
    entry = Published("factor", P, 1, state="shakedown")
    model = hangers(analyses=[Shakedown(P, {W: (0, P)})], published=[entry])
    assert model.with_analyses([Limit(W)]).published == ()
    with pytest.raises(InputError, match="unknown state 'shakedown'"):
        hangers(published=[Published("factor", W, 1, state="shakedown")])
