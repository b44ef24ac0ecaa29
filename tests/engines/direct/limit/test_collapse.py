"""Collapse loads from the textbooks, their borders, and what is refused."""

from dataclasses import replace

import pytest
from sympy import Rational, Symbol, sqrt, symbols

from symplast import (
    Bar,
    Beam,
    ElasticPlastic,
    Force,
    InputError,
    Limit,
    Model,
    OutOfReach,
    Rigid,
    SectionBeam,
    Settlement,
    UniformLoad,
    derive,
    verify,
)
from symplast.derivation import CoupledRoot, Root, State
from symplast.model import (
    Box,
    Circle,
    ISection,
    Multilinear,
    PowerLaw,
    Rectangle,
    RigidPlastic,
    Sandwich,
    TSection,
    Tube,
)
from tests import structures
from tests.structures import (
    EI,
    STEEL,
    A,
    E,
    M_b,
    M_c,
    M_p,
    W,
    a,
    beta,
    conditions,
    h,
    l,
    same,
    sigma_y,
)

LIMIT = {"history": [], "analyses": [Limit(W)], "outputs": {}}
PROPPED = {"A": "fixed", "B": "roller"}
G, b, t = symbols("G b t")


def beam(lengths, supports, loads, sample=(), **changes):
    return structures.beam(lengths, supports, loads, sample=sample, **LIMIT | changes)


def fan(**changes):
    return structures.fan(**LIMIT | changes)


def frame(bays=1, storeys=1, **sample):
    return structures.frame(bays, storeys, **LIMIT).with_sample(sample)


def loaded_frame(spans, loads, **sample):
    """One storey on fixed feet, pushed sideways by beta*W, with a uniform load on each beam."""
    nodes, members, x = {}, {}, 0
    for k, span in enumerate([0, *spans]):
        nodes |= {f"F{k}": (x := x + span, 0), f"T{k}": (x, h)}
        members[f"c{k}"] = Beam(f"F{k}", f"T{k}", EI, M_p)
        members |= {f"g{k}": Beam(f"T{k - 1}", f"T{k}", EI, M_p)} if k else {}
    return Model(
        nodes=nodes,
        members=members,
        supports={name: "fixed" for name in nodes if "F" in name},
        loads=[
            Force("T0", Fx=beta * W),
            *(UniformLoad(f"g{k}", qy=-q) for k, q in enumerate(loads, 1)),
        ],
        sample={l: 6, h: 4, EI: 20_000, M_p: 150, beta: Rational(1, 2)},
        **LIMIT,
    ).with_sample(sample)


def collapses_at(model, expected=None, points=2):
    derivation = derive(model)
    assert expected is None or same(derivation, derivation.results["limit"][W], expected)
    verification = verify(derivation, points=points)
    assert verification.ok, str(verification)
    return derivation


def motion(derivation):
    return derivation.findings["limit"].mechanisms["mechanism"]


@pytest.mark.parametrize(
    ("ratio", "expected", "borders"),
    [
        (0.1, 2 * (M_c + M_b) / l, {"beta <= M_c*l/(h*(M_b + M_c))"}),
        (
            0.5,
            (4 * M_c + 2 * M_b) / (l + beta * h),
            {"beta >= M_c*l/(h*(M_b + M_c))", "beta <= 2*M_c*l/(M_b*h)"},
        ),
        (2, 4 * M_c / (beta * h), {"beta >= 2*M_c*l/(M_b*h)"}),
    ],
    ids=["beam", "combined", "sway"],
)
def test_the_portal_has_its_true_borders(ratio, expected, borders):
    derivation = collapses_at(frame(beta=ratio), expected)
    assert conditions(derivation) == {*borders, "M_b >= M_c"}
    assert derivation.where == ()


def test_the_work_equation_holds_term_by_term():
    derivation = derive(loaded_frame([l], [W / l]))
    finding, mechanism = derivation.findings["limit"], motion(derivation)
    known = {**mechanism.velocities, **mechanism.flows, **mechanism.positions}
    known |= {**finding.states["forces at collapse"].forces, **derivation.results["limit"]}
    values = {Symbol(name): formula for name, formula in known.items()}
    equations = [equation for step in finding.steps for equation in step.equations]
    assert len(equations) == 5
    assert all(
        same(derivation, e.left.xreplace(values), e.right.xreplace(values)) for e in equations
    )


def test_a_partial_mechanism_in_two_storeys_is_bounded_by_its_rivals_alone():
    derivation = collapses_at(frame(1, 2, beta=0.05), 2 * (M_b + M_c) / l, points=6)
    assert conditions(derivation) == {
        "beta <= 2*M_c*l/(3*h*(M_b + M_c))",
        "beta <= M_b*l/(3*h*(M_b + M_c))",
        "M_b >= M_c",
    }
    assert any("stays rigid" in note for note in derivation.notes)


def test_a_tall_frame_has_few_conditions():
    derivation = collapses_at(frame(3, 4, M_b=143), points=1)
    assert len(derivation.conditions) <= 6


def test_a_symmetric_truss_gets_a_symmetric_mechanism():
    derivation = collapses_at(fan(), (1 + sqrt(2)) * A * sigma_y)
    assert motion(derivation).velocities == {"uy(tip)": -1}
    assert any("not unique" in note for note in derivation.notes)


def test_the_propped_cantilever_has_its_hinge_at_the_exact_place():
    model = beam([l], PROPPED, [UniformLoad("AB", qy=-W)])
    derivation = collapses_at(model, (6 + 4 * sqrt(2)) * M_p / l**2)
    assert same(derivation, motion(derivation).positions["x(AB)"], (2 - sqrt(2)) * l)
    assert derivation.conditions == derivation.where == ()


def test_a_hinge_that_falls_on_a_node_is_that_nodes():
    loads = [UniformLoad(name, qy=-W) for name in ("AB", "BC")]
    derivation = collapses_at(beam([l, l], {"A": "fixed", "C": "fixed"}, loads), 4 * M_p / l**2)
    assert motion(derivation).positions == {}


@pytest.mark.parametrize("last", [l, h], ids=["an identity", "at the sample alone"])
def test_end_spans_that_tie(last):
    supports = {"A": "pinned"} | dict.fromkeys("BCD", "roller")
    loads = [UniformLoad(name, qy=-W) for name in ("AB", "BC", "CD")]
    derivation = collapses_at(beam([l, a, last], supports, loads, {a: 3, h: 4}))
    assert len(motion(derivation).positions) == (2 if last == l else 1)
    assert len(derivation.conditions) == (1 if last == l else 2)


def test_a_rigid_span_with_a_free_end_moment_may_tie_at_the_sample():
    supports = dict.fromkeys("BCDE", "roller") | dict.fromkeys("AF", "fixed")
    loads = [UniformLoad(name, qy=-W) for name in ("AB", "BC", "CD", "DE", "EF")]
    for first, second in ((l, h), (h, l)):
        model = beam([first, second, a, a, a], supports, loads, {a: 3, h: 4})
        assert derive(model).results["limit"][W] in (16 * M_p / l**2, 16 * M_p / h**2)


def test_the_portal_under_uniform_load_has_the_least_load_of_all_places():
    derivation = collapses_at(loaded_frame([l], [W / l]))
    x = motion(derivation).positions["x(g1)"]
    place = Symbol("place")
    bound = (2 + 2 * l / (l - place)) * M_p / (beta * h + place / 2)
    assert same(derivation, derivation.results["limit"][W], bound.subs(place, x))
    assert same(derivation, x, 2 * l - sqrt(2 * l**2 + 2 * beta * h * l))


@pytest.mark.parametrize(("bays", "kind"), [(2, Root), (3, CoupledRoot)])
def test_places_without_a_closed_form_are_named_roots(bays, kind):
    loads = [(W + k * M_p / l) / l for k in (1, 2, 3)][:bays]
    model = loaded_frame([l] * bays, loads, beta=1.2)
    strong = {name: replace(m, Mp=2 * M_p) for name, m in model.members.items() if "c" in name}
    derivation = collapses_at(replace(model, members=model.members | strong), points=0)
    assert len(motion(derivation).positions) == bays
    roots = [entry.symbol for entry in derivation.where if isinstance(entry, kind)]
    assert len(roots) == (1 if kind is Root else bays)
    # Nothing brackets a coupled root, so it needs a condition to stay inside its beam.
    assert kind is Root or {f"{root} > 0" for root in roots} <= conditions(derivation)


def test_a_load_that_relieves_needs_the_dead_load_to_be_carried():
    model = beam([l], {"A": "fixed"}, [Force("B", Fy=W - G)], {G: 10})
    assert conditions(collapses_at(model, G + M_p / l)) == {"G <= M_p/l"}
    with pytest.raises(InputError, match=r"dead load alone exceeds.*0\.75 times.*at A"):
        derive(model.with_sample({G: 50}))


def test_rigid_members_pins_and_unequal_strengths():
    model = Model(
        nodes={"A": (0, 0), "B": (l, 0), "C": (2 * l, 0), "D": (l, -h), "F": (2 * l, h)},
        members={
            "AB": Rigid("A", "B", release="A"),
            "BC": Beam("B", "C", EI),
            "strut": Bar("B", "D", A, STEEL, Nc=G),
            "tie": Bar("C", "F", A, RigidPlastic(sigma_y), Nc=0),
        },
        supports={"A": "fixed", "D": "pinned", "F": "pinned"},
        loads=[UniformLoad("AB", qy=-W)],
        sample={l: 2, h: 1, EI: 100, A: 1, E: 1000, sigma_y: 3, G: 1},
        **LIMIT,
    )
    collapses_at(model, 2 * (G + 2 * A * sigma_y) / l)


@pytest.mark.parametrize(
    ("section", "modulus"),
    [
        (Rectangle(b, h), b * h**2 / 4),
        (Sandwich(b * t, h), b * t * h / 2),
        (Circle(h), h**3 / 6),
        (Tube(h, t), (h**3 - (h - 2 * t) ** 3) / 6),
        (ISection(b, h, t, t), b * t * (h - t) + t * (h - 2 * t) ** 2 / 4),
        (Box(b, h, t, t), b * t * (h - t) + t * (h - 2 * t) ** 2 / 2),
        (TSection(b, h, t, t), t * (h - t) ** 2 / 4 + b * t * h / 2 - b**2 * t / 4),
    ],
)
def test_a_section_has_its_plastic_moment(section, modulus):
    model = beam(
        [l],
        {"A": "fixed"},
        [Force("B", Fy=-W)],
        {b: 0.1, h: 0.3, t: 0.01, E: 2e8, sigma_y: 2e5},
        members={"AB": SectionBeam("A", "B", section, STEEL)},
    )
    collapses_at(model, sigma_y * modulus / l, points=1)


@pytest.mark.parametrize(
    ("section", "supports", "load", "cause"),
    [
        (Rectangle(1, 2), PROPPED, UniformLoad("AB", qx=W, qy=-W), "axial force"),
        (Rectangle(1, 2), {"A": "fixed"}, Force("B", Fx=W, Fy=W), "axial force"),
        (TSection(4, 4, 1, 1), dict.fromkeys("AB", "fixed"), UniformLoad("AB", qy=-W), "arch"),
    ],
)
def test_a_section_under_axial_force_is_out_of_reach(section, supports, load, cause):
    members = {"AB": SectionBeam("A", "B", section, ElasticPlastic(1000, 1))}
    with pytest.raises(OutOfReach, match=cause):
        derive(beam([l], supports, [load], members=members))


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"material": ElasticPlastic(E, sigma_y, E / 10)}, "leaves hardening out"),
        ({"material": Multilinear(E, [(sigma_y / 2, E / 2), (sigma_y, 0)])}, None),
        ({"loads": [Force("tip", Fy=-W), Settlement("C", uy=l / 9)]}, "Settlements"),
    ],
)
def test_what_does_not_count_is_noted(changes, note):
    derivation = collapses_at(fan(**changes), (1 + sqrt(2)) * A * sigma_y, points=0)
    assert [note in each for each in derivation.notes[:-1]] == [True] * bool(note)


def test_a_curved_law_and_second_order_are_out_of_reach():
    with pytest.raises(OutOfReach, match="no plastic strength"):
        derive(fan(material=PowerLaw(E, sigma_y, 3)))
    with pytest.raises(OutOfReach, match="second_order"):
        derive(fan(second_order=True))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (fan(material=ElasticPlastic(E)), "cannot collapse under W: no member can yield"),
        (fan(loads=[Force("B", Fy=-W)]), "cannot collapse under W: it puts no force"),
        (beam([l], PROPPED, [Force("B", Fx=W)]), "cannot collapse under W: .* axial force"),
        (fan(offsets=[0]), "mechanism before anything yields: node tip can move in x"),
        (fan(members={n: Bar("tip", n, A, STEEL, Nt=0) for n in "BCD"}), "under any positive W"),
        (beam([l], {"A": "fixed"}, [Force("B", Fy=-W * (l - a))], {a: 4}), "cannot collapse"),
    ],
)
def test_a_structure_without_a_collapse_load_gets_a_message(model, message):
    with pytest.raises(InputError, match=message):
        derive(model)


@pytest.mark.parametrize("length", [Rational(1, 10**9), 10**9])
def test_units_do_not_matter(length):
    model = frame(2, 2, M_b=143)
    scaled = model.with_sample({l: 3 * length, h: 4 * length, M_c: 100 / length, M_b: 143 / length})
    assert derive(scaled).results == derive(model).results


def test_the_check_finds_each_kind_of_mistake():
    right = derive(frame())
    finding, mechanism = right.findings["limit"], motion(right)
    forces = finding.states["forces at collapse"].forces

    def failing(points=0, **changes):
        return {
            failure.where for failure in verify(replace(right, **changes), points=points).failures
        }

    def proof(**changes):
        return {"limit": replace(finding, **changes)}

    larger = State({"W": right.results["limit"][W] * Rational(1000001, 10**6)})
    assert "limit, pushover" in failing(results={"limit": larger})
    assert "limit, pushover" in failing(12, conditions=right.conditions[1:2])
    unbalanced = {"forces at collapse": State({}, {**forces, "M(c1_0, n0_0)": -M_c / 2})}
    assert failing(findings=proof(states=unbalanced)) == {"limit, admissible forces"}
    skew = replace(mechanism, velocities={**mechanism.velocities, "rz(n1_0)": Rational(1)})
    assert failing(findings=proof(mechanisms={"mechanism": skew})) == {"limit, mechanism"}
