"""Equilibrium and yield constraints of any plane truss, beam or frame, as a `Programme`.

    statics = Statics(model, field)
    loading = statics.loading({"W": {"W": field.one}})
    optimum = solve(field, statics.programme({"W": field.one}, {None: loading}))

A uniform load gives a `Parabola`, so a hinge inside a member comes out at its exact place.
"""

from symplast.engines.direct.statics.equilibrium import (
    Equilibrium,
    Freedom,
    Loading,
    Stress,
    in_case,
)
from symplast.engines.direct.statics.reading import left_out, mechanism_of, refuse_interaction
from symplast.engines.direct.statics.yielding import Site, Statics, Yield, scale_of

__all__ = [
    "Equilibrium",
    "Freedom",
    "Loading",
    "Site",
    "Statics",
    "Stress",
    "Yield",
    "in_case",
    "left_out",
    "mechanism_of",
    "refuse_interaction",
    "scale_of",
]
