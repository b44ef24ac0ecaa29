"""Drop, before the prover sees them, the many slacks that are sums of multiples of others."""

from collections.abc import Iterable, Sequence

import numpy as np
from flint import fmpq_mat

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.ring import Factor, Monomial, term_value

# The prover copes with so many, and can do more with them.
FEWEST = 12


def require_all(field: Field, slacks: Iterable[Exact]) -> None:
    """As `field.require` for each."""
    before = set(field.required)
    for slack in slacks:
        field.require(slack)
    new = [
        factor
        for factor, strict in field.required.items()
        if not strict and factor not in before and all(g.known for g in factor.generators)
    ]
    if len(new) > FEWEST:
        for factor in _sums(new):
            del field.required[factor]


def _sums(factors: Sequence[Factor]) -> list[Factor]:
    """Those that exceed, term by term, a sum of positive multiples of others that stay."""
    from scipy.optimize import nnls

    monomials: dict[Monomial, int] = {}
    columns = [{monomials.setdefault(m, len(monomials)): c for c, m in f.terms} for f in factors]
    columns += [{i: 1} for i in range(len(monomials))]
    sizes = [term_value(1, monomial) for monomial in monomials]
    matrix = np.zeros((len(monomials), len(columns)))
    for j, column in enumerate(columns):
        largest = max(abs(c * sizes[i].mid()).mid() for i, c in column.items())
        matrix[list(column), j] = [float(c * sizes[i] / largest) for i, c in column.items()]
    kept, dropped = np.ones(len(columns), dtype=bool), []
    for j in sorted(range(len(factors)), key=lambda j: -len(columns[j])):
        kept[j] = False
        others = np.flatnonzero(kept)
        weights, misfit = nnls(matrix[:, others], matrix[:, j], maxiter=50 * len(others))
        if misfit < 1e-9 and _is_sum(columns[j], [columns[k] for k in others[weights > 1e-12]]):
            dropped.append(factors[j])
        else:
            kept[j] = True
    return dropped


def _is_sum(target: dict[int, int], parts: Sequence[dict[int, int]]) -> bool:
    """Confirm in fractions what the floats suggest."""
    rows = [[column.get(i, 0) for column in (*parts, target)] for i in set(target).union(*parts)]
    echelon, rank = fmpq_mat(rows).rref()
    return all(
        echelon[i, len(parts)] >= 0 and any(echelon[i, j] for j in range(len(parts)))
        for i in range(rank)
    )
