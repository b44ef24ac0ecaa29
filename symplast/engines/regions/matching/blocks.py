"""The order in which equations can be solved, read from where the unknowns stand in them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from graphlib import TopologicalSorter
from itertools import combinations, product

import sympy
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from symplast.algebra.compact import size, symbols_in

Symbols = frozenset[sympy.Symbol]
MOST_TRIALS = 400


@dataclass(frozen=True)
class Block:
    """As many equations as unknowns, which cannot be solved in smaller groups."""

    equations: tuple[sympy.Expr, ...]
    unknowns: tuple[sympy.Symbol, ...]

    @property
    def is_linear(self) -> bool:
        return all(_degree(equation, frozenset(self.unknowns)) < 2 for equation in self.equations)

    @property
    def is_explicit(self) -> bool:
        if self.is_linear or len(self.unknowns) > 1:
            return self.is_linear
        return has_formula(self.equations[0], self.unknowns[0])


@dataclass(frozen=True)
class Tear:
    """With the `torn` unknowns given, `rest` is explicit. The `residuals` then fix them."""

    torn: tuple[sympy.Symbol, ...]
    residuals: tuple[sympy.Expr, ...]
    rest: tuple[Block, ...]


def blocks_of(
    equations: Sequence[sympy.Expr], unknowns: Sequence[sympy.Symbol]
) -> list[Block] | None:
    """The block-triangular form, or None if the equations cannot fix these unknowns."""
    if len(equations) != len(unknowns) or not equations:
        return None if equations or unknowns else []
    pattern = tuple(tuple(u in symbols_in(equation) for u in unknowns) for equation in equations)
    if (groups := _ordered(pattern)) is None:
        return None
    return [
        Block(tuple(equations[row] for row, _ in g), tuple(unknowns[k] for _, k in g))
        for g in groups
    ]


@lru_cache(maxsize=2**14)
def _ordered(pattern: tuple[tuple[bool, ...], ...]) -> list[list[tuple[int, int]]] | None:
    """Each block as pairs of a row and the column that it is solved for."""
    rows = maximum_bipartite_matching(csr_array(list(pattern)), perm_type="row").tolist()
    if -1 in rows:
        return None
    needs = [pattern[row] for row in rows]
    labels = connected_components(csr_array(needs), connection="strong")[1].tolist()
    order: TopologicalSorter[int] = TopologicalSorter()
    for label, row in zip(labels, needs, strict=True):
        order.add(label, *sorted({k for k, on in zip(labels, row, strict=True) if on} - {label}))
    return [
        [(rows[k], k) for k, own in enumerate(labels) if own == label]
        for label in order.static_order()
    ]


def tears_of(block: Block, preferred: Sequence[sympy.Symbol]) -> Iterator[Tear]:
    """The ways to solve a block by iterating on few unknowns; the fewest and preferred first."""
    candidates = [symbol for symbol in preferred if symbol in block.unknowns]
    closing = sorted(block.equations, key=size, reverse=True)
    for count in range(1, min(len(candidates), len(closing) - 1) + 1):
        choices = product(combinations(candidates, count), list(combinations(closing, count))[:40])
        for _, (torn, residuals) in zip(range(MOST_TRIALS), choices, strict=False):
            equations = [equation for equation in block.equations if equation not in residuals]
            left = [u for u in block.unknowns if u not in torn]
            rest = blocks_of(equations, left) if _may_unravel(equations, left) else None
            if rest is not None and all(part.is_explicit for part in rest):
                yield Tear(torn, residuals, tuple(rest))
    yield Tear(block.unknowns, block.equations, ())


def _may_unravel(equations: Sequence[sympy.Expr], unknowns: Sequence[sympy.Symbol]) -> bool:
    """A quick test that all which is explicit passes: each round must free some equation."""
    waiting, left = list(equations), frozenset(unknowns)
    while waiting:
        free = [e for e in waiting if len(symbols_in(e) & left) < 2 or _degree(e, left) < 2]
        if not free:
            return False
        waiting = [equation for equation in waiting if equation not in free]
        left = left.difference(*map(symbols_in, free))
    return True


def effort(blocks: Sequence[Block], preferred: Sequence[sympy.Symbol]) -> tuple[int, int]:
    """How many unknowns must be found together, and how many as the root of one equation."""
    torn = [len(next(tears_of(b, preferred)).torn) for b in blocks if not b.is_explicit]
    return sum(count for count in torn if count > 1), torn.count(1)


@lru_cache(maxsize=2**16)
def _degree(formula: sympy.Expr, unknowns: Symbols) -> int:
    """0, 1, or 2 for anything that is not linear."""
    if formula.is_Symbol or unknowns.isdisjoint(symbols_in(formula)):
        return int(formula in unknowns)
    if formula.is_Add or formula.is_Mul:
        degrees = [_degree(part, unknowns) for part in formula.args]
        return max(degrees) if formula.is_Add else min(sum(degrees), 2)
    return 2


def by_powers(formula: sympy.Expr, symbol: sympy.Symbol) -> dict[sympy.Expr, sympy.Expr] | None:
    """The coefficient of each power of the symbol, if the formula is a sum of such terms."""
    if symbol not in symbols_in(formula):
        return {sympy.S.Zero: formula}
    base, power = formula.as_base_exp()
    if base == symbol and symbol not in symbols_in(power):
        return {power: sympy.S.One}
    if formula.is_Pow and power.is_Integer and 0 < power < 13:
        parts = [base] * int(power)
    elif formula.is_Add or formula.is_Mul:
        parts = list(formula.args)
    else:
        return None
    total = {} if formula.is_Add else {sympy.S.Zero: sympy.S.One}
    for part in parts:
        if (terms := by_powers(part, symbol)) is None:
            return None
        pairs = [*total.items(), *terms.items()]
        if not formula.is_Add:
            pairs = [(a + b, x * y) for a, x in total.items() for b, y in terms.items()]
        total = {}
        for exponent, coefficient in pairs:
            total[exponent] = total.get(exponent, 0) + coefficient
    return {exponent: coefficient for exponent, coefficient in total.items() if coefficient != 0}


@lru_cache(maxsize=2**12)
def has_formula(equation: sympy.Expr, symbol: sympy.Symbol) -> bool:
    """Whether the equation is linear or quadratic in a power of the symbol."""
    exponents = list(by_powers(equation, symbol) or ())
    if len(exponents) != 3:
        return len(exponents) == 2
    return any(3 * middle == sum(exponents) for middle in exponents)
