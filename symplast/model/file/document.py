"""Read a file as people's editors save it, and parse it as TOML."""

import re
import tomllib
from decimal import Decimal
from os import PathLike
from typing import Any

from symplast.errors import InputError
from symplast.model.encoding import decode
from symplast.model.file.repair import as_toml, without_comments
from symplast.model.messages import located

MAX_BYTES = 1_000_000


def read_document(path: str | PathLike[str]) -> dict[str, Any]:
    """Return the file's tables, with each decimal kept as it was written."""
    with located(str(path)):
        try:
            with open(path, "rb") as file:
                content = file.read(MAX_BYTES + 1)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read the file: {cause}") from None
        if len(content) > MAX_BYTES:
            raise InputError(f"a model file holds at most {MAX_BYTES:,} bytes")
        return _parse(decode(content, str(path), without_comments))


def _parse(text: str) -> dict[str, Any]:
    if text.startswith("{\\rtf"):
        raise InputError("this is rich text; save it as plain text")
    if not text.strip():
        raise InputError("the file is empty")
    try:
        return tomllib.loads(as_toml(text), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}{_offending_line(text, str(error))}") from None
    except RecursionError:
        raise InputError("its brackets are nested too deep") from None
    except (ValueError, ArithmeticError):
        raise InputError("it holds a number with too many digits") from None


def _offending_line(text: str, message: str) -> str:
    if not (number := re.search(r"at line (\d+)", message)):
        return ""
    line = text.split("\n")[int(number[1]) - 1].strip()
    code, hint = without_comments(line).strip(), ""
    if re.search(r"=\s*[-−–]?[\d.]+([,\s'’]\d[\d.]*)+([eE][-+]?\d+)?$", code):
        hint = "\nThe decimal mark is a point, and thousands are written 200_000."
    elif len(re.findall('["“”„]', code)) % 2:
        hint = '\nA quote is not closed. Use straight quotes: "'
    elif message.startswith(("Invalid value", "Expected newline", "Unclosed")):
        hint = '\nNames and formulas need quotes: B = ["2*l", 0]'
    return f"\n    {line[:100]}{hint}"
