"""The words of the file format, in whatever letter case and with whatever dash they are typed."""

import re
import unicodedata
from collections.abc import Collection

from symplast.model.messages import require_known

TOP_LEVEL = (
    *("title", "source", "second_order", "parameters", "symbols", "nodes", "supports", "materials"),
    *("sections", "members", "loads", "outputs", "history", "published"),
    *("limit", "ultimate", "shakedown", "domain", "design", "buckling"),
)


def keyword(typed: str, known: Collection[str], own: Collection[str] = ()) -> str:
    """Return the word as it is `known`. Any other stays as typed, and so do the user's `own`."""
    if typed in known or _bare(typed) in map(_bare, own):
        return typed
    return next((word for word in known if _bare(word) == _bare(typed)), typed)


def known_keyword(typed: str, known: Collection[str], kind: str) -> str:
    """Return the word as it is `known`, or refuse it."""
    word = keyword(typed, known)
    require_known(word, known, kind)
    return word


def _bare(word: str) -> str:
    plain = unicodedata.normalize("NFKC", word).strip().casefold()
    return re.sub(r"[\s_‐-―−-]+", "-", plain)
