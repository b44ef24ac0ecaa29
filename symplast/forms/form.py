"""A derivative, a limit or a series: a result that is not the structure's own formulas."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import sympy

from symplast.derivation import Derivation, Entry
from symplast.forms.parts import Approach, FormStage, Lines, Verdict
from symplast.forms.traversal import needed_entries
from symplast.forms.writing.document import document
from symplast.forms.writing.plain import as_plain_text
from symplast.forms.writing.typeset import as_equations, as_markdown


@dataclass(frozen=True, kw_only=True, repr=False)
class Form:
    """The load variables and outputs of a `derivation`, differentiated, in a limit or as series.

    It is no `Derivation`, so that nothing makes code, plots or a comparison of it. `stages`,
    `results` and `ends` follow the derivation's, and `where` defines the names in them and in the
    `conditions`. `rates` says of each name that is a derivative what it is of, and by what.
    `unfinished` says why a part is missing, and is empty if none is.
    """

    kind: Literal["derivative", "limit", "series"]
    derivation: Derivation
    parameter: sympy.Symbol
    approach: Approach | None = None
    stages: tuple[FormStage, ...]
    results: Mapping[str, Lines]
    ends: Mapping[int, Lines]
    where: tuple[Entry, ...]
    rates: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    conditions: tuple[sympy.Rel, ...]
    verdict: Verdict = field(default_factory=Verdict)
    notes: tuple[str, ...] = ()
    unfinished: str = ""

    @property
    def holds(self) -> bool:
        """Whether the derivation's conditions hold near the limit, at the sample of the rest."""
        return not self.verdict.failed and self.verdict.throughout

    def __str__(self) -> str:
        return as_plain_text(self)

    def __repr__(self) -> str:
        return f"<{self.kind} in {self.parameter} of {self.derivation.title or 'a derivation'!r}>"

    def _repr_markdown_(self) -> str:
        return as_markdown(self)

    def to_json(self) -> dict[str, Any]:
        """Plain data, all of it under the key "derivative", "limit" or "series"."""
        return document(self)

    def to_latex(self, *, columns: int = 2, prefix: str = "eq") -> str:
        """Labelled equations to `\\input`, as `to_equations` gives them for a derivation."""
        return as_equations(self, columns, prefix)

    def write(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write the LaTeX for two columns and for one. No file of the user's is replaced."""
        # It loads SciPy.
        from symplast.verification.folder import refuse_foreign, replace_files, writing_to

        folder, stem = Path(folder), f"{self.kind}-{self.parameter}"
        widths = {f"{stem}.tex": 2, f"{stem}-wide.tex": 1}
        files = {name: self.to_latex(columns=count).encode() for name, count in widths.items()}
        with writing_to(folder):
            refuse_foreign(folder, files)
            replace_files(folder, files, ())
        return [folder / name for name in files]


def trimmed(form: Form) -> Form:
    """The form without the entries that it does not show."""
    return replace(form, where=needed_entries(form.where, _shown(form)))


def _shown(form: Form) -> Iterator[sympy.Basic]:
    tables = [table for stage in form.stages for table in (stage.borders, stage.formulas)]
    for table in (*tables, *form.results.values(), *form.ends.values()):
        yield from table.values()
    yield from form.conditions
    for stage in form.derivation.stages if form.kind == "derivative" else ():
        yield from (stage.start, stage.start if stage.end is None else stage.end)
