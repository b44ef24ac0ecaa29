"""From a truss with a curved law to its derivation."""

from collections.abc import Mapping
from dataclasses import replace

import sympy

from symplast.derivation import Abbreviation, Derivation, Root
from symplast.engines.regions.bars.phase import Bars
from symplast.engines.regions.bars.powers import tidy, with_lengths
from symplast.engines.regions.derivation import derive_body
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.orientation import mapped
from symplast.errors import OutOfReach
from symplast.model import Model


def derive(model: Model) -> Derivation:
    """Raises `OutOfReach`, with the stages so far, where the history cannot be followed."""
    stops: dict[str, sympy.Expr] = {}

    def build(ledger: Ledger, special: Model) -> Bars:
        stops.clear()
        return Bars.of(ledger, special, stops)

    try:
        return _finished(derive_body(model, build), stops)
    except OutOfReach as reason:
        raise OutOfReach(str(reason), reason.partial and _finished(reason.partial, stops)) from None


def _finished(derivation: Derivation, stops: Mapping[str, sympy.Expr]) -> Derivation:
    """Close the brackets, and tidy. Until now the walk may copy a root, which keeps its stop."""
    lengths: dict[sympy.Expr, sympy.Symbol] = {}

    def written(formula: sympy.Expr) -> sympy.Expr:
        return tidy(with_lengths(formula, lengths))

    where = []
    for entry in derivation.where:
        if isinstance(entry, Root) and entry.symbol.name in stops:
            entry = replace(entry, stop=stops[entry.symbol.name])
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
