"""Flange steel in steady tension and compression. Units: tonnes-force and centimetres.

The skeleton has the exponent n, and the branches of a loop another, the source's n', here n_h.
"""

from sympy import Abs, Rational, log, symbols

from symplast import Published, RambergOsgood, Reading, steady_loop

TITLE = "Skeleton curve, hysteresis loop and plastic fatigue of a steel"
SOURCE = (
    "T. Nakamura (1970), Methods of Elastic-Plastic Analysis of Structures, Kyoto University, "
    "chapter 8"
)

E, sigma_y, r, n, n_h, epsilon_f, alpha, sigma_a = symbols(
    "E sigma_y r n n_h epsilon_f alpha sigma_a"
)
SAMPLE = {
    E: 2100,
    sigma_y: 2.8,
    r: 2,
    n: 5.5,
    n_h: 9,
    epsilon_f: 0.27,
    alpha: 0.53,
    sigma_a: 3.36,
}


def derivation(sample):
    steel = RambergOsgood(E, sigma_y, r, n)
    return steady_loop(steel, sample, {"sigma": sigma_a}, exponent=n_h, life=(epsilon_f, alpha))


# All that follows is the expected side.
sigma, epsilon, epsilon_p, w, D = symbols("sigma epsilon epsilon_p w D")
epsilon_a, epsilon_0, w_0, D_0 = symbols("epsilon_a epsilon_0 w_0 D_0")
e_y, e_py, N_c = sigma_y / E, r * sigma_y / E, 1 / D
C = 4 * sigma_y * (n_h - 1) / (n_h + 1) * e_py ** (-1 / n)
beta = -alpha * (1 + 1 / n)
gamma = C * (epsilon_f / 2**alpha) ** (1 + 1 / n)
OTHERS = {
    epsilon_a: Reading(epsilon, leg=1),
    **{
        name: Reading(quantity, leg=1, at=("sigma", sigma_y))
        for name, quantity in ((epsilon_0, epsilon_p), (w_0, w), (D_0, D))
    },
}


def printed(what, reference, quantity, value, leg=1, **options):
    return Published(what, quantity, value, leg=leg, reference=reference, where=OTHERS, **options)


def branch(what, leg, side):
    half = (sigma + side * sigma_a) / (2 * sigma_y)
    strain = half * (1 + r * (sigma_a / sigma_y) ** (n - n_h) * Abs(half) ** (n_h - 1))
    point = ("sigma", side * sigma_a * Rational(7, 10))
    return printed(what, "eq. 3", (epsilon + side * epsilon_a) / (2 * e_y), strain, leg, at=point)


def fitted(series, steel, total, each):
    """The source's numbers for one series. Its steel is taken from table 1 of chapter 9."""
    fall = log(w * D_0 / (w_0 * D)) / log(epsilon_p / epsilon_0)
    slope = log(w / w_0) / log(D_0 / D)
    rows = (
        ("total energy, exponent", "eq. 11", fall, total[1], 0.01),
        ("total energy, coefficient", "eq. 11", w * N_c / epsilon_p**fall, total[0], 0.035),
        ("energy against life, exponent", "eq. 12", slope, each[1], 0.01),
        ("energy against life, coefficient", "eq. 12", w / N_c**slope, each[0], 0.035),
    )
    return [
        printed(f"{what}, series {series}", reference, x, value, tolerance=slack, sample=steel)
        for what, reference, x, value, slack in rows
    ]


PUBLISHED = [
    printed(
        "skeleton curve",
        "eq. 1",
        epsilon / e_y,
        sigma / sigma_y * (1 + r * (sigma / sigma_y) ** (n - 1)),
        at=("sigma", sigma_a * Rational(9, 10)),
    ),
    branch("falling branch", 2, -1),
    branch("rising branch", 3, 1),
    printed(
        "stress where the plastic strain has risen by twice that at yield",
        "eq. 4",
        n_h / (n_h - n) * log((sigma + sigma_a) / (2 * sigma_y)),
        log(sigma_a / sigma_y),
        leg=3,
        at=("epsilon_p", e_py * (2 - (sigma_a / sigma_y) ** n)),
    ),
    printed(
        "energy of one cycle",
        "eq. 6",
        w,
        4 * sigma_y * e_py * (n_h - 1) / (n_h + 1) * (epsilon_p / e_py) ** (1 + 1 / n),
    ),
    printed(
        "energy of one cycle, as a number",
        "eq. 6",
        w,
        0.0781547,
        tolerance=1e-6,
        note="The printed formula, evaluated.",
    ),
    printed("life", "eq. 7", epsilon_p * N_c**alpha, epsilon_f / 2**alpha),
    printed(
        "life, by the range of strain",
        "section 5.2",
        2 * epsilon_p * N_c**alpha,
        0.38,
        tolerance=0.02,
    ),
    printed(
        "total energy",
        "eqs. 7 to 10",
        w * N_c,
        C * (epsilon_f / 2**alpha) ** (1 / alpha) * epsilon_p ** (1 + 1 / n - 1 / alpha),
    ),
    printed("energy against life", "eq. 12", w, gamma * N_c**beta),
    printed("total energy against life", "eq. 13", w * N_c, gamma * N_c ** (1 + beta)),
    *fitted(4, {sigma_y: 2.89, r: 2.08}, total=(1.17, -0.71), each=(3.79, -0.624)),
    *fitted(17, {sigma_y: 2.87, r: 2.52, n: 4.3}, total=(1.45, -0.66), each=(4.34, -0.65)),
]
