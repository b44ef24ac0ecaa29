"""What a source prints about a model. It is compared with the results, never used to derive."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, TypeAlias

import sympy
from sympy.core.symbol import Str

from symplast.errors import InputError
from symplast.model.quantities import Quantity, exact, make_exact

STATES = ("first_yield", "peak", "collapse", "residual")


class Border(sympy.Expr):
    """The position of a border between two zones, as a term of a SymPy expression."""

    is_commutative = True

    def __new__(cls, number: int, body: str | Str = "") -> "Border":
        term: Border = super().__new__(cls, sympy.Integer(number), Str(str(body)))
        return term

    @property
    def number(self) -> int:
        return int(self.args[0])

    @property
    def body(self) -> str:
        return str(self.args[1])

    def _sympystr(self, printer: object) -> str:
        return f"border({self.number}{', ' if self.body else ''}{self.body})"


def border(number: int | str, body: str = "") -> sympy.Expr:
    """The position of a border between zones, in their coordinate, for a published formula.

    Borders count from 1 at the start of the body, or from -1 at its end. Without a `body`, they
    count through all bodies in order.
    """
    digits = str(number).removeprefix("-")
    if not (digits.isdecimal() and len(digits) < 6 and int(digits)):
        raise InputError(f"borders count from 1, or from -1 at the far end; {number} is none")
    return Border(int(number), body)


class Along(sympy.Expr):
    """A field of the zones at one position, as a term of a SymPy expression."""

    is_commutative = True

    def __new__(cls, name: str | Str, position: sympy.Expr, body: str | Str = "") -> "Along":
        term: Along = super().__new__(cls, Str(str(name)), position, Str(str(body)))
        return term

    @property
    def name(self) -> str:
        return str(self.args[0])

    @property
    def position(self) -> sympy.Expr:
        return self.args[1]

    @property
    def body(self) -> str:
        return str(self.args[2])

    def _sympystr(self, printer: object) -> str:
        return f"along({self.name}, {self.position}{', ' if self.body else ''}{self.body})"


def along(name: str, position: Quantity, body: str = "") -> sympy.Expr:
    """A field, such as "deflection", at a position in the zones' coordinate.

    It is a term for a published formula. The `body` is needed only where there are several.
    """
    return Along(name, exact(position), body)


@dataclass(frozen=True)
class Reading:
    """A `quantity` at another point of the history, which is given as for `Published`."""

    quantity: sympy.Expr
    _: KW_ONLY
    state: str | None = None
    leg: int | None = None
    at: tuple[str, sympy.Expr] | None = None

    def __post_init__(self) -> None:
        make_exact(self, "quantity")
        _make_point_exact(self)


Definition: TypeAlias = sympy.Expr | sympy.Lambda | Reading


@dataclass(frozen=True)
class Published:
    """The value that a source prints for a `quantity`, at the model's sample and history.

    `quantity` and `printed` are formulas in parameters, load variables, outputs, `border`s, fields
    (`along`) and the names of `where`. They are taken in the named `state`, or in a `leg`: at its
    end, or where `at` = (name, value) first holds. `where` maps each name to such a formula, to a
    `Lambda` for a function, or to a `Reading`. `sample` gives some parameters other values for this
    entry.

    Without a `tolerance`, `printed` is an exact formula. With that relative tolerance it is
    rounded or `measured`, and the parameters that it does not name stand still. `corrected` marks
    a known misprint: `printed` must then differ from the result, and `corrected` must agree.
    """

    what: str
    quantity: sympy.Expr
    printed: sympy.Expr
    _: KW_ONLY
    state: str | None = None
    leg: int | None = None
    at: tuple[str, sympy.Expr] | None = None
    tolerance: sympy.Expr | None = None
    corrected: sympy.Expr | None = None
    reference: str = ""
    note: str = ""
    where: Mapping[Any, Definition] = field(default_factory=dict, hash=False)
    sample: Mapping[Any, sympy.Expr] = field(default_factory=dict, hash=False)
    measured: bool = False

    def __post_init__(self) -> None:
        make_exact(self, "quantity", "printed", "tolerance", "corrected")
        _make_point_exact(self)
        where = {
            str(name): meaning if isinstance(meaning, Reading | sympy.Lambda) else exact(meaning)
            for name, meaning in self.where.items()
        }
        object.__setattr__(self, "where", where)
        object.__setattr__(self, "sample", {str(k): exact(x) for k, x in self.sample.items()})


def _make_point_exact(entry: Reading | Published) -> None:
    if entry.at is not None:
        name, value = entry.at
        object.__setattr__(entry, "at", (str(name), exact(value)))
