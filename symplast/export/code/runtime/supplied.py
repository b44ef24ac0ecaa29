"""What the runtime takes from the language, and from the file that it is written into."""

from collections.abc import Callable
from typing import Any, TypeAlias

Real: TypeAlias = Any
Reals: TypeAlias = list[Real]
Filled: TypeAlias = list[Real]

# From the language. `fmax` and `fmin` pass over a NaN.
real: Callable[[int], Real]
zeros: Callable[[int], Reals]
isnan: Callable[[Real], bool]
isfinite: Callable[[Real], bool]
fmax: Callable[[Real, Real], Real]
fmin: Callable[[Real, Real], Real]
sqrt: Callable[[Real], Real]
exp: Callable[[Real], Real]
log: Callable[[Real], Real]
cos: Callable[[Real], Real]
NAN: Real
INFINITY: Real
PI: Real
EPSILON: Real  # The spacing of the numbers that the formulas run on, at 1

# Accuracy
RUNS: int
SHAKE: Real  # How much larger the rounding errors of the later runs are
TOLERANCE: Real  # The error allowed in a result, relative to the size of its quantity
NEGLIGIBLE: Real  # An error that is allowed in any result
ROUNDING: Real  # How far an input may miss a border, relative
SLACK: Real  # How far a margin may fall below zero

# Statuses
OK: int
OUTSIDE: int
FAILS: int
LOST: int

# What a derivation has. Code for what it has not is left out.
GUARDED: bool
PARAMETRIC: bool
ZONED: bool
LIMITED: bool

# `formulas(block, run, known, at, out)` works out a `Block`, by its number.
formulas: Callable[[int, int, Reals, Reals, Filled], None]
CONSTANTS_BLOCK: int
CONDITIONS_BLOCK: int

# Counts. `WIDEST` is the most that a block puts out, and `MOST_UNKNOWNS` the largest group of roots.
QUANTITY_COUNT: int
CONSTANT_COUNT: int
CONDITION_COUNT: int
STAGE_COUNT: int
WIDEST: int
MOST_UNKNOWNS: int

# Tables, which `outline` explains.
STATED: list[int]
FIRST_STAGE: list[int]
FIRST_STATE: list[int]
LAST_STATE: list[int]
STAGE_BLOCK: list[int]
INVERSE_BLOCK: list[int]
GROWTH_BLOCK: list[int]
ARGUMENT_PLACE: list[int]
ARGUMENT_SENSE: list[int]
VARIABLE_SENSE: list[int]
GROWING_COUNT: list[int]
FIRST_LIMIT: list[int]
LIMIT_BLOCK: list[int]
FIRST_ZONE: list[int]
ZONE_BLOCK: list[int]
ZONE_MARGINS: list[int]
ZONE_GROWING: list[int]
