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
sin: Callable[[Real], Real]
cos: Callable[[Real], Real]
NAN: Real
PI: Real
EPS: Real  # The spacing, at 1, of the numbers that the formulas run on
TOLERANCE: Real  # The error allowed in a result, relative to the size of its quantity
ROUNDING: Real  # How far an input may miss a border, relative

# A run is one pass over the formulas. Run 0 gives the result. If the formulas are `GUARDED`, later
# runs with larger rounding errors show how good it is. An `ADAPTIVE` language gives them fewer
# digits; in the others, values are `blurred`.
GUARDED: bool
ADAPTIVE: bool
RUNS: int
SHAKE: Real  # The factor by which the later runs are taken to overstate the error
set_precision: Callable[[int], None]
# `coarsen` makes `EPS` larger until `sharpen`, and says whether it was not so already.
coarsen: Callable[[], bool]
sharpen: Callable[[], None]

# Statuses
OK: int
OUTSIDE: int
FAILS: int
LOST: int

# What a derivation has. Code for what it has not is left out.
PARAMETRIC: bool
ZONED: bool
LIMITED: bool

# `evaluate_block(block, known, at, out)` works out a block of formulas, by its number. A stage's
# block has the stage's number, from 0. In a table of blocks, 0 stands for none.
evaluate_block: Callable[[int, Reals, Reals, Filled], None]
CONSTANTS_BLOCK: int
CONDITIONS_BLOCK: int

# Counts
PARAMETER_COUNT: int
QUANTITY_COUNT: int
CONSTANT_COUNT: int
CONDITION_COUNT: int
STAGE_COUNT: int
LEG_COUNT: int
MOST_BORDERS: int
WIDEST: int  # The most that a block of growth puts out
MOST_CHECKS: int  # The most that a zone's block puts out
MOST_UNKNOWNS: int  # The largest group of roots

# By leg: its number, its first stage, and the blocks of the states at its ends
LEG_NUMBER: list[int]
FIRST_STAGE: list[int]
FIRST_STATE: list[int]
LAST_STATE: list[int]
# By the block of a stage or a state: how many quantities it has a formula for
STATED: list[int]
# By stage
INVERSE_BLOCK: list[int]
GROWTH_BLOCK: list[int]
ARGUMENT_PLACE: list[int]  # Among the quantities; -1 for the factor of the dead load
ARGUMENT_SENSE: list[int]
VARIABLE_SENSE: list[int]
GROWING_COUNT: list[int]
FIRST_LIMIT: list[int]
FIRST_ZONE: list[int]
# By comparison that holds throughout a stage
LIMIT_BLOCK: list[int]
# By zone
ZONE_BLOCK: list[int]
ZONE_MARGINS: list[int]
ZONE_GROWING: list[int]
