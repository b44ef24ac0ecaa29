"""The column of `fritsche_column`, with a channel section whose stretched flanges fail first.

Units: tonnes-force and centimetres. Phi is the core width of the web over that of the flange tips.
"""

from dataclasses import replace

from sympy import Add, Eq, Function, Poly, factor_terms, numer, pi, sign, sqrt, symbols, together

from symplast import Phase, Published, Region, Rise, derive_regions, previous

TITLE = "An eccentrically loaded channel column that fails at its stretched edge"
SOURCE = (
    "J. Fritsche (1936), Fundamental Principles of the Theory of Plasticity, IABSE Congress "
    "Report 2, section 6"
)
NOTES = (
    "sigma is the force over the area, and lambda the slenderness. The eccentricity m, the arm u "
    "of the force and the deflection delta are in core widths of the compressed edge. x is the "
    "distance from the middle, in radii of gyration.",
    "The column is elastic until its stretched edge has the source's raised yield point, (sigma_F "
    "+ sigma)/nu - sigma. Phi is the bending stress there over that at the compressed edge. The "
    "capacity is the lesser of this peak and that of fritsche_column.",
    "As in the source, the deflection is the first-order one over 1 - sigma/sigma_E, where sigma_E "
    "is Euler's stress.",
    "After the peak the middle stays at that stress. The halves are taken to keep their curvature, "
    "which matters for their shape alone.",
)

sigma_F, slenderness, m, nu, Phi, E = symbols("sigma_F lambda m nu Phi E")
SAMPLE = {sigma_F: 2.57, slenderness: 82.2, m: 5.73, nu: 0.682, Phi: 2.23, E: 2100}

x, sigma = symbols("x sigma")
u = Function("u")
sigma_E = pi**2 * E / slenderness**2


def derivation(sample):
    end, curvature = slenderness / 2, u(x).diff(x, 2)
    bending = Eq(E * curvature, -sigma * m / (1 - sigma / sigma_E))
    edge, raised = sigma * (Phi * u(x) - 1), -sigma + (sigma_F + sigma) / nu
    pin, symmetry = Eq(u(end), m), Eq(u(x).diff(x).subs(x, 0), 0)

    elastic = Region("elastic", 0, end, [bending], hold=[edge <= raised])
    turning = Region("turning about the middle", 0, end, [Eq(curvature, previous(curvature))])
    phases = [
        Phase([elastic], [pin, symmetry], event="the stretched edge yields in the middle"),
        Phase([turning], [pin, Eq(edge.subs(x, 0), raised)]),
    ]
    result = derive_regions(
        [u(x)], phases, sample, history=[Rise("delta", by=sigma)], outputs={"delta": u(0) - m}
    )
    where = tuple(below_euler(e) if hasattr(e, "equation") else e for e in result.where)
    return replace(result, where=where, notes=(*NOTES, *result.notes))


def below_euler(root):
    """Its denominators are positive up to Euler's stress. Without them it is a quadratic."""
    quadratic = Poly(numer(together(root.equation)), root.symbol)
    terms = (factor_terms(c) * root.symbol**k for (k,), c in quadratic.terms())
    equation = Add(*terms) * sign(quadratic.eval(0).subs(SAMPLE))
    return replace(root, equation=equation, stop=sigma_E, single=True)


# All that follows is the expected side.
reduced = nu * m * Phi
middle, product = sigma_F - sigma_E * (1 - reduced), 4 * (1 + 0.234 * reduced) * sigma_E * sigma_F

# Ostenfeld's tests 2 to 7: sigma_F, lambda, m, and the critical stress in kg/cm² as the source
# calculates it and as it was measured. Test 1 failed in the web, and is in `fritsche_column`.
TESTS = [
    (2.57, 82.2, 1.95, 800, 776),
    (2.82, 108.0, 1.84, 698, 625),
    (2.71, 132.4, 2.03, 527, 498),
    (2.78, 82.5, 1.96, 830, 828),
    (2.97, 57.4, 5.79, 351, 382),
    (2.57, 82.2, 5.73, 291, 305),
]


def table():
    for test, (*values, calculated, measured) in enumerate(TESTS, 2):
        sample = dict(zip((sigma_F, slenderness, m), values, strict=True))
        place = {"state": "peak", "reference": "table 7", "sample": sample}
        yield Published(
            f"test {test}, calculated", 1000 * sigma, calculated, tolerance=0.011, **place
        )
        yield Published(
            f"test {test}", 1000 * sigma, measured, tolerance=0.15, measured=True, **place
        )


PUBLISHED = [
    Published(
        "critical stress",
        sigma,
        2 * sigma_E * sigma_F / (middle + sqrt(middle**2 + product)),
        state="peak",
        tolerance=1e-4,
        reference="eq. 22",
    ),
    *table(),
]
