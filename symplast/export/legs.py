"""The stages of a derivation, leg by leg."""

from dataclasses import dataclass

import sympy

from symplast.derivation import Derivation, Stage, State


@dataclass(frozen=True)
class DerivedLeg:
    """A leg's stages, by their numbers from 1 through the whole history, and its last state."""

    number: int
    argument: str
    stages: dict[int, Stage]
    end: State | None


def legs_of(derivation: Derivation) -> list[DerivedLeg]:
    """The legs in order, those of no length and no stage included."""
    legs = []
    for number in sorted({stage.leg for stage in derivation.stages} | set(derivation.ends)):
        stages = {k: stage for k, stage in enumerate(derivation.stages, 1) if stage.leg == number}
        if stages:
            argument = next(iter(stages.values())).argument
        elif derivation.model and 0 < number <= len(derivation.model.history):
            argument = next(iter(derivation.model.history[number - 1].targets))
        else:
            argument = derivation.load_variables[0]
        legs.append(DerivedLeg(number, argument, stages, derivation.ends.get(number)))
    return legs


def is_parametric(stage: Stage) -> bool:
    """Whether the stage runs in a variable other than its leg's argument."""
    return bool(stage.variable.name != stage.argument)


def quantity_names(derivation: Derivation) -> tuple[str, ...]:
    """The load variables, then the outputs."""
    return (*derivation.load_variables, *derivation.outputs)


def sections_of(state: State) -> dict[str, sympy.Expr]:
    """The section forces, plastic deformations and hinge positions of a state."""
    return {**state.forces, **state.plastic, **state.positions}
