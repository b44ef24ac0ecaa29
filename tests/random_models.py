"""Random trusses and frames in a few symbols, under random cyclic histories."""

from itertools import combinations, pairwise

from sympy import Rational, Symbol, symbols

from symplast import (
    Bar,
    Beam,
    ElasticPlastic,
    Force,
    InputError,
    Leg,
    M,
    Model,
    N,
    Rigid,
    Rise,
    Ry,
    Settlement,
    Strain,
    UniformLoad,
    simulate,
    ux,
    uy,
)

l, h, A, A_2, E, f_y, alpha, EI, M_1, M_2, s = symbols("l h A A_2 E f_y alpha EI M_1 M_2 s")
P, Q = symbols("P Q")


def truss(draw):
    """Two or three free nodes on a grid, each held by the supports and by the nodes before it."""
    held = {"A": (0, 0), "B": (draw.choice([2, 3, 4]), 0), "C": (draw.choice([1, 5]), -1)}
    spots = draw.sample([(x, y) for x in range(5) for y in (1, 2, 3)], draw.choice([1, 2, 2, 3]))
    grid = held | dict(zip("DFG", spots, strict=False))
    pairs = [(i, j) for i, j in combinations(grid, 2) if j not in held]
    pairs = draw.sample(pairs, min(len(pairs), 2 * len(spots) + draw.choice([1, 2])))
    # Each symbol in the stiffness ratios multiplies the time, so large trusses get one at most.
    hardening = draw.choice([0, 0, alpha * E, E / 10])
    other = A_2 if len(spots) < 3 or hardening == 0 else 3 * A / 2
    steel = ElasticPlastic(E, f_y, hardening, draw.choice(["kinematic", "isotropic"]))
    members = {
        i + j: Bar(
            i,
            j,
            draw.choice([A, A, 2 * A, other]),
            steel,
            Nc=draw.choice([None, None, A * f_y / 2]),
        )
        for i, j in pairs
    }
    last, bar = list(grid)[-1], draw.choice(sorted(members))
    used = {node for pair in pairs for node in pair}
    return {
        "nodes": {name: (x * l, y * l) for name, (x, y) in grid.items() if name in used},
        "members": members,
        "supports": {name: "pinned" for name in held if name in used},
        "loads": [
            Force(last, Fx=P, Fy=draw.choice([0, -1, 2]) * P),
            Force("D", Fy=-Q),
            *draw.choice([[], [], [Strain(bar, s / l)]]),
        ],
        "outputs": {"u": ux(last), "v": -uy("D"), "n": N(bar)},
        "sample": {
            l: 1000,
            A: 100,
            A_2: draw.randint(60, 190),
            E: 2e5,
            f_y: 250,
            alpha: 0.05,
            s: 0.7,
        },
    }


def frame(draw, *, distributed=False):
    """One or two bays, flat or pitched, with the odd pin, rigid post, brace or settlement."""
    bays, height = draw.choice([1, 1, 2]), draw.choice([h, l, 2 * l])
    nodes, members, loads = {}, {}, [Force("T0", Fx=P)]
    for k in range(bays + 1):
        nodes |= {f"F{k}": (2 * k * l, 0), f"T{k}": (2 * k * l, height)}
        ends = draw.sample([f"F{k}", f"T{k}"], 2)
        members[f"c{k}"] = Beam(*ends, EI, M_1, EA=draw.choice([None, None, None, 50 * EI / l**2]))
    for k in range(bays):
        nodes[f"M{k}"] = ((2 * k + draw.choice([1, 1, Rational(2, 3)])) * l, height)
        if draw.random() < 0.2:
            nodes[f"M{k}"] = ((2 * k + 1) * l, height + 3 * l / 4)
        strength, stiffness = draw.choice([M_1, M_2]), draw.choice([1, 2, 4]) * EI
        for i, j in pairwise([f"T{k}", f"M{k}", f"T{k + 1}"]):
            pin = [j] if draw.random() < 0.08 else []
            members[i + j] = Beam(i, j, stiffness, strength, release=pin)
            loads += [UniformLoad(i + j, qy=-Q / l)] if distributed else []
        loads += [] if distributed else [Force(f"M{k}", Fy=-draw.choice([1, 2]) * Q)]
    extra = draw.random()
    if extra < 0.15:
        members["brace"] = Bar(
            "F0", "T1", EI / (E * l**2), ElasticPlastic(E), Nt=M_1 / l, Nc=M_1 / (4 * l)
        )
    elif extra < 0.25:
        members["c0"] = Rigid("F0", "T0", release=["F0"])
    elif extra < 0.45:
        loads.append(Settlement("F0", uy=-s))
    elif extra < 0.6:
        loads.append(Force("T1", Fy=-M_1 / l, Mz=M_1 / 3))
    return {
        "nodes": nodes,
        "members": members,
        "supports": {f"F{k}": draw.choice(["fixed", "fixed", "pinned"]) for k in range(bays + 1)},
        "loads": loads,
        "outputs": {"u": ux("T0"), "v": -uy("M0"), "m": M("c1", "T1"), "r": Ry("F1")},
        "sample": {l: 3, h: 4, EI: 2e4, E: 2e8, M_1: 100, M_2: draw.randint(60, 190), s: 0.02},
    }


def with_history(draw, parts):
    """Legs whose targets lie between first yield and collapse, as the solver finds those."""
    legs, sample = [], dict(parts["sample"])

    def model(history):
        return Model(**parts | {"sample": sample, "history": [*history, Leg({P: 0, Q: 0})]})

    for number in range(1, draw.randint(2, 4)):
        load, output = draw.choice([(P, "u"), (Q, "v")])
        # The last leg names both variables, which a model must; it is not looked at.
        run = simulate(model([*legs, Leg({load: draw.choice(["rise", "fall"])})][:number]), steps=2)
        end = [point for point in run.points if point.leg == number][-1]
        name = draw.choice([load.name, load.name, output])
        start = run.ends[number - 1][name] if number - 1 in run.ends else 0
        reach = draw.uniform(0.85, 0.99) if name == load.name else draw.uniform(0.8, 1.3)
        target = Symbol(f"{name}_{number}")
        sample[target] = float(f"{start + reach * (end[name] - start):.4g}")
        legs.append(Leg({name: target}, by=None if name == load.name else load))
    ending = draw.choice([[], [Rise(P)], [Rise("v", by=Q)]])
    return Model(**parts | {"sample": sample, "history": [*legs, Leg({P: 0, Q: 0}), *ending]})


def random_model(draw, structure):
    """Draw until the solver accepts the structure and its history."""
    for _ in range(100):
        try:
            model = with_history(draw, structure(draw))
            simulate(model, steps=2)
        except InputError:
            continue
        return model
    raise AssertionError("no valid model in a hundred draws")
