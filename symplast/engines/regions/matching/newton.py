"""Zeros of functions of balls. All that is solved here is dimensionless and of order one."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from flint import arb, arb_mat

# Of the 120 digits carried, a number below ZERO is taken to vanish identically.
ZERO = arb(2) ** -206
CONVERGED = arb(2) ** -250
DIFFERENCE = arb(2) ** -166

Vector = list[arb]
Matrix = list[Vector]


def sign(number: arb, zero: arb = ZERO) -> int:
    """1, -1, or 0 for what vanishes or is no number."""
    return 1 if number > zero else -1 if number < -zero else 0


def norm(vector: Sequence[arb]) -> arb:
    """The largest magnitude; infinite if an entry is no number."""
    if not all(entry.is_finite() for entry in vector):
        return arb.pos_inf()
    return max((abs(entry).mid() for entry in vector), default=arb(0))


def solve_linear(matrix: Matrix, right: Vector) -> Vector | None:
    """The solution, or None if the matrix is singular."""
    if not matrix:
        return []
    try:
        column = arb_mat(matrix).solve(arb_mat([[x] for x in right]), algorithm="approx")
    except ZeroDivisionError:
        return None
    solution = [entry.mid() for entry in column.entries()]
    return solution if norm(solution).is_finite() else None


def newton(
    residual: Callable[[Vector], Vector],
    start: Vector,
    jacobian: Callable[[Vector], Matrix] | None = None,
    tolerance: arb = CONVERGED,
    iterations: int = 40,
) -> Vector | None:
    """A zero near `start`, or None. A step that leaves the real numbers is halved."""
    point, error = start, residual(start)
    for _ in range(iterations):
        if not norm(error).is_finite():
            return None
        if norm(error) < CONVERGED**1.4:
            return point
        matrix = jacobian(point) if jacobian else _differences(residual, point, error)
        if (step := solve_linear(matrix, error)) is None or norm(step) > (1 + norm(point)) * 2**60:
            return None
        for halving in range(30):
            trial = [(x - dx / 2**halving).mid() for x, dx in zip(point, step, strict=True)]
            if norm(error := residual(trial)).is_finite():
                break
        point = trial
        if norm(step) < tolerance * (1 + norm(point)):
            return point if norm(error).is_finite() else None
    return None


def _differences(residual: Callable[[Vector], Vector], point: Vector, error: Vector) -> Matrix:
    columns = []
    for k, x in enumerate(point):
        moved = residual([*point[:k], (x + DIFFERENCE).mid(), *point[k + 1 :]])
        columns.append([((a - b) / DIFFERENCE).mid() for a, b in zip(moved, error, strict=True)])
    return [list(row) for row in zip(*columns, strict=True)]


def crossing(
    function: Callable[[arb], arb], inside: arb, outside: arb, tolerance: arb = CONVERGED
) -> arb:
    """Where a function, positive at `inside` and not at `outside`, changes sign.

    Secants through the last two values, and bisection where they leave the bracket or stall.
    """
    last = [(inside, function(inside)), (outside, function(outside))]
    widths = [arb.pos_inf()] * 3
    for _ in range(900):
        (a, fa), (b, fb) = last
        point = (b - fb * (b - a) / (fb - fa)).mid()
        if abs(point - b) < tolerance * (abs(b) + tolerance):
            return point
        if not ((point - inside) * (point - outside) < 0 and abs(point - b) < widths[-3] / 2):
            point = ((inside + outside) / 2).mid()
        widths.append(abs(point - b))
        height = function(point)
        last = [last[1], (point, height)]
        inside, outside = (point, outside) if height > 0 else (inside, point)
        if abs(inside - outside) < tolerance * (abs(point) + tolerance):
            break
    return inside


def zeros(function: Callable[[arb], arb], points: Sequence[arb]) -> list[arb]:
    """The places at which a function changes its sign between one of the points and a later one."""
    signed = [(point, side) for point in points if (side := sign(function(point)))]
    return [
        crossing(function, *((left, right) if before > 0 else (right, left)))
        for (left, before), (right, after) in pairwise(signed)
        if before != after
    ]
