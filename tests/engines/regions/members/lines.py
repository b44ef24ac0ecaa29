"""Lines of members in few words, and a comparison of their formulas with the solver."""

import itertools

import numpy as np
import sympy
from sympy import Rational

import symplast as sp
from symplast.export.python import Emitted

l, a, b, d, t, A, E, sy, alpha, n, r, P, e = sympy.symbols("l a b d t A E sigma_y alpha n r P e")
W, V, u1 = sympy.symbols("W V u_1")
SAMPLE = {l: 1000, a: 400, b: 20, d: 60, t: 8, A: 600, E: 200000, sy: 250, e: 10}
SAMPLE |= {alpha: Rational(1, 20), n: 4, r: Rational(3, 7), P: 30000, u1: 20}

SECTIONS = {
    "sandwich": sp.Sandwich(A, d),
    "rectangle": sp.Rectangle(b, d),
    "circle": sp.Circle(d),
    "tube": sp.Tube(d, t),
    "I": sp.ISection(2 * b, d, t, t / 2),
    "T": sp.TSection(2 * b, d, t, t),
    "box": sp.Box(2 * b, d, t, t / 2),
}
LAWS = {
    "perfect": sp.ElasticPlastic(E, sy),
    "kinematic": sp.ElasticPlastic(E, sy, alpha * E),
    "isotropic": sp.ElasticPlastic(E, sy, alpha * E, "isotropic"),
    "rigid": sp.RigidPlastic(sy),
    "rigid hardening": sp.RigidPlastic(sy, alpha * E),
    "multilinear": sp.Multilinear(E, ((sy, 4 * alpha * E), (6 * sy / 5, alpha * E))),
    "power": sp.PowerLaw(E, sy, n),
    "ramberg": sp.RambergOsgood(E, sy, r, n),
}


def line(
    supports,
    loads,
    history,
    section="sandwich",
    law="kinematic",
    positions=(0, a, l),
    v="B",
    sample=None,
    **more,
):
    """Members between nodes A, B, ... on the x axis. The output v is a node's drop."""
    names = "ABCDEF"[: len(positions)]
    section, law = SECTIONS.get(section, section), LAWS.get(law, law)
    members = {
        first + second: sp.SectionBeam(first, second, section, law)
        for first, second in itertools.pairwise(names)
    }
    parts = {
        "nodes": {name: (x, 0) for name, x in zip(names, positions, strict=True)},
        "members": members | more.pop("members", {}),
        "supports": supports,
        "loads": loads,
        "outputs": {"v": -sp.uy(v)} | more.pop("outputs", {}),
        "history": history,
    }
    values = {p: x for p, x in (SAMPLE | (sample or {})).items() if p in _symbols(parts)}
    return sp.Model(**parts, sample=values, **more)


def _symbols(thing):
    if isinstance(thing, sympy.Expr):
        return thing.free_symbols
    if isinstance(thing, dict):
        thing = list(thing.values())
    if hasattr(thing, "__dataclass_fields__"):
        thing = list(vars(thing).values())
    return set().union(*map(_symbols, thing)) if isinstance(thing, list | tuple) else set()


def push(*targets, by=W):
    """Legs that drive v to these multiples of u_1."""
    return [sp.Leg({"v": target * u1}, by=by) for target in targets]


def unfolded(derivation, formula):
    """The formula with every abbreviation written out."""
    for entry in derivation.where[::-1]:
        formula = formula.xreplace({entry.symbol: getattr(entry, "formula", entry.symbol)})
    return formula


# The solver's own error at the refinement of `gap_to_solver` is below this.
SOLVER = 2e-4


def gap_to_solver(derivation, refinement=3):
    """The largest difference within the stages, as a share of each quantity's largest size."""
    emitted, sample = Emitted(derivation), {str(p): float(x) for p, x in derivation.sample.items()}
    places = {}
    for leg in {stage.leg for stage in derivation.stages} - {0}:
        borders = emitted.finite_borders(leg, sample)
        pairs = itertools.pairwise(borders)
        places[leg] = [x + share * (y - x) for x, y in pairs for share in (0.4, 0.95)]
    history = derivation.model.history[: max(places)]
    landed = sp.simulate(derivation.model, history, at=places, refinement=refinement).at
    names, found, wanted = [*derivation.load_variables, *derivation.outputs], [], []
    for leg, arguments in places.items():
        along = emitted.along(leg, np.array(arguments), sample)
        found += np.transpose([along[name] for name in names]).tolist()
        wanted += [[point[name] for name in names] for point in landed[leg]]
    scale = np.abs(wanted).max(axis=0)
    return float((np.abs(np.subtract(found, wanted)) / np.where(scale > 1e-9, scale, 1)).max())
