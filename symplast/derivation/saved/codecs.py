"""How each kind of value is stored. A codec writes it as JSON, and reads and checks it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import sympy

from symplast.derivation.saved.kinds import sort_of
from symplast.derivation.saved.terms import TermReader, TermWriter, Wording
from symplast.errors import InputError
from symplast.model.messages import located


class Codec(Protocol):
    def write(self, value: Any, terms: TermWriter) -> Any: ...

    def read(self, stored: Any, terms: TermReader) -> Any: ...


def _require(fits: object, expected: str) -> None:
    if not fits:
        raise InputError(f"expected {expected}")


@dataclass(frozen=True)
class Plain:
    """Text, an integer or a truth value that passes a `test`."""

    kind: type
    expected: str
    test: Callable[[Any], bool] = lambda _: True

    def write(self, value: Any, terms: TermWriter) -> Any:
        _require(type(value) is self.kind and self.test(value), self.expected)
        return value

    def read(self, stored: Any, terms: TermReader) -> Any:
        _require(type(stored) is self.kind and self.test(stored), self.expected)
        return stored


@dataclass(frozen=True)
class Term:
    """A SymPy term of one of some `sorts`, stored as the number of its row."""

    sorts: str
    expected: str
    allowed: Wording = Wording.NONE

    def write(self, value: Any, terms: TermWriter) -> Any:
        _require(isinstance(value, sympy.Basic), self.expected)
        return terms.number(value)

    def read(self, stored: Any, terms: TermReader) -> Any:
        term = terms.term(stored, self.allowed)
        _require(re.fullmatch(self.sorts, sort_of(term)), self.expected)
        return term


@dataclass(frozen=True)
class Maybe:
    """None, or a value."""

    codec: Codec

    def write(self, value: Any, terms: TermWriter) -> Any:
        return None if value is None else self.codec.write(value, terms)

    def read(self, stored: Any, terms: TermReader) -> Any:
        return None if stored is None else self.codec.read(stored, terms)


@dataclass(frozen=True)
class TermOr:
    """A term, or a value that the `other` codec stores as anything but an integer."""

    term: Term
    other: Codec

    def write(self, value: Any, terms: TermWriter) -> Any:
        return (self.term if isinstance(value, sympy.Basic) else self.other).write(value, terms)

    def read(self, stored: Any, terms: TermReader) -> Any:
        return (self.term if isinstance(stored, int) else self.other).read(stored, terms)


@dataclass(frozen=True)
class Pair:
    first: Codec
    second: Codec

    def write(self, value: Any, terms: TermWriter) -> Any:
        return [self.first.write(value[0], terms), self.second.write(value[1], terms)]

    def read(self, stored: Any, terms: TermReader) -> Any:
        _require(isinstance(stored, list) and len(stored) == 2, "a pair")
        return self.first.read(stored[0], terms), self.second.read(stored[1], terms)


@dataclass(frozen=True)
class Many:
    """A tuple of any length."""

    codec: Codec

    def write(self, value: Any, terms: TermWriter) -> Any:
        return [self.codec.write(entry, terms) for entry in value]

    def read(self, stored: Any, terms: TermReader) -> Any:
        _require(isinstance(stored, list), "a list")
        entries = []
        for number, entry in enumerate(stored, 1):
            with located(f"entry {number}"):
                entries.append(self.codec.read(entry, terms))
        return tuple(entries)


class Table:
    """A mapping, stored as pairs, since programs reorder the keys of an object."""

    def __init__(self, key: Codec, value: Codec) -> None:
        self.pairs = Many(Pair(key, value))

    def write(self, value: Any, terms: TermWriter) -> Any:
        return self.pairs.write(value.items(), terms)

    def read(self, stored: Any, terms: TermReader) -> Any:
        table = dict(self.pairs.read(stored, terms))
        _require(len(table) == len(stored), "each key once")
        return table


@dataclass(frozen=True)
class Key:
    """A key that is left out where its JSON is the `default`.

    The default belongs to the format, and stays when that of the class changes.
    """

    codec: Codec
    default: object = ...


class Record:
    """An instance of a dataclass, stored as an object."""

    def __init__(self, kind: type, /, **keys: Codec | Key) -> None:
        self.kind = kind
        self.keys = {name: key if isinstance(key, Key) else Key(key) for name, key in keys.items()}

    def write(self, value: Any, terms: TermWriter) -> Any:
        _require(type(value) is self.kind, f"a {self.kind.__name__}, not a {type(value).__name__}")
        stored = {}
        for name, key in self.keys.items():
            with located(name):
                entry = key.codec.write(getattr(value, name), terms)
            if entry != key.default:
                stored[name] = entry
        return stored

    def read(self, stored: Any, terms: TermReader) -> Any:
        _require(isinstance(stored, dict), "an object")
        for name in sorted(stored.keys() - self.keys.keys()):
            raise InputError(f"this Symplast does not know the key {name[:40]!r}")
        arguments = {}
        for name, key in self.keys.items():
            with located(name):
                if (entry := stored.get(name, key.default)) is ...:
                    raise InputError("is missing")
                arguments[name] = key.codec.read(entry, terms)
        return self.kind(**arguments)


@dataclass(frozen=True)
class OneOf:
    """One of several `records`, whose name is stored under "kind"."""

    records: Mapping[str, Record]

    def write(self, value: Any, terms: TermWriter) -> Any:
        for name, record in self.records.items():
            if type(value) is record.kind:
                return {"kind": name, **record.write(value, terms)}
        raise InputError(f"the format has no place for a {type(value).__name__}")

    def read(self, stored: Any, terms: TermReader) -> Any:
        name = stored.get("kind") if isinstance(stored, dict) else None
        if not isinstance(name, str) or name not in self.records:
            raise InputError(f"expected one of the kinds {', '.join(self.records)}")
        return self.records[name].read({k: x for k, x in stored.items() if k != "kind"}, terms)
