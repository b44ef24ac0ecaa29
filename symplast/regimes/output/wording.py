"""Sentences that the text and the report share. `show` sets a formula or a name in either."""

from collections.abc import Iterator, Mapping, Sequence

import sympy

from symplast.algebra.compact import size
from symplast.derivation import Derivation
from symplast.export.account import sample_value
from symplast.export.wording import Show, listed, plain
from symplast.regimes.parts import Atlas, Gap, Interval, Piece, Regime
from symplast.regimes.search.solving import in_parameters

ELSEWHERE = (
    "Which regimes occur, and which borders part them, was found with the other parameters at "
    "their samples. For other values, the conditions of each regime decide."
)
DEMANDS = "what its own account demands throughout its stages"
LONGEST = 40
TEXT_SIGNS = {"<": "<", "<=": "<=", "=": "="}


def chain(
    parameter: sympy.Symbol,
    interval: Interval,
    show: Show = plain,
    signs: Mapping[str, str] = TEXT_SIGNS,
) -> str:
    """Such as "0 < a <= l"."""
    low, name, high = map(show, (interval.low.brief, parameter, interval.high.brief))
    if interval.low is interval.high:
        return f"{name} {signs['=']} {low}"
    first, second = (signs["<=" if closed else "<"] for closed in interval.closed)
    return f"{low} {first} {name} {second} {high}"


def extent(atlas: Atlas, intervals: Sequence[Interval]) -> str:
    return " or ".join(chain(atlas.axes[0], interval) for interval in intervals)


def assignments(point: Mapping[sympy.Symbol, sympy.Expr]) -> Iterator[tuple[sympy.Symbol, str]]:
    for parameter, given in point.items():
        yield parameter, plain(sample_value(given))


def at(point: Mapping[sympy.Symbol, sympy.Expr]) -> str:
    return ", ".join(f"{parameter} = {value}" for parameter, value in assignments(point))


def varied(atlas: Atlas, index: int) -> dict[sympy.Symbol, sympy.Expr]:
    """The sample of a derivation, as far as it is its own."""
    return {p: atlas.derivations[index].sample[p] for p in atlas.ranges}


def typical(atlas: Atlas, regime: Regime) -> int:
    """The first of a regime's derivations that is no special case, if there is one."""
    return min(
        regime.derivations,
        key=lambda k: sum(c.rel_op == "==" for c in atlas.derivations[k].conditions),
    )


def fixed(atlas: Atlas) -> dict[sympy.Symbol, sympy.Expr]:
    return {p: x for p, x in atlas.sample.items() if p not in atlas.ranges}


def numbered(numbers: Sequence[int]) -> str:
    """Such as "regimes 1 to 4 and 7"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    words = [x for r in runs for x in ([f"{r[0]} to {r[-1]}"] if len(r) > 2 else map(str, r))]
    return f"regime{'s' * (len(numbers) > 1)} {listed(words, str)}"


def told(regime: Regime) -> str:
    """The description, for a table or a key."""
    return regime.description.removeprefix("Events: ")


def conditions_of(derivation: Derivation) -> tuple[Sequence[sympy.Rel], bool]:
    """Its conditions, and whether they can be read without its own account."""
    written = [in_parameters(condition, derivation, LONGEST) for condition in derivation.conditions]
    if None in written or has_demands(derivation):
        return derivation.conditions, False
    return written, True


def has_demands(derivation: Derivation) -> bool:
    return any(stage.throughout or stage.growing or stage.zones for stage in derivation.stages)


def heading(key: str) -> str:
    """What to call a result."""
    if key.startswith("end_"):
        return f"End of leg {key.removeprefix('end_')}"
    return "Residual state" if key == "residual" else key.replace("_", " ").capitalize()


def worth_showing(atlas: Atlas) -> dict[str, dict[str, tuple[Piece, ...]]]:
    """All pieces, but for what a leg prescribes or an unloaded state lacks in every regime."""

    def is_given(key: str, pieces: Sequence[Piece]) -> bool:
        formula, *others = {piece.formula for piece in pieces} - {None}
        prescribed = key == "residual" or key.startswith("end_")
        return prescribed and not others and size(formula) <= 1

    tables = {
        key: {name: pieces for name, pieces in table.items() if not is_given(key, pieces)}
        for key, table in atlas.pieces.items()
    }
    return {key: table for key, table in tables.items() if table}


def gap_sentence(atlas: Atlas, gap: Gap) -> str:
    """Where a gap lies, in numbers, and its cause."""
    name = atlas.axes[0]
    spans = [
        f"{name} = {x.low.value:.6g}"
        if x.low is x.high
        else f"{name} from {_apart(x.low.value, x.high.value)}"
        for x in gap.intervals
    ]
    where = f"for {listed(spans, str)}" if spans else "in a part of the ranges"
    lead = f"The model is invalid {where}" if gap.invalid else f"There are no formulas {where}"
    is_point = len(spans) == 1 and gap.intervals[0].low is gap.intervals[0].high
    example = f", as at {at(gap.tried)}" if gap.tried and not is_point else ""
    return f"{lead}{example}: {gap.cause.removesuffix('.')}."


def _apart(low: float, high: float) -> str:
    """Both numbers, with enough digits to differ."""
    digits = next((n for n in range(6, 17) if f"{low:.{n - 1}g}" != f"{high:.{n - 1}g}"), 17)
    return f"{low:.{digits}g} to {high:.{digits}g}"


def end_sentence(atlas: Atlas, gap: Gap) -> str:
    where = extent(atlas, gap.intervals) if gap.intervals else "an edge"
    example = f", as at {at(gap.tried)}" if gap.tried and not gap.intervals else ""
    return f"The range leaves out {where}{example}: {gap.cause.removesuffix('.')}."
