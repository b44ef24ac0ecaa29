"""The collapse formula of a tall frame, beside the bare numerical programme of the same frame.

Run it as `python -m tests.benchmarks.direct`.
"""

import statistics
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array

import symplast.engines.direct.limit  # noqa: F401  (derive imports it on first use)
from symplast import Limit, derive, value
from symplast.incremental.assembly import Assembly
from symplast.incremental.sampling import Sample
from tests.benchmarks.timing import RUNS, measure
from tests.structures import M_b, W, frame

BAYS = 3
STOREYS = (1, 2, 5, 10, 20, 30)


def tall(storeys):
    """At M_b = 160, two mechanisms of ten storeys would tie."""
    return frame(BAYS, storeys, history=[], analyses=[Limit(W)]).with_sample({M_b: 143})


def numerical(storeys):
    """One call of HiGHS: sparse equilibrium, with the strengths as bounds on the moments."""
    model = tall(storeys)
    assembly = Assembly(model, sample := Sample(model))
    matrix = np.column_stack([assembly.compatibility.T, -assembly.loads[:, 1]])[~assembly.held]
    strengths = [
        sample.number(model.members[name].Mp) if kind == "M" else np.inf
        for kind, name, *_ in assembly.rows
    ]
    return partial(
        linprog,
        np.append(np.zeros(len(strengths)), -1),
        A_eq=csr_array(matrix),
        b_eq=np.zeros(len(matrix)),
        bounds=[*((-strength, strength) for strength in strengths), (0, None)],
    )


def symbolic(storeys):
    return partial(derive, tall(storeys))


def main():
    print("| Storeys | Members | HiGHS, ms | Symplast, s | Ratio | Peak MB | Conditions |")
    print("|---|---|---|---|---|---|---|")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for storeys in STOREYS:
            found = symbolic(storeys)()
            np.testing.assert_allclose(
                float(value(found, found.results["limit"][W])), -numerical(storeys)().fun
            )
            bare, _ = zip(*pool.map(measure, [partial(numerical, storeys)] * RUNS), strict=True)
            full, peaks = zip(*pool.map(measure, [partial(symbolic, storeys)] * RUNS), strict=True)
            bare, full = statistics.median(bare), statistics.median(full)
            print(
                f"| {storeys} | {len(found.model.members)} | {1000 * bare:.1f} | {full:.2f} "
                f"| {full / bare:.0f} | {max(peaks):.0f} | {len(found.conditions)} |"
            )


if __name__ == "__main__":
    main()
