"""Structures whose histories can be derived by hand, in N and mm."""

import sympy

from symplast.model import Bar, Beam, ElasticPlastic, Force, M, Model, N, UniformLoad, ux, uy

W, H, w = sympy.symbols("W H w")
l, A, E, SIGMA_Y, EI, MP = 4000, 100, 200_000, 250, 16 * 10**12, 150_000_000
NY, VY = A * SIGMA_Y, l * SIGMA_Y / E
STEEL = ElasticPlastic(E, SIGMA_Y)


def three_bars(material=STEEL, outputs=None):
    """A vertical hanger between two at 45 degrees."""
    return Model(
        nodes={"tip": (0, 0), "B": (-l, l), "C": (0, l), "D": (l, l)},
        members={name: Bar("tip", name, A, material) for name in "BCD"},
        supports=dict.fromkeys("BCD", "pinned"),
        loads=[Force("tip", Fx=H, Fy=-W)],
        outputs={"v": -uy("tip"), "u": ux("tip"), "N_C": N("C")} | (outputs or {}),
    )


def hanger(material=STEEL, **strengths):
    return Model(
        nodes={"tip": (0, 0), "top": (0, l)},
        members={"bar": Bar("tip", "top", A, material, **strengths)},
        supports={"top": "pinned", "tip": ["ux"]},
        loads=[Force("tip", Fy=-W)],
        outputs={"v": -uy("tip")},
    )


def beam(places, supports, loads, outputs=None, strengths=None):
    """Members AB, BC, ... between nodes A, B, ... at `places` times l."""
    nodes = dict(zip("ABCDEFG", ((x * l, 0) for x in places), strict=False))
    names = [a + b for a, b in zip(nodes, list(nodes)[1:], strict=False)]
    members = {name: Beam(*name, EI, (strengths or {}).get(name, MP)) for name in names}
    return Model(
        nodes=nodes, members=members, supports=supports, loads=loads, outputs=outputs or {}
    )


def propped_cantilever():
    supports = {"A": "fixed", "C": "roller"}
    return beam([0, 0.5, 1], supports, [Force("B", Fy=-W)], {"v": -uy("B"), "M_A": M("AB", "A")})


def one_span_of_two_loaded():
    supports = {"A": "pinned", "B": "roller", "C": "roller"}
    return beam([0, 1, 2], supports, [UniformLoad("AB", qy=-w)], {"M_B": M("AB", "B")})
