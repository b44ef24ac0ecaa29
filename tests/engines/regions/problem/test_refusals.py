"""What is stated wrongly is refused, with the place and the cause."""

import pytest
from sympy import Eq, Function, Piecewise, Symbol

from symplast import InputError, Leg, OutOfReach, Phase, Region, derive_regions, previous
from symplast.engines.regions.problem.linear import Calculus
from tests.engines.regions.problem.problems import EA, N, P, a, c, l, t_y, u, w, x

LAWS = [N(x).diff(x), Eq(N(x), EA * u(x).diff(x))]
ENDS = [u(0), Eq(N(l), P)]
BAR = Region("elastic", 0, l, LAWS)
HALVES = [Region("elastic", 0, a, LAWS), Region("elastic", a, l, LAWS)]


def derive(*phases, **changes):
    arguments = {
        "fields": [u(x), N(x)],
        "phases": list(phases) or [Phase([BAR], ENDS)],
        "sample": {a: 1, l: 3, EA: 5, t_y: 2},
        "history": [Leg({P: 4})],
        "outputs": {"v": u(l)},
    }
    return derive_regions(**arguments | changes)


def bar(*laws, **demands):
    return [Region("elastic", 0, l, list(laws) or LAWS, **demands)]


@pytest.mark.parametrize(
    ("phase", "message"),
    [
        (Phase([BAR], ENDS[1:]), "1 conditions for 2 unknowns: 2 constants"),
        (Phase([BAR], [u(0), Eq(N(l), P * Symbol("typo"))]), "typo, which the sample lacks"),
        (Phase([BAR], [Eq(N(0), P), Eq(N(l), P)]), "no solution there, or no single one"),
        (Phase([BAR], [u(0), N(l) == P]), "not left == right"),
        (Phase([BAR], [u(0), Eq(N(x), P)]), "conditions: N changes with x"),
        (Phase([BAR], [w(0), Eq(N(l), P)]), r"w\(0\) is no field"),
        (Phase([BAR], [u(0), Eq(N(2 * l), P)]), r"x = 2\*l lies in no region"),
        (Phase([BAR], ENDS, leg=2), "leg 1: no phase belongs to it"),
        (Phase([BAR], ENDS, continuous=[u]), r"write u\(x\)"),
        (Phase(BAR, ENDS), "regions: expected a list"),
        (Phase([HALVES[0], BAR], ENDS), "region 2 starts at 0, but the one before it ends at a"),
        (Phase(HALVES, [*ENDS, u(a), N(0)]), "u has two values at x = a"),
        (Phase([Region("elastic", 0, 2 * c, LAWS)], ENDS), "no border's symbol"),
        (Phase(bar(LAWS[1]), ENDS), r"region 1: it has 1 equations for 2 fields \(u, N\)"),
        (Phase(bar(LAWS[1], LAWS[1]), ENDS), "repeat or contradict each other"),
        (Phase(bar(LAWS[1], N(x) <= t_y), ENDS), "an inequality belongs in hold"),
        (Phase(bar(LAWS[1], N(x) - N(0)), ENDS), "holds a value at a point"),
        (Phase(bar(LAWS[1], N(x) - Piecewise((P, x < a), (0, True))), ENDS), "give each branch"),
        (Phase(bar(hold=[N(x)]), ENDS), "hold: expected an inequality"),
        (Phase(bar(hold=[N(x) >= t_y]), ENDS), "t_y <= N fails at x = 0"),
        (Phase(bar(growing=[-N(x)]), ENDS), "-N falls in the elastic region"),
        (Phase([BAR], [u(0) - previous(u(c)), ENDS[1]]), "c moves, so say which is meant"),
    ],
)
def test_a_wrong_phase(phase, message):
    with pytest.raises(InputError, match=message):
        derive(phase)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fields": [u, N]}, "fields: expected a field"),
        ({"fields": [u(x), N(a)]}, "the same one symbol"),
        ({"fields": [u(x), N(x), Function("l")(x)]}, "l names two things"),
        ({"phases": []}, "at least a Phase"),
        ({"sample": {Symbol("l", positive=True): 3, EA: 5}}, "two symbols are named l"),
        ({"history": [Leg({"p": 4})]}, "unknown load variable 'p'; did you mean P"),
        ({"history": [Leg({"v": 4})]}, "one is an output and `by` is a load"),
        ({"history": [Leg({P: 0})]}, "at its target already"),
        ({"history": [Leg({P: c})]}, "c has no sample"),
        ({"outputs": {"l": u(l)}}, "the name of something else"),
        ({"outputs": {"v": c}}, "an output holds c"),
    ],
)
def test_a_wrong_request(changes, message):
    with pytest.raises(InputError, match=message):
        derive(**changes)


def test_a_phase_that_forgets_the_past():
    stiffer = bar(LAWS[0], Eq(N(x), 2 * EA * u(x).diff(x)))
    with pytest.raises(InputError, match=r"phase 2: .* u would jump from .* previous"):
        derive(Phase(bar(hold=[N(x) <= t_y]), ENDS), Phase(stiffer, ENDS))


def test_a_region_that_starts_to_unload():
    with pytest.raises(OutOfReach, match=r"at P = 2, .* stops growing in the elastic region"):
        derive(Phase(bar(growing=[N(x) * (2 * t_y - N(x))]), ENDS))


def test_a_point_inequality_ends_a_phase_without_being_yield():
    with pytest.raises(OutOfReach, match=r"at P = 1\.666667, u\(l\) reaches a") as out:
        derive(Phase([BAR], [*ENDS, u(l) <= a]))
    assert out.value.partial.stages[0].end == EA * a / l
    assert out.value.partial.first_yield is None


def test_a_wrong_general_solution_is_caught_when_it_is_put_back(monkeypatch):
    solve = Calculus.solve

    def wrong(self, coefficients, forcing):
        basis, particular = solve(self, coefficients, forcing)
        return basis, particular * 1001 / 1000

    monkeypatch.setattr(Calculus, "solve", wrong)
    with pytest.raises(OutOfReach, match="fails an equation of region 1"):
        derive(Phase(bar(N(x).diff(x) - P, LAWS[1]), ENDS))


def test_the_reader_is_told_if_nothing_was_checked():
    assert "No inequality was stated" in derive().notes[-1]
