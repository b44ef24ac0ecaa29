"""What a result is. Engines write these types; exporters read nothing else."""

from symplast.derivation.evaluation import evaluate
from symplast.derivation.parts import Abbreviation, Equation, Root, Stage, State, Step
from symplast.derivation.result import Derivation
from symplast.derivation.values import value

__all__ = [
    "Abbreviation",
    "Derivation",
    "Equation",
    "Root",
    "Stage",
    "State",
    "Step",
    "evaluate",
    "value",
]
