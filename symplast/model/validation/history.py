"""Checks of the legs of a history."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy

from symplast.errors import InputError
from symplast.model.history import DIRECTIONS, Leg
from symplast.model.messages import located, require_known
from symplast.model.responses import Response
from symplast.model.sample import Sample
from symplast.model.validation.symbols import is_affine

if TYPE_CHECKING:
    from symplast.model.structure import Model


def check_leg_names(model: Model, sample: Sample) -> None:
    variables = [str(variable) for variable in model.load_variables]
    for number, leg in enumerate(model.history, 1):
        for name in leg.targets:
            with located(f"[[history]] leg {number}, {name}"):
                _refuse_parameter(name, sample)
                require_known(name, [*variables, *model.outputs], "load variable or output")
        if leg.by is not None:
            with located(f"[[history]] leg {number}, by"):
                _refuse_parameter(leg.by, sample)
                require_known(leg.by, variables, "load variable")


def _refuse_parameter(name: str, sample: Sample) -> None:
    if name in sample.names:
        raise InputError(f"{name} is a parameter; to vary it, take it out of [parameters]")


def check_history(model: Model, sample: Sample) -> None:
    for number, leg in enumerate(model.history, 1):
        place = f"[[history]] leg {number}"
        _check_control(model, leg, place)
        if not leg.targets:
            raise InputError(f'{place}: moves nothing; give a load variable a target or "rise"')
        endless = [name for name, target in leg.targets.items() if isinstance(target, str)]
        for name, target in leg.targets.items():
            if isinstance(target, str):
                continue
            with located(f"{place}, {name}"):
                if str(target).lower() in DIRECTIONS and str(target) not in sample.names:
                    raise InputError(f'write "{str(target).lower()}" exactly so, in lower case')
                sample.value(target)
                # A driven output may be held while a load rises. Only an engine can tell if it is.
                if endless and name not in model.outputs:
                    raise InputError(
                        f"cannot reach a target in proportion with {endless[0]}, which has none; "
                        "use two legs"
                    )


def _check_control(model: Model, leg: Leg, place: str) -> None:
    driven = [name for name in leg.targets if name in model.outputs]
    if leg.by is None:
        if driven:
            raise InputError(
                f"{place}, {driven[0]}: an output is driven by a load variable; name it with `by`"
            )
        return
    if leg.by in leg.targets:
        raise InputError(f"{place}, by: {leg.by} follows the output, so it cannot have a target")
    if len(driven) != 1:
        raise InputError(f"{place}, by: needs exactly one output to drive, not {len(driven)}")
    output = model.outputs[driven[0]]
    responses: set[sympy.Expr] = output.atoms(Response)
    with located(f"{place}, {driven[0]}"):
        if not is_affine(output, responses | set(model.load_variables)):
            raise InputError(
                f"a driven output must be linear in displacements, forces and load variables, "
                f"and {output} is not"
            )
        if not responses and leg.by not in map(str, output.free_symbols):
            raise InputError(f"{output} does not depend on {leg.by}, so it cannot be driven")
