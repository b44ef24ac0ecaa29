"""From the matching conditions of a layout to a system with as few unknowns as is cheap."""

from collections.abc import Mapping, Sequence

import sympy
from flint import arb

from symplast.algebra.compact import symbols_in
from symplast.engines.regions.matching.system import Point, Role, System, Unknown, condensed
from symplast.engines.regions.members.equations import Equations
from symplast.engines.regions.members.layout import Stretch, along
from symplast.engines.regions.members.setting import Condition
from symplast.engines.regions.members.shapes import Shape
from symplast.engines.regions.sections import GAUGE


def assembled(
    equations: Equations, quantities: Mapping[str, sympy.Expr], watched: Sequence[sympy.Expr]
) -> tuple[System, list[Condition]]:
    """The system, and the conditions that tie its gauges to the moments.

    It holds the gauges that the `quantities` and the `watched` formulas need.
    """
    setting, settled, shapes = equations.setting, equations.settled, equations.shapes
    first = [shape for shape in shapes if not shape.thrust.side]
    in_statics = set().union(*(symbols_in(shape.moment.formula) for shape in first))
    ends = [end for end in setting.ends if end not in settled]
    linear = [shape.constants[k] for k in (1, 0) for shape in first[::-1]]
    linear += [*equations.turns.values(), *(end for end in ends if end not in in_statics)]
    stated = [condition.equation.xreplace(settled) for condition in equations.matching]
    left, solved = condensed(setting.ledger, [*equations.left, *stated], linear)
    defined = {symbol: formula.xreplace(solved) for symbol, formula in settled.items()} | solved
    controls = [e.xreplace(defined) for e in setting.course.equations(quantities)]
    used = set().union(*map(symbols_in, (*left, *defined.values(), *quantities.values(), *watched)))
    gauges = {u: place for u, place in equations.gauges.unknowns.items() if u.symbol in used}
    tying = [
        Condition(
            "the section carries the moment",
            bend.branch.moment.xreplace({GAUGE: u.symbol}),
            bend.driver(x),
        )
        for u, (bend, x) in gauges.items()
    ]
    numbers = [
        Unknown(k, Role.CONSTANT, (sympy.S.Zero, sympy.oo), True)
        for k in equations.numbers.values()
    ]
    constants = [c for shape in shapes for c in shape.constants] + list(equations.turns.values())
    unknowns = [
        *setting.course.unknowns,
        *equations.borders(),
        *gauges,
        *numbers,
        *(Unknown(symbol) for symbol in (*ends, *constants)),
    ]
    squares = [number**2 - square for square, number in equations.numbers.items()]
    system = System(
        tuple(unknown for unknown in unknowns if unknown.symbol not in defined),
        (*left, *(condition.equation for condition in tying), *squares, *controls),
        defined,
    )
    return system, tying


def guess_of(equations: Equations, system: System, stretches: Sequence[Stretch]) -> Point:
    """Numbers near the solution, with the waves fitted to the moment of an earlier one."""
    values = equations.values
    for shape in equations.shapes:
        values.update({constant.name: arb(0) for constant in shape.constants})
        if shape.thrust.side:
            values.update(_fitted(shape, [s for s in stretches if s.span == shape.region.span]))
    return {name: values[name] for name in system.names}


def _fitted(shape: Shape, stretches: Sequence[Stretch]) -> Point:
    x, (a, b) = shape.values(shape.origin), shape.constants
    earlier = next((stretch for stretch in stretches if x <= stretch.end), stretches[-1])
    height, slope = (
        along(old, earlier.values)(x) - along(new, shape.values)(x)
        for old, new in ((earlier.moment, shape.moment), (earlier.moment.slope, shape.moment.slope))
    )
    return {
        a.name: height.mid(),
        b.name: (slope / (shape.values(shape.number or sympy.S.One))).mid(),
    }
