"""From the many signs that a derivation relied on to the few conditions that imply them."""

from symplast.algebra.conditions.intervals import real_roots
from symplast.algebra.conditions.selection import not_implied
from symplast.algebra.conditions.statement import (
    Degenerate,
    Either,
    compare_sides,
    special_case,
    state_conditions,
)

__all__ = [
    "Degenerate",
    "Either",
    "compare_sides",
    "not_implied",
    "real_roots",
    "special_case",
    "state_conditions",
]
