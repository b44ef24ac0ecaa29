"""A pinned column whose force acts off its axis. Units: tonnes-force and centimetres.

The source assumes that the column is elastic until the stress at its edge reaches a raised yield
point, and that it then fails at once. The factor nu, which sets the rise, is its value for the
shape of the section. It replaces the secant by the first-order deflection times 1/(1 - P/P_E).
"""

from dataclasses import replace

from sympy import (
    Add,
    Eq,
    Function,
    Poly,
    cos,
    factor_terms,
    numer,
    pi,
    sign,
    sqrt,
    symbols,
    together,
)

from symplast import Phase, Published, Region, Rise, derive_regions, previous

TITLE = "Carrying capacity of an eccentrically loaded steel column"
SOURCE = (
    "J. Fritsche (1936), Fundamental Principles of the Theory of Plasticity, IABSE Congress "
    "Report 2, sections 5 and 6"
)
NOTES = (
    "sigma is the force over the area, and lambda the slenderness. The eccentricity m, the arm u "
    "of the force and the deflection delta are in core widths of the compressed edge. x is the "
    "distance from the middle, in radii of gyration.",
    "The column is elastic until its compressed edge has the source's raised yield point, sigma + "
    "(sigma_F - sigma)/nu. An unsymmetric section may fail earlier; see fritsche_channel.",
    "As in the source, the deflection is the first-order one over 1 - sigma/sigma_E, where sigma_E "
    "is Euler's stress. fritsche_secant does without that approximation.",
    "After the peak the middle stays at that stress. The halves are taken to keep their curvature, "
    "which matters for their shape alone.",
)

sigma_F, slenderness, m, nu, E = symbols("sigma_F lambda m nu E")
SAMPLE = {sigma_F: 2.44, slenderness: 49.2, m: 2.15, nu: 0.707, E: 2100}

x, sigma = symbols("x sigma")
u = Function("u")
sigma_E = pi**2 * E / slenderness**2


def derivation(sample):
    end, curvature = slenderness / 2, u(x).diff(x, 2)
    bending = Eq(E * curvature, -sigma * m / (1 - sigma / sigma_E))
    edge, raised = sigma * (1 + u(x)), sigma + (sigma_F - sigma) / nu
    pin, symmetry = Eq(u(end), m), Eq(u(x).diff(x).subs(x, 0), 0)

    elastic = Region("elastic", 0, end, [bending], hold=[edge <= raised])
    turning = Region("turning about the middle", 0, end, [Eq(curvature, previous(curvature))])
    phases = [
        Phase([elastic], [pin, symmetry], event="the compressed edge yields in the middle"),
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
delta = symbols("delta")
reduced = nu * m
middle = sigma_F + sigma_E * (1 + reduced)
rough = sigma_F * sigma_E / middle

# Ostenfeld's tests: sigma_F, lambda, m, and the critical stress in kg/cm² as the source calculates
# it and as it was measured. The source's own deviations from the tests reach 14%.
SQUARE = [
    (2.44, 49.2, 2.15, 892, 912),
    (2.37, 49.1, 5.80, 441, 465),
    (2.12, 72.6, 2.09, 732, 727),
    (2.13, 72.6, 5.98, 370, 353),
    (2.37, 99.6, 2.26, 672, 627),
    (2.44, 98.0, 6.30, 370, 341),
    (2.64, 123.3, 2.62, 581, 519),
    (2.69, 123.6, 6.63, 349, 338),
]
DIAGONAL = [
    (2.63, 48.3, 2.41, 1000, 1160),
    (2.68, 48.5, 6.21, 547, 579),
    (2.15, 73.8, 2.51, 743, 713),
    (2.20, 73.9, 6.11, 431, 456),
    (2.63, 98.0, 3.09, 688, 672),
    (2.68, 98.2, 7.10, 421, 408),
    (2.74, 122.8, 2.25, 691, 616),
    (2.12, 124.2, 6.65, 330, 325),
]
CIRCLE = [
    (3.25, 44.2, 2.70, 1082, 1260),
    (3.25, 44.4, 6.20, 608, 668),
    (3.25, 95.3, 2.97, 775, 763),
    (2.85, 95.3, 6.20, 455, 447),
]
CHANNEL = [
    (3.04, 31.9, 1.95, 1250, 1200),
    (3.04, 31.9, 5.85, 592, 557),
    (2.95, 56.8, 1.86, 1132, 1070),
    (3.23, 57.4, 6.06, 572, 510),
    (2.95, 82.0, 2.01, 939, 875),
    (2.95, 82.0, 5.76, 502, 479),
    (2.94, 106.0, 2.12, 774, 707),
    (2.94, 106.0, 6.00, 440, 406),
    (3.04, 134.0, 2.35, 616, 567),
    (3.17, 134.0, 6.32, 394, 360),
]

# Test 1 of table 7, the only one there that failed at the compressed edge.
WEB = {sigma_F: 2.59, slenderness: 50.7, m: 1.76, nu: 0.903}


def at_peak(what, reference, quantity, printed, tolerance, **options):
    place = {"state": "peak", "reference": reference, "tolerance": tolerance}
    return Published(what, quantity, printed, **place, **options)


def smaller_root(eccentricity):
    """That of the source's quadratic, with this eccentricity in its leading coefficient."""
    product = 4 * (1 - 0.234 * eccentricity) * sigma_F * sigma_E
    return 2 * sigma_F * sigma_E / (middle + sqrt(middle**2 - product))


def table(number, shape, factor, rows):
    for test, (*values, calculated, measured) in enumerate(rows, 1):
        sample = dict(zip((sigma_F, slenderness, m), values, strict=True)) | {nu: factor}
        what, source = f"{shape} {test}", f"table {number}"
        yield at_peak(f"{what}, calculated", source, 1000 * sigma, calculated, 0.011, sample=sample)
        yield at_peak(what, source, 1000 * sigma, measured, 0.15, sample=sample, measured=True)


PUBLISHED = [
    at_peak(
        "arm in the middle",
        "eq. 9",
        1 + delta / m,
        (sigma_E + 0.234 * sigma) / (sigma_E - sigma),
        1e-4,
    ),
    at_peak(
        "arm in the middle, by the secant",
        "eq. 15",
        1 + delta / m,
        1 / cos(slenderness / 2 * sqrt(sigma / E)),
        1e-3,
    ),
    at_peak("critical stress", "eq. 10", sigma, smaller_root(reduced), 1e-4),
    at_peak(
        "critical stress, in the slenderness",
        "eq. 11",
        sigma,
        smaller_root(m),
        1e-4,
        corrected=smaller_root(reduced),
        note="The leading coefficient has m for nu*m.",
    ),
    at_peak("critical stress, by two terms of a series", "eq. 12", sigma, rough, 0.03),
    at_peak(
        "critical stress, by three terms",
        "eq. 13",
        sigma,
        rough * (1 + rough * (1 - 0.234 * reduced) / middle),
        0.002,
    ),
    *table(3, "square", 0.707, SQUARE),
    *table(4, "square on its diagonal", 0.58, DIAGONAL),
    *table(5, "circle", 0.65, CIRCLE),
    *table(6, "channel with its flanges compressed", 0.682, CHANNEL),
    at_peak(
        "channel with its web compressed, calculated",
        "table 7",
        1000 * sigma,
        1000,
        0.011,
        corrected=1000 * smaller_root(reduced),
        sample=WEB,
        note="The printed value does not follow from eq. 10.",
    ),
    at_peak(
        "channel with its web compressed",
        "table 7",
        1000 * sigma,
        1140,
        0.21,
        sample=WEB,
        measured=True,
    ),
]
