"""Checks of the outputs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symplast.errors import InputError
from symplast.model.members import Bar
from symplast.model.messages import located, require_identifier, require_known
from symplast.model.responses import Response
from symplast.model.sample import Sample
from symplast.model.validation.structure import require_end, require_held, require_rotation

if TYPE_CHECKING:
    from symplast.model.structure import Model


def check_output_names(model: Model) -> None:
    taken = {str(symbol): "load variable" for symbol in model.load_variables}
    taken |= {str(symbol): "parameter" for symbol in model.sample}
    taken |= {str(symbol): "design unknown" for symbol in model.unknowns}
    for name in model.outputs:
        with located(f"[outputs] {name}"):
            require_identifier(name)
            if name in taken:
                raise InputError(f"{name} is already a {taken[name]}; give the output another name")


def check_outputs(model: Model, sample: Sample) -> None:
    variables = [str(variable) for variable in (*model.load_variables, *model.unknowns)]
    for name, output in model.outputs.items():
        with located(f"[outputs] {name}"):
            if others := {str(symbol) for symbol in output.free_symbols} & set(model.outputs):
                raise InputError(f"{min(others)} is an output; write its formula out here")
            sample.require_parameters(output, variables)
            sample.require_real_coefficients(output)
        for response in sorted(output.atoms(Response), key=str):
            with located(f"[outputs] {name}, {response}"):
                _check_response(model, response)


def _check_response(model: Model, response: Response) -> None:
    kind, (name, *ends) = response.kind, response.place
    if kind in ("N", "M"):
        require_known(name, model.members, "member")
    else:
        require_known(name, model.nodes, "node")
    if kind == "M":
        if isinstance(model.members[name], Bar):
            raise InputError(f"{name} is a bar, which carries no moment")
        require_end(model.members[name], ends[0])
    elif kind == "rz":
        require_rotation(model, name)
    elif kind in ("Rx", "Ry"):
        require_held(model, name, f"u{kind[1]}")
