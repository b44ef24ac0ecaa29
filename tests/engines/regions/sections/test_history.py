"""`derive_section` against fibres, at the sample and wherever else its conditions hold."""

import random

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symplast as sp
from symplast.derivation.values import Values
from tests.engines.regions.sections import cases
from tests.engines.regions.sections.cases import (
    LAWS,
    LINEAR,
    SAMPLE,
    SECTIONS,
    SYMMETRIC,
    sigma_y,
)
from tests.engines.regions.sections.fibres import Fibres

P, M_1 = sympy.symbols("P M_1")
TURNS = sympy.symbols("kappa_1:6")
seeded = settings(derandomize=True, deadline=None, database=None)


def derived(*arguments, **options):
    try:
        return sp.derive_section(*arguments, **options)
    except sp.OutOfReach as error:
        return error.partial


def compare(result, section, material, force=0, changes=None):
    """Take the fibres through every stage, and compare moment, strain and stresses."""
    values, sample = Values(result, changes or {}), dict(result.sample)
    sample |= {symbol: changes[symbol.name] for symbol in sample if symbol.name in (changes or {})}
    fibres = Fibres(section, material, sample, float(sympy.sympify(force).xreplace(sample)), 400)
    strength = float(sample[sigma_y])
    scale = strength * abs(fibres.heights) @ fibres.areas
    for stage in result.stages:
        start, stop = map(float, values.span(stage))
        if stage.end is None:
            stop = start + stage.direction * (abs(start) or 1) / 2
        assert (stop - start) * stage.direction > -1e-12 * abs(start)
        for share in (0.4, 1 - 1e-9):
            there = values.at(stage.variable, start + share * (stop - start))
            state = {name: float(there(formula)) for name, formula in stage.formulas.items()}
            assert state["M"] == pytest.approx(fibres.bend(state["kappa"], 2), abs=2e-4 * scale)
            if "epsilon_0" in state:
                assert state["epsilon_0"] == pytest.approx(fibres.strain, abs=1e-5)
            top = fibres.stresses[fibres.heights.argmax()]
            assert state["sigma_top"] == pytest.approx(top, abs=0.03 * strength)
        for zone in stage.zones:
            low, high = float(there(zone.start)), float(there(zone.end))
            assert low < high + 1e-6
            k = abs(fibres.heights - (0.3 * low + 0.7 * high)).argmin()
            if low < fibres.heights[k] < high:
                stress = there.at(zone.coordinate, fibres.heights[k])(zone.fields["sigma"])
                assert float(stress) == pytest.approx(fibres.stresses[k], abs=5e-3 * strength)
        if (
            stage.leg in result.ends
            and stage is [s for s in result.stages if s.leg == stage.leg][-1]
        ):
            for name, formula in result.ends[stage.leg].items():
                size = {"M": scale, "kappa": 1e-4, "epsilon_0": 1e-2}.get(name, strength)
                assert float(values(formula)) == pytest.approx(state[name], abs=1e-6 * size)


def elsewhere(result, tries=8):
    """Another choice of the parameters within the conditions, if one is found."""
    draw = random.Random(0)
    for _ in range(tries):
        changes = {
            symbol.name: value * sympy.Rational(draw.randint(70, 130), 100)
            for symbol, value in sorted(result.sample.items(), key=str)
        }
        values = Values(result, changes)
        gaps = ((c.func, float(values(c.lhs - c.rhs))) for c in result.conditions)
        if all(np.isfinite(gap) and holds(gap, 0) for holds, gap in gaps):
            return changes
    return None


def check(section, material, sample, turns, force=0, last=None):
    sample = sample | {
        s: sympy.Rational(2 * k + 1, 10**6) for s, k in zip(TURNS, turns, strict=False)
    }
    legs = [*(sp.Leg({"kappa": s}) for s in TURNS[: len(turns)]), *filter(None, [last])]
    result = derived(section, material, sample, axial=force, history=legs)
    compare(result, section, material, force)
    if changes := elsewhere(result):
        compare(result, section, material, force, changes)
    return result


turns = st.lists(st.integers(-60, 60), min_size=1, max_size=4)
lasts = st.sampled_from([None, sp.Leg({"M": 0}), sp.Rise("kappa"), sp.Fall("kappa")])


@settings(seeded, max_examples=20)
@given(st.sampled_from(list(SYMMETRIC)), st.sampled_from(list(LINEAR)), cases.samples, turns, lasts)
def test_any_history_of_a_symmetric_section(shape, law, sample, turns, last):
    result = check(SECTIONS[shape], LAWS[law], sample, turns, last=last)
    assert not result.unfinished or law == "isotropic"


@settings(seeded, max_examples=12)
@given(st.sampled_from(cases.MOVING), cases.samples, turns, lasts)
def test_any_history_with_a_moving_axis(case, sample, turns, last):
    shape, law = case
    force = cases.p * sample[sigma_y] * (sample[cases.A] if shape == "sandwich" else 300)
    check(SECTIONS[shape], LAWS[law], sample, turns, force, last)


@pytest.mark.parametrize("law", ["power", "smooth", "isotropic"])
@pytest.mark.parametrize("shape", ["sandwich", "rectangle", "circle"])
def test_loops_within_loops(shape, law):
    sample = SAMPLE | {cases.E_t: sympy.Integer(15_000)}
    result = check(SECTIONS[shape], LAWS[law], sample, [50, -30, 35, -70], last=sp.Leg({"M": 0}))
    assert result.residual["M"] == 0
