"""Shakedown factors against worked results, and against the solver."""

import random
from dataclasses import replace
from functools import partial

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from sympy import Rational, sqrt, symbols

from symplast import (
    ElasticPlastic,
    Force,
    InputError,
    Leg,
    Model,
    Multilinear,
    OutOfReach,
    PowerLaw,
    RigidPlastic,
    Settlement,
    Shakedown,
    Strain,
    UniformLoad,
    continuous_beam,
    derive,
    simulate,
    value,
    verify,
)
from symplast.algebra.printing import as_text
from tests import random_models
from tests.structures import EI, STEEL, A, E, M_p, W, beam, conditions, fan, l, same, sigma_y
from tests.test_docs import block

P, T, E_t, g, q, r, s = symbols("P T E_t g q r s")
N_y = A * sigma_y
HEATED = [Force("tip", Fy=-g), Strain("bar_C", T)]


def bars(ranges, **changes):
    return fan(history=[], analyses=[Shakedown(P, ranges)], **changes)


def spans(count, load="q", sample=()):
    loads = symbols(f"q_1:{count + 1}")
    return continuous_beam(
        [l] * count,
        EI=EI,
        Mp=M_p,
        sample={l: 4, EI: 20_000, M_p: 150, **dict(sample)},
        analyses=[Shakedown(P, dict.fromkeys(loads, (0, P)))],
        **{load: [x + g for x in loads] if sample else list(loads)},
    )


def found(model, factor, mode):
    derivation = derive(model)
    assert same(derivation, derivation.results["shakedown"][P], factor)
    assert derivation.findings["shakedown"].verdict.startswith(mode)
    verification = verify(derivation, points=0)
    assert verification.ok, str(verification)
    return derivation


def test_two_spans_ratchet_below_their_collapse_load():
    derivation = found(spans(2, "V"), 96 * M_p / (19 * l), "Ratcheting")
    assert derivation.results["shakedown"].forces["M(b1b, n1)"] == -M_p / 19
    flows = derivation.findings["shakedown"].mechanisms["ratcheting mechanism"].flows
    assert sorted(flows.values()) == [Rational(-1, 2), 1]
    assert derivation.conditions == ()


def test_the_ratio_of_the_ends_decides_between_alternating_yield_and_collapse():
    model = bars({W: (-r * P, P)}, sample={r: 0.8})
    wide = found(model, (2 + sqrt(2)) * N_y / (1 + r), "Alternating yield")
    assert conditions(wide) == {"r >= sqrt(2) - 1", "r <= 1 + sqrt(2)"}
    assert wide.findings["shakedown"].mechanisms == {}
    narrow = found(model.with_sample({r: 0.2}), (1 + sqrt(2)) * N_y, "Plain collapse")
    assert conditions(narrow) == {"r <= sqrt(2) - 1"}


def test_the_critical_section_of_a_uniform_load_is_at_its_exact_place():
    derivation = found(spans(2), 16 * M_p / ((25 - 4 * sqrt(34)) * l**2), "Ratcheting")
    motion = derivation.findings["shakedown"].mechanisms["ratcheting mechanism"]
    assert same(derivation, motion.positions["x(b1)"], (sqrt(34) / 4 - 1) * l)


@pytest.mark.parametrize(
    ("last", "support", "verdict"),
    [(l, "fixed", "Alternating yield governs, with a hinge inside"), (l / 2, "pinned", "2 places")],
)
def test_a_weak_span_yields_both_ways_inside(last, support, verdict):
    loads, analysis = [UniformLoad("BC", qy=-q)], Shakedown(P, {q: (-3 * P / 4, P)})
    model = beam([l, l, last], {"A": "fixed", "D": support}, loads, [], analyses=[analysis])
    strong = {name: replace(model.members[name], Mp=9 * M_p) for name in ("AB", "CD")}
    derivation = derive(replace(model, members={**model.members, **strong}))
    assert verdict in derivation.findings["shakedown"].verdict
    assert verify(derivation, points=0).ok


def test_twelve_spans_need_no_constraint_for_each_corner():
    derivation = derive(spans(12))
    moment = value(derivation, M_p / (derivation.results["shakedown"][P] * l**2))
    assert float(moment) == pytest.approx(0.1062, abs=1e-4)


def test_heat_ratchets_under_a_high_dead_load_and_alternates_under_a_low_one():
    model = bars({T: (0, P)}, loads=HEATED, sample={g: 45_000})
    found(model, (1 + sqrt(2)) * ((1 + sqrt(2)) * N_y - g) / (A * E), "Ratcheting")
    found(model.with_sample({g: 5000}), 2 * (1 + sqrt(2)) * sigma_y / E, "Alternating yield")


def test_a_settlement_alone_can_only_alternate():
    supports, analysis = {"A": "fixed", "B": "roller"}, Shakedown(P, {s: (-P / 3, P)})
    model = beam([l], supports, [Settlement("B", uy=-s)], [], analyses=[analysis])
    found(model, M_p * l**2 / (2 * EI), "Alternating yield")


def test_a_range_may_have_a_parameter_at_one_end():
    found(bars({W: (-g, P)}, sample={g: 40_000}), (2 + sqrt(2)) * N_y - g, "Alternating yield")


def test_kinematic_hardening_stops_ratcheting_and_leaves_forces_that_can_occur():
    law = ElasticPlastic(E, sigma_y, E_t)
    model = bars({T: (0, P)}, material=law, loads=HEATED, sample={g: 45_000, E_t: 20_000})
    derivation = found(model, 2 * (1 + sqrt(2)) * sigma_y / E, "Alternating yield")
    states = derivation.findings["shakedown"].states
    residual, back = (states[name].forces for name in ("residual forces", "back forces"))
    strain = {bar: back[f"N({bar})"] * (E - E_t) / (A * E * E_t) for bar in model.members}
    imposed = [Strain(bar, x) for bar, x in strain.items()]
    run = simulate(fan(material=ElasticPlastic(E), loads=imposed, history=[], sample=model.sample))
    for key, force in residual.items():
        assert run.ends[0].forces[key] == pytest.approx(float(value(derivation, force)))


def test_hardening_that_ends_still_limits_the_force():
    law = Multilinear(E, [(sigma_y, E / 10), (s, 0)])
    model = bars({W: (0, P)}, material=law, sample={s: 300})
    derivation = found(model, (1 + sqrt(2)) * A * s, "Plain collapse")
    assert "s <= sqrt(2)*sigma_y" in conditions(derivation)


def test_an_isotropic_bar_sets_no_limit():
    model = bars({W: (-P, P)})
    middle = replace(
        model.members["bar_C"], material=replace(STEEL, Et=E / 9, hardening="isotropic")
    )
    model = replace(model, members={**model.members, "bar_C": middle})
    derivation = found(model, (2 + sqrt(2)) * N_y, "Alternating yield")
    assert any(
        "Isotropic hardening widens the elastic range of bar_C" in n for n in derivation.notes
    )


@pytest.mark.parametrize(
    ("model", "error", "words"),
    [
        (partial(bars, {W: (0, P)}, material=ElasticPlastic(E)), InputError, "every value of P"),
        (partial(bars, {W: (0, P)}, loads=[Force("B", Fy=-W)]), InputError, "every value of P"),
        (partial(spans, 2, sample={g: 200}), InputError, "dead load alone exceeds the strength"),
        (partial(bars, {W: (-3 * N_y, P)}), InputError, "ranges of W that do not change"),
        (partial(bars, {W: (0, P)}, material=RigidPlastic(sigma_y)), OutOfReach, "no elastic"),
        (partial(bars, {W: (0, P)}, material=PowerLaw(E, sigma_y, 3)), OutOfReach, "curved"),
    ],
)
def test_a_hopeless_case_says_why(model, error, words):
    with pytest.raises(error, match=words):
        derive(model())


def test_the_residual_forces_are_those_that_cycling_leaves():
    derivation = derive(model := spans(2, "V"))
    load = derivation.results["shakedown"][P]
    corners = [(load, 0), (load, load), (0, 0)]
    run = simulate(model, [Leg({"q_1": a, "q_2": b}) for a, b in corners], steps=1)
    for key, force in derivation.results["shakedown"].forces.items():
        assert run.ends[3].forces[key] == pytest.approx(float(value(derivation, force)))


@settings(max_examples=3, derandomize=True, deadline=None, phases=[Phase.generate])
@given(seed=st.integers(0, 17))
def test_random_structures_agree_with_the_solver(seed):
    draw, factor = random.Random(seed), symbols("F")
    parts = (random_models.frame if seed % 2 else random_models.truss)(draw)
    ranges = {name: (draw.choice([-2, -1, 0, 1]) * factor / 2, factor) for name in "PQ"}
    try:
        derivation = derive(Model(**parts, analyses=[Shakedown(factor, ranges)]))
    except InputError as error:
        # Only a truss that hardens isotropically, or is a mechanism, has no factor.
        assert "hardening keeps up" in str(error) or "is a mechanism" in str(error)  # noqa: PT017
    else:
        verification = verify(derivation, points=1, seed=seed)
        assert verification.ok, str(verification)


def test_the_example_of_the_manual_holds():
    names = {}
    exec(source := block("docs/shakedown.md", "python"), names)
    assert as_text(names["result"].results["shakedown"]["p"]) == source.split("# ")[-1].strip()
