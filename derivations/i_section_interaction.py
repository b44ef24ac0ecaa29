"""An I section without fillets, bent about its strong axis. Units: newtons and millimetres."""

from sympy import symbols

from symplast import ISection, Published, RigidPlastic, interaction

TITLE = "Interaction of axial force and moment in an I section"
SOURCE = "Classical result, not taken from a particular publication"

b, h, t_f, t_w, sigma_y = symbols("b h t_f t_w sigma_y")
SAMPLE = {b: 200, h: 400, t_f: 16, t_w: 10, sigma_y: 250}


def derivation(sample):
    return interaction(ISection(b, h, t_f, t_w), RigidPlastic(sigma_y), sample)


# All that follows is the expected side.
N, M, M_e = symbols("N M M_e")
web = t_w * (h - 2 * t_f)
N_y = sigma_y * (2 * b * t_f + web)
M_p = sigma_y * (b * t_f * (h - t_f) + web * (h - 2 * t_f) / 4)
M_y = sigma_y * (b * h**3 - (b - t_w) * (h - 2 * t_f) ** 3) / (6 * h)

PUBLISHED = [
    Published("plastic moment", M, M_p, state="pure_bending", reference="classical, by statics"),
    Published(
        "neutral axis in the web",
        M,
        M_p - N**2 / (4 * t_w * sigma_y),
        leg=1,
        at=("N", -sigma_y * web / 2),
        reference="classical, by statics",
    ),
    Published(
        "neutral axis in a flange",
        M,
        (N_y - N) / 2 * (h - (N_y - N) / (2 * b * sigma_y)),
        leg=1,
        at=("N", 3 * N_y / 4),
        reference="classical, by statics",
    ),
    Published(
        "first yield",
        M_e,
        M_y * (1 - N / N_y),
        leg=1,
        at=("N", N_y / 2),
        reference="classical, by statics",
    ),
]
