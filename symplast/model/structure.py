"""The model: a plane structure in symbols, with its loads, outputs and history."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace

import sympy

from symplast.errors import InputError
from symplast.model.history import Leg, Name
from symplast.model.loads import Load
from symplast.model.members import Member
from symplast.model.quantities import Quantity, exact

SUPPORTS = {"fixed": ("ux", "uy", "rz"), "pinned": ("ux", "uy"), "roller": ("uy",)}


@dataclass(frozen=True, kw_only=True)
class Model:
    """A description, with no mechanics in it.

    `sample` gives each parameter a value, which decides the order of events and the parameter's
    sign. A support is "fixed", "pinned", "roller", or the directions that it holds; the model
    keeps it as those directions.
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

    def __post_init__(self) -> None:
        normal = {
            "nodes": {name: (exact(x), exact(y)) for name, (x, y) in self.nodes.items()},
            "members": dict(self.members),
            "supports": {
                node: SUPPORTS[held] if isinstance(held, str) else tuple(held)
                for node, held in self.supports.items()
            },
            "loads": tuple(self.loads),
            "sample": {symbol: exact(value) for symbol, value in self.sample.items()},
            "outputs": {str(name): exact(output) for name, output in self.outputs.items()},
            "history": tuple(self.history),
        }
        for name, value in normal.items():
            object.__setattr__(self, name, value)

    @property
    def load_variables(self) -> tuple[sympy.Symbol, ...]:
        """The symbols in the loads that are not parameters, in order of name."""
        quantities = [getattr(load, part.name) for load in self.loads for part in fields(load)[1:]]
        symbols = {symbol for quantity in quantities for symbol in quantity.free_symbols}
        return tuple(sorted(symbols - set(self.sample), key=str))

    def with_sample(self, values: Mapping[Name, Quantity]) -> "Model":
        """Return the model with other sample values for some of its parameters."""
        parameters = {str(symbol): symbol for symbol in self.sample}
        for name in values:
            if str(name) not in parameters:
                raise InputError(f"[parameters] has no {name}")
        changed = {parameters[str(name)]: value for name, value in values.items()}
        return replace(self, sample={**self.sample, **changed})
