"""From a truss with a curved law to its derivation."""

from dataclasses import replace

import sympy

from symplast.derivation import Abbreviation, Derivation
from symplast.engines.regions.bars.phase import Bars
from symplast.engines.regions.bars.powers import tidy, with_lengths
from symplast.engines.regions.derivation import derive_body
from symplast.engines.regions.matching.orientation import mapped
from symplast.errors import OutOfReach
from symplast.model import Model


def derive(model: Model) -> Derivation:
    """Raises `OutOfReach`, with the stages so far, where the history cannot be followed."""
    try:
        return _tidied(derive_body(model, Bars.of))
    except OutOfReach as reason:
        raise OutOfReach(str(reason), reason.partial and _tidied(reason.partial)) from None


def _tidied(derivation: Derivation) -> Derivation:
    lengths: dict[sympy.Expr, sympy.Symbol] = {}

    def written(formula: sympy.Expr) -> sympy.Expr:
        return tidy(with_lengths(formula, lengths))

    where = []
    for entry in derivation.where:
        where.append(mapped(entry, written))
        root = entry.formula if isinstance(entry, Abbreviation) else sympy.S.One
        if (
            root.is_Pow
            and root.exp == sympy.S.Half
            and root.base.is_Add
            and root.free_symbols <= derivation.sample.keys()
        ):
            lengths[root.base] = entry.symbol
    parts = ("conditions", "stages", "results", "ends", "steps")
    changed = {part: mapped(getattr(derivation, part), written) for part in parts}
    return replace(derivation, where=tuple(where), **changed)
