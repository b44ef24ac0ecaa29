"""A round bar is twisted past yield and let go. Units: newtons, millimetres.

Sections stay plane and radii straight, so the shear strain is r*theta for a twist theta in unit
length.
"""

from sympy import Eq, Function, Integral, pi, symbols

from symplast import Leg, Phase, Published, Region, border, derive_regions, previous

TITLE = "Torsion of a round bar: loading, unloading and residual stress"
SOURCE = "Classical result, not taken from a particular publication"

a, G, tau_y, theta_1 = symbols("a G tau_y theta_1")
SAMPLE = {a: 20, G: 80_000, tau_y: 150, theta_1: 0.00025}

r, c, T, theta = symbols("r c T theta")
tau = Function("tau")


def derivation(sample):
    torque = [Eq(T, Integral(2 * pi * r**2 * tau(r), (r, 0, a)))]
    plastic = r * theta - tau(r) / G

    virgin = [Eq(tau(r), G * r * theta)]
    unloading = [Eq(tau(r) - previous(tau(r)), G * r * (theta - previous(theta)))]
    below_yield = [abs(tau(r)) <= tau_y]

    whole = [Region("elastic", 0, a, virgin, hold=below_yield)]
    spreading = [
        Region("elastic", 0, c, virgin, hold=below_yield),
        Region("plastic", c, a, [Eq(tau(r), tau_y)], growing=[plastic]),
    ]
    phases = [
        Phase(whole, torque, event="the surface yields"),
        Phase(spreading, torque, continuous=[tau(r)]),
        Phase([Region("unloading", 0, a, unloading, hold=below_yield)], torque, leg=2),
    ]
    return derive_regions(
        [tau(r)],
        phases,
        sample,
        history=[Leg({theta: theta_1}, by=T), Leg({T: 0})],
        outputs={"theta": theta, "tau_a": tau(a)},
    )


# All that follows is the expected side. `core` is the share of the radius that stays elastic.
tau_a = symbols("tau_a")
core, T_y = tau_y / (G * a * theta_1), pi * a**3 * tau_y / 2

PUBLISHED = [
    Published("first yield", T, T_y, state="first_yield", reference="classical, by statics"),
    Published(
        "torque under load", T, T_y * (4 - core**3) / 3, leg=1, reference="classical, by statics"
    ),
    Published(
        "radius of the core", border(1), core * a, leg=1, reference="classical, by compatibility"
    ),
    Published(
        "permanent share of twist",
        theta / theta_1,
        1 - 4 * core / 3 + core**4 / 3,
        state="residual",
        reference="classical, by elastic unloading",
    ),
    Published(
        "residual surface stress",
        tau_a,
        -tau_y * (1 - core**3) / 3,
        state="residual",
        reference="classical, by elastic unloading",
    ),
]
