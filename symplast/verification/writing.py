"""Verify a derivation and write its report, code and plot to a folder."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from symplast.derivation import Derivation
from symplast.errors import InputError
from symplast.export import to_figure, to_latex, to_python
from symplast.export.figures import render
from symplast.export.signature import SIGNATURE
from symplast.verification.check import verify
from symplast.verification.outcome import Verification

FILES = ("report.tex", "formulas.py", "plot.pdf", "plot.png")


def write(derivation: Derivation, folder: str | os.PathLike[str]) -> Verification:
    """Verify, then write `report.tex`, `formulas.py`, `plot.pdf` and `plot.png`.

    They are written even if the verification fails, and then say so. Raises `InputError`, with
    nothing changed, if the folder holds a file of such a name that Symplast did not write.
    """
    folder = Path(folder)
    try:
        _refuse_foreign(folder)
        verification = verify(derivation)
        contents = _contents(derivation, verification)
        _refuse_foreign(folder)
        _replace(folder, contents)
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror or error}") from error
    return verification


def _contents(derivation: Derivation, verification: Verification) -> dict[str, bytes]:
    failed = "" if verification.ok else "VERIFICATION FAILED: do not use these formulas."
    unfinished = derivation.unfinished and "The derivation is unfinished."
    figure = to_figure(derivation, verification.solver, failed or unfinished)
    report = to_latex(derivation, verification=verification.to_json(), plot="plot.pdf")
    code = to_python(derivation, warning=failed and f"{failed} See report.tex.")
    contents = report.encode(), code.encode(), render(figure, "pdf"), render(figure, "png")
    return dict(zip(FILES, contents, strict=True))


def _refuse_foreign(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder")
    for path in (folder / name for name in FILES):
        ours = not path.is_symlink() and path.is_file() and SIGNATURE.encode() in path.read_bytes()
        if os.path.lexists(path) and not ours:
            raise InputError(
                f"{path} was not written by Symplast: move it, or choose another folder"
            )


def _replace(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Write all files aside first, so that a full disk leaves the old ones as they were."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".symplast-", dir=folder) as aside:
        for name, content in contents.items():
            Path(aside, name).write_bytes(content)
        for name in contents:
            Path(aside, name).replace(folder / name)
