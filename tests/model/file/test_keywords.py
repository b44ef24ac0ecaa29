"""A keyword may be in any letter case. The user's own names may not."""

import re

import pytest
import sympy

from symplast.errors import InputError
from symplast.model import Leg, read_model
from symplast.model.file.keywords import TOP_LEVEL
from symplast.model.file.schema import ModelFile

BEAM = """
title = "Beam"
second_order = true
[parameters]
l = 3
E = 2e-7
a = "pi/6"
[symbols]
a = '\\alpha'
[nodes]
A = [0, 0]
B = ["2*l", "sqrt(l)"]
[supports]
A = "fixed"
B = ["ux"]
[materials.steel]
E = "E"
yield = 1e-9
hardening = "isotropic"
[sections.s]
shape = "circle"
diameter = "a"
[members]
AB = { nodes = ["A", "B"], section = "s", material = "steel" }
[[loads]]
node = "B"
Fy = "-W"
[outputs]
v = "-uy(B)"
R = "Ry(A)"
[[history]]
v = "rise"
by = "W"
[published.where]
k = { quantity = "border(-1) + along(moment, 0)", state = "peak" }
[published.first]
state = "first_yield"
quantity = "W*k"
rows.one = { l = 4, printed = 1 }
"""
KEYWORDS = """title second_order true parameters pi symbols nodes sqrt supports fixed ux materials
yield hardening isotropic sections shape circle diameter members section material loads node Fy
outputs uy Ry history rise by published where quantity border along moment state peak first_yield
rows printed"""


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "beam.toml"
        path.write_text(text, encoding="utf-8")
        return read_model(path)

    return read


@pytest.mark.parametrize("case", [str.upper, str.title, str.lower])
def test_every_keyword_may_be_in_another_case(read, case):
    words = "|".join(KEYWORDS.split())
    assert read(re.sub(rf"\b({words})\b", lambda word: case(word[0]), BEAM)) == read(BEAM)


def test_a_file_from_a_word_processor_is_the_same_model(read):
    text = re.sub('"(.*?)"', r"“\1”", BEAM.replace("2*l", "2l").replace("true", '"True"'))
    text = re.sub("'(.*?)'", r"‘\1’", text).replace("-", "−").replace(" ", "\xa0")
    assert read(text) == read(BEAM)


def test_a_keyword_may_be_in_wide_letters_and_a_leg_in_quotes(read):
    text = BEAM.replace('state = "peak"', "leg = 1")
    assert read(text.replace("leg = 1", 'leg = "1"').replace("fixed", "ｆｉｘｅｄ")) == read(text)


def test_a_bare_number_is_never_a_product_with_the_parameter_e(read):
    assert read(BEAM).members["AB"].material.yield_stress == sympy.Rational(1, 10**9)


def test_symbols_reach_the_model(read):
    assert read(BEAM).symbols == {"a": "\\alpha"}


def test_a_parameter_wins_over_a_keyword_in_another_case(read):
    text = BEAM.replace("l = 3", "l = 3\nRise = 1\nAt = 2").replace('"rise"', '"Rise"')
    model = read(text.replace("l = 4", "At = 4"))
    assert model.history[0] == Leg({"v": sympy.Symbol("Rise")}, by="W")
    assert model.published[0].sample == {"At": 4}


def test_a_load_variable_wins_over_a_keyword_in_another_case(read):
    text = BEAM.replace('"-W"', '"-W - 2By - Pi"').replace('"rise"', "1\nBy = 2\nPi = 3")
    assert read(text).history[0] == Leg({"v": 1, "By": 2, "Pi": 3}, by="W")


def test_an_entry_may_be_named_like_a_keyword(read):
    assert (
        read(BEAM.replace("published.first", "published.Where")).published[0].what == "Where, one"
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"yield =": "Yield = 1\nyield ="}, "[materials.steel]: Yield and yield are the same key"),
        ({"by =": 'BY = "W"\nby ='}, "leg 1: BY and by are the same key"),
        ({"l = 3": "l = 3\nRISE = 1", '"rise"': '"Rise"'}, '"rise" or the parameter RISE'),
        ({"Ry(A)": "Rz(A)"}, "Rz could be a rotation or a reaction"),
        ({'"2*l"': '"Pi*l"'}, "Pi has no sample in [parameters]; π is written pi"),
        ({'"2*l"': '"2E-3"'}, "write 2*10^-3 or 2*E-3"),
        ({'"2*l"': '"2L"'}, "L has no sample in [parameters]; did you mean l?"),
        ({'"steel" }': '"Steel" }'}, "unknown material 'Steel'; did you mean steel?"),
        ({"'\\alpha'": '"\\bigcirc"'}, "[symbols] a: it holds a control character; a backslash"),
        ({"'\\alpha'": "1"}, "[symbols] a: must be text in quotes"),
    ],
)
def test_two_readings_and_a_users_name_in_another_case_are_refused(read, changes, message):
    text = BEAM
    for old, new in changes.items():
        text = text.replace(old, new)
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


def test_every_table_is_respelled_before_parsing():
    assert set(ModelFile.model_fields) <= set(TOP_LEVEL)
