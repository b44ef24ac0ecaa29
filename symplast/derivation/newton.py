"""The common zero of several functions, in high precision."""

from collections.abc import Callable

from symplast.derivation.bracketing import Real, mp


def newton(
    residuals: Callable[[list[Real]], list[Real]], guesses: list[Real], tolerance: float
) -> list[Real]:
    """The zero that a damped Newton's method finds from the guesses; NaN if it finds none.

    Unknowns and residuals are of order one. A guess that is exact needs no regular Jacobian.
    """
    point, heights = guesses, residuals(guesses)
    for _ in range(60):
        size = _norm(heights)
        if not tolerance**1.5 < size < mp.inf or (step := _step(residuals, point, heights)) is None:
            break
        for halvings in range(30):
            trial = [x - dx / 2**halvings for x, dx in zip(point, step, strict=True)]
            if _norm(found := residuals(trial)) < size or size < tolerance:
                break
        if not _norm(found) < size:
            break
        point, heights = trial, found
    # What is left may be the error of an integral, or of a root that the equations hold.
    return point if _norm(heights) <= max(tolerance, 1e-22) else [mp.nan] * len(point)


def _norm(heights: list[Real]) -> Real:
    return mp.sqrt(mp.fsum(heights, squared=True))


def _step(
    residuals: Callable[[list[Real]], list[Real]], point: list[Real], heights: list[Real]
) -> list[Real] | None:
    columns = []
    for index in range(len(point)):
        for change in (mp.mpf(2) ** -100, -(mp.mpf(2) ** -100)):
            moved = residuals([x + change * (k == index) for k, x in enumerate(point)])
            if mp.isfinite(_norm(moved)):
                columns.append([(a - b) / change for a, b in zip(moved, heights, strict=True)])
                break
        else:
            return None
    try:
        return list(mp.lu_solve(mp.matrix(columns).T, heights))
    except (ZeroDivisionError, TypeError):  # mpmath raises the second for a column of zeros.
        return None
