"""Messages about bad input, in the form "[table] entry, key: cause"."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from symplast.errors import InputError, OutOfReach


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the table and the key before the message of an error raised inside."""
    try:
        yield
    except (InputError, OutOfReach) as error:
        raise type(error)(f"{place}: {error}") from None


def suggestion(name: object, known: Iterable[object]) -> str:
    """Return the end of a message: the nearest known name, or else all of them if they are few."""
    names = sorted({str(other) for other in known})
    typed = str(name)[:100]
    near = [other for other in names if other.casefold() == typed.strip().casefold()]
    if near := near or get_close_matches(typed, names, 1):
        return f"; did you mean {near[0]}?"
    return f"; choose from {', '.join(names)}" if 0 < len(names) <= 16 else ""


def require_known(name: object, known: Collection[str], kind: str) -> None:
    """Refuse a name that is not among those of its kind."""
    if not isinstance(name, str):
        raise InputError(f"a {kind} is named by text, not by {name!r}")
    if name not in known:
        raise InputError(f"unknown {kind} {name!r}{suggestion(name, known)}")


def require_identifier(name: str) -> None:
    """Refuse a name that a formula could not hold."""
    if not name.isidentifier():
        raise InputError(f"{name!r} is no name: use letters, digits and _, and no digit first")


def listed(items: Iterable[object]) -> str:
    """Such as "a, b and c"."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last
