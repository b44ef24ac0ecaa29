"""The last touch to a dimensionless form, which needs the values of its new symbols."""

from dataclasses import replace

from symplast.derivation import Derivation, Entry, Stage, State
from symplast.derivation.values import Values
from symplast.export.ownership import Ownership
from symplast.forms.orientation import orienting
from symplast.forms.points import SHARES, along
from symplast.forms.traversal import Change, changed_entry, tables_of


def with_positive_brackets(derivation: Derivation) -> Derivation:
    """The same derivation. A bracket that changes along a stage is judged inside that stage."""
    values = Values(derivation)
    constant, owner = orienting(values), Ownership(derivation, values.dependence).stage
    inside = [
        orienting(values.at(stage.variable, along(stage, values, SHARES[1])))
        for stage in derivation.stages
    ]

    def entry(old: Entry) -> Entry:
        change = inside[owner[old.symbol.name] - 1] if old.symbol.name in owner else constant
        return changed_entry(old, change, old.symbol)

    return replace(
        derivation,
        where=tuple(map(entry, derivation.where)),
        stages=tuple(map(_stage, derivation.stages, inside)),
        results={name: _state(x, constant) for name, x in derivation.results.items()},
        ends={leg: _state(x, constant) for leg, x in derivation.ends.items()},
        conditions=tuple(
            c.func(*map(constant, c.args), evaluate=False) for c in derivation.conditions
        ),
    )


def _state(state: State, change: Change) -> State:
    return State(*({key: change(x) for key, x in table.items()} for table in tables_of(state)))


def _stage(stage: Stage, change: Change) -> Stage:
    zones = (
        replace(
            zone,
            start=change(zone.start),
            end=change(zone.end),
            fields={name: change(x) for name, x in zone.fields.items()},
        )
        for zone in stage.zones
    )
    return replace(
        stage,
        start=change(stage.start),
        end=None if stage.end is None else change(stage.end),
        formulas=_state(stage.formulas, change),
        zones=tuple(zones),
    )
