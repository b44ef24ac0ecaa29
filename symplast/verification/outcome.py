"""What a verification found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from symplast.verification.order import observed_order
from symplast.verification.published import Comparison

SHOWN = 8


@dataclass(frozen=True)
class Failure:
    """A disagreement. `parameters` is empty at the sample. `error` may be infinite."""

    where: str
    what: str
    error: float = math.inf
    parameters: Mapping[str, float] = field(default_factory=dict)

    def __str__(self) -> str:
        point = ", ".join(f"{name}={number:.12g}" for name, number in self.parameters.items())
        return f"{self.where}: {self.what}" + (f" (with {point})" if point else "")


@dataclass(frozen=True)
class Agreement:
    """How many values were compared in one stage or named state, and the largest error."""

    where: str
    values: int
    max_error: float
    tolerance: float


@dataclass(frozen=True)
class Convergence:
    """The largest error in one stage or named state, at each level of refinement.

    `order` is the observed order of convergence, or None if the mesh does not matter there.
    """

    where: str
    levels: tuple[int, ...]
    errors: tuple[float, ...]
    order: float | None

    def __str__(self) -> str:
        order = "" if self.order is None else f"{self.order:8.1f}"
        return f"{self.where:<16}{''.join(f'{error:9.1e}' for error in self.errors)}{order}"


@dataclass(frozen=True, kw_only=True)
class Verification:
    """The emitted code against the incremental solver, and the results against their source.

    `points` counts the choices of parameters that were compared, the sample among them.
    `solver` holds the solver's states at the sample, for a plot. `convergence` shows, for a
    solver with a mesh, how refinement closes in on the formulas at the sample.
    """

    points: int
    table: tuple[Agreement, ...]
    failures: tuple[Failure, ...]
    published: tuple[Comparison, ...] = ()
    notes: tuple[str, ...] = ()
    convergence: tuple[Convergence, ...] = ()
    solver: tuple[Mapping[str, float], ...] = field(default=(), repr=False)

    @property
    def ok(self) -> bool:
        """Whether every comparison is within its tolerance, and all could be made."""
        return not self.failures

    @property
    def max_error(self) -> float:
        """The largest relative error; infinite if a value was missing on one side."""
        return max((row.max_error for row in self.table), default=0.0)

    @property
    def tolerance(self) -> float:
        """The widest tolerance that was applied."""
        return max((row.tolerance for row in self.table), default=0.0)

    @property
    def order(self) -> float | None:
        """The observed order of the largest error at the sample; None without a mesh."""
        errors = [max(level) for level in zip(*(r.errors for r in self.convergence), strict=True)]
        return observed_order(self.convergence[0].levels, errors) if errors else None

    def to_json(self) -> dict[str, Any]:
        """The verification as plain data, with null for an error that has no size."""
        return {
            "ok": self.ok,
            "points": self.points,
            "max_error": _finite(self.max_error),
            "tolerance": self.tolerance,
            "order": self.order,
            "table": [vars(row) | {"max_error": _finite(row.max_error)} for row in self.table],
            "convergence": [
                vars(row) | {"levels": list(row.levels), "errors": list(map(_finite, row.errors))}
                for row in self.convergence
            ],
            "failures": [
                {
                    "where": failure.where,
                    "error": _finite(failure.error),
                    "parameters": dict(failure.parameters),
                    "message": str(failure),
                }
                for failure in self.failures
            ],
            "published": [
                vars(row) | {"printed": _finite(row.printed), "derived": _finite(row.derived)}
                for row in self.published
            ],
            "notes": list(self.notes),
        }

    def __str__(self) -> str:
        others = f" and {self.points - 1} random points" if self.points > 1 else " alone"
        lines = [
            f"{'Verified' if self.ok else 'VERIFICATION FAILED'}: "
            f"{sum(row.values for row in self.table)} values against the incremental solver, "
            f"at the sample{others}.",
            f"The largest error is {self.max_error:.1e}; the tolerance is {self.tolerance:.0e}.",
        ]
        if self.convergence:
            levels = "".join(f"{f'level {k}':>9}" for k in self.convergence[0].levels)
            lines.append(f"{'At the sample':<18}{levels}{'order':>8}")
            lines += [f"  {row}" for row in self.convergence]
        if self.order is not None:
            lines.append(f"The largest of these errors falls with order {self.order:.1f}.")
        lines += self.notes
        lines += [f"  {failure}" for failure in self.failures[:SHOWN]]
        if len(self.failures) > SHOWN:
            lines.append(f"  and {len(self.failures) - SHOWN} more failures")
        if self.published:
            lines += ["Against the source:", *(f"  {describe(row)}" for row in self.published)]
        return "\n".join(lines)


def describe(row: Comparison) -> str:
    """One comparison with the source, in a sentence."""
    reference = f" ({row.reference})" if row.reference else ""
    verdict = "DIFFERS" if not row.ok else "a known misprint" if row.misprint else "agrees"
    numbers = f"printed {row.printed:.6g}, derived {row.derived:.6g}"
    return f"{row.what}{reference}: {numbers}: {verdict}. {row.note}".strip()


def _finite(number: float) -> float | None:
    return number if math.isfinite(number) else None
