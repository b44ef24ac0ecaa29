"""Random points around the sample, which show what is worth an attempt at a proof."""

from collections.abc import Sequence

import numpy as np
from flint import arb

from symplast.algebra.ring import Factor, Ring, Terms, term_value

POINTS = 6000


def where_true(ring: Ring, factors: Sequence[Factor]) -> np.ndarray:
    """For each factor, whether it is positive at each point."""
    draw = np.random.default_rng(0)
    spread = np.exp(draw.uniform(np.log(0.03), np.log(4), POINTS))
    # Only ratios to the sample's values are held as floats, so that no units can overflow them.
    logs: list[np.ndarray] = []

    def relative(terms: Terms) -> tuple[np.ndarray, arb]:
        sizes = [term_value(*term) for term in terms]
        largest = max(abs(size.mid()) for size in sizes)
        total = np.zeros(POINTS)
        for size, (_, monomial) in zip(sizes, terms, strict=True):
            total += float(size / largest) * np.exp(sum(n * logs[g.index] for g, n in monomial))
        return total, largest

    with np.errstate(all="ignore"):
        for generator in ring.generators:
            if generator.is_number:
                logs.append(np.zeros(POINTS))
            elif generator.square is None:
                step = spread * draw.normal(size=POINTS) * (draw.random(POINTS) < 0.7)
                room = -float(generator.value.log()) if generator.is_below_one else np.inf
                logs.append(np.where(step < room, step, 2 * room - step))
            else:
                square, scale = relative(ring.terms(generator.square))
                logs.append(np.log(square * float(scale / generator.value**2)) / 2)
        real = np.isfinite(sum(logs, np.zeros(POINTS)))
        true = np.array([relative(factor.terms)[0] > -1e-12 for factor in factors], dtype=bool)
    return true.reshape(len(factors), POINTS)[:, real]


def covering(true: np.ndarray, costs: Sequence[int]) -> list[int]:
    """Few and short conditions that between them rule out every point that any rules out."""
    inside, chosen = np.ones(true.shape[1], dtype=bool), list[int]()
    alone = ~true & ((~true).sum(axis=0) == 1)
    for i in np.flatnonzero(alone.any(axis=1)):
        chosen.append(int(i))
        inside &= true[i]
    while (counts := (~true[:, inside]).sum(axis=1)).any():
        chosen.append(int(np.argmax(counts / np.sqrt(costs))))
        inside &= true[chosen[-1]]
    return chosen


def refuted(true: np.ndarray, target: int, premises: Sequence[int]) -> bool:
    """Whether the premises hold at a point at which the target does not."""
    return bool((true[list(premises)].all(axis=0) & ~true[target]).any())
