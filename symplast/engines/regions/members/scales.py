"""Units that make load variables and outputs dimensionless and of order one."""

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.members.line import Line
from symplast.model import Force, Response, Settlement, UniformLoad

LETTERS = "prsuvw"


def scale_of(line: Line, name: str) -> tuple[str, sympy.Expr]:
    """A letter for the dimensionless quantity, and the positive unit."""
    model, ledger = line.model, line.ledger
    variables = [variable.name for variable in model.load_variables]
    if name in variables:
        bending = [v for v in model.load_variables if _load_units(line, v)[0]]
        order = [*bending, *(v for v in model.load_variables if v not in bending)]
        variable = model.load_variables[variables.index(name)]
        letter = LETTERS[order.index(variable) % len(LETTERS)]
        units = [unit for units in _load_units(line, variable) for unit in units]
    else:
        output, length, curvature = model.outputs[name], line.length, line.curvature
        sizes = {"u": curvature * length**2, "r": curvature * length, "M": line.moment}
        letter, units = "y", []
        for response in sorted(output.atoms(Response), key=str):
            factor = output.xreplace({response: (dummy := sympy.Dummy())}).diff(dummy)
            if ledger.is_constant(factor):
                units.append(factor * sizes.get(response.kind[0], line.moment / length))
    unit = line.unit(ledger.plain(units[0], ledger.entries, 2)) if units else sympy.S.One
    return letter, -unit if ledger.number(unit) < 0 else unit


def _load_units(line: Line, variable: sympy.Symbol) -> tuple[list[sympy.Expr], list[sympy.Expr]]:
    """The values of the variable at which one of its loads is of unit size: across, and along."""
    length, moment, curvature = line.length, line.moment, line.curvature
    bending, stretching = [], []
    for load in line.model.loads:
        if isinstance(load, Force):
            along, across = line.components(load.Fx, load.Fy)
            bending += [across * length / moment, load.Mz / moment]
            stretching.append(along / line.squash)
        elif isinstance(load, UniformLoad):
            bending.append(line.components(load.qx, load.qy)[1] * length**2 / moment)
        elif isinstance(load, Settlement):
            across = line.components(load.ux, load.uy)[1]
            bending += [across / (curvature * length**2), load.rz / (curvature * length)]
    slopes = ([compact(x.diff(variable)) for x in loads] for loads in (bending, stretching))
    across, along = ([1 / slope for slope in each if slope != 0] for each in slopes)
    return across, along
