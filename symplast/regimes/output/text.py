"""The account that `symplast derive --regimes` prints."""

from collections.abc import Iterator

from symplast.algebra.printing import as_text
from symplast.export import to_text as derivation_text
from symplast.export.text import formula_lines, prose_lines
from symplast.regimes.output import wording
from symplast.regimes.parts import Atlas, Border, Piece, Regime


def to_text(atlas: Atlas) -> str:
    """The overview, and then in full each derivation whose names or demands it refers to."""
    shown = wording.worth_showing(atlas)
    blocks = [
        _heading(atlas),
        *(_regime(atlas, regime) for regime in atlas.regimes),
        _borders(atlas),
        *(_result(atlas, key, table) for key, table in shown.items()),
        _coverage(atlas),
    ]
    pieces = (piece for table in shown.values() for each in table.values() for piece in each)
    borrowed = {border.names for border in atlas.borders} | {piece.names for piece in pieces}
    whole = [
        f"Regime {atlas.label(k)} in full\n\n{derivation_text(derivation)}"
        for k, derivation in enumerate(atlas.derivations)
        if k in borrowed or not wording.conditions_of(derivation)[1]
    ]
    return "\n".join(["\n\n".join(filter(None, map("\n".join, blocks))) + "\n", *whole])


def _heading(atlas: Atlas) -> Iterator[str]:
    yield from prose_lines(atlas.derivations[0].title)
    ranges = (
        f"{p} from {as_text(low)} to {as_text(high)}" for p, (low, high) in atlas.ranges.items()
    )
    yield from formula_lines(0, f"Regimes for {', '.join(ranges)}")
    if others := wording.fixed(atlas):
        yield from formula_lines(0, f"Sample, for the values in [brackets]: {wording.at(others)}")


def _regime(atlas: Atlas, regime: Regime) -> Iterator[str]:
    extent = wording.extent(atlas, regime.intervals)
    yield from formula_lines(0, f"Regime {regime.number}{f': {extent}' * bool(extent)}")
    yield from prose_lines(regime.description, 2)
    for k in regime.derivations:
        derivation = atlas.derivations[k]
        conditions = [*map(as_text, wording.conditions_of(derivation)[0])]
        conditions += [wording.DEMANDS] * wording.has_demands(derivation)
        lead = f"Derived at {wording.at(wording.varied(atlas, k))}. Conditions:"
        yield from formula_lines(2, f"{lead} the signs of the sample{', and' * bool(conditions)}")
        yield from (text for condition in conditions for text in formula_lines(6, condition))


def _borders(atlas: Atlas) -> Iterator[str]:
    yield from ["Borders"] * bool(atlas.borders)
    for border in atlas.borders:
        yield from formula_lines(2, _border(atlas, border), f"{border.value:.6g}")


def _border(atlas: Atlas, border: Border) -> str:
    parameter, names = atlas.axes[0], _names(atlas, border.names)
    name = border.symbol or parameter
    if border.formula is not None:
        return f"{name} = {as_text(border.formula)}{names}"
    if border.equation is not None:
        left, right = map(as_text, border.equation.args)
        return f"{name} is the {parameter} at which {left} = {right}{names}"
    return f"{name} was found in numbers alone"


def _names(atlas: Atlas, index: int | None) -> str:
    return "" if index is None else f", in the names of regime {atlas.label(index)}"


def _result(atlas: Atlas, key: str, table: dict[str, tuple[Piece, ...]]) -> Iterator[str]:
    yield wording.heading(key)
    for name, pieces in table.items():
        for k, piece in enumerate(pieces):
            lead = " " * len(name) if k else name
            formula = "(none)" if piece.formula is None else as_text(piece.formula)
            yield from formula_lines(2, f"{lead} = {formula}")
            if len(pieces) > 1 or atlas.gaps or piece.names is not None:
                yield from formula_lines(
                    len(name) + 9, _place(atlas, piece) + _names(atlas, piece.names)
                )


def _place(atlas: Atlas, piece: Piece) -> str:
    where = wording.extent(atlas, piece.intervals) or ", ".join(
        map(as_text, piece.conditions or ())
    )
    regimes = wording.numbered(piece.regimes)
    return f"for {where}   ({regimes})" if where else f"in {regimes}"


def _coverage(atlas: Atlas) -> Iterator[str]:
    yield from prose_lines(atlas.coverage)
    for gap in atlas.gaps:
        yield from prose_lines(f"NOT DERIVED: {wording.gap_sentence(atlas, gap)}")
    for gap in atlas.open_ends:
        yield from prose_lines(wording.end_sentence(atlas, gap))
    yield from prose_lines(wording.ELSEWHERE * bool(wording.fixed(atlas)))
