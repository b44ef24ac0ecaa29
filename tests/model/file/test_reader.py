"""A file says what the Python API says, and each mistake in it is named with its place."""

import re
from pathlib import Path

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symplast.errors import InputError, OutOfReach, SymplastError
from symplast.model import (
    Bar,
    Beam,
    ElasticPlastic,
    Force,
    Leg,
    M,
    Model,
    N,
    Published,
    Rigid,
    Rise,
    Settlement,
    Strain,
    UniformLoad,
    read_model,
    uy,
)

CANOPY = """
title = "Canopy on a stay"

[parameters]
l = 3
theta = "pi/6"
EI = 2e4
M_p = 90
A = 0.001
E = 2e8
"σ_y" = 2.5e5
v_1 = 0.05

[nodes]
wall = [0, 0]
tip = ["l", 0]
edge = ["1.1*l", 0]
hook = [0, "l*tan(theta)"]

[supports]
wall = "fixed"
hook = ["ux", "uy"]

[materials.steel]
E = "E"
yield = "σ_y"
Et = "E/50"
hardening = "isotropic"

[members]
roof = { nodes = ["wall", "tip"], EI = "EI", Mp = "M_p" }
gutter = { nodes = ["tip", "edge"], rigid = true, release = ["edge"] }
stay = { nodes = ["tip", "hook"], area = "A", material = "steel", Nc = 0 }

[[loads]]
node = "tip"
Fy = "-W"

[[loads]]
node = "hook"
Fx = 1
uy = -0.001

[[loads]]
member = "roof"
qy = "-q"

[[loads]]
member = "stay"
strain = 1e-4

[outputs]
v = "-uy(tip)"
ratio = "M(roof, wall)/(N(stay)*l)"

[[history]]
by = "W"
v = "v_1"
q = 2

[[history]]
W = "rise"

[published.sag]
leg = 1
at = { q = 1 }
quantity = "v/l"
printed = 0.008
tolerance = 0.1
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "canopy.toml"

    def read(old="", new=""):
        assert old in CANOPY
        path.write_text(CANOPY.replace(old, new, 1), encoding="utf-8")
        return read_model(path)

    return read


def test_a_file_gives_the_model_that_python_builds(read):
    l, theta, EI, M_p, A, E, sigma_y, v_1 = sympy.symbols("l theta EI M_p A E σ_y v_1")
    W, q, v = sympy.symbols("W q v")
    steel = ElasticPlastic(E, sigma_y, E / 50, "isotropic")
    assert read() == Model(
        title="Canopy on a stay",
        sample={l: 3, theta: sympy.pi / 6, EI: 20000, M_p: 90, A: 0.001, E: 2e8}
        | {sigma_y: 250000, v_1: 0.05},
        nodes={
            "wall": (0, 0),
            "tip": (l, 0),
            "edge": (11 * l / 10, 0),
            "hook": (0, l * sympy.tan(theta)),
        },
        supports={"wall": "fixed", "hook": "pinned"},
        members={
            "roof": Beam("wall", "tip", EI, M_p),
            "gutter": Rigid("tip", "edge", release="edge"),
            "stay": Bar("tip", "hook", A, steel, Nc=0),
        },
        loads=[
            Force("tip", Fy=-W),
            Force("hook", Fx=1),
            Settlement("hook", uy=-0.001),
            UniformLoad("roof", qy=-q),
            Strain("stay", 0.0001),
        ],
        outputs={"v": -uy("tip"), "ratio": M("roof", "wall") / (N("stay") * l)},
        history=[Leg({v: v_1, q: 2}, by=W), Rise(W)],
        published=[Published("sag", v / l, 0.008, leg=1, at=(q, 1), tolerance=0.1)],
    )


def test_by_may_come_first_and_the_other_keys_keep_their_order(read):
    assert list(read().history[0].targets) == ["v", "q"]


def test_decimals_keep_more_digits_than_a_float(read):
    model = read("l = 3", "l = 3.00000000000000000001")
    assert model.sample[sympy.Symbol("l")] == 3 + sympy.Rational(1, 10**20)


def test_numbers_may_name_nodes(tmp_path):
    path = tmp_path / "numbered.toml"
    text = CANOPY.replace('["wall"', "[1").replace("wall", "1")
    path.write_text(text, encoding="utf-8")
    assert read_model(path).members["roof"].first == "1"


def test_a_held_output_may_stand_beside_a_rising_load(read):
    leg = read('W = "rise"', 'q = "rise"\nv = "v_1"\nby = "W"').history[1]
    assert leg == Leg({"q": "rise", "v": sympy.Symbol("v_1")}, by="W")


MISTAKES = [
    ("[supports]", "[suports]", "top level: unknown table 'suports'; did you mean supports?"),
    ("title", "Titel", "top level: unknown key 'Titel'; did you mean title?"),
    ('"Canopy on a stay"', "3", "top level, title: must be text"),
    ('[supports]\nwall = "fixed"\nhook = ["ux", "uy"]', "", "[supports]: is missing"),
    ("l = 3", "l = true", "[parameters] l: must be a number"),
    ("l = 3", "l = nan", "[parameters] l: must be a finite number"),
    ("l = 3", 'l = "3 m"', "[parameters] l: cannot read the formula '3 m'"),
    ("l = 3", 'l = "2*A"', "[parameters] l: a sample is a number or a constant"),
    ("l = 3", 'l = "asin(2)"', "[parameters] l: cannot read the formula 'asin(2)': it is not real"),
    ("l = 3", '"l 1" = 3', "[parameters] l 1: 'l 1' is no name"),
    ("l = 3", "L = 3", "[nodes] tip, x: l has no sample in [parameters]; did you mean L?"),
    ("l = 3", "l = 0", "[members] roof, nodes: the member has no length"),
    ("l = 3", "l = 3\nW = 5", "[[history]] leg 1, by: W is a parameter"),
    ('"pi/6"', '"pi/2"', "[nodes] hook, y: l*tan(theta) is not a finite real number"),
    ("EI = 2e4", "EI = -1", "[members] roof, EI: must be positive, but EI is -1"),
    ("M_p = 90", "M_p = 0", "[members] roof, Mp: must be positive"),
    ("E = 2e8", "E = 0", "[materials.steel] E: must be positive"),
    ("= 2.5e5", "= -1", "[materials.steel] yield: must be positive"),
    ("wall = [0, 0]", "wall = [0, 0, 0]", "[nodes] wall: a node has two coordinates"),
    ("wall = [0, 0]", "wall = 0", "[nodes] wall: must be a list"),
    ("wall = [0, 0]", "wall = [0, 0]\nspare = [1, 1]", "[nodes] spare: no member ends"),
    ('["l", 0]', '["l + W", 0]', "[nodes] tip, x: W is a load variable"),
    ('["l", 0]', '["9**9**(3*l)", 0]', "[nodes] tip, x: 9**(9**(3*l)) is not a finite"),
    ('"1.1*l"', '"2*l*sin(theta)"', "[members] gutter, nodes: the member has no length"),
    ('"fixed"', '"fix"', "[supports] wall: unknown support 'fix'; did you mean fixed?"),
    ('"fixed"', "true", "[supports] wall: directions: expected a list"),
    ('"fixed"', '"ux"', '[supports] wall: write the directions held as a list: ["ux"]'),
    ('wall = "fixed"', 'wal = "fixed"', "[supports] wal: unknown node 'wal'; did you mean wall?"),
    ('["ux", "uy"]', '["ux", "y"]', "[supports] hook: unknown direction 'y'; did you mean uy?"),
    ('["ux", "uy"]', '["uy", "uy"]', "[supports] hook: list each direction"),
    ("yield =", "yeild =", "[materials.steel]: unknown key 'yeild'; did you mean yield?"),
    ('E = "E"\n', "", "[materials.steel] E: is missing"),
    ('"E/50"', '"E"', "[materials.steel] Et: the slope after yield must be less than E"),
    ('"isotropic"', '"isotrop"', "[materials.steel] hardening: unknown kind of hardening"),
    ('["wall", "tip"]', '["wall", "tipp"]', "roof, nodes: unknown node 'tipp'; did you mean tip?"),
    ('["wall", "tip"]', '["wall"]', "[members] roof, nodes: a member joins two nodes"),
    ("Mp =", "M_p =", "[members] roof: unknown key 'M_p'; did you mean Mp?"),
    ('EI = "EI", ', "", "[members] roof, EI: is missing"),
    ('EI = "EI"', 'EI = "EI", area = 1', "[members] roof, area: a beam takes only"),
    ("rigid = true", "rigid = false", "[members] gutter: give area and material"),
    ("rigid = true", "rigid = true, Mp = 1", "[members] gutter, Mp: a rigid member takes only"),
    ('["edge"] }', '["wall"] }', "[members] gutter, release: wall is not an end"),
    ('"steel",', '"stel",', "stay, material: unknown material 'stel'; did you mean steel?"),
    ("Nc = 0", "Nc = -5", "[members] stay, Nc: must not be negative"),
    ('area = "A"', 'area = "N(stay)"', "[members] stay, area: cannot read the formula"),
    ('node = "tip"', 'node = "Tip"', "[[loads]] on node Tip: unknown node 'Tip'; did you mean tip"),
    ('node = "tip"\n', "", "[[loads]] entry 1: give either a node or a member"),
    ('Fy = "-W"', 'F_y = "-W"', "[[loads]] entry 1: unknown key 'F_y'; did you mean Fy?"),
    ('Fy = "-W"', 'qy = "-W"', "[[loads]] entry 1, qy: a load on a node takes Fx"),
    ("strain = 1e-4", "", "[[loads]] entry 4: gives no load"),
    ('"-W"', '"-W^2"', "[[loads]] on node tip, Fy: -W**2 is not linear"),
    ('"-W"', '"-W*q"', "[[loads]] on node tip, Fy: -W*q is not linear"),
    ('"-W"', '"-W/(l - 3)"', "[[loads]] on node tip, Fy: 1/(l - 3) is not a finite"),
    ('"-W"', '"-W*sin(teta)"', "and no leg varies it; did you mean theta?"),
    ("Fx = 1", "Mz = 1", "[[loads]] on node hook, Mz: hook is a pin"),
    ('Fy = "-W"', 'uy = "-W"', "[[loads]] on node tip, uy: no support holds uy at tip"),
    ('member = "roof"', 'member = "rof"', "unknown member 'rof'; did you mean roof?"),
    ('member = "roof"', 'member = "stay"', "[[loads]] on member stay, qy: a bar takes no load"),
    ("ratio =", "l =", "[outputs] l: l is already a parameter"),
    ("ratio =", "W =", "[outputs] W: W is already a load variable"),
    ("uy(tip)", "uy(top)", "[outputs] v, uy(top): unknown node 'top'; did you mean tip?"),
    ("uy(tip)", "u_y(tip)", "u_y is not a function here; did you mean uy?"),
    ("uy(tip)", "uy(tip)/L", "[outputs] v: L has no sample in [parameters]; did you mean l?"),
    ("uy(tip)", "rz(edge)", "[outputs] v, rz(edge): edge is a pin"),
    ("uy(tip)", "Rx(tip)", "[outputs] v, Rx(tip): no support holds ux at tip"),
    ("N(stay)", "v", "[outputs] ratio: v is an output"),
    ("M(roof, wall)", "M(stay, tip)", "[outputs] ratio, M(stay, tip): stay is a bar"),
    ("M(roof, wall)", "M(roof, hook)", "[outputs] ratio, M(roof, hook): hook is not an end"),
    ('by = "W"\n', "", "[[history]] leg 1, v: an output is driven by a load variable"),
    ('by = "W"', 'by = "v"', "[[history]] leg 1, by: unknown load variable 'v'"),
    ('by = "W"', 'by = "q"', "[[history]] leg 1, by: q follows the output"),
    ('v = "v_1"\n', "", "[[history]] leg 1, by: needs exactly one output to drive, not 0"),
    ("q = 2", "q = 2\nratio = 1", "[[history]] leg 1, by: needs exactly one output"),
    ('v = "v_1"', 'ratio = "v_1"', "[[history]] leg 1, ratio: a driven output must be linear"),
    ('"-uy(tip)"', '"q*l"', "[[history]] leg 1, v: l*q does not depend on W"),
    ('v = "v_1"', 'v = "rise"', "[[history]] leg 1, q: cannot reach a target in proportion"),
    ("q = 2", 'q = "W"', "[[history]] leg 1, q: W is a load variable"),
    ("q = 2", 'q = "q_1"', "[[history]] leg 1, q: q_1 has no sample"),
    ("q = 2", "q = [1, 2]", "[[history]] leg 1, q: must be a number"),
    ('W = "rise"', 'w = "rise"', "leg 2, w: unknown load variable or output 'w'; did you mean W?"),
    ('W = "rise"', 'W = "rise"\nq = 0', "[[history]] leg 2, q: cannot reach a target"),
    ('W = "rise"', "", "[[history]] leg 2: moves nothing"),
    ('[[history]]\nby = "W"\nv = "v_1"\nq = 2\n\n[[history]]', "[history]", "double brackets"),
    ("leg = 1", "leg = 3", "[published] sag, leg: the history has no leg 3"),
    ("leg = 1", "", "[published] sag: give either a state"),
    ("leg = 1", 'state = "colapse"', "unknown state 'colapse'; did you mean collapse?"),
    ("leg = 1", 'state = "collapse"', "[published] sag, at: goes with a leg"),
    ("{ q = 1 }", "{ l = 1 }", "[published] sag, at: unknown load variable or output 'l'"),
    ("{ q = 1 }", "{}", "[published] sag, at: give one quantity"),
    ('"v/l"', '"l"', "[published] sag, quantity: must be a formula in load variables"),
    ("printed = 0.008", 'printed = "u"', "[published] sag, printed: u has no sample"),
    ("tolerance = 0.1", "tolerance = 5", "[published] sag, tolerance: is relative"),
]


@pytest.mark.parametrize(("old", "new", "message"), MISTAKES, ids=[m[2] for m in MISTAKES])
def test_a_mistake_is_named_with_its_place(read, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(old, new)


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("[outputs]", '[buckling]\nfactor = "W"\n[outputs]', "[buckling]"),
        ('"E/50"', '"-E/50"', "[materials.steel] Et"),
    ],
)
def test_what_is_not_built_is_out_of_reach(read, old, new, place):
    with pytest.raises(OutOfReach, match=f"^{re.escape(place)}: .* not supported"):
        read(old, new)


LINES = [line for line in CANOPY.splitlines() if line]
VALUES = [
    "0",
    "-1",
    '""',
    '"W"',
    '"v"',
    '"rise"',
    '"tip"',
    "[]",
    "[[1]]",
    "{}",
    "true",
    "2020-01-01",
]


@settings(derandomize=True, deadline=None, max_examples=250)
@given(st.sampled_from(LINES), st.sampled_from(LINES) | st.sampled_from(VALUES) | st.none())
def test_a_damaged_file_is_a_model_or_a_message(read, line, other):
    if other in VALUES:
        other = f"{line.partition('=')[0].strip('[]')} = {other}"
    try:
        outcome = read(line, other or "")
    except SymplastError as error:
        outcome = str(error)
    assert isinstance(outcome, Model) or re.match(r"\[|top level|.*canopy\.toml: ", outcome)


def test_the_documented_example_is_a_model(tmp_path):
    page = (Path(__file__).parents[3] / "docs" / "model-file.md").read_text(encoding="utf-8")
    path = tmp_path / "example.toml"
    path.write_text("".join(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)), encoding="utf-8")
    assert len(read_model(path).published) == 2
