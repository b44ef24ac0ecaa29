"""Ultimate states against results by hand, and the cases that the method must refuse."""

from dataclasses import replace
from itertools import pairwise

import pytest
from sympy import Rational, Symbol, sqrt

from symplast import (
    Bar,
    Beam,
    ElasticPlastic,
    Force,
    InputError,
    Model,
    OutOfReach,
    RigidPlastic,
    Rise,
    Rx,
    Settlement,
    Ultimate,
    UniformLoad,
    derive,
    rz,
    simulate,
    ux,
    uy,
    value,
    verify,
)
from tests.structures import (
    EI,
    STEEL,
    A,
    E,
    M_b,
    M_p,
    W,
    a,
    beam,
    beta,
    conditions,
    fan,
    frame,
    l,
    same,
    sigma_y,
)

CLAMPED = {"A": "fixed", "C": ["uy", "rz"]}
BOTH = [UniformLoad("AB", qy=-W), UniformLoad("BC", qy=-W)]


def ultimate(model, *, points=0):
    derivation = derive(model, [], analyses=[Ultimate(W)])
    verification = verify(derivation, points=points)
    assert verification.ok, str(verification)
    return derivation, derivation.results["ultimate"], derivation.findings["ultimate"]


def three_spans(last, load=-W, stiffness=EI / 4):
    """The middle span is loaded, and its neighbours are soft."""
    supports = {"A": "pinned", "B": "roller", "C": "roller", "D": "roller"}
    model = beam([l, l, last], supports, [UniformLoad("BC", qy=load)], [Rise(W)])
    soft = {name: replace(model.members[name], EI=stiffness) for name in ("AB", "CD")}
    return replace(model, members={**model.members, **soft}, outputs={"theta": rz("A")})


def test_a_clamped_beam_has_the_textbook_deflection_and_residual_moment():
    derivation, state, finding = ultimate(beam([l / 2, l / 2], CLAMPED, BOTH, [Rise(W)]))
    assert same(derivation, state["W"], 16 * M_p / l**2)
    assert same(derivation, state["v"], M_p * l**2 / (12 * EI))
    assert finding.verdict == "Last to yield: the hinge at B. The unloading is elastic."
    assert same(derivation, finding.states["state at first yield"]["W"], 12 * M_p / l**2)
    assert same(derivation, finding.states["ductility"]["l_d(AB, A)"], l / 6)
    residual = finding.states["residual state"]
    assert same(derivation, residual["v"], M_p * l**2 / (24 * EI))
    assert set(residual.forces.values()) == {M_p / 3}
    gains = finding.states["gain in collapse load"]
    assert dict(gains) == {"g_W(AB)": 4 / l**2, "g_W(BC)": 4 / l**2, "g_W(AB, BC)": 16 / l**2}


def test_a_hinge_inside_a_beam_may_form_last():
    model = beam([l], {"A": "fixed", "B": "roller"}, BOTH[:1], [Rise(W)])
    derivation, state, finding = ultimate(model)
    assert same(derivation, state.positions["x(AB)"], (2 - sqrt(2)) * l)
    assert finding.verdict.startswith("Last to yield: the hinge inside AB.")
    # Lévi's eq. 11 has l/6, as he rounds the collapse load to 12*M_p/l**2.
    assert same(derivation, finding.states["ductility"]["l_d(AB, A)"], (2 * sqrt(2) - 1) * l / 12)


@pytest.mark.parametrize(("place", "last"), [(1, "at A"), (3, "at B")])
def test_the_last_hinge_is_found(place, last):
    supports, load = {"A": "fixed", "C": "roller"}, [Force("B", Fy=-W)]
    _, _, finding = ultimate(beam([l - a, a], supports, load, [Rise(W)], {a: place}))
    assert finding.verdict.startswith(f"Last to yield: the hinge {last}.")


def test_a_hinge_that_stays_inside_a_beam_may_form_first():
    derivation, state, finding = ultimate(three_spans(l))
    assert state.positions == {"x(BC)": l / 2}
    assert list(state.plastic) == ["theta_p(BC)"]
    assert finding.verdict.startswith("Last to yield: the hinges at B and at C.")
    assert same(derivation, state["W"], 16 * M_p / l**2)


def test_a_hinge_that_travels_is_refused():
    with pytest.raises(OutOfReach, match=r"a hinge travels along BC.*\[\[history\]\]"):
        ultimate(three_spans(2 * l))


def test_a_section_outside_a_partial_mechanism_may_have_yielded():
    supports = {"A": "fixed", "C": "roller", "E": "roller"}
    loads = [Force("B", Fy=-Rational(17, 10) * W), Force("D", Fy=-W)]
    derivation, state, finding = ultimate(
        beam([l / 2, 3 * l / 2, l, l], supports, loads, [Rise(W)])
    )
    assert same(derivation, state["W"], 3 * M_p / l)
    assert "theta_p(AB, A)" in state.plastic.keys() - finding.mechanisms["mechanism"].flows.keys()
    assert same(derivation, state.forces["M(AB, B)"], Rational(73, 80) * M_p)


def test_the_members_shares_add_up_to_each_displacement():
    settled = beam([l, l], CLAMPED, [*BOTH, Settlement("C", uy=-a)], [Rise(W)], {a: 0.01})
    for model in (settled, frame(), three_spans(l)):
        derivation, state, finding = ultimate(model)
        sums = [step for step in finding.steps if "shares add up" in step.text]
        assert sums
        for *shares, total in (step.equations for step in sums):
            named = {Symbol(share.left): share.right for share in shares}
            added = sum(share.right.xreplace(named) for share in shares)
            assert same(derivation, added, state[total.left])
            assert same(derivation, total.right, state[total.left])


def test_the_way_back_goes_on_into_the_dead_load():
    model = fan(loads=[Force("tip", Fy=-W - 2 * A * sigma_y)])
    derivation, state, finding = ultimate(model)
    assert same(derivation, state["W"], (sqrt(2) - 1) * A * sigma_y)
    assert same(derivation, finding.states["state at first yield"]["t"], (2 + sqrt(2)) / 4)
    assert finding.states["ductility"]["mu(bar_C)"] == 2


def test_a_bar_that_unloads_is_refused():
    loads = [Force("tip", Fy=W - 2 * A * sigma_y)]
    with pytest.raises(OutOfReach, match="bar_C unloads from W = 0 on"):
        ultimate(fan(loads=loads))


def test_an_unloading_that_is_not_elastic_is_followed():
    bars = {**fan().members, "bar_C": Bar("tip", "C", A, STEEL, Nc=A * sigma_y / 5)}
    _, _, finding = ultimate(fan(members=bars))
    assert "not elastic" in finding.verdict
    assert finding.states["residual state"].forces["N(bar_C)"] == -A * sigma_y / 5


def test_a_flow_that_is_not_unique_is_shared_as_in_a_history():
    """The frame could sway without work, and its eaves yield one after the other."""
    places = [(0, 0), (0, 4), (4, 7), (8, 10), (12, 7), (16, 4), (16, 0)]
    names = "ABCDFGH"
    model = Model(
        nodes={name: (x * l, y * l) for name, (x, y) in zip(names, places, strict=True)},
        members={i + j: Beam(i, j, EI, M_p if i in "AG" else 3 * M_p) for i, j in pairwise(names)},
        supports={"A": "fixed", "H": "fixed"},
        loads=[Force("C", Fy=-W), Force("D", Fy=-W)],
        outputs={"u": ux("B")},
        sample={l: 1, EI: 2e4, M_p: 100},
        history=[Rise(W)],
    )
    derivation, _, _ = ultimate(model)
    assert derivation.notes[0].startswith("Perfect plasticity does not fix u")


def test_a_range_ends_where_its_rate_fails(derived):
    derivation = derived("kohl_truss_ultimate")
    tables, model = derivation.findings["ultimate"].states, derivation.model
    extent = float(value(derivation, tables["ranges"]["Delta_P(tie)"]))
    # Kohl, after eq. 5: a tie of 20.6 cm2 carries 93.9 t, and then D2 yields.
    assert 10 + extent / 2.4 == pytest.approx(20.6, abs=0.05)
    assert tables["gain in collapse load"]["g_P(tie)"] == Rational(4, 3)
    order = "the rates of the outputs hold up to 5.57136, where two events meet"
    assert order in derivation.findings["ultimate"].steps[-1].text

    def missed(name, table, increase):
        tie = replace(model.members["tie"], Nt=24 + increase)
        run = simulate(replace(model, members={**model.members, "tie": tie}), [Rise("P")])
        line = derivation.results["ultimate"][name] + tables[table][f"g_{name}(tie)"] * increase
        return abs(run.collapse[name] / float(value(derivation, line)) - 1)

    for name, table, end in (
        ("P", "gain in collapse load", extent),
        ("v", "change of outputs", 5.57136),
    ):
        assert missed(name, table, 0.999 * end) < 1e-10 < 1e-6 < missed(name, table, 1.001 * end)


def test_a_range_ends_where_a_span_yields():
    """Its own load takes the second span to collapse at W = (6 + 4*sqrt(2))*M_p/l."""
    supports = {"A": "pinned", "C": "roller", "D": "roller"}
    loads = [Force("B", Fy=-4 * W), UniformLoad("CD", qy=-W / l)]
    model = beam([l / 2, l / 2, l], supports, loads, [Rise(W)])
    _, _, finding = ultimate(model)
    extent = 150 * (6 + 4 * 2**0.5 - 1.5)
    expected = f"For AB and BC, g_W holds up to {extent:.6g}, where a hinge forms inside CD"
    assert expected in finding.steps[-1].text


def test_the_conditions_keep_the_order_of_events():
    derivation, _, finding = ultimate(frame(), points=2)
    assert [name for name in finding.states if name.startswith("state at")] == [
        "state at event 3",
        "state at event 2",
        "state at first yield",
    ]
    assert "M_b >= M_c" in conditions(derivation)
    assert any(condition.has(beta, M_b) for condition in derivation.conditions)


@pytest.mark.parametrize(
    ("model", "error", "message"),
    [
        (fan(material=ElasticPlastic(E, sigma_y, E / 10)), OutOfReach, "bar_B: it hardens"),
        (fan(material=RigidPlastic(sigma_y)), OutOfReach, "rigid-plastic and redundant"),
        (fan(material=ElasticPlastic(E)), InputError, r"\[ultimate\]: the structure cannot"),
        (
            fan(loads=[Force("tip", Fy=W - 3 * A * sigma_y)]),
            InputError,
            r"\[ultimate\]: the dead load alone exceeds",
        ),
        (
            beam(
                [l, l],
                {"A": "fixed", "C": "fixed"},
                [Force("B", Fx=W, Fy=-W)],
                [Rise(W)],
                outputs={"H": Rx("A"), "v": uy("B")},
            ),
            InputError,
            "is not determined",
        ),
    ],
    ids=["hardening", "rigid", "elastic", "overloaded", "indeterminate"],
)
def test_what_the_method_cannot_give_is_named(model, error, message):
    with pytest.raises(error, match=message):
        derive(model, [], analyses=[Ultimate(W)])
