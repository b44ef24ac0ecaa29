"""Whether the elastic line is stable under its axial forces."""

from dataclasses import replace

import sympy

from symplast.algebra.compact import compact, factors, symbols_in
from symplast.engines.regions.matching.system import Formulas, Point, condensed, linear_form
from symplast.engines.regions.members.equations import Equations
from symplast.engines.regions.members.layout import at_rest
from symplast.engines.regions.members.past import virgin
from symplast.engines.regions.members.setting import Setting


def stability_margin(
    setting: Setting, sides: tuple[int, ...], near: Point, numbers: Formulas
) -> sympy.Expr:
    """The determinant of the elastic line's matching conditions, positive at the stable `near`.

    Its first zero is the critical load. `numbers` gives the wave numbers that are unknowns of
    their own, by their squares.
    """
    ledger, course = setting.ledger, replace(setting.course, controls={})
    fresh = Setting(setting.line, virgin(setting.line), course)
    equations = Equations(fresh, at_rest(fresh), (), sides, near)
    unknowns = [end for end in fresh.ends if end not in equations.settled]
    unknowns += [constant for shape in equations.shapes for constant in shape.constants]
    stated = [
        *equations.left,
        *(c.equation.xreplace(equations.settled) for c in equations.matching),
    ]
    homogeneous = [e - e.xreplace(dict.fromkeys(unknowns, 0)) for e in stated]
    left, solved = condensed(ledger, homogeneous, unknowns)
    unknowns = [unknown for unknown in unknowns if unknown not in solved]
    forms = [linear_form(equation, unknowns) for equation in left]
    matrix = sympy.Matrix([[form.get(unknown, 0) for unknown in unknowns] for form in forms])
    determinant = _without_squared_sines(matrix.det(method="laplace"))
    parts = (factors(determinant) or (1, [(determinant, 1)]))[1]
    margin = sympy.Mul(
        *(base for base, power in parts if power > 0 and base.has(sympy.sin, sympy.cos))
    )
    margin = -margin if symbols_in(margin) and equations.values(margin) < 0 else margin
    return compact(
        margin.xreplace(
            {k: numbers.get(square, sympy.sqrt(square)) for square, k in equations.numbers.items()}
        )
    )


def _without_squared_sines(formula: sympy.Expr) -> sympy.Expr:
    expanded = sympy.expand(formula, power_exp=False, power_base=False)
    squares = {s**2: 1 - sympy.cos(s.args[0]) ** 2 for s in expanded.atoms(sympy.sin)}
    squares |= {s**2: sympy.cosh(s.args[0]) ** 2 - 1 for s in expanded.atoms(sympy.sinh)}
    return expanded.xreplace(squares)
