"""From a model as people type it, or as a word processor changes it, to strict TOML.

Only what has one reading is changed, and every line keeps its number. Text in straight quotes is
never touched, so a file that is TOML already keeps its meaning.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from symplast.algebra.parsing import PLAIN_SIGNS
from symplast.errors import InputError
from symplast.model.file.keywords import TOP_LEVEL, keyword

_DOUBLE, _SINGLE = "“”„‟«»″", "‘’‚‛′"
_SPACE = r"(?:[^\S\n]|[\u200b-\u200f\u2060\ufeff])"
_STRICT = (
    r'"""(?:\\[\s\S]|[^\\])*?"{3,5}',
    r"'''[\s\S]*?'{3,5}",
    r'"(?:\\.|[^"\\\n])*+"',
    r"'[^'\n]*+'",
)
_BARE = rf"""(?:(?!{_SPACE})[^\n#=,\[\]{{}}"'{_DOUBLE}{_SINGLE}])++"""
_PLAIN = re.compile(
    # The fence of a block that was copied from Markdown counts as a comment.
    rf"(?P<comment>#.*|(?m:^```\w*[ \t]*$))|(?P<space>{_SPACE}++)|(?P<mark>[\n=,\[\]{{}}])"
    rf"|(?P<bare>{_BARE}(?:(?<=\d)[\xa0\u2009\u202f](?=\d{{3}}(?!\d)){_BARE})*+)"
)
# The commands of LaTeX that TOML accepts, as a control character and some letters.
_SWALLOWED = re.compile(
    r"\\(?:bar|beta|bm|boldsymbol|frac|nabla|nu|rho|rm|tan|tau|text(?:bf|it|rm)?|theta|tilde|times)"
    r"(?![A-Za-z])"
)
_ESCAPE = re.compile(r'(?P<valid>\\(?:[btnfr"\\]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|\s*\n))|\\')


class _Token(NamedTuple):
    """`role` is "key" or "value"; or "table" for the first part of a key at the top level."""

    kind: str
    text: str
    role: str


def without_comments(text: str) -> str:
    """The text with its comments taken out."""
    return "".join(token.text for token in _tokens(text) if token.kind != "comment")


def as_toml(text: str) -> str:
    """The text in strict TOML, as far as it can be told what is meant, and without comments."""
    parts, line = [], 1
    for token in _tokens(text):
        part = _repaired(token)
        if token.kind in ("strict", "curly") and part.startswith('"'):
            _check_backslashes(part, line)
        parts.append(part)
        line += part.count("\n")
    return "".join(parts)


def _tokens(text: str) -> Iterator[_Token]:
    at, role, brackets, in_table = 0, "table", list[str](), False
    while at < len(text):
        if plain := _PLAIN.match(text, at):
            kind, typed = str(plain.lastgroup), plain[0]
        else:
            kind, typed = _quoted(text, at, role, nested=bool(brackets))
        yield _Token(kind, typed, role)
        at += len(typed)
        if kind != "mark":
            role = "key" if role == "table" and kind != "space" else role
        elif typed == "\n":
            role = role if brackets else "key" if in_table else "table"
        elif typed == "=":
            role = "value"
        elif role != "value" and not brackets:
            role, in_table = "table" if typed == "[" else "key", True
        elif typed in "]}":
            role, brackets[-1:] = "value", []
        else:
            brackets += typed.strip(",")
            role = "key" if brackets[-1:] == ["{"] else "value"


def _quoted(text: str, at: int, role: str, nested: bool) -> tuple[str, str]:
    """The kind and the text of a string. A quote closes it only where a string may end."""
    ends = r"[=.\]]" if role != "value" else r"[,\]}#\n]|\Z" if nested else r"[#\n]|\Z"
    single = text[at] in f"'{_SINGLE}"
    straight, curly = ("'", _SINGLE) if single else ('"', _DOUBLE)
    quote = f"[{straight}{curly}]"
    # Quotes may stand inside a title, but in a list they would hide a missing comma.
    inside = f"[^\n{straight}{curly}]" if nested and not single else "."
    forms = [
        *(("strict", form) for form in _STRICT),
        ("curly", rf"{quote}{{3}}[\s\S]*?{quote}{{3}}"),
        ("curly", f"[{curly}]{inside}*?{quote}"),
        ("curly", f"{straight}(?:(?!{straight}){inside})*?[{curly}]"),
    ]
    for kind, form in forms:
        if string := re.compile(f"{form}(?={_SPACE}*+(?:{ends}))").match(text, at):
            return kind, string[0]
    return "broken", text[at:]


def _repaired(token: _Token) -> str:
    if token.kind in ("comment", "space"):
        return " "
    if token.kind == "curly":
        return _straightened(token.text)
    if token.kind != "bare":
        return token.text
    if token.role == "value":
        return _value(token.text)
    first, *others = token.text.split(".")
    # Respelled before parsing, so that [[History]] and [[history]] keep their order.
    keys = [keyword(first, TOP_LEVEL) if token.role == "table" else first, *others]
    return ".".join(key if key.isascii() or "\\" in key else f'"{key}"' for key in keys)


def _straightened(string: str) -> str:
    single = string[0] in f"'{_SINGLE}"
    quotes = f"'{_SINGLE}" if single else f'"{_DOUBLE}'
    count = 3 if len(string) >= 6 and set(string[:3] + string[-3:]) <= set(quotes) else 1
    inside = string[count:-count].replace("\\", "\\\\") if single else string[count:-count]
    escaped = re.sub(r'\\.|(")', lambda found: '\\"' if found[1] else found[0], inside)
    return '"' * count + escaped + '"' * count


def _value(typed: str) -> str:
    if typed.lower() in ("true", "false"):
        return typed.lower()
    plain = re.sub(r"\s", "", typed).translate(PLAIN_SIGNS)
    number = re.fullmatch(r"([-+]?)(?=\.?\d)([\d_]*)(\.\d*)?(?:[eEdD]([-+]?\d+))?", plain)
    if not number:
        return typed
    sign, whole, fraction, exponent = number.groups("")
    return f"{sign}{whole or 0}{'.0' if fraction == '.' else fraction}{exponent and 'e'}{exponent}"


def _check_backslashes(string: str, line: int) -> None:
    for escape in _ESCAPE.finditer(string):
        if swallowed := _SWALLOWED.match(string, escape.start()):
            cause = f"{swallowed[0]} becomes a control character and {swallowed[0][2:]!r}"
        elif not escape["valid"]:
            word = re.sub(r"(?s)(?<=..)\W.*", "", string[escape.start() :][:20])
            cause = f"{word} is not valid"
        else:
            continue
        line += string.count("\n", 0, escape.start())
        raise InputError(
            f"line {line}: in double quotes {cause}. Single quotes keep a backslash: '\\theta'"
        )
