"""What a result is. Engines write these types; exporters read nothing else."""

from symplast.derivation.evaluation import evaluate
from symplast.derivation.findings import Finding, Mechanism, Polygon
from symplast.derivation.parts import (
    Abbreviation,
    CoupledRoot,
    Entry,
    Equation,
    Root,
    Stage,
    State,
    Step,
    Zone,
)
from symplast.derivation.result import Derivation
from symplast.derivation.values import value

__all__ = [
    "Abbreviation",
    "CoupledRoot",
    "Derivation",
    "Entry",
    "Equation",
    "Finding",
    "Mechanism",
    "Polygon",
    "Root",
    "Stage",
    "State",
    "Step",
    "Zone",
    "evaluate",
    "value",
]
