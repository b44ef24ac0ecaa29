"""Comparisons as numbers, and what the blocks of formulas have in common."""

from symplast.export.code.runtime.supplied import (
    EPS,
    ROUNDING,
    SHAKE,
    Real,
    Reals,
    evaluate_block,
    isnan,
    real,
    sin,
    zeros,
)


def margin(low: Real, high: Real, terms: Real) -> Real:
    """By how much `low` is below `high`, relative to the size of the terms that were added up."""
    if low == high:
        return real(0)
    return (high - low) / (abs(low) + abs(high) + terms)


def below(low: Real, high: Real) -> Real:
    """1 if `low` is less than `high`, and else 0."""
    return real(1) if low < high else real(0)


def at_most(low: Real, high: Real, terms: Real) -> Real:
    """1 if `low` exceeds `high` by no more than rounding, and else 0."""
    return real(1) if margin(low, high, terms) >= -ROUNDING else real(0)


def equal(left: Real, right: Real, terms: Real) -> Real:
    """1 if the two differ by no more than rounding, and else 0."""
    return real(1) if abs(margin(left, right, terms)) <= ROUNDING else real(0)


def unequal(left: Real, right: Real, terms: Real) -> Real:
    """1 if the two differ by more than rounding, and else 0."""
    return real(1) if abs(margin(left, right, terms)) > ROUNDING else real(0)


def greater(a: Real, b: Real) -> Real:
    """The larger of two numbers; NaN if either is."""
    return a if a > b or isnan(a) else b


def lesser(a: Real, b: Real) -> Real:
    """The smaller of two numbers; NaN if either is."""
    return a if a < b or isnan(a) else b


def signum(a: Real) -> Real:
    """1, -1, or the number itself if it is zero or NaN."""
    return a if a == 0 or isnan(a) else a / abs(a)


def blurred(x: Real, run: Real, site: int) -> Real:
    """A number itself in run 0. Later runs add an error, which differs from site to site."""
    if run == 0:
        return x
    weight = sin(run * site * (site + run))
    return x + x * SHAKE * EPS * (weight + signum(weight)) / 2


def block_value(block: int, known: Reals, x: Real) -> Real:
    """The value of a block with one variable and one formula."""
    out = zeros(1)
    evaluate_block(block, known, [x], out)
    return out[0]
