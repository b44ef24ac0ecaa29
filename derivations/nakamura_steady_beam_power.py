"""The beam of `nakamura_steady_beam`, with the source's second skeleton: a pure power law.

That law leaves the elastic line at the skeleton yield point, which is sigma_y here. The yield
stress of the virgin steel, the source's sigma_y, is sigma_0, and its n with a bar is n.
"""

from dataclasses import replace

from sympy import Rational, symbols

from symplast import PowerLaw, Published, Sandwich, steady_beam_loop

TITLE = "Steady loops of a beam whose skeleton curve is a power law"
SOURCE = (
    "T. Nakamura (1970), Methods of Elastic-Plastic Analysis of Structures, Kyoto University, "
    "chapter 9"
)
NOTE = (
    "sigma_y is the skeleton yield point, where the power law leaves the elastic line. A flange "
    "that never reaches sigma_0, the yield stress of the virgin steel, stays elastic."
)

L, H, A, mu, E, sigma_y, sigma_0, n, n_h, Q_a = symbols("L H A mu E sigma_y sigma_0 n n_h Q_a")
SAMPLE = {
    **{L: 180, H: 10, A: 18, mu: 1.1},
    **{E: 2100, sigma_y: 2.05, sigma_0: 2.8, n: 4.5, n_h: 9},
    Q_a: 1.68,
}


def derivation(sample):
    result = steady_beam_loop(
        Sandwich(A, H),
        L,
        PowerLaw(E, sigma_y, n),
        sample,
        {"Q": Q_a},
        exponent=n_h,
        elastic_limit=sigma_0,
        area_ratio=mu,
    )
    return replace(result, notes=(NOTE, *result.notes))


# All that follows is the expected side. Chapter 8 ties r to the skeleton yield point.
Q, delta, epsilon = symbols("Q delta epsilon")
r = (sigma_0 / sigma_y) ** (n - 1) - 1
K, q_a = 2 * sigma_0 * L / (E * H), 2 * Q_a * L / (sigma_0 * A * H)
rest = 1 / (3 * mu**2) - (1 + r) / ((n + 2) * mu ** (n + 2))

# Table 1: the specimen, sigma_0, r_s, M_s, and M_0 over sigma_0; the amplitude of the deflection
# that was imposed, and that of the load that was measured. The text has 77.7 for beam 13's M_0,
# where its own mu_0 requires 79.7.
SERIES_A = [
    (11, 2.89, 0.723, 256, 79.9, 5.0, 1.45),
    (12, 2.79, 0.746, 250, 80.7, 6.0, 1.49),
    (13, 2.90, 0.719, 256, 79.7, 7.5, 1.58),
    (14, 2.81, 0.746, 249, 80.3, 8.0, 1.57),
    (15, 2.97, 0.701, 260, 78.7, 9.0, 1.66),
    (16, 2.80, 0.745, 230, 74.5, 10.0, 1.54),
]
SERIES_B = [
    (17, 2.87, 0.640, 247, 78.0, 7.5, 1.56),
    (18, 2.82, 0.650, 240, 77.1, 9.0, 1.63),
    (19, 2.87, 0.640, 244, 77.2, 10.0, 1.65),
    (20, 2.81, 0.661, 241, 77.8, 6.0, 1.50),
    (21, 2.83, 0.647, 242, 77.5, 5.0, 1.44),
]


def tests(series, exponent):
    for specimen, virgin, share, moment, modulus, deflection, load in series:
        sample = {sigma_0: virgin, sigma_y: share * virgin, n: exponent, Q_a: 1.8}
        sample |= {A: 2 * moment / (virgin * SAMPLE[H]), mu: moment / (virgin * modulus)}
        place = {"leg": 1, "at": ("delta", deflection), "sample": sample, "measured": True}
        yield Published(
            f"load, beam {specimen}", Q, load, tolerance=0.054, reference="table 1", **place
        )


PUBLISHED = [
    Published(
        "skeleton",
        delta / (K * L),
        q_a * ((1 + r) / (n + 2) * q_a ** (n - 1) + rest / q_a**3),
        leg=1,
        reference="eq. 23",
    ),
    Published(
        "skeleton, as a number for r = 2",
        delta / (K * L),
        1.0671970,
        leg=1,
        tolerance=1e-6,
        note="The printed formula, evaluated.",
        sample={sigma_y: Rational(14, 5) / 3 ** Rational(2, 7)},
        reference="eq. 23",
    ),
    Published(
        "strain at the clamp",
        epsilon,
        sigma_0 / E * (1 + r) * q_a**n,
        leg=1,
        reference="eq. 24, and eq. 5 of chapter 8",
    ),
    *tests(SERIES_A, 4.5),
    *tests(SERIES_B, 3.8),
]
