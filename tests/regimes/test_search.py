"""The search, on made-up regimes whose borders are known."""

from itertools import pairwise

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Rational, cos, exp, log, pi, sqrt

from symplast import Derivation, InputError, OutOfReach, Stage, State, find_regimes
from symplast.derivation import Abbreviation, Root
from symplast.derivation.bracketing import mp
from symplast.regimes.search.box import short
from tests.regimes.made_up import c, script, script_of, split, x, y, z
from tests.regimes.oracle import emitted

THIN = Rational(1, 10**40)
TENTH = Rational(1, 10)


def formulas(found):
    return [piece.formula for piece in found.pieces["limit"]["W"]]


def incomplete(*arguments, **options):
    with pytest.raises(OutOfReach) as raised:
        find_regimes(*arguments, **options)
    assert not raised.value.partial.proved
    return raised.value.partial, str(raised.value)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.sets(st.tuples(st.integers(1, 6), st.sampled_from([0, 3, 20, 45])), max_size=4))
def test_every_step_of_a_staircase_is_found_however_narrow(steps):
    edges = sorted(Rational(k, 7) + (Rational(1, 10**n) if n else 0) for k, n in steps)
    stairs = [(k, x >= a, x <= b) for k, (a, b) in enumerate(pairwise([0, *edges, 1]))]
    found = find_regimes(script(*stairs), {x: (TENTH, 1)})
    assert found.proved
    assert [border.formula for border in found.borders] == edges
    assert formulas(found) == list(range(len(stairs)))
    for derivation, (a, b) in zip(found.derivations, pairwise([TENTH, *edges, 1]), strict=True):
        assert 0.199 < (derivation.sample[x] - a) / (b - a) < 0.801


@pytest.mark.parametrize("shape", [x, sqrt(1 + x**2), log(1 + x), exp(x) * cos(x / 2)])
def test_a_thin_regime_inside_another_is_found(shape):
    height = Rational(str(shape.subs(x, 0.731))[:8])
    found = find_regimes(split((shape - height) * (shape - height - THIN)), {x: (TENTH, 1)})
    assert found.proved
    assert formulas(found) == [2, 1]
    assert [len(regime.intervals) for regime in found.regimes] == [2, 1]


@pytest.mark.parametrize(
    ("gap", "border"),
    [
        (x**2 + 2 * c * x - c**2, (sqrt(2) - 1) * c),
        (c * x**3 - 1, c ** Rational(-1, 3)),
        (c * cos(x) - 1, sympy.acos(1 / c)),
        (log(c / x) - z, c * exp(-z)),
        (sqrt(x**2 + z**2) + x - c, (c**2 - z**2) / (2 * c)),
        (sympy.Max(x, c * x**2) - 3 * z, None),
        (x**5 + x - c * z**2 - 1, None),
        (x - cos(c * x), None),
    ],
)
def test_a_border_has_a_formula_or_else_its_equation(gap, border):
    model = split(gap)
    (found,) = find_regimes(model, {x: (TENTH, pi / 2)}).borders
    assert float(gap.subs({**model.sample, x: found.value})) == pytest.approx(0, abs=1e-14)
    if border is None:
        assert (found.formula, found.equation) == (None, Eq(gap, 0, evaluate=False))
    else:
        elsewhere = {c: 2.3, z: 0.9}
        assert float(found.formula.subs(elsewhere)) == pytest.approx(float(border.subs(elsewhere)))


def test_abbreviations_are_written_out():
    k = sympy.Symbol("k")
    model = script((k, k <= 1), (k**2, k >= 1), where=[Abbreviation(k, c * x)])
    found = find_regimes(model, {x: (TENTH, 1)})
    assert found.borders[0].formula == 1 / c
    assert formulas(found) == [c * x, c**2 * x**2]


def test_a_special_case_is_a_regime_of_no_width():
    model = script((7, Eq(x, 1 / sqrt(c))), (1, x < 1 / sqrt(c)), (2, x > 1 / sqrt(c)))
    found = find_regimes(model, {x: (TENTH, 1)})
    assert formulas(found) == [1, 7, 2]
    assert found.derivations[1].sample[x] == sqrt(2) / 2
    assert "Regime 2: x = 1/sqrt(c)" in found.to_text()


def test_neighbours_with_one_answer_read_as_one_even_across_zero():
    model = script((c, Eq(x, 0)), (c + x, x <= 1), ((c**2 - x**2) / (c - x), x >= 1, x < c))
    found = find_regimes(model, {x: (-1, Rational(3, 2))})
    assert (len(found.derivations), len(found.regimes), formulas(found)) == (4, 1, [c + x])
    assert "Regime 1: -1 <= x <= 3/2" in found.to_text()


def test_formulas_that_agree_only_at_the_sample_stay_apart():
    found = find_regimes(script((c * z, x <= z), (c * z**2, x >= z)), {x: (TENTH, 2)})
    assert formulas(found) == [c * z, c * z**2]


def test_each_part_without_formulas_has_its_cause():
    model = script((1, x <= 1), (OutOfReach("too hard"), x < 3))
    found, message = incomplete(model, {x: (TENTH, 5)})
    hard, invalid = found.gaps
    assert (hard.cause, hard.invalid, invalid.invalid) == ("too hard", False, True)
    assert hard.intervals[0].low.formula == 1
    assert hard.intervals[0].high.value == pytest.approx(3, abs=0.05)
    assert "too hard" in message
    assert "nothing holds" in message
    assert "NOT DERIVED" in found.to_text()


def test_a_regime_at_the_edge_of_a_failing_part_is_found():
    model = script((1, x <= 1), (2, x >= 1, x <= Rational(1001, 1000)))
    found, _ = incomplete(model, {x: (TENTH, 5)})
    assert formulas(found) == [1, 2]


def test_an_invalid_point_is_a_gap_unless_the_range_ends_there():
    model = script((1, x < c), (2, x > c))
    assert find_regimes(model, {x: (TENTH, c)}).open_ends[0].tried == {x: 2}
    assert "invalid for x = 2" in incomplete(model, {x: (TENTH, 3)})[1]


def test_demands_and_roots_give_borders_and_a_peak_is_not_lost():
    """The first regime ends by a demand. The second holds on, though from k = 2 there is a peak."""
    W, k, zero, one = *sympy.symbols("W k"), sympy.S.Zero, sympy.S.One

    def derivation(sample):
        early, peaks = sample[x] < 4, sample[x] > 10
        demand = 4 * W * (1 - W) * x <= 4 if early else x * (1 + W) >= 4
        end = State({"W": one if early else k})
        return Derivation(
            sample=sample,
            load_variables=("W",),
            where=(Root(k, x - k**3 - k, zero, sympy.oo, None),),
            conditions=(k >= 2,) if peaks else (),
            stages=(Stage(1, "W", W, zero, one, 1, "", State({"W": W}), (demand,)),),
            results={"collapse": end} | ({"peak": end} if peaks else {}),
        )

    found = find_regimes(script_of(derivation), {x: (1, 12)})
    assert [border.value for border in found.borders] == pytest.approx([4, 10], rel=1e-7)
    assert [border.equation for border in found.borders] == [None, Eq(k, 2)]
    assert not found.proved
    assert emitted(found).regime(x=[3, 9, 11]).tolist() == [1, 2, 3]


def test_the_work_is_bounded():
    stairs = [(k, x >= k, x <= k + 1) for k in range(20)]
    found, message = incomplete(script(*stairs), {x: (TENTH, 20)}, most=3)
    assert len(found.derivations) == 3
    assert "the search stopped after 3 samples" in message


def test_a_range_with_nothing_in_it_names_the_cause():
    with pytest.raises(InputError, match=r"nothing was derived in the range; at x = .*holds"):
        find_regimes(script((1, x <= 1)), {x: (2, 3)})


@pytest.mark.parametrize("centre", [Rational(137, 331), sqrt(2) / 3])
def test_a_tiny_island_in_a_plane_is_found_by_its_resultants(centre):
    gap = (x - 2 * centre) ** 2 + (y - centre) ** 2 - Rational(1, 10**24)
    found = find_regimes(split(gap), {x: (TENTH, 1), y: (TENTH, 1)})
    assert found.proved
    assert sorted(formulas(found)) == [1, 2]


def test_a_tiny_gap_between_overlapping_neighbours_is_found():
    bulge = Rational(1, 10**20) - (y - Rational(137, 331)) ** 2
    model = script((1, 2 * x <= 1), (1, 2 * x >= 1 + bulge))
    found, _ = incomplete(model, {x: (TENTH, 1), y: (TENTH, 1)})
    assert abs(found.gaps[0].tried[y] - Rational(137, 331)) < 1e-10


def test_a_range_may_end_at_another_that_varies():
    model = script((1, 2 * x <= y), (2, 2 * x >= y, x < y))
    found = find_regimes(model, {y: (1, 2), x: (TENTH, y)})
    assert (formulas(found), found.proved, found.axes) == ([1, 2], True, (x, y))


def test_an_area_that_is_not_convex_is_named_by_its_regimes():
    model = script((1, x <= z), (1, x >= z, y <= z), (2, x >= z, y >= z))
    first, second = find_regimes(model, {x: (TENTH, 2), y: (TENTH, 2)}).pieces["limit"]["W"]
    assert (first.conditions, set(second.conditions)) == (None, {x >= z, y >= z})


@pytest.mark.parametrize(
    ("gap", "ranges"),
    [(x - cos(y), {x: (TENTH, 1), y: (TENTH, 1)}), (x - y * z, dict.fromkeys((x, y, z), (1, 2)))],
)
def test_a_cover_that_is_only_sampled_says_so(gap, ranges):
    found = find_regimes(split(gap), ranges)
    assert (found.proved, sorted(formulas(found))) == (False, [1, 2])
    assert "sampled, not proved" in found.coverage


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        ({}, "expected a range"),
        ({"xx": (0, 1)}, "did you mean x"),
        ({x: (1, 1)}, "must be below"),
        ({x: (0, sympy.oo)}, "not finite"),
        ({x: (0, sympy.Symbol("q"))}, "q has no sample"),
        ({x: 1}, "its low and its high end"),
        ({x: (0, 1), "x": (0, 2)}, "given twice"),
        ({x: (0, y), y: (0, x)}, "depends on itself"),
        ({x: (y, 1), y: (0, 3)}, "must be below"),
    ],
)
def test_bad_ranges_are_refused(ranges, message):
    with pytest.raises(InputError, match=message):
        find_regimes(split(x - 1), ranges)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.floats(-1e6, 1e6), st.floats(1e-9, 1e6))
def test_a_sample_is_short_and_never_zero(low, width):
    sample = short(mp.mpf(low), mp.mpf(low) + width)
    assert Rational(low) < sample < Rational(low) + Rational(width)
    assert sample != 0
    assert sample.q <= max(1, 40 / width)
