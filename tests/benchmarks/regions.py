"""A hardening column's three-leg cycle: deriving beside `dsolve`, evaluating beside the solver.

Run it as `python -m tests.benchmarks.regions`.
"""

import itertools
import statistics
import time
from functools import partial

import numpy as np
import scipy.optimize  # noqa: F401  (the engine imports it on first use)
import sympy
from sympy import Rational

import symplast as sp
from symplast.export.python import Emitted
from tests.benchmarks.timing import RUNS, table

ACCURACY, CURVE, MANY = 1e-6, 100, 100_000


def column():
    L, h, A, E, strain, alpha, n, reach, q = sympy.symbols("L h A E epsilon_y alpha n delta_1 q")
    steel, squash = sp.ElasticPlastic(E, E * strain, alpha * E), A * E * strain
    return sp.Model(
        nodes={"foot": (0, 0), "head": (0, L)},
        members={"column": sp.SectionBeam("foot", "head", sp.Sandwich(A, h * L), steel)},
        supports={"foot": "fixed"},
        loads=[sp.Force("head", Fx=q * squash, Fy=n * squash)],
        outputs={"delta": sp.ux("head") / L},
        history=[sp.Leg({"delta": side * reach}, by=q) for side in (1, -1, 1)],
        second_order=True,
        sample={L: 1000, h: 0.1, A: 100, E: 200_000, strain: Rational(1, 800)}
        | {alpha: 0.02, n: -0.3, reach: 0.04},
    )


def region_equations(derivation):
    """The differential equation of each region in each stage, as the report states it."""
    steps = (step for step in derivation.steps if step.stage is not None)
    stated = (e for step in steps for e in step.equations if e.left.has(sympy.Derivative))
    return [e.left - e.right for e in stated if e.left.is_Add]


def by_dsolve(equations):
    return lambda: [sympy.dsolve(equation) for equation in equations]


def by_symplast():
    return partial(sp.derive, column())


def timed(work):
    start = time.process_time()
    found = work()
    return time.process_time() - start, found


def points(emitted, count):
    """Evenly spaced deflections inside each leg."""
    ends = {leg: emitted("borders", leg, at={})[[0, -1]] for leg in (1, 2, 3)}
    return {leg: np.linspace(*pair, count + 2)[1:-1] for leg, pair in ends.items()}


def by_formulas(emitted, places):
    return np.concatenate([emitted(f"leg_{leg}", x, at={})["q"] for leg, x in places.items()])


def by_solver(model, places, refinement):
    at = {leg: x.tolist() for leg, x in places.items()}
    landed = sp.simulate(model, at=at, refinement=refinement).at
    return np.array([point["q"] for leg in places for point in landed[leg]])


def evaluation(derivation):
    emitted, model = Emitted(derivation), derivation.model
    curve, many = points(emitted, CURVE), points(emitted, MANY)
    exact = by_formulas(emitted, curve)
    for refinement in itertools.count(1):
        error = np.abs(by_solver(model, curve, refinement) - exact).max() / np.abs(exact).max()
        if error <= ACCURACY:
            break
    jobs = {
        f"Solver at refinement {refinement}, error {error:.0e}": (
            curve,
            lambda: partial(by_solver, model, curve, refinement),
        ),
        "Formulas, first call at these parameters": (
            curve,
            lambda: partial(by_formulas, Emitted(derivation), curve),
        ),
        "Formulas, later calls": (curve, lambda: partial(by_formulas, emitted, curve)),
        "The same, on long arrays": (many, lambda: partial(by_formulas, emitted, many)),
    }
    print("| Work | Points | Microseconds a point | Times as fast |\n|---|---|---|---|")
    peer = None
    for name, (places, prepare) in jobs.items():
        count = sum(map(len, places.values()))
        each = statistics.median(timed(prepare())[0] for _ in range(RUNS)) / count
        peer = peer or each
        print(f"| {name} | {count:,} | {each * 1e6:,.1f} | {peer / each:,.0f} |")


def main():
    derivation = sp.derive(column())
    equations = region_equations(derivation)
    table(
        {
            f"dsolve, the {len(equations)} equations of the regions": partial(by_dsolve, equations),
            f"Symplast, all {len(derivation.stages)} stages": by_symplast,
        }
    )
    print()
    evaluation(derivation)


if __name__ == "__main__":
    main()
