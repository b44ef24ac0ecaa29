"""Verify a derivation and write its report, figures and code to a folder."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from symplast.derivation import Derivation
from symplast.derivation.saved import dumps
from symplast.errors import OutOfReach
from symplast.export import to_opensees, to_python
from symplast.export.code import NAMES, code_files
from symplast.export.figures import Plate, figures, render
from symplast.export.figures.plates import KINDS
from symplast.export.ownership import names_of
from symplast.export.report import report_files
from symplast.export.report.pdf import compiled
from symplast.export.signature import SIGNATURE
from symplast.model.messages import suggestion
from symplast.verification.check import verify
from symplast.verification.folder import refuse_foreign, replace_files, writing_to
from symplast.verification.outcome import Verification

FILES = (
    *(f"report.{kind}" for kind in ("tex", "pdf", "html", "md")),
    *("equations.tex", "equations-wide.tex", "plot.pdf", "plot.png"),
    *("formulas.py", "opensees_model.py", "derivation.json"),
    *(f"code/{name}" for name in NAMES),
)
FIGURES = tuple(f"figures/{kind}.{form}" for kind in KINDS for form in ("pdf", "svg"))

log = logging.getLogger("symplast")


def write(derivation: Derivation, folder: str | os.PathLike[str]) -> Verification:
    """Verify, then write the report, the equations, the figures, the code and the derivation.

    They are written even if the verification fails, and then say so. A file that is out of reach,
    such as the PDF without a TeX engine, is left out with a warning on the logger "symplast".
    Raises `InputError`, with nothing changed, if that would replace a file of the user's.
    """
    folder = Path(folder)
    with writing_to(folder):
        refuse_foreign(folder, FILES)
        _warn_of_unused_symbols(derivation)
        verification = verify(derivation)
        contents = _contents(derivation, verification)
        refuse_foreign(folder, contents)
        replace_files(folder, contents, (*FILES, *FIGURES))
    warn_of_old_pdf(folder, contents)
    return verification


def _contents(derivation: Derivation, verification: Verification) -> dict[str, bytes]:
    failed = "" if verification.ok else "VERIFICATION FAILED: do not use these formulas."
    unfinished = derivation.unfinished and "The derivation is unfinished."
    plates = figures(derivation, verification.solver, failed or unfinished)
    files = _pictures(plates)
    texts = report_files(derivation, verification.to_json(), plates, files)
    warning = failed and f"{failed} See report.tex."
    texts["formulas.py"] = to_python(derivation, warning=warning)
    code = code_files(derivation, warning)
    texts |= {f"code/{name}": text for name, text in code.items()}
    if missing := [name for name in NAMES if name not in code]:
        log.warning("code/ lacks %s: `to_code` says what is out of reach", ", ".join(missing))
    if derivation.model is not None and (derivation.stages or derivation.ends):
        with _optional("opensees_model.py"):
            texts["opensees_model.py"] = to_opensees(derivation)
    with _optional("derivation.json"):
        texts["derivation.json"] = dumps(derivation, SIGNATURE)
    files |= {name: text.encode() for name, text in texts.items()}
    return with_pdf(files)


def with_pdf(files: dict[str, bytes]) -> dict[str, bytes]:
    """The files with their compiled report, or with a warning if that is out of reach."""
    with _optional("report.pdf"):
        return files | {"report.pdf": compiled(files)[0]}
    return files


def warn_of_old_pdf(folder: Path, contents: dict[str, bytes]) -> None:
    if "report.pdf" not in contents and (folder / "report.pdf").exists():
        log.warning("%s is from an earlier report.tex: compile it again", folder / "report.pdf")


def _pictures(plates: Sequence[Plate]) -> dict[str, bytes]:
    files = {}
    for plate in plates:
        for form in ("pdf", "svg"):
            files[f"figures/{plate.name}.{form}"] = render(plate.figure, form)
        if plate.name == "history":
            files["plot.pdf"] = files["figures/history.pdf"]
            files["plot.png"] = render(plate.figure, "png")
    return files


@contextmanager
def _optional(name: str) -> Iterator[None]:
    try:
        yield
    except OutOfReach as error:
        log.warning("%s was not written: %s", name, error)


def _warn_of_unused_symbols(derivation: Derivation) -> None:
    names = names_of(derivation)
    for name in derivation.notation:
        if name not in names:
            log.warning("[symbols]: no formula holds %s%s", name, suggestion(name, names))
