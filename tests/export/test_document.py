import json
from dataclasses import replace

import pytest
import sympy

from symplast.derivation import State
from symplast.export import to_json


def test_the_fixed_keys(cycle):
    document = json.loads(json.dumps(to_json(cycle), allow_nan=False))
    assert document["format"] == 1
    assert document["where"] == [["c", "1 + sqrt(a)"], ["s", "c*x"]]
    assert document["roots"]["r"]["equation"] == "b - a*r**2"
    assert document["roots"]["r"]["value"] == 2.5**0.5
    assert document["conditions"] == ["a <= b", "b < 4*a"]
    first = {"leg": 1, "variable": "W", "from": "0", "to": "a", "formulas": {"v": "W*c/a"}}
    assert first.items() <= document["stages"][0].items()
    assert document["stages"][1]["formulas"] == {"W": "a*x**2", "v": "s"}
    assert document["results"]["first_yield"] == {
        "W": {"formula": "a", "value": 2},
        "v": {"formula": "c", "value": pytest.approx(1 + 2**0.5)},
    }
    assert document["sections"]["first_yield"]["forces"]["N(bar_1)"]["value"] == 1


def test_a_root_an_unbounded_output_and_an_endless_stage(cycle):
    collapse = State({"W": sympy.Symbol("r"), "v": -sympy.oo})
    endless = replace(cycle.stages[0], end=None)
    document = to_json(replace(cycle, stages=(endless,), results={"collapse": collapse}))
    assert document["stages"][0]["to"] is None
    assert document["results"]["collapse"] == {
        "W": {"formula": None, "equation": "b - a*r**2", "root": "r", "value": 2.5**0.5},
        "v": {"formula": "-oo", "value": None},
    }
