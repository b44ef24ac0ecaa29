"""Beams and columns of real sections, in N and mm."""

import sympy

from symplast.model import (
    ElasticPlastic,
    Force,
    M,
    Model,
    Rectangle,
    Rx,
    Ry,
    Sandwich,
    SectionBeam,
    rz,
    ux,
    uy,
)

W, T, q, n = sympy.symbols("W T q n")
L, B, D, E, SIGMA_Y = 1000, 20, 60, 200_000, 250
EI, MY, MP = E * B * D**3 / 12, SIGMA_Y * B * D**2 / 6, SIGMA_Y * B * D**2 / 4
STEEL, PLATE = ElasticPlastic(E, SIGMA_Y), Rectangle(B, D)
# Two flanges with the plastic moment of the plate.
FLANGES = Sandwich(B * D / 2, D)


def cantilever(section=PLATE, material=STEEL):
    """Under a force W downwards and a moment T at its tip."""
    return Model(
        nodes={"A": (0, 0), "B": (L, 0)},
        members={"AB": SectionBeam("A", "B", section, material)},
        supports={"A": "fixed"},
        loads=[Force("B", Fy=-W, Mz=T)],
        outputs={"v": -uy("B"), "theta": rz("B"), "u": ux("B")},
    )


def span(supports, loads, section=PLATE, material=STEEL, second_order=False):
    """From A through its middle B to C."""
    return Model(
        nodes={"A": (0, 0), "B": (L // 2, 0), "C": (L, 0)},
        members={name: SectionBeam(*name, section, material) for name in ("AB", "BC")},
        supports=supports,
        loads=loads,
        outputs={"v": -uy("B"), "M_A": M("AB", "A"), "R_A": Ry("A"), "H_A": Rx("A")},
        second_order=second_order,
    )


def column(alpha=0.02, axial=n):
    """Nakamura's column, with depth L/10. q and n are the forces over the squash load."""
    squash = 100 * SIGMA_Y
    steel = ElasticPlastic(E, SIGMA_Y, alpha * E)
    return Model(
        nodes={"base": (0, 0), "top": (0, L)},
        members={"column": SectionBeam("base", "top", Sandwich(100, L // 10), steel)},
        supports={"base": "fixed"},
        loads=[Force("top", Fx=q * squash, Fy=axial * squash)],
        outputs={"delta": ux("top") / L, "shear": Rx("base") / squash},
        second_order=True,
    )
