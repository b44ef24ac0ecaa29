"""The column of `fritsche_column`, without the source's approximation of the secant.

Units: tonnes-force and centimetres. The force stays and its eccentricity grows, so that the
capacity is explicit.
"""

from dataclasses import replace

from sympy import Eq, Function, cos, pi, sqrt, symbols

from symplast import Leg, Phase, Published, Region, derive_regions

TITLE = "The largest eccentricity that a steel column bears under a given force"
SOURCE = (
    "J. Fritsche (1936), Fundamental Principles of the Theory of Plasticity, IABSE Congress "
    "Report 2, section 5"
)
NOTES = (
    "sigma is the force over the area, and lambda the slenderness. The eccentricity m, the arm u "
    "of the force and the deflection delta are in core widths of the compressed edge. x is the "
    "distance from the middle, in radii of gyration.",
    "f is the bending stress at that edge over (sigma_F - sigma)/nu, which is what the source's "
    "raised yield point leaves for it. The column is elastic until it fails, at f = 1. An "
    "unsymmetric section may fail earlier, at its stretched edge.",
)

sigma_F, slenderness, sigma, nu, E = symbols("sigma_F lambda sigma nu E")
SAMPLE = {sigma_F: 2.44, slenderness: 49.2, sigma: 0.892, nu: 0.707, E: 2100}

x, m = symbols("x m")
u = Function("u")


def derivation(sample):
    end = slenderness / 2
    elastic = Region("elastic", 0, end, [Eq(E * u(x).diff(x, 2), -sigma * u(x))])
    supports = [Eq(u(end), m), Eq(u(x).diff(x).subs(x, 0), 0)]
    stands = [sigma < pi**2 * E / slenderness**2, sigma < sigma_F]
    result = derive_regions(
        [u(x)],
        [Phase([elastic], [*supports, *stands])],
        sample,
        history=[Leg({"f": 1}, by=m)],
        outputs={"delta": u(0) - m, "f": nu * sigma * u(0) / (sigma_F - sigma)},
    )
    return replace(result, notes=(*NOTES, *result.notes))


# All that follows is the expected side.
delta = symbols("delta")
secant = 1 / cos(slenderness / 2 * sqrt(sigma / E))

PUBLISHED = [
    Published("arm in the middle", m + delta, m * secant, leg=1, reference="eq. 15"),
    Published(
        "yield condition",
        sigma * m * secant,
        (sigma_F - sigma) / nu,
        leg=1,
        reference="the equation before eq. 9",
    ),
    Published("eccentricity of test 1", m, 2.15, leg=1, tolerance=0.003, reference="table 3"),
]
