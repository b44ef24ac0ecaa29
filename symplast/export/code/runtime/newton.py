"""The common zero of several functions."""

from symplast.export.code.runtime.supplied import (
    EPS,
    MOST_UNKNOWNS,
    NAN,
    Filled,
    Real,
    Reals,
    evaluate_block,
    isfinite,
    real,
    sqrt,
    zeros,
)


def newton(block: int, known: Reals, count: int, x: Filled) -> None:
    """Replace guesses by the zero that a damped Newton's method finds; by NaN if it finds none."""
    heights, trial = zeros(MOST_UNKNOWNS), zeros(MOST_UNKNOWNS)
    step = zeros(MOST_UNKNOWNS)
    evaluate_block(block, known, x, heights)
    residual = length_of(count, heights)
    for _ in range(60):
        if not residual > 0:
            break
        newton_step(block, known, count, x, heights, step)
        if not isfinite(length_of(count, step)):
            break
        share, smaller = real(1), residual
        while not smaller < residual and share > 1e-6:
            for i in range(count):
                trial[i] = x[i] - share * step[i]
            evaluate_block(block, known, trial, heights)
            smaller = length_of(count, heights)
            # What is left may be rounding error, which no shorter step reduces.
            share = share / 2 if residual > EPS**0.75 else real(0)
        if not smaller < residual:
            break
        residual = smaller
        for i in range(count):
            x[i] = trial[i]
        if length_of(count, step) <= EPS**0.75 * length_of(count, x):
            break
    if not residual <= EPS**0.6:
        for i in range(count):
            x[i] = NAN


def length_of(count: int, vector: Reals) -> Real:
    """The Euclidean length."""
    total = real(0)
    for i in range(count):
        total = total + vector[i] * vector[i]
    return sqrt(total)


def newton_step(
    block: int, known: Reals, count: int, x: Reals, heights: Reals, step: Filled
) -> None:
    """The step by which linear functions would vanish, with slopes from differences."""
    slopes = zeros(MOST_UNKNOWNS * MOST_UNKNOWNS)
    moved, there = zeros(MOST_UNKNOWNS), zeros(MOST_UNKNOWNS)
    for i in range(count):
        moved[i], step[i] = x[i], heights[i]
    for j in range(count):
        change = sqrt(EPS) * (abs(x[j]) + 0.01)
        moved[j] = x[j] + change
        evaluate_block(block, known, moved, there)
        # One side may lie where the equations are not real.
        if not isfinite(length_of(count, there)):
            change = -change
            moved[j] = x[j] + change
            evaluate_block(block, known, moved, there)
        moved[j] = x[j]
        for i in range(count):
            slopes[i * count + j] = (there[i] - heights[i]) / change
    eliminate(count, slopes, step)


def eliminate(count: int, matrix: Filled, right: Filled) -> None:
    """Gauss-Jordan elimination with row pivoting. The solution replaces `right`."""
    for j in range(count):
        pivot = j
        for i in range(j + 1, count):
            if abs(matrix[i * count + j]) > abs(matrix[pivot * count + j]):
                pivot = i
        divisor = matrix[pivot * count + j]
        for k in range(count):
            entry = matrix[pivot * count + k] / divisor
            matrix[pivot * count + k] = matrix[j * count + k]
            matrix[j * count + k] = entry
        entry = right[pivot] / divisor
        right[pivot] = right[j]
        right[j] = entry
        for i in range(count):
            if i != j:
                factor = matrix[i * count + j]
                for k in range(count):
                    matrix[i * count + k] = matrix[i * count + k] - factor * matrix[j * count + k]
                right[i] = right[i] - factor * right[j]
