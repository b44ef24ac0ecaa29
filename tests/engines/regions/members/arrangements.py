"""Supports and loads, each of which takes any section, law and history."""

from functools import partial

import symplast as sp
from tests.engines.regions.members.lines import P, V, W, a, e, l, line

FIXED, PINNED, ROLLER, SLIDING = ("ux", "uy", "rz"), ("ux", "uy"), ("uy",), ("uy", "rz")
RISE = [sp.Rise(W)]
ENDS, HALVES = (0, l), (0, l / 2, l)
POINT = [sp.Force("B", Fy=-W)]
UNIFORM = [sp.UniformLoad(member, qy=-W / l) for member in ("AB", "BC")]
SIMPLE, PROPPED = {"A": PINNED, "C": ROLLER}, {"A": FIXED, "C": ROLLER}
BUILT_IN = {"A": FIXED, "C": SLIDING}

cantilever = partial(line, {"A": FIXED}, POINT, positions=ENDS)
cantilever_uniform = partial(line, {"A": FIXED}, UNIFORM[:1], positions=ENDS)
cantilever_moment = partial(line, {"A": FIXED}, [sp.Force("B", Mz=-W * l)], positions=ENDS)
simple_point = partial(line, SIMPLE, POINT)
simple_uniform = partial(line, SIMPLE, UNIFORM, positions=HALVES)
simple_couple = partial(line, SIMPLE, [sp.Force("B", Mz=W * l)])
four_point = partial(
    line,
    {"A": PINNED, "D": ROLLER},
    [sp.Force(node, Fy=-W) for node in "BC"],
    positions=(0, a, l - a, l),
)
overhang = partial(line, {"A": PINNED, "B": ROLLER}, [sp.Force("C", Fy=-W)], v="C")
propped_point = partial(line, PROPPED, POINT, positions=HALVES)
propped_uniform = partial(line, PROPPED, UNIFORM, positions=HALVES)
fixed_point = partial(line, BUILT_IN, POINT, positions=HALVES)
fixed_off_centre = partial(line, BUILT_IN, POINT)
fixed_uniform = partial(line, BUILT_IN, UNIFORM, positions=HALVES)
two_spans = partial(
    line, {"A": PINNED, "C": ROLLER, "D": ROLLER}, POINT, positions=(0, l / 2, l, 2 * l)
)


def column(supports, loads, node, *arguments, force=-P, **more):
    """With an axial force at the last node that acts on the deflection."""
    loads = [*loads, sp.Force(node, Fx=force)]
    return line(supports, loads, *arguments, second_order=True, **more)


cantilever_column = partial(column, {"A": FIXED}, POINT, "B", positions=ENDS)
changing_column = partial(cantilever_column, force=-V)
beam_column = partial(column, SIMPLE, POINT, "C", positions=HALVES)
beam_column_uniform = partial(column, SIMPLE, UNIFORM, "C", positions=HALVES)
fixed_column = partial(column, BUILT_IN, POINT, "C", positions=HALVES)
eccentric_column = partial(
    column, {"A": FIXED}, [sp.Force("B", Mz=-W * e)], "B", force=-W, positions=ENDS
)
eccentric_strut = partial(
    column,
    SIMPLE,
    [sp.Force("A", Mz=-W * e), sp.Force("C", Mz=W * e)],
    "C",
    force=-W,
    positions=HALVES,
)
