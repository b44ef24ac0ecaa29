"""A derivation with a finding of every part, written by hand, for the tests of its outputs."""

from dataclasses import replace

import sympy

from symplast import Bar, Derivation, ElasticPlastic, Force, Limit, Model, State, uy
from symplast.derivation import Abbreviation, Equation, Finding, Mechanism, Polygon, Step

A, E, sigma_y, l, h, W, N_p, c = sympy.symbols("A E sigma_y l h W N_p c")
ZERO, ONE = sympy.S.Zero, sympy.S.One


def hangers(**changes):
    """Two bars that meet below their supports."""
    steel = ElasticPlastic(E, sigma_y)
    return Model(
        **{
            "title": "Two hangers",
            "nodes": {"tip": (0, 0), "B": (-l, h), "C": (l, h)},
            "members": {"left": Bar("tip", "B", A, steel), "right": Bar("tip", "C", A, steel)},
            "supports": {"B": "pinned", "C": "pinned"},
            "loads": [Force("tip", Fy=-W)],
            "outputs": {"v": -uy("tip")},
            "sample": {A: 100, E: 200_000, sigma_y: 250, l: 3000, h: 4000},
            "analyses": [Limit(W)],
        }
        | changes
    )


def collapse_of(model):
    """Its collapse load is 40 000 at the sample. The condition is there only to be broken."""
    corners = (2 * c * N_p, ZERO), (ZERO, N_p), (-2 * c * N_p, ZERO)
    finding = Finding(
        title="Collapse load",
        verdict="Both bars yield in tension.",
        steps=(Step("The tip is in equilibrium:", (Equation(W, 2 * c * N_p),)),),
        states={"forces at collapse": State({}, {"N(left)": N_p, "N(right)": N_p})},
        mechanisms={
            "mechanism": Mechanism(
                {"uy(tip)": -ONE, "ux(tip)": ZERO},
                {"epsilon_p(left)": c**2 / h, "epsilon_p(right)": c**2 / h},
            )
        },
        polygons={"safe loads": Polygon(("W", "v"), corners, ("left yields", "right yields", ""))},
    )
    return Derivation(
        title=model.title,
        sample=model.sample,
        load_variables=("W",),
        outputs=("v",),
        where=(Abbreviation(N_p, A * sigma_y), Abbreviation(c, h / sympy.sqrt(h**2 + l**2))),
        conditions=(l < 2 * h,),
        results={"limit": State({"W": 2 * c * N_p})},
        findings={"limit": finding},
        model=model,
    )


def with_answer(derivation, **quantities):
    return replace(derivation, results={**derivation.results, "limit": State(quantities)})
