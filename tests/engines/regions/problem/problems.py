"""The entries of the catalogue, and problems that are in none, as a user would state them."""

from functools import cache

from sympy import Eq, Function, Integral, Limit, pi, symbols

from symplast import Leg, Phase, Region, Rise, catalogue, derive_regions, previous

r, x, c, d, p, q, T, P, theta, W = symbols("r x c d p q T P theta W")
a, b, l, E, G, H, nu, n, k, EA, EI = symbols("a b l E G H nu n k EA EI")
sigma_y, tau_y, M_0, p_1, T_1, t_y, v_1 = symbols("sigma_y tau_y M_0 p_1 T_1 t_y v_1")
sigma_r, sigma_t, tau, u, w, M, M_t, Q, N = symbols(
    "sigma_r sigma_theta tau u w M M_theta Q N", cls=Function
)

SPHERE = {a: 50, b: 100, E: 200_000, nu: 0.3, sigma_y: 600, p_1: 640}
BAR = {a: 20, G: 80_000, tau_y: 150}


@cache
def derived(name):
    return catalogue()[name].derive()


def sphere(history, sample=SPHERE, reverse=False, hardening=0):
    """Isotropic hardening; with `reverse`, the cavity may yield again as the pressure falls."""
    radial, hoop = sigma_r(r), sigma_t(r)
    balance = Eq(radial.diff(r), 2 * (hoop - radial) / r)
    flow = [
        u(r).diff(r) - (radial - 2 * nu * hoop) / E,
        u(r) / r - (hoop - nu * (radial + hoop)) / E,
    ]
    volume, inside = flow[0] + 2 * flow[1], [abs(hoop - radial) <= sigma_y]
    virgin = [balance, *flow]
    yielding = [balance, Eq(hoop - radial, sigma_y + 2 * hardening * flow[1]), volume]
    unloading = [balance, *(strain - previous(strain) for strain in flow)]
    faces, joint = [Eq(sigma_r(a), -p), Eq(sigma_r(b), 0)], [radial, u(r), hoop]
    plastic = Region("plastic", a, c, yielding, growing=[flow[1]])
    phases = [
        Phase([Region("elastic", a, b, virgin, hold=inside)], faces),
        Phase([plastic, Region("elastic", c, b, virgin, hold=inside)], faces, continuous=joint),
    ]
    if hardening:
        phases.append(Phase([Region("plastic", a, b, yielding, growing=[flow[1]])], faces))
    if len(history) > 1:
        phases.append(Phase([Region("unloading", a, b, unloading, hold=inside)], faces, leg=2))
    if reverse:
        backwards = [balance, Eq(hoop - radial, -sigma_y), volume]
        regions = [
            Region("reversed", a, d, backwards, growing=[-flow[1]]),
            Region("unloading", d, b, unloading, hold=inside),
        ]
        phases.append(Phase(regions, faces, continuous=joint, leg=2))
    outputs = {"u_a": u(a), "sigma_a": sigma_t(a)}
    return derive_regions([radial, hoop, u(r)], phases, sample, history=history, outputs=outputs)


def shaft(history, sample=BAR, beyond=tau_y):
    """A round bar whose stress past yield is `beyond`."""
    torque = [Eq(T, Integral(2 * pi * r**2 * tau(r), (r, 0, a)))]
    hooke, inside = [Eq(tau(r), G * r * theta)], [tau(r) <= tau_y]
    core = Region("elastic", 0, c, hooke, hold=inside)
    ring = Region("plastic", c, a, [Eq(tau(r), beyond)], growing=[r * theta - tau(r) / G])
    phases = [
        Phase([Region("elastic", 0, a, hooke, hold=inside)], torque),
        Phase([core, ring], [*torque, Eq(G * c * theta, tau_y)]),
    ]
    return derive_regions([tau(r)], phases, sample, history=history, outputs={"theta": theta})


def pile(history, sample, at=l, back=0):
    """A bar in a bed that is elastic up to the slip t_y/k. Its `back` takes a share of the pull."""
    law, ends = Eq(N(x), EA * u(x).diff(x)), [Eq(N(0), -back * P), Eq(N(l), P)]

    def held(start, end):
        return Region("held", start, end, [law, Eq(N(x).diff(x), k * u(x))], hold=[k * u(x) <= t_y])

    def sliding(start, end):
        return Region("sliding", start, end, [law, Eq(N(x).diff(x), t_y)], growing=[u(x)])

    fronts, joint = [Eq(k * u(c), t_y), Eq(k * u(d), t_y)], [u(x), N(x)]
    phases = [
        Phase([held(0, l)], ends),
        Phase([held(0, c), sliding(c, l)], [*ends, fronts[0]], continuous=joint),
        Phase([sliding(0, d), held(d, c), sliding(c, l)], [*ends, *fronts], continuous=joint),
    ]
    return derive_regions([u(x), N(x)], phases, sample, history=history, outputs={"v": u(at)})


def plate(clamped):
    """A rigid-plastic circular plate of Tresca's material under uniform pressure."""
    balance = Eq((r * M(r)).diff(r) - M_t(r), -p * r**2 / 2)
    cone = [balance, Eq(M_t(r), M_0), w(r).diff(r, 2)]
    rim = [balance, Eq(M_t(r) - M(r), M_0), w(r).diff(r, 2) + w(r).diff(r) / r]
    shared = [Eq(M(0), M_0), Eq(w(a), 0)]
    centre = Region("sagging", 0, c if clamped else a, cone, hold=[M(r) >= 0, M(r) <= M_0])
    if clamped:
        outer = Region("hogging", c, a, rim, hold=[M(r) <= 0, M(r) >= -M_0])
        conditions = [*shared, Eq(M(c), 0), Eq(M(a), -M_0)]
        phase = Phase([centre, outer], conditions, continuous=[M(r), w(r), w(r).diff(r)])
    else:
        phase = Phase([centre], [*shared, Eq(M(a), 0)])
    return derive_regions(
        [M(r), M_t(r), w(r)],
        [phase],
        {a: 2, M_0: 30},
        history=[Rise("w_0", by=p)],
        outputs={"w_0": w(0)},
    )


def beam(sample, hardening=H):
    """A simply supported beam under uniform load, whose curvature is bilinear in the moment."""
    balance, ends = Eq(M(x).diff(x, 2), -q), [w(0), w(l), M(0), M(l)]
    elastic, inside = [balance, Eq(M(x), -EI * w(x).diff(x, 2))], [M(x) <= M_0]
    beyond = [balance, Eq(-w(x).diff(x, 2), M_0 / EI + (M(x) - M_0) / hardening)]
    regions = [
        Region("elastic", 0, c, elastic, hold=inside),
        Region("hardening", c, d, beyond, growing=[M(x)]),
        Region("elastic", d, l, elastic, hold=inside),
    ]
    joint = [w(x), w(x).diff(x), M(x), M(x).diff(x)]
    phases = [
        Phase([Region("elastic", 0, l, elastic, hold=inside)], ends),
        Phase(regions, [*ends, Eq(M(c), M_0), Eq(M(d), M_0)], continuous=joint),
    ]
    return derive_regions(
        [M(x), w(x)], phases, sample, history=[Leg({q: p_1})], outputs={"v": w(l / 2)}
    )


def bedded_beam():
    """A free beam on an elastic bed under a central load, up to its first yield."""
    laws = [Eq(M(x), -EI * w(x).diff(x, 2)), Eq(Q(x), M(x).diff(x)), Eq(Q(x).diff(x), k * w(x))]
    half = Region("elastic", 0, l, laws, hold=[abs(M(x)) <= M_0])
    ends = [w(x).diff(x).subs(x, 0), Eq(Q(0), -P / 2), M(l), Q(l)]
    sample = {l: 3, EI: 2000, k: 5000, M_0: 40, p_1: 100}
    return derive_regions(
        [w(x), M(x), Q(x)],
        [Phase([half], ends)],
        sample,
        history=[Leg({P: p_1})],
        outputs={"v": w(0)},
    )


def disc(history):
    """A solid disc that spins with the load W = density*speed**2, in plane stress, by Tresca."""
    radial, hoop = sigma_r(r), sigma_t(r)
    balance = Eq((r * radial).diff(r) - hoop, -W * r**2)
    hooke = [Eq(E * u(r).diff(r), radial - nu * hoop), Eq(E * u(r) / r, hoop - nu * radial)]
    inside, ends = (
        [hoop <= sigma_y, radial <= hoop],
        [Eq(sigma_r(0), sigma_t(0)), Eq(sigma_r(b), 0)],
    )
    core = Region("plastic", 0, c, [balance, Eq(hoop, sigma_y)], hold=[radial <= hoop, radial >= 0])
    phases = [
        Phase([Region("elastic", 0, b, [balance, *hooke], hold=inside)], ends),
        Phase(
            [core, Region("elastic", c, b, [balance, *hooke], hold=inside)],
            ends,
            continuous=[radial, hoop],
        ),
    ]
    sample = {b: 0.4, E: 2e11, nu: 0.3, sigma_y: 6e8}
    return derive_regions(
        [radial, hoop, u(r)], phases, sample, history=history, outputs={"sigma_b": sigma_t(b)}
    )


def stepped_bar():
    """A bar between walls, with a load at x = a, across which the force jumps."""
    laws = [N(x).diff(x), Eq(N(x), EA * u(x).diff(x))]
    jump = Eq(Limit(N(x), x, a, "-") - Limit(N(x), x, a, "+"), P)
    regions = [Region("elastic", 0, a, laws), Region("elastic", a, l, laws)]
    phase = Phase(regions, [u(0), u(l), jump], continuous=[u(x)])
    return derive_regions(
        [u(x), N(x)], [phase], {a: 1, l: 3, EA: 5}, history=[Rise(P)], outputs={"v": u(a)}
    )


def single(equations, conditions, sample, span=(a, b), fields=None, **demands):
    """One region under the load P, which goes to 1, with u at its far end as the output."""
    phase = Phase([Region("elastic", *span, equations, **demands)], conditions)
    return derive_regions(
        fields or [u(x)], [phase], sample, history=[Leg({P: 1})], outputs={"v": u(span[1])}
    )
