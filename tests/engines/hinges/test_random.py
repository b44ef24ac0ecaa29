"""Random structures under random cyclic histories agree with the solver, inside the conditions."""

import random
from functools import partial

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from symplast import OutOfReach, derive, verify
from tests.random_models import frame, random_model, truss


def agrees(seed, structure):
    model = random_model(random.Random(seed), structure)
    try:
        derivation = derive(model)
    except OutOfReach as error:
        # Only hinges that travel may stop a derivation. What came before must still be right.
        if "travel at once" not in str(error):
            raise
        derivation = error.partial
    assert derivation.first_yield is not None or not any(
        s.formulas.plastic for s in derivation.stages
    )
    verification = verify(derivation, points=3, seed=seed)
    assert verification.ok, verification


@pytest.mark.parametrize(
    "structure", [truss, frame, partial(frame, distributed=True)], ids=["truss", "frame", "uniform"]
)
@settings(max_examples=8, derandomize=True, deadline=None, phases=[Phase.generate])
@given(seed=st.integers(0, 49))
def test_the_formulas_agree_with_the_solver(structure, seed):
    agrees(seed, structure)
