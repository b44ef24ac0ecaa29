"""A long tube is pressed past yield to p_1 and let down again. Units: newtons, millimetres.

Plane strain and Tresca's condition, with the flow rule that belongs to it. The axial stress lies
between the other two, so no plastic strain is axial, and those in the plane add up to zero.
"""

from sympy import Eq, Function, Limit, log, symbols

from symplast import Leg, Phase, Published, Reading, Region, border, derive_regions, previous

TITLE = "Thick tube under internal pressure: autofrettage and residual stress"
SOURCE = "Classical result, not taken from a particular publication"

a, b, E, nu, sigma_y, p_1 = symbols("a b E nu sigma_y p_1")
SAMPLE = {a: 50, b: 100, E: 200_000, nu: 0.3, sigma_y: 600, p_1: 360}

r, c, p = symbols("r c p")
sigma_r, sigma_theta, u = symbols("sigma_r sigma_theta u", cls=Function)


def changes(formulas):
    return [formula - previous(formula) for formula in formulas]


def derivation(sample):
    radial, hoop = sigma_r(r), sigma_theta(r)
    axial = nu * (radial + hoop)
    equilibrium = Eq(radial.diff(r), (hoop - radial) / r)
    strains = [u(r).diff(r), u(r) / r]
    hooke = [(radial - nu * (hoop + axial)) / E, (hoop - nu * (radial + axial)) / E]
    plastic = [total - elastic for total, elastic in zip(strains, hooke, strict=True)]

    virgin = [equilibrium, *map(Eq, strains, hooke)]
    yielding = [equilibrium, Eq(hoop - radial, sigma_y), Eq(sum(strains), sum(hooke).factor())]
    unloading = [equilibrium, *map(Eq, changes(strains), changes(hooke))]
    tresca = [abs(x) <= sigma_y for x in (hoop - radial, axial - radial, hoop - axial)]

    faces = [Eq(sigma_r(a), -p), Eq(sigma_r(b), 0), 2 * nu <= 1]
    front = Eq(Limit(hoop - radial, r, c, "+"), sigma_y)
    spreading = [
        Region(
            "plastic", a, c, yielding, hold=[radial <= axial, axial <= hoop], growing=plastic[1:]
        ),
        Region("elastic", c, b, virgin, hold=tresca),
    ]
    phases = [
        Phase([Region("elastic", a, b, virgin, hold=tresca)], faces, event="the bore yields"),
        Phase(spreading, [*faces, front], continuous=[radial, u(r)]),
        Phase([Region("unloading", a, b, unloading, hold=tresca)], faces, leg=2),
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
lame = a**2 / (b**2 - a**2)

PUBLISHED = [
    Published(
        "pressure at first yield",
        p,
        sigma_y / 2 * (1 - a**2 / b**2),
        state="first_yield",
        reference="classical, from Lame's stresses",
    ),
    Published(
        "pressure and plastic radius",
        p,
        sigma_y * (log(reach / a) + (1 - reach**2 / b**2) / 2),
        leg=1,
        where=REACH,
        reference="classical, by statics",
    ),
    Published(
        "widening of the bore",
        u_a / a,
        (1 + nu) / E * ((1 - nu) * sigma_y * reach**2 / a**2 - (1 - 2 * nu) * p),
        leg=1,
        where=REACH,
        reference="classical, from the change of volume",
    ),
    Published(
        "residual hoop stress inside",
        sigma_a,
        sigma_y - p_1 - p_1 * lame * (1 + b**2 / a**2),
        state="residual",
        reference="classical, by elastic unloading",
    ),
    Published(
        "permanent widening outside",
        u_b / b,
        (1 - nu**2) / E * (sigma_y * reach**2 / b**2 - 2 * p_1 * lame),
        state="residual",
        where=REACH,
        reference="classical, by elastic unloading",
    ),
]
