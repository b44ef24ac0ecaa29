"""Sparse linear programmes in exact quantities, solved in symbols, with conditions.

An engine is a function of a `Writer`, which `derived` calls:

    def build(write):
        optimum = solve(write.field, Programme(maximise=..., equations=..., inequalities=...))
        witness = certify(write, optimum)
        result = State({"W": write(optimum.value)}, forces={"N(a)": witness(form)})
        return concluded(write, model, "limit", result, finding, eithers=witness.eithers)

HiGHS suggests a basis. Pivots in balls confirm or repair it at the generic point beside the sample,
where a tie is an identity. That basis is then solved in symbols, for the primal and the dual.
"""

from symplast.engines.direct.programme.account import concluded, derived
from symplast.engines.direct.programme.certificate import Witness, certify, require_finite
from symplast.engines.direct.programme.optimum import Optimum, solve, spread
from symplast.engines.direct.programme.problem import (
    ONE,
    Form,
    Infeasible,
    Key,
    Parabola,
    Programme,
    Unbounded,
    combined,
    evaluated,
)

__all__ = [
    "ONE",
    "Form",
    "Infeasible",
    "Key",
    "Optimum",
    "Parabola",
    "Programme",
    "Unbounded",
    "Witness",
    "certify",
    "combined",
    "concluded",
    "derived",
    "evaluated",
    "require_finite",
    "solve",
    "spread",
]
