"""The hinge engine to collapse, beside SymPy on the elastic stage of a portal frame alone.

Run it as `python -m tests.benchmarks.hinges`.
"""

from functools import partial

import scipy.optimize  # noqa: F401  (the engine imports it on first use)
import sympy

from symplast import derive
from tests.benchmarks.timing import table
from tests.structures import EI, W, beta, frame, h, l

NODE_BY_NODE = ("sway", "left knee", "sag", "midspan", "right knee")
# SymPy's time depends on the order of the unknowns. This is the fastest of all 120.
FASTEST = ("sway", "sag", "midspan", "left knee", "right knee")


def elastic_portal(order):
    """The stiffness method for the portal of `frame()`, with members that do not stretch."""
    members = [
        (EI, h, (None, None, "sway", "left knee")),
        (EI, h, (None, None, "sway", "right knee")),
        (2 * EI, l, (None, "left knee", "sag", "midspan")),
        (2 * EI, l, ("sag", "midspan", None, "right knee")),
    ]
    stiffness = sympy.zeros(5)
    for rigidity, L, unknowns in members:
        strains = sympy.Matrix([[1 / L, 1, -1 / L, 0], [1 / L, 0, -1 / L, 1]])
        placing = sympy.Matrix([[int(mine == name) for name in order] for mine in unknowns])
        placed = strains * placing
        stiffness += (placed.T * sympy.Matrix([[4, 2], [2, 4]]) * placed * rigidity / L).expand()
    loads = sympy.Matrix([{"sway": -beta * W, "sag": -W}.get(name, 0) for name in order])
    return lambda: stiffness.LUsolve(loads).applyfunc(sympy.factor)


def to_collapse(bays, storeys):
    return partial(derive, frame(bays, storeys))


def main():
    jobs = {
        "LUsolve and factor, elastic portal": partial(elastic_portal, NODE_BY_NODE),
        "The same, unknowns in the fastest order": partial(elastic_portal, FASTEST),
        "Symplast, portal to collapse": partial(to_collapse, 1, 1),
        "Symplast, two bays and two storeys to collapse": partial(to_collapse, 2, 2),
    }
    table(jobs)


if __name__ == "__main__":
    main()
