"""On random structures, the collapse load is where the history of hinges ends."""

import random
from dataclasses import fields, replace
from functools import partial

import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from symplast import Bar, InputError, Limit, Model, Rise, derive, simulate, value, verify
from tests.random_models import M_1, A, P, Q, f_y, frame, l, truss


def rising(seed, structure):
    """Q is a multiple of P, a dead load, or both. Nothing hardens."""
    draw = random.Random(seed)
    parts = structure(draw)
    dead = A * f_y / 5 if structure is truss else M_1 / l
    load = draw.choice([P, 2 * P, 4 * P, dead, dead + P])
    parts["loads"] = [
        replace(each, **{f.name: getattr(each, f.name).subs(Q, load) for f in fields(each)[1:]})
        for each in parts["loads"]
    ]
    parts["members"] = {
        name: replace(m, material=replace(m.material, Et=0)) if isinstance(m, Bar) else m
        for name, m in parts["members"].items()
    }
    model = Model(**parts | {"outputs": {}, "history": [Rise(P)]})
    try:
        simulate(model, steps=2)
    except InputError:
        assume(False)
    return model


@pytest.mark.parametrize(
    "structure", [truss, frame, partial(frame, distributed=True)], ids=["truss", "frame", "uniform"]
)
@settings(max_examples=3, derandomize=True, deadline=None, phases=[Phase.generate])
@given(seed=st.integers(0, 199))
def test_the_history_ends_at_the_collapse_load_all_over_the_conditions(structure, seed):
    model = rising(seed, structure)
    limit = derive(model, [], analyses=[Limit(P)])
    verification = verify(limit, points=2, seed=seed)
    assert verification.ok, str(verification)
    if structure in (truss, frame):  # Hinges that travel are left to the solver.
        history = derive(model)
        ratio = value(limit, limit.results["limit"][P]) / value(history, history.collapse[P])
        assert abs(ratio - 1) < 1e-30
