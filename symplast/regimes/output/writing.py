"""Verify every regime, and write the whole and each derivation to a folder."""

import os
import re
from contextlib import suppress
from pathlib import Path

from symplast.export.figures import render
from symplast.regimes.output import chooser, maps, report
from symplast.regimes.parts import Atlas
from symplast.verification import Verification
from symplast.verification import write as write_derivation
from symplast.verification.folder import refuse_foreign, replace_files, writing_to
from symplast.verification.writing import FIGURES, FILES, warn_of_old_pdf, with_pdf

MAPS = ("map.pdf", "map.svg", "map.png")
OWN = (*(f"report.{kind}" for kind in ("tex", "pdf", "html", "md")), "equations.tex", "formulas.py")


def write(atlas: Atlas, folder: str | os.PathLike[str]) -> tuple[Verification, ...]:
    """Raises `InputError`, with nothing changed, if that would replace a file of the user's."""
    folder = Path(folder)
    inner = [folder / report.folder_of(atlas, k) for k in range(len(atlas.derivations))]
    with writing_to(folder):
        refuse_foreign(folder, (*OWN, *MAPS))
        for each in inner:
            refuse_foreign(each, (*FILES, *FIGURES))
        checks = tuple(map(write_derivation, atlas.derivations, inner))
        contents = _contents(atlas, checks)
        replace_files(folder, contents, (*OWN, *MAPS, *FILES, *FIGURES))
        for each in set(folder.iterdir()) - set(inner):
            if (
                re.fullmatch(r"regime(_\d+)+", each.name)
                and each.is_dir()
                and not each.is_symlink()
            ):
                _clear(each)
    warn_of_old_pdf(folder, contents)
    return checks


def _contents(atlas: Atlas, checks: tuple[Verification, ...]) -> dict[str, bytes]:
    failed = "" if all(check.ok for check in checks) else report.FAILED
    files = {}
    if len(atlas.ranges) <= 2:
        figure = maps.to_figure(atlas, failed)
        files = {name: render(figure, name.removeprefix("map.")) for name in MAPS}
    texts = report.report_files(atlas, checks, files.get("map.svg"))
    texts["formulas.py"] = chooser.to_python(atlas, warning=failed)
    files |= {name: text.encode() for name, text in texts.items()}
    return with_pdf(files)


def _clear(folder: Path) -> None:
    """Remove our own files of a regime of an earlier search, and its folder if that is all."""
    replace_files(folder, {}, (*FILES, *FIGURES))
    for empty in sorted({(folder / name).parent for name in (*FILES, *FIGURES)}, reverse=True):
        with suppress(OSError):
            empty.rmdir()
