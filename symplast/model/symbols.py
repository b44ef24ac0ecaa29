"""The user's choice of how symbols print."""

from collections.abc import Mapping
from typing import Any

from symplast.algebra.naming import chosen
from symplast.errors import InputError
from symplast.model.messages import located


def print_forms(symbols: Mapping[Any, str]) -> dict[str, str]:
    """The checked LaTeX for each symbol, by its name."""
    if not isinstance(symbols, Mapping):
        raise InputError(f"[symbols]: expected a mapping from names, not {type(symbols).__name__}")
    forms = {}
    for name, latex in symbols.items():
        with located(f"[symbols] {name}"):
            forms[str(name)] = chosen(latex)
    return forms
