"""The parts of the report that say how the formulas were checked, and where they come from."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from symplast.derivation import Derivation
from symplast.export.report.blocks import Block, Heading, Items, Table
from symplast.export.report.page import Page

SHOWN = 12


def verdict(
    page: Page, derivation: Derivation, verification: Mapping[str, Any] | None
) -> Iterator[Block]:
    """The section. `verification` is what `Verification.to_json` returns."""
    yield Heading(1, "Verification")
    if verification is None:
        yield "These formulas have not been checked against the incremental solver."
        return
    # Without a solver, the first note says what was compared.
    method = (
        [] if verification.get("solver") is False else [_method(page, derivation, verification)]
    )
    outcome = (
        "All agree." if verification["ok"] else page.mark("strong", "The verification failed.")
    )
    rows = (
        (
            row["where"][:1].upper() + row["where"][1:],
            str(row["values"]),
            _size(page, row["max_error"]),
            _size(page, row["tolerance"]),
        )
        for row in verification["table"]
    )
    header = "Where", "Values", "Largest error", "Tolerance"
    table = Table("errors", "Errors in the verification.", "lrll", header, tuple(rows))
    notes = (page.prose(note, ()) for note in verification["notes"])
    cited = [f"{page.cite(table)} gives the errors."] * bool(table.rows)
    yield " ".join([*method, *notes, outcome, *cited])
    yield from [table] * bool(table.rows)
    yield from _convergence(page, verification.get("convergence", ()), verification.get("order"))
    failures = [page.prose(failure["message"], ()) for failure in verification["failures"]]
    if len(failures) > SHOWN:
        failures[SHOWN:] = [f"There are {len(failures) - SHOWN} more failures."]
    yield from [Items(tuple(failures))] if failures else []


def source(page: Page, text: str, verification: Mapping[str, Any] | None) -> Iterator[Block]:
    """The section, if there is a source."""
    rows = tuple(_published(page, row) for row in (verification or {}).get("published", ()))
    if text or rows:
        yield Heading(1, "Source")
    if text:
        yield text if text.endswith(".") else f"{text}."
    if rows:
        header = "Quantity", "Printed", "Derived", "Outcome"
        table = Table("source", "Known results against the formulas.", "lrrl", header, rows)
        yield (
            f"{page.cite(table)} compares known results, with a formula shown by one of its "
            "values. They play no part in the derivation."
        )
        yield table


def _method(page: Page, derivation: Derivation, verification: Mapping[str, Any]) -> str:
    others = verification["points"] - 1
    points = f"and at {others} random choices of the parameters inside the conditions"
    history = (
        " Loads, outputs, section forces and plastic deformations were compared. An error is "
        "relative to the largest size of its quantity in the history."
    )
    return (
        f"The formulas, as the functions in {page.mark('code', 'formulas.py')}, were compared with "
        "an incremental solver that shares no mechanics with the derivation, at the sample "
        f"{points if others else 'alone'}."
        + (history if derivation.stages or derivation.ends else " The errors are relative.")
    )


def _convergence(
    page: Page, rows: Sequence[Mapping[str, Any]], order: float | None
) -> Iterator[Block]:
    if not rows:
        return
    text = "Each level of refinement halves the solver's elements, fibres and steps"
    falls = "" if order is None else f" The largest error falls with order {order:.1f}."
    levels = rows[0]["levels"]
    cells = (
        (
            row["where"].capitalize(),
            *(_size(page, error) for error in row["errors"]),
            "" if row["order"] is None else page.number(f"{row['order']:.1f}"),
        )
        for row in rows
    )
    table = Table(
        "convergence",
        "The solver's errors at the sample, and the observed order of convergence.",
        f"l{'l' * len(levels)}r",
        ("Where", *(f"Level {level}" for level in levels), "Order"),
        tuple(cells),
    )
    yield from (f"{text} ({page.cite(table)}).{falls}", table)


def _published(page: Page, row: Mapping[str, Any]) -> tuple[str, ...]:
    what = row["what"] + (f" ({row['reference']})" if row["reference"] else "")
    what += f". {row['note']}" if row["note"] else ""
    word = "misprint" if row["misprint"] else "agrees"
    return (
        page.prose(what, ()),
        _size(page, row["printed"], 6),
        _size(page, row["derived"], 6),
        word if row["ok"] else page.mark("strong", "differs"),
    )


def _size(page: Page, number: float | None, digits: int = 2) -> str:
    if number is None:
        return "no value"
    small = digits == 2 and 0 < abs(number) < 0.01
    return page.number(f"{number:.1e}".replace(".0e", "e") if small else f"{number:.{digits}g}")
