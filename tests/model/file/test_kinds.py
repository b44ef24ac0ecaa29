"""Sections, laws and second order in a file."""

import re

import pytest
import sympy

import symplast as sp

COLUMN = """
second_order = true

[parameters]
l = 1000
b = 40
d = 60
t = 5
E = 2e5
f = 250

[nodes]
base = [0, 0]
top = [0, "l"]
anchor = ["l", "l"]

[supports]
base = "fixed"
anchor = "pinned"

[materials.steel]
{material}

[sections.profile]
{section}

[members]
column = {{ nodes = ["base", "top"], {column} }}
tie = {{ nodes = ["top", "anchor"], area = "t*t", material = "steel"{tie} }}

[[loads]]
node = "top"
Fx = "H"

[[history]]
H = "rise"
"""
PARTS = {
    "material": 'E = "E"; yield = "f"',
    "section": 'shape = "circle"; diameter = "d"',
    "column": 'section = "profile", material = "steel"',
    "tie": "",
}
FLANGED = 'width = "b"; depth = "d"; flange = "t"; web = "t/2"'
POWER = 'law = "power"; E = "E"; yield = "f"'
CORNERS = 'law = "multilinear"; E = "E"; corners = '
b, d, t, E, f = sympy.symbols("b d t E f")


@pytest.fixture
def read(tmp_path):
    def read(**parts):
        path = tmp_path / "column.toml"
        path.write_text(COLUMN.format(**PARTS | parts).replace("; ", "\n"), encoding="utf-8")
        return sp.read_model(path)

    return read


@pytest.mark.parametrize(
    ("text", "section"),
    [
        ('shape = "rectangle"; width = "b"; depth = "d"', sp.Rectangle(b, d)),
        ('shape = "Circle"; diameter = "d"', sp.Circle(d)),
        ('shape = "sandwich"; area = "b*t"; depth = "d"', sp.Sandwich(b * t, d)),
        ('shape = "tube"; diameter = "d"; thickness = 0.5', sp.Tube(d, 0.5)),
        (f'shape = "I"; {FLANGED}', sp.ISection(b, d, t, t / 2)),
        (f'shape = "T"; {FLANGED}', sp.TSection(b, d, t, t / 2)),
        (f'shape = "box"; {FLANGED}', sp.Box(b, d, t, t / 2)),
        ('shape = "stack"; layers = [["b", "t"], [2, "d"]]', sp.Stack([(b, t), (2, d)])),
    ],
)
def test_each_shape(read, text, section):
    model = read(section=text, column=PARTS["column"] + ', release = ["top"]')
    steel = sp.ElasticPlastic(E, f)
    assert model.members["column"] == sp.SectionBeam("base", "top", section, steel, release="top")
    assert model.second_order


@pytest.mark.parametrize(
    ("text", "material"),
    [
        ('law = "bilinear"; E = "E"', sp.ElasticPlastic(E)),
        ('law = "rigid plastic"; yield = "f"; Et = "E/9"', sp.RigidPlastic(f, E / 9)),
        (CORNERS + '[["f", "E/2"], ["2*f", 0]]', sp.Multilinear(E, [(f, E / 2), (2 * f, 0)])),
        (f"{POWER}; n = 2.5", sp.PowerLaw(E, f, 2.5)),
        (
            'law = "ramberg–osgood"; E = "E"; yield = "f"; r = "3/7"; n = 5',
            sp.RambergOsgood(E, f, sympy.Rational(3, 7), 5),
        ),
    ],
)
def test_each_law_serves_beams_and_bars(read, text, material):
    assert [member.material for member in read(material=text).members.values()] == [material] * 2


MISTAKES = [
    ("section", 'shape = "circel"', "[sections.profile] shape: unknown shape 'circel'; did you"),
    ("section", "width = 1", "[sections.profile] shape: is missing"),
    ("section", 'shape = "circle"', "diameter: is missing, and the shape circle needs it"),
    ("section", 'shape = "circle"; depth = 1', "depth: the shape circle takes only diameter"),
    ("section", 'shape = "circle"; diameter = "-d"', "diameter: must be positive, but -d is -60"),
    ("section", 'shape = "circle"; diameter = "D"', "diameter: D has no sample"),
    ("section", 'shape = "tube"; diameter = 10; thickness = "t"', "less than half the diameter"),
    ("section", 'shape = "I"; ' + FLANGED.replace('"t"', "30"), "flange: must be less than half"),
    ("section", 'shape = "T"; ' + FLANGED.replace('"t/2"', "41"), "web: must not exceed the width"),
    ("section", 'shape = "box"; ' + FLANGED.replace('"t/2"', "21"), "it is 21 and the width is 40"),
    ("section", 'shape = "stack"; layers = []', "layers: give at least one"),
    ("section", 'shape = "stack"; layers = [1, 2]', "layers: must be a list of pairs"),
    ("section", 'shape = "stack"; layers = [[1, 2, 3]]', "layers: each is a pair, [width, depth]"),
    ("section", 'shape = "stack"; layers = [[1, 2], [1, 0]]', "the depth of layer 2: must be"),
    ("material", 'law = "powr"', "[materials.steel] law: unknown law 'powr'; did you mean power?"),
    ("material", POWER, "[materials.steel] n: is missing, and the power law needs it"),
    ("material", f"{POWER}; n = 0.2", "[materials.steel] n: must exceed 1, but it is 0.2"),
    ("material", f"{POWER}; n = 3; Et = 1", "Et: the power law takes only E, yield, n"),
    ("material", 'E = "E"; n = 3', "[materials.steel] n: the bilinear law takes only"),
    ("material", 'law = "rigid-plastic"', "[materials.steel] yield: is missing"),
    ("material", CORNERS + "[]", "corners: give at least one"),
    ("material", CORNERS + "[[2, 5], [2, 4]]", "corner 2: the stresses must rise"),
    ("material", CORNERS + "[[2, 5], [3, 6]]", "the slopes must fall from E, but 6 follows 5"),
    ("material", CORNERS + '[[2, "E"]]', "corner 1: the slopes must fall"),
    ("column", 'section = "profile"', "[members] column, material: is missing"),
    ("column", 'section = "profil", material = "steel"', "unknown section 'profil'; did you mean"),
    ("column", PARTS["column"] + ", Mp = 1", "column, Mp: a beam with a section takes only"),
]


@pytest.mark.parametrize(("part", "text", "message"), MISTAKES, ids=[m[2] for m in MISTAKES])
def test_a_mistake_is_named_with_its_place(read, part, text, message):
    with pytest.raises(sp.InputError, match=re.escape(message)):
        read(**{part: text})


def test_only_a_law_with_one_yield_stress_takes_other_strengths(read):
    assert (
        read(material='law = "rigid-plastic"; yield = "f"', tie=", Nc = 0").members["tie"].Nc == 0
    )
    with pytest.raises(sp.InputError, match=r"\[members\] tie, Nc: only the bilinear"):
        read(material=f"{POWER}; n = 3", tie=", Nc = 0")


def test_another_sample_is_checked_too(read):
    model = read(section=f'shape = "I"; {FLANGED}')
    with pytest.raises(sp.InputError, match=r"\[members\] column, section flange: must be less"):
        model.with_sample({"t": 30})
