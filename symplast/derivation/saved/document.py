"""The text of a saved derivation: a head that says what it is, the parts, and the terms."""

import hashlib
import json
from typing import Any

from symplast.derivation.result import Derivation
from symplast.derivation.saved.consistency import check_consistency
from symplast.derivation.saved.layout import DERIVATION, FORMAT
from symplast.derivation.saved.terms import TermReader, TermWriter
from symplast.errors import InputError, OutOfReach, SymplastError

KIND = "Symplast derivation"
MAX_BYTES = 20_000_000

# What SymPy and the checks of a model raise for parts that make no sense together.
_NONSENSE = (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)


def dumps(derivation: Derivation, signature: str = "") -> str:
    """The derivation as JSON in ASCII. The `signature` has a line to itself, which may be deleted.

    The text is read back first, so that no file is written that would not load as it was saved.
    """
    try:
        body = _body(derivation)
        head = {"kind": KIND, "format": FORMAT, "symplast": _release()}
        head["title"] = derivation.title
        signed = {"signature": signature} if signature else {}
        text = _laid_out(signed | head | {"checksum": checksum(head | body)} | body, 2) + "\n"
        if _body(loads(text.encode())) != body:
            raise InputError("it would not load as it is")
    except InputError as error:
        raise OutOfReach(f"this derivation cannot be saved: {error}") from None
    return text


def loads(content: bytes) -> Derivation:
    """The derivation in the bytes of a file."""
    document = _parsed(content)
    _check_head(document)
    try:
        terms = TermReader(document.get("terms"))
        derivation: Derivation = DERIVATION.read(document.get("derivation"), terms)
        check_consistency(derivation)
    except SymplastError as error:
        cause = str(error)
    except _NONSENSE as error:
        cause = f"its parts do not fit together ({type(error).__name__})"
    else:
        return derivation
    # A later release may add keys and kinds to the same format.
    if (writer := document.get("symplast")) != _release():
        cause += f"; Symplast {writer!r:.30} saved it, so try that or a later release"
    raise InputError(cause)


def checksum(document: dict[str, Any]) -> str:
    """It shows accidents and edits. Anyone can work it out anew, so it earns a file no trust."""
    content = {key: part for key, part in document.items() if key not in ("signature", "checksum")}
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return f"sha256:{hashlib.sha256(text.encode()).hexdigest()}"


def _release() -> str:
    from importlib.metadata import version  # It is slow to import.

    return version("symplast")


def _body(derivation: Derivation) -> dict[str, Any]:
    terms = TermWriter()
    return {"derivation": DERIVATION.write(derivation, terms), "terms": terms.rows}


def _laid_out(part: Any, levels: int, margin: str = "") -> str:
    """JSON with one entry to a line in the outer `levels`, and in any list of records."""
    records = isinstance(part, list) and any(isinstance(entry, dict) for entry in part)
    if not (isinstance(part, dict | list) and part and levels + records > 0):
        return json.dumps(part, separators=(",", ":"))
    inner = f"{margin} "
    if isinstance(part, list):
        lines = [inner + json.dumps(entry, separators=(",", ":")) for entry in part]
        return "[\n" + ",\n".join(lines) + f"\n{margin}]"
    lines = [f'{inner}"{key}": {_laid_out(part[key], levels - 1, inner)}' for key in part]
    return "{\n" + ",\n".join(lines) + f"\n{margin}}}"


def _parsed(content: bytes) -> dict[str, Any]:
    if len(content) > MAX_BYTES:
        raise InputError(f"a saved derivation holds at most {MAX_BYTES:,} bytes")
    if not content.strip():
        raise InputError("the file is empty")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        if KIND.encode() in content[:1000].replace(b"\0", b""):
            place = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
            raise InputError(f"the file is cut short or damaged{place}") from None
        raise InputError(
            "this is not a saved derivation: it is not JSON; a model file is for read_model"
        ) from None
    if isinstance(document, dict) and document.get("kind") == KIND:
        return document
    if isinstance(document, dict) and {"stages", "regimes"} & document.keys():
        raise InputError(
            "this is the output of `derive --json`, which does not hold the whole derivation; "
            "load a file from `save`, or the derivation.json of `derive --out`"
        )
    raise InputError(f'this is not a saved derivation: its "kind" is not "{KIND}"')


def _check_head(document: dict[str, Any]) -> None:
    version = document.get("format")
    if type(version) is not int or version < 1:
        raise InputError('its "format" is not a version number')
    if version > FORMAT:
        raise InputError(
            f"it is in format {version}, and this Symplast reads up to format "
            f"{FORMAT}; upgrade Symplast"
        )
    try:
        intact = document.get("checksum") == checksum(document)
    except RecursionError:
        intact = False
    if not intact:
        raise InputError(
            "it was edited or damaged after it was saved, so its formulas may be wrong; "
            "change the model and derive it again"
        )
