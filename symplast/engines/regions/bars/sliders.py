"""Piecewise linear laws: a spring, in series with one slider for each corner."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.bars.piece import SENSES, Limit, Piece, is_zero, yielding
from symplast.engines.regions.matching.ledger import Ledger

NAMED = 14


@dataclass(frozen=True)
class Slider:
    """It slips at the stresses `upper` and `lower`, if it has them, which `hardening` moves.

    `slip` is its plastic strain, and `path` the sum of the sizes of its slips.
    """

    upper: sympy.Expr | None
    lower: sympy.Expr | None
    hardening: sympy.Expr
    isotropic: bool = False
    slip: sympy.Expr = sympy.S.Zero
    path: sympy.Expr = sympy.S.Zero

    def strength(self, sense: int) -> sympy.Expr | None:
        if (initial := self.upper if sense > 0 else self.lower) is None:
            return None
        return initial + self.hardening * (sense * self.path if self.isotropic else self.slip)

    def at(self, stress: sympy.Expr, sense: int) -> "Slider":
        """After it has slipped in this sense until it bears the stress."""
        gain = (stress - (self.upper if sense > 0 else self.lower)) / self.hardening
        if not self.isotropic:
            return replace(self, slip=gain)
        return replace(self, slip=self.slip - sense * self.path + gain, path=sense * gain)


@dataclass(frozen=True)
class Sliders:
    """The sliders are in the order of their corners, and so slip in that order."""

    ledger: Ledger
    compliance: sympy.Expr
    sliders: tuple[Slider, ...]
    stress: sympy.Expr = sympy.S.Zero

    @property
    def strain(self) -> sympy.Expr:
        return self._strain(self.stress, self.sliders)

    def _strain(self, stress: sympy.Expr, sliders: Sequence[Slider]) -> sympy.Expr:
        return self.compliance * stress + sympy.Add(*(slider.slip for slider in sliders))

    def piece(self, unknown: sympy.Symbol, sense: int) -> Piece:
        strengths = [slider.strength(sense) for slider in self.sliders]
        slipping = [x is not None and is_zero(self.ledger, x - self.stress) for x in strengths]
        count = [*slipping, False].index(False)
        sliders, stress, start = list(self.sliders), sense * unknown, sense * self.stress
        state, limits = f"yielding {SENSES[sense]}", []
        if not count:
            state, stress, start = "elastic", unknown, self.stress
            ends = ((side, sliders[0].strength(side)) for side in (1, -1))
            limits = [yielding(x, side, side) for side, x in ends if x is not None]
        elif (last := sliders[count - 1]).hardening == 0:
            stress, start = strengths[count - 1], sense * last.slip
            sliders[count - 1] = replace(last, slip=sense * unknown)
        else:
            sliders[:count] = [slider.at(stress, sense) for slider in sliders[:count]]
            if count < len(sliders) and (strength := strengths[count]) is not None:
                corner = f"corner {count + 1} {SENSES[sense]}"
                limits = [Limit(sense * strength, 1, f"passes {corner}", f"pass {corner}")]
        return Piece(
            unknown=unknown,
            start=start,
            stress=stress,
            strain=self._strain(stress, sliders),
            state=state,
            after=lambda x: self._after(stress, sliders, {unknown: x}),
            limits=tuple(limits),
            flows=bool(count),
        )

    def _after(
        self, stress: sympy.Expr, sliders: Sequence[Slider], end: dict[sympy.Symbol, sympy.Expr]
    ) -> "Sliders":
        def frozen(formula: sympy.Expr) -> sympy.Expr:
            return self.ledger.name("e", formula.xreplace(end), NAMED)

        left = tuple(replace(s, slip=frozen(s.slip), path=frozen(s.path)) for s in sliders)
        return replace(self, sliders=left, stress=compact(stress.xreplace(end)))
