"""What must hold for any structure and any history."""

from functools import cache
from random import Random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symplast.errors import InputError
from symplast.incremental import simulate
from symplast.model import Leg, Rise
from tests.incremental.random_models import P, Q, cycles, driven_cycles, frame, truss
from tests.incremental.statics import Statics

# Each family, and the accuracy due to it.
FAMILIES = {
    "truss": (truss, 1e-11),
    "hardening truss": (lambda random: truss(random, hardening=True), 1e-11),
    "frame": (frame, 1e-11),
    "frame under uniform load": (lambda random: frame(random, uniform=True), 1e-7),
}
seeded = settings(max_examples=8, derandomize=True, deadline=None, database=None)
randoms = st.integers(0, 10**6).map(Random)


def assert_sound(model, history, accuracy):
    statics = Statics(model)
    run, other = simulate(model, history, steps=20), simulate(model, history, steps=3)
    force = max(abs(value) for point in run.points for value in point.forces.values())
    assert max(map(statics.imbalance, run.points)) < 1e-11 * force
    assert max(map(statics.utilisation, run.points)) < 1 + 1e-10
    for read in (lambda p: [p["v"]], lambda p: p.forces.values(), lambda p: p.plastic.values()):
        first, second = (np.array([[*read(p)] for p in r.ends.values()]) for r in (run, other))
        assert abs(first - second).max() <= accuracy * abs(first).max() + 1e-15
    return run


@pytest.mark.parametrize("family", FAMILIES)
@seeded
@given(random=randoms)
def test_cycles_of_load_are_sound_whatever_the_steps(family, random):
    build, accuracy = FAMILIES[family]
    model = build(random)
    assert assert_sound(model, cycles(random, Statics(model).limit), accuracy).collapse is None


@pytest.mark.parametrize("family", FAMILIES)
@seeded
@given(random=randoms)
def test_driven_cycles_are_sound_whatever_the_steps(family, random):
    build, accuracy = FAMILIES[family]
    model = build(random)
    deflection = abs(simulate(model, [Rise(P)], steps=1).ends[1]["v"]) / 2
    history = driven_cycles(random, cache(Statics(model).limit), deflection)
    try:
        run = assert_sound(model, history, accuracy)
    except InputError as refusal:
        # A girder can collapse without sway, which then cannot be driven.
        assume("cannot be driven" not in str(refusal))
        raise
    for number, leg in enumerate(history[1:], start=2):
        assert run.ends[number]["v"] == pytest.approx(float(leg.targets["v"]), rel=1e-10)


@pytest.mark.parametrize("family", ["truss", "frame", "frame under uniform load"])
@seeded
@given(random=randoms)
def test_collapse_after_any_history_is_the_static_limit(family, random):
    model = FAMILIES[family][0](random)
    limit = Statics(model).limit
    history = [*cycles(random, limit), Leg({P: 0, Q: 0}), Leg({P: "rise", Q: "rise"})]
    assert simulate(model, history, steps=2).collapse[P] == pytest.approx(limit(1, 1), rel=1e-9)
