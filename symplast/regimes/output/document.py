"""The JSON document of `symplast derive --regimes`."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy

from symplast.algebra.printing import as_text
from symplast.export import to_json as derivation_json
from symplast.regimes.parts import Atlas, Border, Gap, Interval, Piece


def to_json(atlas: Atlas) -> dict[str, Any]:
    """Each document in "regimes" gains the number of its regime, its description and intervals."""
    documents = []
    for k, derivation in enumerate(atlas.derivations):
        regime = atlas.regimes[atlas.number_of(k) - 1]
        own = {"number": regime.number, "description": regime.description}
        documents.append(
            derivation_json(derivation) | {"regime": own | _intervals(regime.intervals)}
        )
    return {
        "format": 1,
        "ranges": {p.name: list(map(as_text, ends)) for p, ends in atlas.ranges.items()},
        "regimes": documents,
        "borders": list(map(_border, atlas.borders)),
        "piecewise": {
            key: {name: list(map(_piece, pieces)) for name, pieces in table.items()}
            for key, table in atlas.pieces.items()
        },
        "proved": atlas.proved,
        "coverage": atlas.coverage,
        "gaps": list(map(_gap, atlas.gaps)),
        "open_ends": list(map(_gap, atlas.open_ends)),
    }


def _printed(formula: sympy.Basic | None) -> str | None:
    return None if formula is None else as_text(formula)


def _border(border: Border) -> dict[str, Any]:
    equation = None if border.equation is None else border.equation.lhs - border.equation.rhs
    return {
        "formula": _printed(border.formula),
        "equation": _printed(equation),
        "value": border.value,
        "names": border.names,
    }


def _intervals(intervals: Sequence[Interval]) -> dict[str, Any]:
    return {
        "intervals": [
            {"from": _border(x.low), "to": _border(x.high), "closed": list(x.closed)}
            for x in intervals
        ]
    }


def _piece(piece: Piece) -> dict[str, Any]:
    return {
        "formula": _printed(piece.formula),
        "names": piece.names,
        "regimes": list(piece.regimes),
        "conditions": None if piece.conditions is None else list(map(as_text, piece.conditions)),
        **_intervals(piece.intervals),
    }


def _gap(gap: Gap) -> dict[str, Any]:
    tried: Mapping[sympy.Symbol, sympy.Expr] = gap.tried or {}
    return {
        "cause": gap.cause,
        "invalid": gap.invalid,
        "sample": {p.name: float(x) for p, x in tried.items()},
        **_intervals(gap.intervals),
    }
