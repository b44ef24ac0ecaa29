"""Structures to be designed: some by name, and random ones."""

from itertools import combinations

from sympy import Rational, Symbol, symbols

from symplast import (
    Bar,
    Design,
    ElasticPlastic,
    Force,
    Model,
    continuous_beam,
    regular_frame,
    vierendeel_girder,
)

l, h, a, q, H, V, E, sigma_y, M_0 = symbols("l h a q H V E sigma_y M_0")
M_b, M_c, M_1, M_2, M_3, A_1, A_2, A_3 = symbols("M_b M_c M_1 M_2 M_3 A_1 A_2 A_3")
X, Y = symbols("X Y")
STEEL = ElasticPlastic(E, sigma_y)


def portal(beam=M_b, columns=M_c, cases=(), **sample):
    """With `cases`, the side load is X and the load at midspan Y."""
    unknowns = [x for x in (M_b, M_c) if beam.has(x) or columns.has(x)]
    return regular_frame(
        [l],
        [h],
        EI=1,
        Mp={"beams": beam, "columns": columns},
        H=X if cases else H,
        V=Y if cases else V,
        sample={l: 6, h: 4, H: 30, V: 100} | {Symbol(name): x for name, x in sample.items()},
        analyses=[Design(unknowns, cases)],
    )


def three_bars(cases, material=STEEL, **strengths):
    areas = {"left": A_1, "middle": A_2, "right": A_3}
    return Model(
        nodes={"tip": (0, 0), "left": (-l, h), "middle": (0, h), "right": (l, h)},
        members={n: Bar("tip", n, area, material, **strengths) for n, area in areas.items()},
        supports=dict.fromkeys(areas, "pinned"),
        loads=[Force("tip", Fx=X, Fy=-Y)],
        sample={l: 3, h: 4, E: 200_000, sigma_y: 250, H: 30, V: 100},
        analyses=[Design(list(areas.values()), cases)],
    )


def _tenths(draw, low, high):
    return Rational(draw.randint(10 * low, 10 * high), 10)


def _sizes(draw, count):
    """Mostly unknowns, some shared; also multiples, sums with a given part, and given strengths."""
    pool = symbols(f"M_1:{2 + draw.randrange(min(count, 4))}")
    sizes = [draw.choice(pool) for _ in range(count)]
    return sizes[:1] + [draw.choice([x, x, x, x, x, 2 * x, x + M_0 / 10, M_0]) for x in sizes[1:]]


def _asked(draw, sizes):
    """The keywords of a model that is loaded by X and Y, in up to three cases."""
    unknowns = sorted(set().union(*(x.free_symbols for x in sizes)) - {M_0}, key=str)
    cases = [{X: H, Y: V}, {Y: 3 * V / 2}, {X: -draw.choice([1, 2]) * H}]
    ranges = {l: (3, 8), h: (2, 6), a: (3, 8), H: (1, 9), V: (1, 9), M_0: (5, 60)}
    return {
        "sample": {symbol: _tenths(draw, *ends) for symbol, ends in ranges.items()},
        "analyses": [Design(unknowns, cases[: draw.choice([1, 1, 2, 3])])],
    }


def beam(draw):
    spans = [draw.choice([l, a]) for _ in range(draw.choice([2, 3]))]
    sizes, loads = _sizes(draw, len(spans)), [X, Y, draw.choice([Y, V, X + Y])][: len(spans)]
    ends = draw.choice(["fixed", "pinned"]), draw.choice(["fixed", "roller", "roller", None])
    kind = draw.choice(["q", "V"])
    return continuous_beam(spans, EI=1, Mp=sizes, ends=ends, **{kind: loads}, **_asked(draw, sizes))


def frame(draw):
    bays, storeys = draw.choice([(1, 1), (1, 2), (2, 1), (2, 2)])
    sizes = _sizes(draw, 2 * storeys)
    vertical = {"q": Y / l} if bays * storeys == 1 else {"V": Y}
    return regular_frame(
        [l, a][:bays],
        [h] * storeys,
        EI=1,
        Mp={"beams": sizes[:storeys], "columns": sizes[storeys:]},
        feet=draw.choice(["fixed", "pinned"]),
        H=X,
        **vertical,
        **_asked(draw, sizes),
    )


def girder(draw):
    count = draw.choice([2, 3])
    chords, posts = symbols(f"A_1:{count + 1}"), symbols(f"B_0:{count + 1}")
    return vierendeel_girder(
        [draw.choice([l, a]) for _ in chords],
        h,
        EI=1,
        Mp={"upper": chords, "lower": chords, "posts": posts},
        ends=draw.choice(["simple", "clamped"]),
        V=[X + Y, Y][: count - 1],
        **_asked(draw, [*chords, *posts]),
    )


def truss(draw):
    """Two free nodes, each joined to three supports, and to the other."""
    grid = {"A": (0, 0), "B": (2, 0), "C": (draw.choice([3, 4]), -1)}
    grid |= {"D": (draw.randrange(2), 1), "F": (draw.choice([2, 3]), 2)}
    pairs = [pair for pair in combinations(grid, 2) if pair[1] in "DF"]
    areas = _sizes(draw, len(pairs))
    strut = draw.choice([None, None, Rational(1, 2), Rational(1, 2), 0])
    asked = _asked(draw, areas)
    return Model(
        nodes={name: (x * l, y * h) for name, (x, y) in grid.items()},
        members={
            i + j: Bar(i, j, area, STEEL, Nc=None if strut is None else strut * area * sigma_y)
            for (i, j), area in zip(pairs, areas, strict=True)
        },
        supports=dict.fromkeys("ABC", "pinned"),
        loads=[Force("D", Fx=X), Force("F", Fy=Y)],
        sample=asked.pop("sample") | {E: 1000, sigma_y: 2},
        **asked,
    )
