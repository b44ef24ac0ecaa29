"""The model: a plane structure in symbols, with its loads, outputs and history."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from importlib import import_module
from typing import Any, get_args

import sympy

from symplast.errors import InputError
from symplast.model.analyses import Analysis, Design, normalised
from symplast.model.history import Leg, Name
from symplast.model.loads import Load
from symplast.model.members import Member
from symplast.model.messages import located, require_known
from symplast.model.published import Published
from symplast.model.quantities import Quantity, exact
from symplast.model.sample import changed_sample, formula_in
from symplast.model.symbols import print_forms
from symplast.model.validation import validate
from symplast.model.validation.symbols import quantities

SUPPORTS = {"fixed": ("ux", "uy", "rz"), "pinned": ("ux", "uy"), "roller": ("uy",)}


@dataclass(frozen=True, kw_only=True)
class Model:
    """A description, with no mechanics in it.

    `sample` gives each parameter a value, which decides the order of events and the parameter's
    sign. A support is "fixed", "pinned", "roller", or the directions that it holds; the model
    keeps it as those directions. A model that is wrong raises `InputError` as it is built.

    With `second_order`, deflections stay small but the axial forces act on them. `symbols` maps
    a name to the LaTeX that it prints as. `analyses` are the questions that need no history.
    """

    nodes: Mapping[str, tuple[sympy.Expr, sympy.Expr]]
    members: Mapping[str, Member]
    supports: Mapping[str, Sequence[str]]
    loads: Sequence[Load] = ()
    sample: Mapping[sympy.Symbol, sympy.Expr] = field(default_factory=dict)
    outputs: Mapping[str, sympy.Expr] = field(default_factory=dict)
    history: Sequence[Leg] = ()
    title: str = ""
    source: str = ""
    published: Sequence[Published] = ()
    second_order: bool = False
    symbols: Mapping[str, str] = field(default_factory=dict)
    analyses: Sequence[Analysis] = ()

    def __post_init__(self) -> None:
        normal = {
            "sample": _table("[parameters]", self.sample, exact),
            "nodes": _table("[nodes]", self.nodes, _position),
            "members": _table("[members]", self.members, _instance(Member)),
            "supports": _table("[supports]", self.supports, _held_directions),
            "loads": _entries("[[loads]]", self.loads, _instance(Load)),
            "outputs": {str(k): v for k, v in _table("[outputs]", self.outputs, exact).items()},
            "history": _entries("[[history]]", self.history, _instance(Leg)),
            "published": _entries("[published]", self.published, _instance(Published)),
            "symbols": print_forms(self.symbols),
        }
        for name, value in normal.items():
            object.__setattr__(self, name, value)
        analyses = _entries("analyses", self.analyses, _instance(Analysis))
        parts = quantities((self.members, self.loads) if analyses else ())
        own = {symbol.name: symbol for _, part in parts for symbol in part.free_symbols}
        object.__setattr__(self, "analyses", tuple(normalised(each, own) for each in analyses))
        if not isinstance(self.second_order, bool):
            raise InputError("top level, second_order: must be true or false")
        validate(self)

    def _repr_svg_(self) -> str:
        return import_module("symplast").to_figure(self)._repr_svg_()

    @property
    def load_variables(self) -> tuple[sympy.Symbol, ...]:
        """The symbols in the loads that are not parameters, in order of name."""
        parts = [getattr(load, part.name) for load in self.loads for part in fields(load)[1:]]
        symbols = {symbol for quantity in parts for symbol in quantity.free_symbols}
        return tuple(sorted(symbols - set(self.sample), key=str))

    @property
    def unknowns(self) -> tuple[sympy.Symbol, ...]:
        """The symbols that a design is to find."""
        return tuple(x for each in self.analyses if isinstance(each, Design) for x in each.unknowns)

    def formula(self, text: str) -> sympy.Expr:
        """Parse the text of a formula, with the model's own symbols for its parameters."""
        return formula_in(self.sample, text)

    def with_sample(self, values: Mapping[Name, Quantity]) -> "Model":
        """Return the model with other sample values for some of its parameters.

        Published values speak of the old sample, so a change leaves them behind.
        """
        sample = changed_sample(self.sample, values)
        published = self.published if sample == self.sample else ()
        return replace(self, sample=sample, published=published)

    def with_history(self, history: Sequence[Leg]) -> "Model":
        """Return the model with another history, and without what was published for the old one."""
        return replace(self, history=history, published=() if self.history else self.published)

    def with_analyses(self, analyses: Sequence[Analysis]) -> "Model":
        """Return the model with other analyses, and without what was published for the old ones."""
        return replace(self, analyses=analyses, published=() if self.analyses else self.published)


def _table(title: str, table: Mapping[Any, Any], read: Callable[[Any], Any]) -> dict[Any, Any]:
    if not isinstance(table, Mapping):
        raise InputError(f"{title}: expected a mapping from names, not {type(table).__name__}")
    normal = {}
    for name, entry in table.items():
        with located(f"{title} {name}"):
            if not isinstance(name, str | sympy.Symbol) or not str(name).strip():
                raise InputError(f"{name!r} is no name")
            normal[name] = read(entry)
    return normal


def _entries(title: str, entries: Sequence[Any], read: Callable[[Any], Any]) -> tuple[Any, ...]:
    with located(title):
        if isinstance(entries, str | Mapping) or not hasattr(entries, "__iter__"):
            raise InputError(f"expected a list, not {type(entries).__name__}")
        return tuple(read(entry) for entry in entries)


def _instance(kinds: Any) -> Callable[[Any], Any]:
    def read(entry: Any) -> Any:
        if not isinstance(entry, kinds):
            names = " or ".join(kind.__name__ for kind in get_args(kinds) or [kinds])
            raise InputError(f"expected a {names}, not {entry!r}")
        return entry

    return read


def _position(position: Any) -> tuple[sympy.Expr, sympy.Expr]:
    try:
        x, y = position
    except (TypeError, ValueError):
        raise InputError(f"a node has two coordinates, x and y, not {position!r}") from None
    return exact(x), exact(y)


def _held_directions(support: Any) -> tuple[str, ...]:
    if isinstance(support, str):
        if support in SUPPORTS["fixed"]:
            raise InputError(f'write the directions held as a list: ["{support}"]')
        require_known(support, SUPPORTS, "support")
        return SUPPORTS[support]
    return _entries("directions", support, str)
