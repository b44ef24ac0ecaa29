"""Formulas that the engine derives for members: they pass as they are, and fail once spoilt."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

from symplast import (
    ElasticPlastic,
    Force,
    Leg,
    Model,
    OutOfReach,
    Rectangle,
    RigidPlastic,
    Rise,
    Sandwich,
    SectionBeam,
    derive,
    uy,
    verify,
)
from symplast.derivation import Abbreviation
from symplast.export.python import Emitted
from symplast.verification.glance import Glance
from tests.engines.regions.members import lines
from tests.engines.regions.members.arrangements import RISE, eccentric_column

l, d, sigma_y, alpha, P, v_1, W = sympy.symbols("l d sigma_y alpha P v_1 W")
OFF = Rational(1001, 1000)
STEEL = ElasticPlastic(200_000, sigma_y, 200_000 * alpha)
PUSH = Leg({"v": v_1}, by=W)


def cantilever(section, material, history, compression=0, **sample):
    return Model(
        nodes={"A": (0, 0), "B": (l, 0)},
        members={"AB": SectionBeam("A", "B", section, material)},
        supports={"A": "fixed"},
        loads=[Force("B", Fx=-compression, Fy=-W)],
        sample={l: 1000, d: 60, sigma_y: 250} | {sympy.Symbol(k): x for k, x in sample.items()},
        outputs={"v": -uy("B")},
        history=history,
        second_order=compression != 0,
    )


MODELS = {
    "unloaded": cantilever(Sandwich(600, d), STEEL, [PUSH, Leg({W: 0})], alpha=0.05, v_1=40),
    "column": cantilever(Sandwich(600, d), STEEL, [PUSH], P, alpha=0.05, v_1=20, P=30_000),
    "solid": cantilever(Rectangle(20, d), ElasticPlastic(200_000, sigma_y), [Rise(W)]),
    "rigid": cantilever(Rectangle(20, d), RigidPlastic(sigma_y), [Rise(W)]),
}


@cache
def derived(name):
    return derive(MODELS[name])


def with_wrong_coefficient(derivation, symbol):
    where = tuple(
        replace(entry, formula=OFF * entry.formula) if entry.symbol == symbol else entry
        for entry in derivation.where
    )
    return replace(derivation, where=where)


@pytest.mark.parametrize("name", ["unloaded", "column", "solid"])
def test_derived_formulas_pass_and_converge(name):
    verification = verify(derived(name), points=2)
    assert (verification.ok, verification.points) == (True, 3)
    assert verification.order > 0.5  # It scatters, as borders fall anywhere between stations.
    assert f"order {verification.order:.1f}" in str(verification)


@settings(max_examples=8, derandomize=True, deadline=None, database=None)
@given(name=st.sampled_from(["unloaded", "column", "solid"]), data=st.data())
def test_a_coefficient_that_is_wrong_by_a_thousandth_fails(name, data):
    derivation = derived(name)
    used = derivation.stages[-1].formulas["v"].free_symbols
    named = [e.symbol for e in derivation.where if isinstance(e, Abbreviation) and e.symbol in used]
    wrong = with_wrong_coefficient(derivation, data.draw(st.sampled_from(named)))
    assert not verify(wrong, points=0).ok


@pytest.mark.parametrize("name", ["unloaded", "column"])
def test_formulas_that_do_not_say_where_a_flange_stays_elastic_fail(name):
    """The conditions and the zones' margins both say it, so both must go."""
    derivation = derived(name)
    stages = tuple(
        replace(stage, throughout=(), zones=tuple(replace(z, margins=()) for z in stage.zones))
        for stage in derivation.stages
    )
    careless = replace(derivation, conditions=(alpha < 1,), stages=stages)
    failures = verify(careless, points=2).failures
    assert any(failure.where.startswith("stage") for failure in failures)
    for failure in failures:
        assert failure.parameters
        assert not Emitted(derivation)("holds", at=failure.parameters)


@pytest.mark.parametrize("name", ["column", "solid"])
@pytest.mark.parametrize("field", ["deflection", "slope", "curvature", "moment"])
def test_a_field_that_is_wrong_by_a_hundredth_in_one_zone_fails(name, field):
    derivation = derived(name)
    *before, last = derivation.stages
    *others, zone = last.zones
    wrong = replace(zone, fields={**zone.fields, field: OFF**10 * zone.fields[field]})
    stages = (*before, replace(last, zones=(*others, wrong)))
    (failure,) = verify(replace(derivation, stages=stages), points=0).failures
    assert failure.where.startswith("fields")
    assert failure.what.startswith(f"{field}(AB, xi = ")


def test_fields_are_compared_in_a_member_that_runs_against_the_line():
    section = Sandwich(600, d)
    model = replace(
        MODELS["unloaded"],
        nodes={"A": (0, 0), "C": (l / 4, 0), "B": (l, 0)},
        members={name: SectionBeam(*name, section, STEEL) for name in ("AC", "BC")},
    )
    verification = verify(derive(model), points=0)
    assert verification.ok
    assert next(row.values for row in verification.table if row.where == "fields") >= 48


def test_a_peak_that_only_other_points_have_is_noted():
    derivation = derived("column")
    verification = verify(derivation, points=4)
    assert derivation.peak is None
    assert verification.ok
    assert "no peak at the sample, but has one at other points" in str(verification)


def test_a_rigid_section_first_yields_at_its_plastic_moment():
    derivation = derived("rigid")
    assert verify(derivation, points=0).ok
    state = derivation.first_yield
    early = replace(
        state,
        quantities={key: 2 * x / 3 for key, x in state.quantities.items()},
        forces={key: 2 * x / 3 for key, x in state.forces.items()},
    )
    wrong = replace(derivation, results={**derivation.results, "first_yield": early})
    assert [str(f) for f in verify(wrong, points=0).failures] == [
        "first yield: no stage ends there"
    ]


def test_a_glance_sees_the_same_domain_without_wide_numbers():
    derivation, at = derived("column"), {"v_1": np.geomspace(2, 300, 9)}
    glance = Glance(derivation)
    glance.module._WideReal.__call__ = None  # Any use of them now raises.
    inside = Emitted(derivation)("holds", at=at)
    assert 0 < inside.sum() < len(inside)
    assert (glance("holds", at=at) == inside).all()


def test_a_stage_that_lies_at_the_collapse_load_is_named_and_not_failed():
    model = eccentric_column(RISE, sample={lines.alpha: 0.1, l: 1300, lines.e: 1})
    verification = verify(derive(model), points=0)
    assert verification.ok
    assert any(note.startswith("Stage 2 lies within") for note in verification.notes)


def test_an_unfinished_column_that_collapses_just_past_its_last_stage():
    with pytest.raises(OutOfReach) as stop:
        derive(eccentric_column(RISE, "rectangle", sample={l: 4000, lines.e: 0.5}))
    assert verify(stop.value.partial, points=0).ok
