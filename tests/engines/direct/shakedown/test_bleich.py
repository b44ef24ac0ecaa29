"""With the moments of Bleich's table I as strengths, a continuous beam just shakes down."""

from itertools import pairwise

import pytest
from sympy import Integer, Rational, symbols

from symplast import Beam, Model, Shakedown, UniformLoad, derive

P = symbols("P")
# Spans, how far the end girders reach past their supports, and the coefficients for the end and
# the middle spans: c for dead load, d for live load. The misprints are corrected.
TABLE = [
    (3, Rational(1, 8), {"c": (858, 392), "d": (1061, 858)}),
    (3, 0, {"c": (957, 625), "d": (1109, 957)}),
    (4, Rational(1, 8), {"c": (858, 551), "d": (1061, 942)}),
    (4, 0, {"c": (957, 625), "d": (1104, 971)}),
    (5, Rational(1, 8), {"c": (858, 625), "d": (1061, 984)}),
    (5, 0, {"c": (957, 625), "d": (1098, 984)}),
]


def factor(count, reach, kind, end, middle):
    places = sorted(
        {*map(Integer, range(count + 1)), Integer(1) + reach, Integer(count - 1) - reach}
    )
    loads, members, uniform = symbols(f"q_0:{count}"), {}, []
    for k, (a, b) in enumerate(pairwise(places)):
        strength = end if b <= 1 + reach or a >= count - 1 - reach else middle
        members[f"b{k}"] = Beam(f"n{k}", f"n{k + 1}", 1, Rational(strength, 10_000))
        uniform.append(UniformLoad(f"b{k}", qy=-loads[int(a)]))
    model = Model(
        nodes={f"n{k}": (x, 0) for k, x in enumerate(places)},
        members=members,
        supports={f"n{k}": "pinned" for k, x in enumerate(places) if x.is_Integer},
        loads=uniform,
        analyses=[Shakedown(P, dict.fromkeys(loads, (P if kind == "c" else 0, P)))],
    )
    return float(derive(model).results["shakedown"][P])


@pytest.mark.parametrize("kind", ["c", "d"])
@pytest.mark.parametrize(("count", "reach", "moments"), TABLE)
def test_the_table_is_just_enough(count, reach, moments, kind):
    assert factor(count, reach, kind, *moments[kind]) == pytest.approx(1, abs=1.5e-3)


def test_the_misprinted_moment_for_five_spans_is_too_small():
    assert factor(5, 0, "d", 1098, 972) == pytest.approx(0.988, abs=1e-3)
