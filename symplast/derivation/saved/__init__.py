"""A derivation as a JSON file that opens in every later release, and that is never executed.

`document` has the head and checksum, `layout` the stored keys, `terms` and `kinds` the formulas.
`bounds` and `consistency` keep out what would do harm further on.
"""

from os import PathLike, fspath

from symplast.derivation.result import Derivation
from symplast.derivation.saved.document import MAX_BYTES, dumps, loads
from symplast.errors import InputError
from symplast.model.messages import located

__all__ = ["dumps", "load", "save"]


def save(derivation: Derivation, path: str | PathLike[str]) -> None:
    """Write the whole derivation, with its model, to a JSON file. It replaces a file of that name.

    Raises `OutOfReach`, and writes nothing, for a derivation that `load` would not give back.
    """
    if not isinstance(derivation, Derivation):
        raise InputError(f"only a Derivation can be saved, not a {type(derivation).__name__}")
    content = dumps(derivation).encode()
    try:
        with open(fspath(path), "wb") as file:
            file.write(content)
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"{path}: cannot write the file: {_cause(error)}") from None


def load(path: str | PathLike[str]) -> Derivation:
    """Read a derivation that this or an earlier release has saved. Nothing in the file is run.

    Raises `InputError` for any other file, and for one that is cut short or edited.
    """
    with located(str(path)):
        try:
            with open(fspath(path), "rb") as file:
                content = file.read(MAX_BYTES + 1)
        except (OSError, TypeError, ValueError) as error:
            raise InputError(f"cannot read the file: {_cause(error)}") from None
        return loads(content)


def _cause(error: Exception) -> object:
    return getattr(error, "strerror", None) or error
