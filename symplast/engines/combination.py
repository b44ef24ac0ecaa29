"""One derivation from those that several engines made of the same model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

import sympy

from symplast.derivation import Abbreviation, Derivation, Entry
from symplast.derivation.dependence import names_in
from symplast.derivation.renaming import formulas_in, renamed
from symplast.model import Model

_CONTENTS = ("conditions", "stages", "results", "ends", "findings", "steps")


def combined(model: Model, parts: Sequence[Derivation]) -> Derivation:
    """All the results under all the conditions. At most one part has a history.

    Each engine names its abbreviations by itself. Equal ones are shared, and a name that means
    something else in another part gives way.
    """
    where: list[Entry] = []
    if len(parts) > 1:
        free = [_free_names(part) for part in parts]
        taken = {entry.symbol.name for part in parts for entry in part.where}.union(*free)
        parts = [
            _joined(part, where, set().union(*free[:index], *free[index + 1 :]), taken)
            for index, part in enumerate(parts)
        ]
    return Derivation(
        title=model.title,
        source=model.source,
        sample=model.sample,
        load_variables=tuple(map(str, model.load_variables)),
        outputs=tuple(model.outputs),
        where=tuple(entry for part in parts for entry in part.where),
        conditions=_conditions([c for part in parts for c in part.conditions]),
        stages=tuple(stage for part in parts for stage in part.stages),
        results={key: state for part in parts for key, state in part.results.items()},
        ends={leg: state for part in parts for leg, state in part.ends.items()},
        findings={key: finding for part in parts for key, finding in part.findings.items()},
        steps=tuple(step for part in parts for step in part.steps),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        unfinished=" ".join(part.unfinished for part in parts if part.unfinished),
        model=model,
        symbols={name: form for part in parts for name, form in part.symbols.items()},
    )


def _free_names(part: Derivation) -> set[str]:
    """The names that are not entries: parameters, variables, results and the letters of steps."""
    names = names_in(*formulas_in([getattr(part, name) for name in ("where", *_CONTENTS)]))
    names -= {entry.symbol.name for entry in part.where}
    return names.union(*part.results.values())


def _joined(part: Derivation, where: list[Entry], foreign: set[str], taken: set[str]) -> Derivation:
    """The part in names that go with those so far. Its new entries are added to `where`."""
    used = foreign | {entry.symbol.name for entry in where}
    known = {_meaning(entry): entry.symbol for entry in reversed(where)}
    symbols: dict[str, sympy.Symbol] = {}
    own = []
    for entry in part.where:
        name = entry.symbol.name
        meaning = _meaning(renamed(entry, symbols))
        if meaning is not None and meaning in known:
            symbols[name] = known[meaning]
            continue
        symbols[name] = entry.symbol
        if name in used:
            fresh = next(other for other in _variants(name) if other not in taken)
            symbols[name] = sympy.Symbol(fresh, **entry.symbol.assumptions0)
            taken.add(fresh)
        own.append(entry)
    changes = {name: symbol for name, symbol in symbols.items() if symbol.name != name}
    entries = renamed(tuple(own), changes)
    where += entries
    return replace(
        part,
        where=entries,
        symbols={name: form for name, form in part.symbols.items() if name not in changes},
        **{name: renamed(getattr(part, name), changes) for name in _CONTENTS},
    )


def _meaning(entry: Entry) -> sympy.Expr | None:
    """An abbreviation's formula with its terms in order, whatever the names that they came from."""
    if isinstance(entry, Abbreviation) and entry.original is None:
        return _ordered(entry.formula)
    return None


def _ordered(formula: sympy.Basic) -> sympy.Basic:
    return formula.func(*map(_ordered, formula.args)) if formula.args else formula


def _variants(name: str) -> Iterator[str]:
    """D_1, D_2 and so on for D, and for D_1."""
    stem, _, index = name.rpartition("_")
    if "_" in name and not index.isdecimal():
        return (f"{name}{k}" for k in count(2))
    return (f"{stem or name}_{k}" for k in count(1))


def _conditions(conditions: Sequence[sympy.Rel]) -> tuple[sympy.Rel, ...]:
    """Each comparison once, the special cases first. Of `<` and `<=`, the strict one stays."""
    found: dict[tuple[sympy.Expr, str], sympy.Rel] = {}
    for condition in conditions:
        gap, kind = _ordered(condition.rhs) - _ordered(condition.lhs), condition.rel_op
        key = (-gap if kind[0] == ">" else gap, "<" if kind[0] in "<>" else kind)
        if key not in found or (kind in ("<", ">") and found[key].rel_op in ("<=", ">=")):
            found[key] = condition
    return tuple(sorted(found.values(), key=lambda condition: condition.rel_op != "=="))
