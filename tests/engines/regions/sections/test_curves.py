"""The bending curves against fibres that can unload."""

import numpy as np
import pytest
import sympy
from flint import arb
from hypothesis import example, given, settings
from hypothesis import strategies as st

from symplast.algebra.balls import precision
from symplast.algebra.compiled import BITS
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.sections import GAUGE, bending_curve, properties
from tests.engines.regions.sections import cases
from tests.engines.regions.sections.cases import LAWS, SAMPLE, SECTIONS, p
from tests.engines.regions.sections.fibres import Fibres

ZERO = sympy.S.Zero
seeded = settings(derandomize=True, deadline=None, database=None)


@pytest.fixture(autouse=True)
def _precise():
    with precision(BITS):
        yield


def derived(section, material, axial=ZERO, sense=1, sample=SAMPLE):
    ledger = Ledger(sample)
    constants = properties(ledger, section, material)
    return ledger, constants, bending_curve(ledger, section, material, axial, sense)


def compare(ledger, constants, curve, section, material, axial, sense, sample, count=600):
    """Follow the curve with fibres, in the units of the curve."""

    def number(formula, gauge=0.0):
        return float(ledger.at({GAUGE.name: arb(gauge)})(formula))

    moment, strain = number(constants.yield_moment), number(constants.stress / constants.modulus)
    curvature = moment / number(constants.modulus * constants.inertia)
    force = number(axial * constants.area * constants.stress)
    fibres = Fibres(section, material, sample, force, count)
    for k, branch in enumerate(curve.branches):
        start, end = number(branch.start) * (1 - 1e-14), number(branch.end)
        if start:
            assert number(branch.moment, start) == pytest.approx(number(curve.limits[k]), rel=1e-9)
        if 0 < end < np.inf:
            assert number(branch.moment, end) == pytest.approx(
                number(curve.limits[k + 1]), rel=1e-9
            )
        elif curve.limits[-1].is_finite is not False:
            assert number(branch.moment, 1e-20) == pytest.approx(number(curve.limits[-1]), rel=1e-9)
        for gauge in np.linspace(
            start, min(max(end, min(start, 0.03)), 1.3) if not 0 < end < np.inf else end, 4
        )[1:]:
            found = fibres.bend(sense * curvature * number(branch.curvature, gauge), 3)
            assert number(branch.moment, gauge) == pytest.approx(sense * found / moment, rel=1e-4)
            if branch.moment.has(GAUGE):
                slack = 1e-3 * number(branch.curvature, gauge)
                assert number(branch.strain, gauge) == pytest.approx(
                    fibres.strain / strain, abs=slack
                )


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("shape", cases.SYMMETRIC)
def test_pure_bending_of_symmetric_sections(shape, law):
    ledger, constants, curve = derived(SECTIONS[shape], LAWS[law])
    closed = law != "smooth" or shape in ("sandwich", "rectangle", "circle")
    assert bool(curve.branches) == closed != bool(curve.refusal)
    compare(ledger, constants, curve, SECTIONS[shape], LAWS[law], ZERO, 1, SAMPLE)


@settings(seeded, max_examples=15)
@given(
    st.sampled_from(cases.MOVING),
    st.sampled_from([p, p, ZERO]),
    st.sampled_from([1, -1]),
    cases.samples,
)
@example(("T", "trilinear"), ZERO, 1, SAMPLE)
def test_a_moving_axis(case, axial, sense, sample):
    section, material = SECTIONS[case[0]], LAWS[case[1]]
    ledger, constants, curve = derived(section, material, axial, sense, sample)
    assert curve.branches
    compare(ledger, constants, curve, section, material, axial, sense, sample)
