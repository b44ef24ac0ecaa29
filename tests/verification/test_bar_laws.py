"""Trusses whose laws send them to the fibre solver."""

import pytest
import sympy

from symplast import Bar, Force, Leg, Model, PowerLaw, RigidPlastic, derive, uy, verify
from symplast.export.python import Emitted
from symplast.verification.glance import Glance

l, A, sigma_y, n, W, target = sympy.symbols("l A sigma_y n W target")
POWER = PowerLaw(200_000, sigma_y, n)


def fan(law, history, places=(-1, 0, 1), **sample):
    tops = dict(zip("BCD", places, strict=False))
    return Model(
        nodes={"tip": (0, 0)} | {name: (x * l, l) for name, x in tops.items()},
        members={name: Bar("tip", name, A, law) for name in tops},
        supports=dict.fromkeys(tops, "pinned"),
        loads=[Force("tip", Fy=-W)],
        sample={l: 1000, A: 100, sigma_y: 250} | {sympy.Symbol(k): x for k, x in sample.items()},
        outputs={"v": -uy("tip")},
        history=history,
    )


def test_random_points_whose_strains_are_out_of_the_solvers_reach_are_replaced():
    derivation = derive(fan(POWER, [Leg({W: target}), Leg({W: 0})], n=12, target=300_000))
    verification = verify(derivation, points=3)
    assert (verification.ok, verification.points) == (True, 4)
    assert "Random points that were replaced" in str(verification)


def test_a_sample_whose_strains_are_out_of_the_solvers_reach_is_not_verified():
    derivation = derive(fan(POWER, [Leg({W: target})], n=30, target=300_000))
    (failure,) = verify(derivation, points=0).failures
    assert "not checked" in failure.what
    assert "a strain passes 1e+09 times the yield strain in leg 1" in failure.what


@pytest.mark.parametrize(
    "model",
    [
        fan(RigidPlastic(sigma_y), [Leg({"v": target}, W), Leg({W: 0})], target=10),
        fan(RigidPlastic(sigma_y), [Leg({"v": target}, W)], (-1, 2), target=0.01),
        fan(RigidPlastic(sigma_y, 5000), [Leg({W: target}), Leg({W: -target})], target=90_000),
    ],
    ids=["flow not unique", "small strain", "redundant while rigid"],
)
def test_rigid_plastic_bars(model):
    verification = verify(derive(model), points=4)
    assert (verification.failures, verification.tolerance) == ((), 1e-9)


def test_a_glance_at_code_without_a_ladder_is_that_code(two_bars):
    assert Glance(two_bars).along(1, 5, {}) == Emitted(two_bars).along(1, 5, {})
