"""The part of the report that says how the formulas were checked."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from symplast.algebra.lettering import escape
from symplast.export.latex.markup import decimal, sentence, table

SHOWN = 12


def verdict(verification: Mapping[str, Any] | None) -> Iterator[str]:
    """The section's lines."""
    yield r"\section{Verification}"
    if verification is None:
        yield "These formulas have not been checked against the incremental solver."
        return
    others = verification["points"] - 1
    yield r"The functions in \texttt{formulas.py} were compared with an incremental solver"
    yield "that shares no mechanics with the derivation, at the sample"
    yield (
        f"and at {others} random choices of the parameters inside the conditions."
        if others
        else "alone."
    )
    yield "Loads, outputs, section forces and plastic deformations were compared."
    yield "An error is relative to the largest size of its quantity in the history."
    yield "All agree." if verification["ok"] else r"\textbf{The verification failed.}"
    yield from map(sentence, verification["notes"])
    yield from table(
        "lrll",
        ("Where", "Values", "Largest error", "Tolerance"),
        (
            (
                escape(row["where"].capitalize()),
                str(row["values"]),
                _size(row["max_error"]),
                _size(row["tolerance"]),
            )
            for row in verification["table"]
        ),
    )
    yield from _convergence(verification.get("convergence", ()))
    if (order := verification.get("order")) is not None:
        yield rf"The largest of these errors falls with order ${order:.1f}$.\par"
    failures = verification["failures"]
    yield from (sentence(failure["message"]) + r"\par" for failure in failures[:SHOWN])
    if len(failures) > SHOWN:
        yield f"There are {len(failures) - SHOWN} more failures."
    if verification["published"]:
        yield r"\subsection*{Against the source}"
        yield from table(
            "L{0.45}rrl",
            ("Quantity", "Printed", "Derived", ""),
            map(_published, verification["published"]),
        )


def _convergence(rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    if not rows:
        return
    yield "Each level of refinement halves the solver's elements, fibres and steps."
    yield "These are its errors at the sample, and the observed order of convergence."
    levels = rows[0]["levels"]
    yield from table(
        f"l{'l' * len(levels)}r",
        ("Where", *(f"Level {level}" for level in levels), "Order"),
        (
            (
                escape(row["where"].capitalize()),
                *map(_size, row["errors"]),
                "" if row["order"] is None else f"${row['order']:.1f}$",
            )
            for row in rows
        ),
    )


def _published(row: Mapping[str, Any]) -> tuple[str, ...]:
    what = sentence(row["what"] + (f" ({row['reference']})" if row["reference"] else ""))
    note = rf"\newline{{\small {sentence(row['note'])}}}" if row["note"] else ""
    word = r"\textbf{differs}" if not row["ok"] else "misprint" if row["misprint"] else "agrees"
    return what + note, _size(row["printed"], 6), _size(row["derived"], 6), word


def _size(number: float | None, digits: int = 2) -> str:
    return "no value" if number is None else f"${decimal(f'{number:.{digits}g}')}$"
