"""A rectangle is compressed by P and then bent without end. Units: newtons and millimetres."""

from sympy import Rational, sqrt, symbols

from symplast import ElasticPlastic, Published, Rectangle, derive_section

TITLE = "Moment and curvature of a rectangular section under compression"
SOURCE = "Classical result, not taken from a particular publication"

b, h, E, sigma_y, P = symbols("b h E sigma_y P")
SAMPLE = {b: 100, h: 200, E: 200_000, sigma_y: 250, P: 2_000_000}


def derivation(sample):
    return derive_section(Rectangle(b, h), ElasticPlastic(E, sigma_y), sample, axial=-P)


# All that follows is the expected side, in the values at first yield under one action alone.
M, kappa = symbols("M kappa")
kappa_y = 2 * sigma_y / (E * h)
m, phi, p = 6 * M / (sigma_y * b * h**2), kappa / kappa_y, P / (sigma_y * b * h)

PUBLISHED = [
    Published("first yield", m, 1 - p, state="first_yield", reference="classical, by statics"),
    Published(
        "one side yielding",
        m,
        3 * (1 - p) - 2 * (1 - p) ** Rational(3, 2) / sqrt(phi),
        leg=1,
        at=("kappa", kappa_y * Rational(5, 4)),
        reference="classical, by statics",
    ),
    Published(
        "both sides yielding",
        m,
        3 * (1 - p**2) / 2 - 1 / (2 * phi**2),
        leg=1,
        at=("kappa", 3 * kappa_y),
        reference="classical, by statics",
    ),
    Published(
        "plastic moment", m, 3 * (1 - p**2) / 2, state="collapse", reference="classical, by statics"
    ),
]
