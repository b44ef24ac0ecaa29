"""Decode a file as people's editors save it, and parse it as TOML."""

import codecs
import re
import tomllib
from decimal import Decimal
from os import PathLike
from typing import Any

from symplast.errors import InputError
from symplast.model.messages import located

MAX_BYTES = 1_000_000

# The mark of UTF-32 begins with that of UTF-16, so it is tried first.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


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
        return _parse(_decode(content))


def _decode(content: bytes) -> str:
    encoding = next((name for marks, name in _MARKS if content.startswith(marks)), "utf-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        # A code page cannot be told from the bytes, and a wrong guess would rename a symbol.
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not {encoding.upper()}; save the file as UTF-8") from None
    if "\0" in text:
        raise InputError("this is not UTF-8 text; save the file as UTF-8")
    return re.sub("\r\n?", "\n", text.lstrip("\ufeff"))


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=Decimal)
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
    hint = ""
    if re.search("[“”‘’„]", line):
        hint = '\nUse straight quotes: "'
    elif re.search(r"[^\S \t]", line):
        hint = "\nIt holds a no-break or other special space; type a plain one."
    elif re.search(r"=\s*-?\d+,\d+$", line):
        hint = "\nThe decimal mark is a point, and thousands are written 200_000."
    elif "=" in line and not line.partition("=")[0].isascii():
        hint = '\nA key that is not plain ASCII needs quotes: "σ_y" = 250'
    elif message.startswith(("Invalid value", "Expected newline", "Unclosed")):
        hint = '\nNames and formulas need quotes: B = ["2*l", 0]'
    return f"\n    {line[:100]}{hint}"
