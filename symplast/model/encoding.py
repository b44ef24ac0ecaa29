"""From the bytes of a text file to its text, however an editor or a spreadsheet saved it."""

import codecs
import re
import unicodedata
import warnings
from collections.abc import Callable

from symplast.errors import InputError

# The mark of UTF-32 begins with that of UTF-16, so it is tried first.
_WIDE = {
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
}
_NOT_UTF_8 = re.compile("[\udc80-\udcff]")

# What Windows-1252 shows for bytes that no other code page makes better sense of. The letters are
# alike in the Latin pages, but Greek in another: there `σ_y` and `Δl` have the bytes of `ó_y` and
# `Äl`, so a letter counts only inside a word. The byte of ³ is also the Polish ł.
_CERTAIN = re.compile(
    r"""[‘’–—…•\xa0°±·§©®«»µ²×]
    | (?<![a-z]) [“”„] | [“”„] (?![a-z])
    | (?<![a-z]{3}) ³ (?![a-z])
    | (?<=[A-Za-z]) [äöüßéëáíóúâîôçÄÖÜÉ]+ (?=[A-Za-z])
    | (?<=[A-Za-z][a-z]) [äöüßéëáíóúâîôç]+
    """,
    re.VERBOSE,
)


def decode(content: bytes, name: str = "", meaningful: Callable[[str], str] = str) -> str:
    """Return the text, with no byte-order mark, with plain line ends and with accents composed.

    Bytes that are not Unicode are read as Windows-1252. Where another code page would give other
    letters, a `UnicodeWarning` shows how the file of that `name` was read. `meaningful` takes out
    of a text what does not matter, such as comments, and keeps its lines.
    """
    if encoding := _wide_encoding(content):
        text = _from_wide(content, encoding)
    else:
        text = _from_narrow(content.removeprefix(codecs.BOM_UTF8), name, meaningful)
    return unicodedata.normalize("NFC", text)


def _wide_encoding(content: bytes) -> str:
    """UTF-16 or UTF-32, known by its mark or by the zero bytes of its ASCII characters."""
    for encoding, mark in _WIDE.items():
        if content.startswith(mark):
            return encoding
    if b"\0" not in content:
        return ""
    readings = {encoding: content[:4096].decode(encoding, "replace") for encoding in _WIDE}
    shares = {
        encoding: len(re.findall(r"[\t\n\r -~]", text)) / len(text)
        for encoding, text in readings.items()
        if "\0" not in text
    }
    best = max(shares, key=shares.__getitem__, default="")
    return best if best and shares[best] > 1 / 4 else ""


def _from_wide(content: bytes, encoding: str) -> str:
    try:
        return _plain(content.decode(encoding))
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding).count("\n") + 1
        raise InputError(
            f"it starts as {encoding[:6].upper()}, but line {line} is not; save the file as UTF-8"
        ) from None


def _from_narrow(content: bytes, name: str, meaningful: Callable[[str], str]) -> str:
    text = _plain(content.decode("utf-8", "surrogateescape"))
    if not _NOT_UTF_8.search(text) or not _NOT_UTF_8.search(meaningful(text)):
        return _NOT_UTF_8.sub("\ufffd", text)
    text = _plain(content.decode("cp1252", "replace"))
    lines = enumerate(meaningful(text).split("\n"), 1)
    doubtful = [(n, line.strip()) for n, line in lines if not _CERTAIN.sub("", line).isascii()]
    for number, line in doubtful:
        if "\ufffd" in line:
            raise InputError(
                f"line {number} is neither UTF-8 nor Windows-1252; save the file as UTF-8"
            )
    if doubtful:
        number, line = doubtful[0]
        warnings.warn(
            f"{name or 'the file'} is not UTF-8, so it was read as Windows-1252. That makes line "
            f"{number} {line[:80]!r}. If it should read otherwise, save the file as UTF-8.",
            UnicodeWarning,
            stacklevel=3,
        )
    return text


def _plain(text: str) -> str:
    if "\0" in text:
        raise InputError("this is not a text file; save it as plain text, in UTF-8")
    # Control-Z ends a file that DOS tools have copied. A mark opens each of several joined files.
    lines = text.removesuffix("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n")
    return re.sub("(?m)^\ufeff+", "", lines.replace("\r", "\n"))
