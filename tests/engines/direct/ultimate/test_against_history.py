"""On random structures, the ultimate state is the end of the history, or is rightly refused."""

import random
from dataclasses import fields, replace
from functools import partial

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from sympy import Rational, Tuple

from symplast import InputError, Leg, Model, OutOfReach, Rise, Ultimate, derive, simulate, verify
from symplast.derivation.values import Values
from tests.random_models import M_1, M_2, P, Q, alpha, frame, h, l, truss


def drawn(seed, structure):
    """Perfectly plastic, with Q in proportion to P or as a dead load; one that can collapse."""
    draw = random.Random(seed)
    while True:
        parts = structure(draw)
        for name, member in parts["members"].items():
            if hasattr(member, "material"):
                parts["members"][name] = replace(member, material=replace(member.material, Et=0))
        parts["sample"].pop(alpha, None)
        if h in parts["sample"]:
            # With the ratios of strengths and lengths as symbols, a frame takes several seconds.
            ratio = Rational(parts["sample"].pop(M_2) // 10, 10)
            for name, member in parts["members"].items():
                if getattr(member, "Mp", None) == M_2:
                    parts["members"][name] = replace(member, Mp=ratio * M_1)
            nodes = parts["nodes"].items()
            parts["nodes"] = {name: Tuple(*at).subs(h, 4 * l / 3).args for name, at in nodes}
            parts["sample"].pop(h)
        try:
            second = draw.choice([Rational(1, 3), 1, 2]) * P
            if draw.random() < 0.4:
                alone = simulate(Model(**parts, history=[Rise(Q), Leg({P: 0})]), steps=2).collapse
                second = Rational(f"{draw.uniform(0.5, 0.98) * alone['Q']:.3g}")
            loads = [
                replace(x, **{f.name: getattr(x, f.name).subs(Q, second) for f in fields(x)[1:]})
                for x in parts["loads"]
            ]
            model = Model(**parts | {"loads": loads}, history=[Rise(P)])
            if simulate(model, steps=2).collapse:
                return model
        except InputError:
            continue


def numbers(derivation, state):
    values = Values(derivation)
    return {k: float(values(x)) for k, x in {**state, **state.forces, **state.plastic}.items()}


def agrees(seed, structure):
    """Returns whether it was derived."""
    model = drawn(seed, structure)
    try:
        ultimate = derive(model, [], analyses=[Ultimate(P)])
    except OutOfReach as error:
        if "depends on the way there" not in str(error) or stays_at_yield(model):
            raise
        return False
    tables = ultimate.findings["ultimate"].states
    history = derive(model, [Rise(P), *[Leg({P: 0})] * ("residual state" in tables)])
    pairs = [(ultimate.results["ultimate"], history.collapse)]
    pairs += [(tables["residual state"], history.ends[2])] if "residual state" in tables else []
    for found, followed in pairs:
        expected = numbers(history, followed)
        assert numbers(ultimate, found) == pytest.approx(expected, rel=1e-12, abs=1e-20)
    verification = verify(ultimate, points=0, seed=seed)
    assert verification.ok, str(verification)
    return True


def stays_at_yield(model):
    """By the solver: whether each section keeps its force once it has flowed, and stays put."""
    points = simulate(model, steps=8).points
    last = points[-1]
    for key, amount in last.plastic.items():
        kind, _, place = key[:-1].partition("(")
        names = place.split(", ")
        if kind == "theta_p" and len(names) == 1:
            if abs(amount) > 1e-12:
                return False
            continue
        force = f"N({place})" if kind == "epsilon_p" else f"M({names[0]}, {names[1]})"
        since = [p.forces[force] for p in points if abs(p.plastic[key]) > 1e-12]
        if since != pytest.approx([last.forces[force]] * len(since), rel=1e-9):
            return False
    return True


@pytest.mark.parametrize(
    "structure", [truss, frame, partial(frame, distributed=True)], ids=["truss", "frame", "uniform"]
)
@settings(max_examples=2, derandomize=True, deadline=None, phases=[Phase.generate])
@given(seed=st.integers(0, 49))
def test_the_ultimate_state_is_the_end_of_the_history(structure, seed):
    agrees(seed, structure)
