"""What `derive_section` states, and what it refuses."""

import pytest
import sympy

import symplast as sp
from symplast.algebra.compact import size
from tests.engines.regions.sections.cases import LAWS, SAMPLE, SECTIONS, E, E_t, h, sigma_y

kappa_1, P, M_a = sympy.symbols("kappa_1 P M_a")
BENT = SAMPLE | {kappa_1: 1e-4, P: 300_000, M_a: 10**9}
SPRINGBACK = [sp.Leg({"kappa": kappa_1}), sp.Leg({"M": 0})]


def released(shape, law):
    return sp.derive_section(SECTIONS[shape], LAWS[law], BENT, history=SPRINGBACK)


def test_a_rectangle_springs_back_on_one_condition():
    assert released("rectangle", "perfect").conditions == (kappa_1 >= 2 * sigma_y / (E * h),)


@pytest.mark.parametrize("law", ["perfect", "kinematic", "isotropic", "power"])
def test_conditions_of_springback_stay_short(law):
    result = released("I", law)
    assert len(result.conditions) <= 5
    assert max(size(c.lhs) + size(c.rhs) for c in result.conditions) < 25
    assert not [entry for entry in result.where if entry.symbol.name.startswith("k_")]


@pytest.mark.parametrize(
    ("shape", "material", "options", "reason", "stages"),
    [
        ("circle", LAWS["perfect"], {"axial": -P}, "round section", 1),
        ("T", LAWS["power"], {}, "with a power law", 1),
        ("I", LAWS["smooth"], {}, "Ramberg and Osgood", 0),
        ("rectangle", sp.RigidPlastic(sigma_y, E_t), {"axial": P}, "an elastic modulus", 0),
        ("rectangle", sp.RigidPlastic(sigma_y), {"history": SPRINGBACK}, "spring back", 1),
        ("sandwich", LAWS["perfect"], {"axial": P}, "axial force alone", 0),
    ],
)
def test_what_has_no_closed_form_is_refused(shape, material, options, reason, stages):
    with pytest.raises(sp.OutOfReach, match=reason) as error:
        sp.derive_section(SECTIONS[shape], material, BENT, **options)
    assert len(error.value.partial.stages if error.value.partial else ()) == stages


@pytest.mark.parametrize(
    ("history", "message"),
    [
        ([sp.Leg({"M": M_a})], "below the plastic moment"),
        ([sp.Rise("kappa"), sp.Leg({"M": 0})], "no leg can follow"),
        ([sp.Leg({"N": 0})], "quantity of a section"),
        ([], "expected a list of legs"),
    ],
)
def test_a_wrong_history_is_named(history, message):
    with pytest.raises(sp.InputError, match=message):
        sp.derive_section(SECTIONS["rectangle"], LAWS["perfect"], BENT, history=history)
