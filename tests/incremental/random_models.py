"""Random trusses and frames on a coarse grid, so that ties and symmetry are common."""

from fractions import Fraction
from random import Random

import sympy

from symplast.model import (
    Bar,
    Beam,
    ElasticPlastic,
    Force,
    Leg,
    Model,
    N,
    Rigid,
    Rx,
    Ry,
    Settlement,
    Strain,
    UniformLoad,
    ux,
    uy,
)

P, Q = sympy.symbols("P Q")


def truss(random: Random, hardening: bool = False) -> Model:
    """A braced tower or cantilever of one to three panels, in N and mm."""
    panels, skew = random.randint(1, 3), random.choice([0, 0, 100, 250])
    nodes = {
        f"{side}{i}": (1000 * i + skew * random.randint(-1, 1), y + skew * random.randint(-1, 1))
        for i in range(panels + 1)
        for side, y in (("a", 0), ("b", 1000))
    }
    members = {}
    for i in range(1, panels + 1):
        for ends in [(f"{s}{i - 1}", f"{t}{i}") for s in "ab" for t in "ab"] + [(f"a{i}", f"b{i}")]:
            slope = random.choice([0, 2000, 20000]) if hardening else 0
            steel = ElasticPlastic(200000, 250, slope, random.choice(["kinematic", "isotropic"]))
            area, buckling = random.choice([100, 100, 200]), random.choice([None, None, 10000])
            members["_".join(ends)] = Bar(*ends, area, steel, Nc=buckling)
    tip, other = f"b{panels}", f"{random.choice('ab')}{random.randint(1, panels)}"
    supports = {"a0": "pinned", "b0": "pinned"}
    if panels > 1 and other != f"a{panels}" and random.random() < 0.5:
        supports[f"a{panels}"] = random.choice(["pinned", "roller"])
    loads = [Force(tip, Fy=-P), Force(other, Fx=Q, Fy=random.randint(-1, 1) * Q)]
    if random.random() < 0.3:
        loads.append(Strain(random.choice(list(members)), Fraction(random.randint(-3, 3), 1000)))
    return _observed(nodes, members, supports, loads, -uy(tip))


def frame(random: Random, uniform: bool = False) -> Model:
    """One or two bays and storeys in kN and m, with a node near the middle of each girder."""
    bays, storeys = random.choice([(1, 1), (1, 1), (2, 1), (1, 2), (2, 2)])
    EA, pitch = random.choice([None, None, 2000000]), random.choice([0, 0, 1])
    nodes = {f"n{i}_{j}": (6 * j, 4 * i) for i in range(storeys + 1) for j in range(bays + 1)}
    supports = {f"n0_{j}": random.choice(["fixed", "fixed", "pinned"]) for j in range(bays + 1)}
    members, loads = {}, []

    def beam(first, second, release=()):
        ends = random.choice([(first, second), (second, first)])
        EI, Mp = random.choice([20000, 40000]), random.choice([100, 100, 160])
        members[f"{first}_{second}"] = Beam(*ends, EI, Mp, EA=EA, release=release)
        return f"{first}_{second}"

    for i in range(1, storeys + 1):
        columns = [beam(f"n{i - 1}_{j}", f"n{i}_{j}") for j in range(bays + 1)]
        loads.append(Force(f"n{i}_0", Fx=P))
        if uniform and random.random() < 0.3:
            loads.append(UniformLoad(columns[0], qx=P / 2))
        for j in range(bays):
            middle, left, right = f"m{i}_{j}", f"n{i}_{j}", f"n{i}_{j + 1}"
            nodes[middle] = (6 * j + random.choice([2, 3, 3]), 4 * i + pitch * (i == storeys))
            halves = beam(left, middle), beam(middle, right, [right] * (random.random() < 0.1))
            weight = random.choice([1, 1, 2]) * Q + random.choice([0, 0, 1]) * P
            if uniform:
                loads += [UniformLoad(half, qy=-weight / 2) for half in halves]
            else:
                loads.append(Force(middle, Fy=-weight))
    if random.random() < 0.15:
        members[halves[0]] = Rigid(left, middle)
    if random.random() < 0.2:
        members["brace"] = Bar("n0_0", "n1_1", 1, ElasticPlastic(50000, 40), Nc=10)
    if random.random() < 0.2:
        loads.append(Settlement("n0_0", uy=Fraction(-random.randint(1, 8), 100)))
    return _observed(nodes, members, supports, loads, ux(f"n{storeys}_0"))


def _observed(nodes, members, supports, loads, deflection) -> Model:
    """The model with `v`, and all that a check of equilibrium needs, as outputs."""
    outputs = {"v": deflection} | {f"N_{name}": N(name) for name in members}
    for node, support in supports.items():
        outputs[f"Ry_{node}"] = Ry(node)
        if support != "roller":
            outputs[f"Rx_{node}"] = Rx(node)
    return Model(nodes=nodes, members=members, supports=supports, loads=loads, outputs=outputs)


def cycles(random: Random, limit) -> list[Leg]:
    """Legs between loads within the collapse surface. `limit(p, q)` is the factor on (p, q)."""
    legs = []
    for _ in range(random.randint(2, 4)):
        p, q = random.choice([(p, q) for p in (-2, -1, 0, 1, 2) for q in (-1, 0, 1, 3) if p or q])
        factor = random.choice([0.8, 0.95, 0.99]) * limit(p, q)
        legs.append(Leg({P: p * factor, Q: q * factor}))
    return legs


def driven_cycles(random: Random, limit, deflection: float) -> list[Leg]:
    """Legs that drive `v` to multiples of `deflection`, some while Q changes."""
    legs = [Leg({Q: random.choice([0, 0.3, 0.6]) * limit(0, 1)})]
    for sign in (1, -1, 1):
        targets = {"v": sign * random.choice([1, 2, 5]) * deflection}
        if random.random() < 0.4:
            targets[Q] = random.choice([0.1, 0.4, 0.7]) * limit(0, 1)
        legs.append(Leg(targets, by=P))
    return legs
