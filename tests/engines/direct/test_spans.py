"""Beams under uniform load: closed forms for their hinges, and the borders of the formulas."""

import pytest
from sympy import Rational, expand, sqrt, symbols

from symplast import Beam, Design, Force, Limit, Model, UniformLoad, derive, value
from symplast.derivation import Abbreviation
from tests.structures import EI, M_b, M_c, M_p, W, a, beam, beta, h, l, same

H, c, g, q = symbols("H c g q")
SIZES = M_1, M_2, M_3 = symbols("M_1:4")
ROLLERS = dict.fromkeys("BCD", "roller")


def three_spans(lengths, loads, first, sample):
    names = ["AB", "BC", "CD"]
    return Model(
        nodes={name: (sum(lengths[:i]), 0) for i, name in enumerate("ABCD")},
        members={name: Beam(*name, EI, size) for name, size in zip(names, SIZES, strict=True)},
        supports={"A": first, **ROLLERS},
        loads=[UniformLoad(name, qy=-load) for name, load in zip(names, loads, strict=True)],
        analyses=[Design(list(SIZES))],
        sample={l: 6, EI: 20_000, q: 10, **sample},
    )


def frame(nodes, columns, beams, loads, analysis, sample):
    return Model(
        nodes=nodes,
        members={
            name: Beam(*name, EI, size)
            for names, size in (columns, beams)
            for name in names.split()
        },
        supports={name: "fixed" for name, (_, y) in nodes.items() if y == 0},
        loads=loads,
        analyses=[analysis],
        sample={l: 6, h: 4, EI: 20_000, **sample},
    )


PORTAL = {"A": (0, 0), "B": (0, h), "D": (l, h), "E": (l, 0)}


def holds(derivation, point):
    return all(condition.subs(derivation.sample | point) for condition in derivation.conditions)


def is_noted(derivation):
    return any("conditions are sufficient" in note for note in derivation.notes)


def test_the_places_of_three_unequal_spans_follow_from_quadratics_in_turn():
    derivation = derive(three_spans([l, a, c], [q, q, q], "pinned", {a: 5, c: 4}))
    sizes = derivation.results["design"].quantities
    assert all(isinstance(entry, Abbreviation) for entry in derivation.where)
    assert expand(sizes["M_3"] - (3 - 2 * sqrt(2)) * c**2 * q / 2) == 0
    root = sqrt(a**2 + (3 - 2 * sqrt(2)) * c**2)
    assert same(derivation, sizes["M_2"], q * (sqrt(2) * a - root) ** 2 / 2)


def test_equations_that_each_hold_several_places_are_separated():
    derivation = derive(three_spans([l, l, l], [3 * q, 2 * q, q], "fixed", {}))
    assert all(isinstance(entry, Abbreviation) for entry in derivation.where)
    size = derivation.results["design"].quantities["M_3"]
    assert expand(size - (3 - 2 * sqrt(2)) * l**2 * q / 2) == 0


def test_a_size_that_does_not_depend_on_the_places_is_written_without_them():
    model = frame(
        PORTAL | {"F": (0, 2 * h), "G": (l, 2 * h)},
        ("AB DE BF GD", M_c),
        ("BD FG", M_b),
        [Force("B", Fx=H), Force("F", Fx=H), UniformLoad("BD", qy=-q), UniformLoad("FG", qy=-q)],
        Design([M_b, M_c]),
        {q: 20, H: 30},
    )
    assert derive(model).results["design"].quantities["M_c"] == H * h / 2


def test_one_moment_has_one_formula():
    loads = [UniformLoad("AB", qx=beta * W), UniformLoad("BD", qy=-W)]
    sample = {M_p: 100, beta: Rational(4, 5)}
    derivation = derive(frame(PORTAL, ("AB DE", M_p), ("BD", M_p), loads, Limit(W), sample))
    forces = derivation.findings["limit"].states["forces at collapse"].forces
    assert forces["M(AB, B)"] == forces["M(BD, B)"]


def limit_of_beam(lengths, supports, loads, sample):
    return derive(beam(lengths, supports, loads, [], sample, analyses=[Limit(W)], outputs={}))


@pytest.mark.parametrize("dead", [10, 100])
def test_a_dead_load_may_reach_its_own_collapse_load_whatever_the_sample(dead):
    loads = [UniformLoad("AB", qy=W - g)]
    derivation = limit_of_beam([l], {"A": "fixed", "B": "roller"}, loads, {g: dead})
    (condition,) = derivation.conditions
    assert (condition.lhs, condition.rel_op) == (g, "<=")
    assert expand(condition.rhs - (6 + 4 * sqrt(2)) * M_p / l**2) == 0
    assert not is_noted(derivation)


def test_a_sway_mechanism_governs_until_a_hinge_forms_inside_a_rigid_beam():
    model = frame(
        PORTAL | {"F": (2 * l, h), "G": (2 * l, 0)},
        ("AB DE FG", M_c),
        ("BD DF", M_b),
        [Force("B", Fx=W), UniformLoad("BD", qy=-g), UniformLoad("DF", qy=-g)],
        Limit(W),
        {M_b: 150, M_c: 100, g: 30},
    )
    derivation = derive(model)
    border = value(derivation, 2 * (sqrt(2 * M_b) + sqrt(M_b - M_c)) ** 2 / l**2)
    assert holds(derivation, {g: border * 0.9999})
    assert not holds(derivation, {g: border * 1.0001})
    assert not is_noted(derivation)


def test_a_note_says_when_the_conditions_are_only_sufficient():
    loads = [Force("B", Fy=-W), UniformLoad("AB", qy=-g), UniformLoad("BC", qy=-g)]
    supports = {"A": "fixed", "C": "fixed"}
    assert is_noted(limit_of_beam([a, l - a], supports, loads, {l: 6, a: 2, g: 10}))
