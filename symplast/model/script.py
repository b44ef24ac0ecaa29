"""A catalogue entry that is written in Python, since it has no `Model`."""

from __future__ import annotations

import ast
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

import sympy

from symplast.errors import OutOfReach
from symplast.model.history import Name
from symplast.model.published import Published
from symplast.model.quantities import Quantity, exact
from symplast.model.sample import Sample, changed_sample, formula_in

if TYPE_CHECKING:
    from symplast.derivation import Derivation


@dataclass(frozen=True)
class Script:
    """A Python entry of the catalogue, at a sample. Only `catalogue()` makes these."""

    title: str
    source: str
    sample: Mapping[sympy.Symbol, sympy.Expr]
    published: tuple[Published, ...]
    module: ModuleType = field(repr=False)

    def formula(self, text: str) -> sympy.Expr:
        """Parse the text of a formula, with the entry's own symbols for its parameters."""
        return formula_in(self.sample, text)

    def with_sample(self, values: Mapping[Name, Quantity]) -> Script:
        """Return the entry with other sample values. A change leaves published values behind."""
        sample = changed_sample(self.sample, values)
        Sample(sample)
        published = self.published if sample == self.sample else ()
        return replace(self, sample=sample, published=published)

    def derive(self) -> Derivation:
        """Run the entry at its sample."""
        try:
            return self._labelled(self.module.derivation(dict(self.sample)))
        except OutOfReach as error:
            if error.partial is None:
                raise
            raise OutOfReach(str(error), self._labelled(error.partial)) from None

    def _labelled(self, derivation: Derivation) -> Derivation:
        return replace(derivation, title=self.title, source=self.source, published=self.published)


def load_script(path: Path) -> Script:
    """Import a file of the package's own catalogue. Nothing is derived yet."""
    spec = spec_from_file_location(f"symplast_catalogue_{path.stem}", path)
    assert spec is not None
    assert spec.loader is not None
    sys.modules[spec.name] = module = module_from_spec(spec)
    spec.loader.exec_module(module)
    sample = {symbol: exact(number) for symbol, number in module.SAMPLE.items()}
    return Script(module.TITLE, module.SOURCE, sample, tuple(module.PUBLISHED), module)


def script_heading(path: Path) -> tuple[str, str]:
    """The title and the source, read from the text without running it."""
    constants = {
        target.id: line.value
        for line in ast.parse(path.read_bytes()).body
        if isinstance(line, ast.Assign) and isinstance(target := line.targets[0], ast.Name)
    }
    return ast.literal_eval(constants["TITLE"]), ast.literal_eval(constants["SOURCE"])
