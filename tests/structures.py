"""Structures that several tests and the benchmark share."""

from itertools import accumulate, pairwise

from sympy import Rational, symbols, sympify

from symplast import Bar, Beam, ElasticPlastic, Force, M, Model, Rise, rz, ux, uy, value
from symplast.algebra.printing import as_text

l, h, a, A, E, sigma_y, alpha, beta, rho = symbols("l h a A E sigma_y alpha beta rho")
EI, M_p, M_b, M_c, W, H, w = symbols("EI M_p M_b M_c W H w")
STEEL = ElasticPlastic(E, sigma_y)


def fan(offsets=(-l, 0, l), material=STEEL, sample=(), **changes):
    """Bars from a loaded tip up to a ceiling."""
    tops = {name: (x, l) for name, x in zip("BCDF", offsets, strict=False)}
    parts = {
        "nodes": {"tip": (0, 0), **tops},
        "members": {f"bar_{name}": Bar("tip", name, A, material) for name in tops},
        "supports": dict.fromkeys(tops, "pinned"),
        "loads": [Force("tip", Fy=-W)],
        "outputs": {"v": -uy("tip")},
        "sample": {l: 1000, A: 100, E: 200_000, sigma_y: 250, **dict(sample)},
        "history": [Rise(W)],
    }
    return Model(**parts | changes)


def beam(lengths, supports, loads, history, sample=(), **changes):
    """Members AB, BC and so on, in a line."""
    nodes = {name: (x, 0) for name, x in zip("ABCDEFGHJ", accumulate([0, *lengths]), strict=False)}
    parts = {
        "nodes": nodes,
        "members": {i + j: Beam(i, j, EI, M_p) for i, j in pairwise(nodes)},
        "supports": supports,
        "loads": loads,
        "outputs": {"v": -uy("B"), "theta": rz("A"), "M_B": M("AB", "B")},
        "sample": {l: 4, EI: 20_000, M_p: 150, **dict(sample)},
        "history": history,
    }
    return Model(**parts | changes)


def frame(bays=1, storeys=1, **changes):
    """Bays of span 2*l with W at each midspan, and beta*W sideways at each floor: six symbols."""
    nodes, members, loads = {}, {}, []
    for floor in range(storeys + 1):
        for k in range(0, 2 * bays + 1, 1 if floor else 2):
            here = f"n{floor}_{k}"
            nodes[here] = (k * l, floor * h)
            if floor and k % 2 == 0:
                members[f"c{floor}_{k}"] = Beam(f"n{floor - 1}_{k}", here, EI, M_c)
            if floor and k:
                members[f"g{floor}_{k}"] = Beam(f"n{floor}_{k - 1}", here, 2 * EI, M_b)
            if floor and k % 2:
                loads.append(Force(here, Fy=-W))
        loads += [Force(f"n{floor}_0", Fx=beta * W)] if floor else []
    parts = {
        "nodes": nodes,
        "members": members,
        "supports": {name: "fixed" for name in nodes if name.startswith("n0")},
        "loads": loads,
        "outputs": {"u": ux(f"n{storeys}_0"), "v": -uy("n1_1")},
        "sample": {l: 3, h: 4, EI: 20_000, M_c: 100, M_b: 160, beta: 0.5},
        "history": [Rise(W)],
    }
    return Model(**parts | changes)


def same(derivation, formula, expected):
    """Whether two formulas agree at the sample and near it, to 30 digits."""
    for step in (0, 1, -2):
        sample = {
            symbol: number * (1 + Rational(step * k, 4999))
            for k, (symbol, number) in enumerate(derivation.sample.items(), 1)
        }
        found, wanted = (value(derivation, sympify(x), sample) for x in (formula, expected))
        if abs(found - wanted) > 1e-30 * abs(wanted):
            return False
    return True


def events(derivation):
    return [stage.event for stage in derivation.stages]


def conditions(derivation):
    return {as_text(condition) for condition in derivation.conditions}
