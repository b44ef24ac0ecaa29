"""Checks of the loads."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy

from symplast.errors import InputError
from symplast.model.loads import Force, Load, Settlement, UniformLoad
from symplast.model.members import Bar
from symplast.model.messages import located, require_identifier, require_known, suggestion
from symplast.model.responses import Response
from symplast.model.sample import Sample
from symplast.model.validation.structure import require_held, require_rotation
from symplast.model.validation.symbols import is_affine, load_place, quantities, varied_names

if TYPE_CHECKING:
    from symplast.model.structure import Model


def check_loads(model: Model, sample: Sample) -> None:
    for load in model.loads:
        with located(load_place(load)):
            if isinstance(load, Force | Settlement):
                require_known(load.node, model.nodes, "node")
            else:
                require_known(load.member, model.members, "member")
        for key, quantity in quantities(load):
            if quantity != 0:
                with located(f"{load_place(load)}, {key}"):
                    _check_formula(model, quantity, sample)
                    _check_direction(model, load, key)


def _check_formula(model: Model, quantity: sympy.Expr, sample: Sample) -> None:
    variables = quantity.free_symbols - set(model.sample)
    names = sorted(str(variable) for variable in variables)
    varied = varied_names(model)
    for name in names:
        require_identifier(name)
        if (model.history or model.analyses) and name not in varied:
            hint = suggestion(name, sample.names | (varied - set(model.outputs)))
            mover = "no leg or analysis" if model.analyses else "no leg"
            raise InputError(f"{name} has no sample in [parameters], and {mover} varies it{hint}")
    if quantity.has(Response):
        raise InputError("a load cannot depend on a displacement or a force")
    if not is_affine(quantity, variables):
        raise InputError(f"{quantity} is not linear in the load variables ({', '.join(names)})")
    sample.require_real_coefficients(quantity)


def _check_direction(model: Model, load: Load, key: str) -> None:
    if isinstance(load, Settlement):
        require_held(model, load.node, key)
    if isinstance(load, Force | Settlement) and key in ("Mz", "rz"):
        require_rotation(model, load.node)
    if isinstance(load, UniformLoad) and isinstance(model.members[load.member], Bar):
        raise InputError("a bar takes no load along its length; load its nodes, or make it a beam")
