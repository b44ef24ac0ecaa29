"""Checks of the analyses that need no history, each by another route than its engine took.

The module named for an analysis's `key` has

    def check(derivation, emitted, model, analysis) -> Tally

`verify` calls it at the sample and at each random point, with `model` at that point. It reads the
emitted code at `tally.at`, which is known to lie inside the conditions: `emitted("results", at=at)`
and `emitted("findings", at=at)`. A `SymplastError` that escapes is reported as "not checked".
"""

import math

from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.model import Model
from symplast.verification.comparison import Findings
from symplast.verification.outcome import Failure

__all__ = ["Tally"]


class Tally(Findings):
    """The errors and failures at one choice of the parameters, and `notes` for the reader.

    Each `where` is a row of the verification's table: a few words, such as "limit, pushover".
    `values` gives formulas their values at this point. `at` is empty at the sample.
    """

    def __init__(self, derivation: Derivation, model: Model) -> None:
        super().__init__()
        self.values = Values(derivation, model.sample)
        moved = model is not derivation.model
        self.at = {p.name: float(self.values(p)) for p in derivation.sample if moved}

    def compare(
        self,
        where: str,
        name: str,
        derived: float,
        solved: float,
        tolerance: float,
        scale: float = 0.0,
    ) -> None:
        """Record the error of a value, relative to `scale` or else to the solver's value."""
        error = abs(float(derived) - solved) / (scale or abs(solved) or 1.0)
        what = f"{name} is {float(derived):.12g} by the formulas and {solved:.12g} by the solver"
        self.record(where, error, tolerance, f"{what}, an error of {error:.1e}")

    def record(self, where: str, error: float, tolerance: float, what: str) -> None:
        """Record a relative error. Above the tolerance, or if it is NaN, `what` is a failure."""
        error = math.inf if math.isnan(error) else float(error)
        self.errors.setdefault((where, tolerance), []).append(error)
        if error > tolerance:
            self.failures.append(Failure(where, what, error, self.at))

    def fail(self, where: str, what: str) -> None:
        """Record a failure that has no size, such as a structure that does not shake down."""
        self.failures.append(Failure(where, what, parameters=self.at))
