"""Refuse a model that is wrong as a description. Mechanisms and overloads are for the engines."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symplast.model.analyses import introduced_by
from symplast.model.published import STATES
from symplast.model.sample import Sample
from symplast.model.validation.analyses import check_analyses, check_analysis_names
from symplast.model.validation.history import check_history, check_leg_names
from symplast.model.validation.loads import check_loads
from symplast.model.validation.outputs import check_output_names, check_outputs
from symplast.model.validation.published import Subject, check_published
from symplast.model.validation.structure import check_members, check_nodes, check_supports
from symplast.model.validation.symbols import check_symbols

if TYPE_CHECKING:
    from symplast.model.structure import Model


def validate(model: Model) -> None:
    """Raise the first fault found. Names come first, since a typing error causes other faults."""
    sample = Sample(model.sample)
    check_symbols(model)
    check_analysis_names(model, sample)
    check_nodes(model, sample)
    check_members(model, sample)
    check_supports(model)
    check_output_names(model)
    check_leg_names(model, sample)
    check_loads(model, sample)
    check_outputs(model, sample)
    check_history(model, sample)
    check_analyses(model, sample)
    quantities = [*map(str, model.load_variables), *model.outputs]
    quantities += [name for analysis in model.analyses for name in introduced_by(analysis)]
    states = [*STATES, *(analysis.key for analysis in model.analyses)]
    check_published(model.published, Subject(sample, quantities, len(model.history), states))
