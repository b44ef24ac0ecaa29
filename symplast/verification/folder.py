"""A folder in which Symplast replaces its own files, and no others."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from symplast.errors import InputError
from symplast.export.signature import SIGNATURE


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Report a failure of the file system as `InputError`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror or error}") from error


def refuse_foreign(folder: Path, names: Iterable[str]) -> None:
    """Raise `InputError` if writing these relative paths would destroy anything of the user's."""
    for path in (folder / name for name in names):
        for parent in (folder, path.parent):
            if os.path.lexists(parent) and not parent.is_dir():
                raise InputError(f"{parent} is a file, not a folder")
        # Whoever compiles our report.tex gets a report.pdf with no signature.
        compiled = path.name == "report.pdf" and _is_signed(path.with_suffix(".tex"))
        ours = _is_plain_file(path) if compiled else _is_signed(path)
        if os.path.lexists(path) and not ours:
            raise InputError(
                f"{path} was not written by Symplast: move it, or choose another folder"
            )


def replace_files(folder: Path, contents: Mapping[str, bytes], outdated: Iterable[str]) -> None:
    """Write the files, and remove those of `outdated` that are ours and have no successor.

    All are written aside first, so that a full disk leaves the old ones as they were.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".symplast-", dir=folder) as aside:
        for index, content in enumerate(contents.values()):
            Path(aside, str(index)).write_bytes(content)
        for index, name in enumerate(contents):
            (folder / name).parent.mkdir(exist_ok=True)
            Path(aside, str(index)).replace(folder / name)
    for name in outdated:
        if name not in contents and _is_signed(folder / name):
            (folder / name).unlink()


def _is_signed(path: Path) -> bool:
    return _is_plain_file(path) and SIGNATURE.encode() in path.read_bytes()


def _is_plain_file(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()
