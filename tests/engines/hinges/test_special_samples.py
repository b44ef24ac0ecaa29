"""Samples that lie on a tie, and histories that a structure cannot follow."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest
from sympy import Rational, sqrt, symbols

from symplast import (
    ElasticPlastic,
    Force,
    InputError,
    Leg,
    Rise,
    Rx,
    Settlement,
    UniformLoad,
    derive,
    to_json,
    to_python,
    uy,
    value,
    verify,
)
from tests.structures import E, M_b, M_p, W, a, alpha, beam, conditions, fan, frame, l, sigma_y

s, v_1, W_1, W_2 = symbols("s v_1 W_1 W_2")
AT_B = [Force("B", Fy=-W)]


def propped(history, sample=(), loads=AT_B, **changes):
    return beam([l / 2, l / 2], {"A": "fixed", "C": "roller"}, loads, history, sample, **changes)


def test_a_tie_at_the_sample_keeps_both_symbols_and_is_not_strict():
    result = derive(frame().with_sample({M_b: 100}))
    assert conditions(result) & {"M_b <= M_c", "M_b >= M_c"}
    assert verify(result, points=3).ok


def test_targets_at_the_collapse_load_are_taken_from_the_safe_side():
    result = derive(propped([Leg({W: W_1}), Leg({W: -W_2})], {W_1: 225, W_2: 225}))
    assert conditions(result) >= {"W_1 <= 6*M_p/l", "W_2 <= 6*M_p/l"}
    assert verify(result, points=3).ok


def test_a_tie_is_broken_to_the_side_on_which_the_output_can_be_driven():
    supports = {"A": "pinned", "C": "roller", "E": "roller"}
    loads, history = [Force(n, Fy=-W) for n in "BD"], [Leg({"v": v_1}, by=W)]
    for span, other in ((l, a), (a, l)):
        lengths = [span / 2, span / 2, other / 2, other / 2]
        result = derive(beam(lengths, supports, loads, history, {a: 4, v_1: 1}))
        assert result.collapse[W] == 6 * M_p / span
        assert verify(result, points=3).ok


def test_a_sample_of_zero_is_a_case_of_its_own():
    result = derive(fan(material=ElasticPlastic(E, sigma_y, alpha * E), sample={alpha: 0}))
    assert conditions(result) == {"Eq(alpha, 0)"}
    assert result.collapse == derive(fan()).collapse


def test_a_sample_at_which_the_general_formulas_are_singular_is_a_case_of_its_own():
    # Where a = l the hardening vanishes, and with it the last stage.
    material = ElasticPlastic(E, sigma_y, E * (a - l) ** 2 / (a + l) ** 2)
    result = derive(fan(material=material, sample={a: 1000}))
    assert conditions(result) == {"Eq(a, l)"}
    assert result.collapse == derive(fan()).collapse
    assert verify(result, points=3).ok


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (beam([l], {"A": "pinned"}, AT_B, [Rise(W)]), r"\[supports\].*mechanism.*node B"),
        (propped([Leg({W: W_1})], {W_1: 226}), r"leg 1, W: the target 226 .* 6\*M_p/l = 225"),
        (propped([], loads=[Force("B", Fy=-8 * M_p / l)]), r"0\.75 times its dead load"),
        (propped([Leg({"M_B": 2 * M_p}, by=W)]), "M_B: it cannot be driven"),
        (propped([Rise("w", by=W)], outputs={"w": uy("C")}), "no change of W moves it"),
        (propped([Rise(s), Leg({s: 0})], loads=[Settlement("C", uy=s)]), "never ends"),
        (propped([]), "W has no sample"),
        (propped([], loads=[]), "no leg and no dead load"),
        (
            beam([l], {"A": "fixed", "B": "fixed"}, [Settlement("B", ux=s)], [Rise(s)]),
            "cannot deform",
        ),
        (
            beam(
                [l, l],
                dict.fromkeys("AC", "fixed"),
                [Force("B", W, W)],
                [Rise(W)],
                outputs={"R": Rx("A")},
            ),
            r"\[outputs\] R: Rx\(A\) is not determined",
        ),
    ],
)
def test_the_message_names_the_cause(model, message):
    with pytest.raises(InputError, match=message):
        derive(model)


def test_what_stands_under_a_root_stays_a_condition():
    loads = [Force("B", Mz=s), UniformLoad("AB", qy=-W)]
    result = derive(beam([l], {"A": "pinned", "B": "roller"}, loads, [Rise(W)], {s: 50}))
    assert conditions(result) == {"s <= M_p"}
    depth = sqrt(l**2 - a**2)
    nodes = {"tip": (0, 0), "B": (-a, depth), "C": (0, depth), "D": (a, depth)}
    assert conditions(derive(fan(nodes=nodes, sample={a: 600}))) == {"a < l"}


def test_the_emitted_code_keeps_its_digits_where_a_member_almost_vanishes():
    loads = [UniformLoad("BC", qy=-W)]
    model = beam([a, l - a], {"A": "fixed", "C": "roller"}, loads, [Rise(W)], {a: 3})
    result, module = derive(model), {}
    exec(to_python(result), module)
    exact = value(result, result.collapse["v"], {a: Rational(39999, 10000)})
    assert module["results"](a=3.9999)["collapse"]["v"] == pytest.approx(float(exact), rel=1e-9)


def test_the_order_of_the_model_leaves_no_trace():
    model = frame()
    tables = {name: dict(reversed(getattr(model, name).items())) for name in ("nodes", "members")}
    shuffled = replace(model, loads=model.loads[::-1], **tables)
    assert to_json(derive(shuffled)) == to_json(derive(model))


def test_the_hash_seed_leaves_no_trace():
    def printed(seed):
        command = [sys.executable, "-m", "symplast", "derive", "kohl_truss", "--json"]
        environment = os.environ | {"PYTHONHASHSEED": seed}
        return subprocess.run(command, env=environment, capture_output=True, check=True).stdout

    assert printed("1") == printed("2")
