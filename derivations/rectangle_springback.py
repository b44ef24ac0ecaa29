"""A strip is bent past yield to the curvature kappa_1 and let go. Units: newtons, millimetres."""

from sympy import symbols

from symplast import ElasticPlastic, Leg, Published, Rectangle, border, derive_section

TITLE = "Springback and residual stress of a rectangular section"
SOURCE = "Classical result, not taken from a particular publication"

b, h, E, sigma_y, kappa_1 = symbols("b h E sigma_y kappa_1")
SAMPLE = {b: 40, h: 10, E: 200_000, sigma_y: 250, kappa_1: 0.000625}


def derivation(sample):
    history = [Leg({"kappa": kappa_1}), Leg({"M": 0})]
    return derive_section(Rectangle(b, h), ElasticPlastic(E, sigma_y), sample, history=history)


# All that follows is the expected side. `core` is the share of the depth that stays elastic.
M, kappa, sigma_top = symbols("M kappa sigma_top")
core = 2 * sigma_y / (E * h * kappa_1)

PUBLISHED = [
    Published(
        "first yield",
        M,
        sigma_y * b * h**2 / 6,
        state="first_yield",
        reference="classical, by statics",
    ),
    Published(
        "moment under load",
        M,
        sigma_y * b * h**2 / 4 * (1 - core**2 / 3),
        leg=1,
        reference="classical, by statics",
    ),
    Published(
        "edge of the core", border(-1), core * h / 2, leg=1, reference="classical, by compatibility"
    ),
    Published(
        "share of the curvature that stays",
        kappa / kappa_1,
        1 - 3 * core / 2 + core**3 / 2,
        state="residual",
        reference="classical, by elastic unloading",
    ),
    Published(
        "residual stress at the surface",
        sigma_top,
        sigma_y * (1 - core**2) / 2,
        state="residual",
        reference="classical, by elastic unloading",
    ),
]
