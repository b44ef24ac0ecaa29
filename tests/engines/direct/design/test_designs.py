"""Designs whose answers are known, and those that have none."""

from dataclasses import replace

import pytest
import sympy
from sympy import sqrt

from symplast import (
    Bar,
    Beam,
    Design,
    ElasticPlastic,
    Force,
    InputError,
    Model,
    OutOfReach,
    Rectangle,
    SectionBeam,
    Settlement,
    continuous_beam,
    derive,
    value,
    verify,
)
from tests.engines.direct.design.structures import (
    A_1,
    M_0,
    M_1,
    M_2,
    STEEL,
    E,
    H,
    M_b,
    M_c,
    V,
    X,
    Y,
    a,
    h,
    l,
    portal,
    q,
    sigma_y,
    three_bars,
)


def designed(model, **expected):
    derivation = derive(model)
    for name, formula in expected.items():
        found = derivation.results["design"][name]
        for entry in reversed(derivation.where):
            found = found.xreplace({entry.symbol: entry.formula})
        assert sympy.expand(found - formula) == 0, (name, found)
    verification = verify(derivation, points=0)
    assert verification.ok, verification
    return derivation


def says(derivation, words):
    return any(words in note for note in derivation.notes)


def test_the_portal_has_the_design_of_foulkes():
    result = designed(portal(), M_c=H * h / 2, M_b=V * l / 4 - H * h / 2)
    assert set(result.conditions) == {h >= l / 2, h <= l, sympy.Le(H, V * l / (4 * h))}
    flows = result.findings["design"].mechanisms["Foulkes mechanism"].flows
    for kind, length in (("c", 8), ("b", 6)):
        turns = (x for key, x in flows.items() if key.startswith(f"theta_p({kind}"))
        assert sum(abs(value(result, x)) for x in turns) == length
    assert result.notes == ()


def test_forces_that_are_not_unique_do_not_make_the_design_so():
    # One span governs the common size, and the other has strength to spare.
    beam = continuous_beam(
        [l, l],
        EI=1,
        Mp=M_1,
        ends=("fixed", "fixed"),
        V=[V, H],
        sample={l: 4, V: 9, H: 2},
        analyses=[Design([M_1])],
    )
    result = designed(beam, M_1=V * l / 8)
    assert (result.notes, result.conditions) == ((), (H <= V,))


def test_a_design_that_is_not_unique_says_so():
    def beam(spans):
        return continuous_beam(
            spans,
            EI=1,
            Mp=[M_1, M_2, M_1],
            q=q,
            sample={l: 4, a: 8, q: 2},
            analyses=[Design([M_1, M_2])],
        )

    assert says(designed(beam([l, 2 * l, l]), weight=q * l**3), "The design is not unique")
    assert says(designed(beam([l, a, l])), "At the sample the design is not unique")
    assert not says(designed(beam([l, a, l]).with_sample({a: 9})), "unique")


def test_a_hinge_under_uniform_load_has_its_exact_place():
    beam = continuous_beam(
        [l, a], EI=1, Mp=[M_1, M_2], q=q, sample={l: 4, a: 6, q: 2}, analyses=[Design([M_1, M_2])]
    )
    propped = (3 - 2 * sqrt(2)) * q * l**2 / 2
    result = designed(beam, M_1=propped, M_2=(q * a**2 / 2 - propped) ** 2 / (2 * q * a**2))
    places = result.findings["design"].mechanisms["Foulkes mechanism"].positions
    assert sympy.expand(places["x(b1)"]) == sqrt(2) * l - l


def test_two_cases_govern_together():
    cases = [{Y: V}, {Y: 3 * V / 5, X: H}, {X: -H / 2}]
    result = designed(portal(cases=cases), M_c=H * h / 4, M_b=(V * l - H * h) / 4)
    finding = result.findings["design"]
    assert finding.verdict.startswith("Cases 1 and 2 govern together")
    assert list(finding.mechanisms) == [
        "Foulkes mechanism in case 1",
        "Foulkes mechanism in case 2",
    ]
    assert len(finding.states) == 3


def test_a_bar_that_is_not_needed_has_no_area():
    result = designed(
        three_bars([{X: H, Y: V}, {}]),
        A_1=H * sqrt(h**2 + l**2) / (l * sigma_y),
        A_2=(V - H * h / l) / sigma_y,
        A_3=0,
        weight=(H * l + V * h) / sigma_y,
    )
    assert says(result, "A_3 comes out as zero")
    assert len(result.conditions) == 1


def test_a_member_weighs_as_much_as_its_size_holds_of_the_unknowns():
    # The beam mechanism needs M_b + (2*M_b + M_0) = V*l/4.
    model = portal(beam=2 * M_b + M_0, columns=M_b, M_0=10, H=1)
    size = (V * l / 4 - M_0) / 3
    designed(model, M_b=size, weight=(2 * l + 2 * h) * size)


def test_members_of_given_strength_stay_and_weigh_nothing():
    size = V * l / 4 + H * h / 2 - 2 * M_0
    result = designed(portal(columns=M_0, M_0=50), M_b=size, weight=l * size)
    assert sympy.Le(H, 4 * M_0 / h) in result.conditions


@pytest.mark.parametrize(("strength", "load"), [(M_0, H), (H, M_0)])
def test_given_members_may_be_just_at_collapse(strength, load):
    # With the two symbols swapped, the first step away from the sample is unsafe in one of these.
    model = replace(portal(columns=M_0, M_0=30), loads=[Force("n1_0", Fx=4 * load / h)])
    columns = {name: replace(model.members[name], Mp=strength) for name in ("c1_0", "c1_1")}
    designed(replace(model, members={**model.members, **columns}), M_b=2 * load - strength)


def test_a_parameter_at_zero_is_a_special_case():
    result = designed(portal(H=0), M_b=V * l / 4, M_c=0)
    assert sympy.Eq(H, 0) in result.conditions


def test_given_members_may_need_no_help():
    result = designed(portal(beam=M_0, columns=M_0 + M_c, M_0=200), M_c=0, weight=0)
    assert result.findings["design"].mechanisms == {}


def hung_beam(beam, tie, unknowns, **changes):
    """A cantilever whose tip hangs from a bar."""
    return Model(
        nodes={"A": (0, 0), "B": (l, 0), "C": (l, h)},
        members={"beam": beam, "tie": tie},
        supports={"A": "fixed", "C": "pinned"},
        sample={l: 6, h: 4, E: 200_000, sigma_y: 250, V: 100, a: 1},
        analyses=[Design(unknowns)],
        **{"loads": [Force("B", Fy=-V)]} | changes,
    )


def test_a_given_section_lends_its_plastic_moment_and_nothing_else_counts():
    law = ElasticPlastic(E, sigma_y, Et=E / 10)
    model = hung_beam(
        SectionBeam("A", "B", Rectangle(a, 2 * a), law),
        Bar("B", "C", A_1, law),
        [A_1],
        loads=[Force("B", Fy=-V), Settlement("C", uy=-a)],
    )
    result = designed(model, A_1=V / sigma_y - a**3 / l)
    assert says(result, "hardening")
    assert says(result, "Settlements")


def test_a_yield_force_can_be_the_unknown_and_mixed_units_are_pointed_out():
    tie = Bar("B", "C", 1, STEEL, Nt=A_1, Nc=A_1 / 2)
    model = hung_beam(Beam("A", "B", 10**20 * M_1, M_1), tie, [A_1, M_1])
    assert says(designed(model, A_1=V, M_1=0, weight=V * h), "units")


@pytest.mark.parametrize(
    ("model", "error", "message"),
    [
        (lambda: portal(columns=M_0, M_0=20), InputError, "no solution: .* given \\(.*at n0_0"),
        (
            lambda: portal(columns=M_0, M_0=20, cases=[{Y: V}, {X: H}]),
            InputError,
            "no solution: .* in case 2",
        ),
        (lambda: three_bars([{X: 0, Y: -V}], Nc=0), InputError, "no solution"),
        (lambda: three_bars([{X: H, Y: V}], ElasticPlastic(E)), InputError, "grows with A_1"),
        (lambda: portal(beam=M_b**2), InputError, "not linear in the unknowns"),
        (lambda: portal(beam=2 * M_b - M_c), OutOfReach, "b1_1a, Mp: .* has a negative term"),
        (lambda: replace(portal(), supports={"n0_0": "pinned"}), InputError, "is a mechanism"),
    ],
)
def test_what_has_no_design_says_why(model, error, message):
    with pytest.raises(error, match=message):
        derive(model())
