"""A hollow sphere is pressed past yield to p_1 and let down again. Units: newtons, millimetres.

The two hoop stresses are equal, so Tresca's and von Mises's conditions are the same. Plastic flow
keeps the volume.
"""

from sympy import Eq, Function, Limit, log, symbols

from symplast import Leg, Phase, Published, Reading, Region, border, derive_regions, previous

TITLE = "Thick sphere under internal pressure: loading, unloading and residual stress"
SOURCE = "Classical result, not taken from a particular publication"

a, b, E, nu, sigma_y, p_1 = symbols("a b E nu sigma_y p_1")
SAMPLE = {a: 50, b: 100, E: 200_000, nu: 0.3, sigma_y: 600, p_1: 640}

r, c, p = symbols("r c p")
sigma_r, sigma_theta, u = symbols("sigma_r sigma_theta u", cls=Function)


def changes(formulas):
    return [formula - previous(formula) for formula in formulas]


def derivation(sample):
    radial, hoop = sigma_r(r), sigma_theta(r)
    equilibrium = Eq(radial.diff(r), 2 * (hoop - radial) / r)
    strains = [u(r).diff(r), u(r) / r]
    hooke = [(radial - 2 * nu * hoop) / E, (hoop - nu * (radial + hoop)) / E]
    plastic = [total - elastic for total, elastic in zip(strains, hooke, strict=True)]
    volume = Eq(strains[0] + 2 * strains[1], (hooke[0] + 2 * hooke[1]).factor())

    virgin = [equilibrium, *map(Eq, strains, hooke)]
    yielding = [equilibrium, Eq(hoop - radial, sigma_y), volume]
    unloading = [equilibrium, *map(Eq, changes(strains), changes(hooke))]
    below_yield = [abs(hoop - radial) <= sigma_y]

    faces = [Eq(sigma_r(a), -p), Eq(sigma_r(b), 0), 2 * nu <= 1]
    front = Eq(Limit(hoop - radial, r, c, "+"), sigma_y)
    whole = [Region("elastic", a, b, virgin, hold=below_yield)]
    spreading = [
        Region("plastic", a, c, yielding, growing=plastic[1:]),
        Region("elastic", c, b, virgin, hold=below_yield),
    ]
    phases = [
        Phase(whole, faces, event="the inner face yields"),
        Phase(spreading, [*faces, front], continuous=[radial, u(r)]),
        Phase([Region("unloading", a, b, unloading, hold=below_yield)], faces, leg=2),
    ]
    return derive_regions(
        [radial, hoop, u(r)],
        phases,
        sample,
        history=[Leg({p: p_1}), Leg({p: 0})],
        outputs={"u_a": u(a), "u_b": u(b), "sigma_a": sigma_theta(a)},
    )


# All that follows is the expected side. `reach` is the radius to which yielding got.
u_a, u_b, sigma_a, reach = symbols("u_a u_b sigma_a reach")
REACH = {reach: Reading(border(1), leg=1)}
p_y = 2 * sigma_y / 3 * (1 - a**3 / b**3)

PUBLISHED = [
    Published(
        "pressure at first yield",
        p,
        p_y,
        state="first_yield",
        reference="classical, from Lame's stresses",
    ),
    Published(
        "pressure and plastic radius",
        p,
        2 * sigma_y * (log(reach / a) + (1 - reach**3 / b**3) / 3),
        leg=1,
        where=REACH,
        reference="classical, by statics",
    ),
    Published(
        "widening inside",
        u_a / a,
        ((1 - nu) * sigma_y * reach**3 / a**3 - (1 - 2 * nu) * p) / E,
        leg=1,
        where=REACH,
        reference="classical, from the change of volume",
    ),
    Published(
        "residual hoop stress inside",
        sigma_a,
        sigma_y * (1 - p_1 / p_y),
        state="residual",
        reference="classical, by elastic unloading",
    ),
    Published(
        "permanent widening outside",
        u_b / b,
        (1 - nu) * sigma_y / E * (reach**3 - a**3 * p_1 / p_y) / b**3,
        state="residual",
        where=REACH,
        reference="classical, by elastic unloading",
    ),
]
