"""A three-bar truss under any history, and the incremental solver's numbers for it."""

from functools import cache

import numpy as np
from sympy import symbols

import symplast
from symplast import Bar, ElasticPlastic, Force, Leg, Model, N, Rise, ux, uy

W, H, A = symbols("W H A")
COLLAPSE = 25_000 * (1 + 2**0.5)
CYCLE = (Leg({W: 70_000}), Leg({W: -65_000}), Leg({W: 0}))
RISE = (Rise(W),)


def truss(history, Et=0, hardening="kinematic", Fx=0, Fy=-W):
    steel = ElasticPlastic(200_000, 250, Et, hardening)
    return Model(
        nodes={"tip": (0, 0), "B": (-1000, 1000), "C": (0, 1000), "D": (1000, 1000)},
        supports=dict.fromkeys("BCD", "pinned"),
        members={top: Bar("tip", top, A, steel) for top in "BCD"},
        loads=[Force("tip", Fx=Fx, Fy=Fy)],
        outputs={"v": -uy("tip"), "S": N("C")} | ({"u": ux("tip")} if Fx else {}),
        history=history,
        sample={A: 100},
    )


def pushed(*deflections):
    return [Leg({"v": v}, by=W) for v in deflections]


def solved(model, history=None, **options):
    points = symplast.simulate(model, history, **options).points
    return {name: np.array([point[name] for point in points]) for name in points[0].quantities}


def rows(data, which):
    return {name: column[which] for name, column in data.items()}


def only(data, *names):
    return {name: data[name] for name in names}


@cache
def cycle():
    """The hardening truss under a load cycle: its derivation, and the solver's numbers."""
    model = truss(CYCLE, Et=10_000)
    return symplast.derive(model), solved(model)


@cache
def rise():
    """The truss up to collapse: its derivation, and numbers that go on along the plateau."""
    return symplast.derive(truss(RISE)), solved(truss(pushed(6)))
