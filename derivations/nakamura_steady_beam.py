"""Half of a wide-flange beam under an alternating central load. Units: tonnes-force, centimetres.

The source replaces the section by two sandwiches. The one that yields has the yield moment M_y, and
the one that stays elastic has M_y/mu. Its n' is n_h here, and its delta is delta/L.
"""

from sympy import Abs, Rational, symbols

from symplast import Published, RambergOsgood, Reading, Sandwich, border, steady_beam_loop

TITLE = "Steady loops of a wide-flange beam in alternating bending"
SOURCE = (
    "T. Nakamura (1970), Methods of Elastic-Plastic Analysis of Structures, Kyoto University, "
    "chapter 9"
)

L, H, M_y, mu, E, sigma_y, r, n, n_h, epsilon_f, alpha, Q_a = symbols(
    "L H M_y mu E sigma_y r n n_h epsilon_f alpha Q_a"
)
SAMPLE = {
    **{L: 180, H: 10, M_y: 255, mu: 1.1},
    **{E: 2100, sigma_y: 2.8, r: 2, n: 5.5, n_h: 9, epsilon_f: 0.27, alpha: 0.53},
    Q_a: 1.7,
}


def derivation(sample):
    return steady_beam_loop(
        Sandwich(2 * M_y / (sigma_y * H), H),
        L,
        RambergOsgood(E, sigma_y, r, n),
        sample,
        {"Q": Q_a},
        exponent=n_h,
        life=(epsilon_f, alpha),
        elastic_limit=sigma_y,
        area_ratio=mu,
    )


# All that follows is the expected side.
Q, delta, delta_p, epsilon, w, D, delta_a = symbols("Q delta delta_p epsilon w D delta_a")
K, q, q_a = 2 * sigma_y * L / (E * H), Q * L / M_y, Q_a * L / M_y
stiff, spread = (1 + (mu - 1) / (mu * q_a) ** 3) / 3, (1 - (mu * q_a) ** (-n - 2)) / (n + 2)
plastic = r * q_a ** (n - 1) * spread
turned = {"leg": 2, "at": ("Q", -Q_a / 2), "where": {delta_a: Reading(delta, leg=1)}}
GARBLED = "The text at hand is garbled here; this is its evident reading."

# Table 1: the specimen, sigma_y, r, M_y and mu; the amplitude of the deflection that was imposed;
# and those of the load and of the plastic deflection over L that were measured.
SERIES_A = [
    (11, 2.89, 2.08, 255, 1.103, 5.0, 1.45, 0.0089),
    (12, 2.79, 1.77, 249, 1.105, 6.0, 1.49, 0.0148),
    (13, 2.90, 2.10, 256, 1.106, 7.5, 1.58, 0.0217),
    (14, 2.81, 1.84, 246, 1.104, 8.0, 1.57, 0.0248),
    (15, 2.97, 2.29, 259, 1.107, 9.0, 1.66, 0.0289),
    (16, 2.80, 1.79, 229, 1.100, 10.0, 1.54, 0.0345),
]
SERIES_B = [
    (17, 2.87, 2.52, 247, 1.103, 7.5, 1.56, 0.0213),
    (18, 2.82, 2.38, 240, 1.103, 9.0, 1.63, 0.0286),
    (19, 2.87, 2.52, 245, 1.106, 10.0, 1.65, 0.0338),
    (20, 2.81, 2.34, 241, 1.103, 6.0, 1.50, 0.0138),
    (21, 2.83, 2.41, 242, 1.105, 5.0, 1.44, 0.0087),
]


def formula(what, reference, quantity, printed, number=None, **options):
    """The printed formula, and the number that it gives at the sample."""
    place = {"leg": 1, "reference": reference} | options
    yield Published(what, quantity, printed, **place)
    if number is not None:
        place |= {"tolerance": 1e-6, "note": "The printed formula, evaluated."}
        yield Published(f"{what}, as a number", quantity, number, **place)


def tests(series, exponent, energy, fracture):
    """Chapter 7 gives energy and life as lines through the test points: a factor and a power.

    Its energy is that of a whole beam, which is two cantilevers.
    """
    for specimen, *values, deflection, load, permanent in series:
        sample = dict(zip((sigma_y, r, M_y, mu), values, strict=True)) | {n: exponent, Q_a: 1.8}
        place = {"leg": 1, "at": ("delta", deflection), "sample": sample, "measured": True}
        yield Published(
            f"load, beam {specimen}", Q, load, tolerance=0.054, reference="table 1", **place
        )
        yield Published(
            f"energy, beam {specimen}",
            2 * w,
            round(energy[0] * (180 * permanent) ** energy[1], 1),
            tolerance=0.26,
            reference="chapter 7, eq. 2",
            **place,
        )
        yield Published(
            f"plastic deflection times a power of the life, beam {specimen}",
            delta_p / L / D ** fracture[1],
            fracture[0],
            tolerance=0.6,
            reference="chapter 7, eq. 1",
            note="A rough check: the tests count cycles to fracture, with local buckling.",
            **place,
        )


PUBLISHED = [
    Published(
        "end of the elastic zone",
        border(1) / L,
        1 / mu,
        corrected=1 / (mu * q_a),
        leg=1,
        reference="eq. 8",
    ),
    *formula(
        "skeleton", "eq. 12", delta / (K * L), q_a * (stiff + plastic), 1.0536695, note=GARBLED
    ),
    *formula("elastic deflection", "eq. 13", (delta - delta_p) / L, K * q_a * mu / 3),
    *formula(
        "plastic deflection",
        "eq. 14",
        delta_p / (K * L),
        q_a * (plastic - (mu - 1) * (1 - (mu * q_a) ** -3) / 3),
        0.6136695,
        note=GARBLED,
    ),
    *formula(
        "falling branch",
        "eq. 19",
        (delta_a - delta) / (K * L),
        (q_a - q) * (stiff + r * q_a ** (n - n_h) * Abs((q - q_a) / 2) ** (n_h - 1) * spread),
        0.7216368,
        **turned,
    ),
    *formula(
        "energy of one cycle",
        "eq. 21",
        w / (K * M_y),
        4 * r * q_a ** (n + 1) * spread * (n_h - 1) / (n_h + 1),
        2.4433073,
        note=GARBLED,
    ),
    *formula("strain at the clamp", "eq. 22a", epsilon, sigma_y / E * (q_a + r * q_a**n)),
    *formula(
        "life",
        "eq. 22b, and eq. 7 of chapter 8",
        epsilon_f * (D / 2) ** alpha,
        r * sigma_y / E * q_a**n,
    ),
    *formula(
        "energy, estimated",
        "eq. 25",
        w / M_y,
        4 * (n_h - 1) / (n_h + 1) * delta_p / L * q,
        tolerance=Rational(1, 20),
        note="The source gives it as an approximation. It is exact for mu = 1.",
    ),
    *tests(SERIES_A, 5.5, energy=(7.3, 1.2), fracture=(0.31, 0.45)),
    *tests(SERIES_B, 4.3, energy=(8.3, 1.1), fracture=(0.35, 0.43)),
]
