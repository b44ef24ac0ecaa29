"""Power-law and Ramberg-Osgood bars, against results worked out by hand and against the solver."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from sympy import Rational, cos, sqrt, symbols, tan

from symplast import (
    Bar,
    Beam,
    Fall,
    Force,
    InputError,
    Leg,
    Model,
    Multilinear,
    N,
    OutOfReach,
    PowerLaw,
    RambergOsgood,
    Rigid,
    RigidPlastic,
    Rise,
    Strain,
    derive,
    ux,
    uy,
    verify,
)
from symplast.derivation import Abbreviation, Root
from tests.structures import (
    EI,
    STEEL,
    A,
    E,
    H,
    M_p,
    W,
    a,
    conditions,
    events,
    fan,
    l,
    same,
    sigma_y,
)

n, r, theta, T, T_1, W_1, W_2, H_1, v_1 = symbols("n r theta T T_1 W_1 W_2 H_1 v_1")
POWER, SMOOTH = PowerLaw(E, sigma_y, n), RambergOsgood(E, sigma_y, r, n)
SAMPLE = {n: 5, r: Rational(3, 7)}
N_y, v_y = A * sigma_y, l * sigma_y / E
BOTH = {"u": ux("tip"), "v": -uy("tip")}
laws = pytest.mark.parametrize("law", [POWER, SMOOTH], ids=["power", "Ramberg-Osgood"])


def skeleton(law, x):
    """The strain at a stress beyond yield, both in their units."""
    return x**n if law is POWER else x + r * x**n


def hanger(law, sample):
    return fan((0,), law, SAMPLE | sample, supports={"B": "pinned", "tip": ["ux"]})


def hung_beam(law, sample, hangers):
    """A rigid beam OPBC with the load at P, hung at some of O, B and C, or else pinned at O."""
    places = {"O": 0, "P": a / 2, "B": a, "C": 2 * a}
    tops = {f"above_{node}": (places[node], l) for node in hangers}
    return Model(
        nodes={node: (x, 0) for node, x in places.items()} | tops,
        members={ends: Rigid(*ends) for ends in ("OP", "PB", "BC")}
        | {node: Bar(node, f"above_{node}", A, law) for node in hangers},
        supports=dict.fromkeys(tops, "pinned") | {"O": ["ux"] if "O" in hangers else "pinned"},
        loads=[Force("P", Fy=-W)],
        outputs={"v": -uy("P")},
        sample={l: 1000, a: 800, A: 100, E: 200_000, sigma_y: 250} | SAMPLE | sample,
        history=[Rise(W)],
    )


def mixed(first, second, offsets=(-l, 0, l), sample=()):
    """The middle bar, or the second of two, has a law of its own."""
    members = {
        name: Bar("tip", name, A, second if name == "C" else first)
        for name, _ in zip("BCD", offsets, strict=False)
    }
    return fan(offsets, sample=SAMPLE | dict(sample), members=members)


def assert_verified(result, points=0):
    verification = verify(result, points=points)
    assert verification.ok, verification


@laws
def test_a_branch_is_the_skeleton_curve_at_twice_its_size(law):
    result = derive(hanger(law, {W_1: 40_000, W_2: 20_000}), [Leg({W: W_1}), Leg({W: -W_2})])
    top, back = skeleton(law, W_1 / N_y), skeleton(law, (W_1 + W_2) / (2 * N_y))
    assert same(result, result.ends[1]["v"], v_y * top)
    assert same(result, result.ends[2]["v"], v_y * (top - 2 * back))
    assert {"n > 1", "W_1 >= W_2"} <= conditions(result)
    assert_verified(result)


@laws
def test_loops_close_from_the_inside_out(law):
    turns = [Leg({W: share * W_1 / 4}) for share in (4, -2, 3, -1)]
    result = derive(hanger(law, {W_1: 60_000}), [*turns, Leg({W: 2 * W_1})])
    closings = [stage.end for stage in result.stages if stage.event == "bar_B closes a loop"]
    assert closings == [3 * W_1 / 4, W_1]
    assert same(result, result.ends[5]["v"], v_y * skeleton(law, 2 * W_1 / N_y))
    assert_verified(result)


def test_three_power_law_bars_share_the_load_in_fixed_ratios():
    truss = fan((-l * tan(theta), 0, l * tan(theta)), POWER, {n: 5, theta: 0.6})
    result = derive(truss, [Rise("v", by=W)])
    assert [stage.end for stage in result.stages] == [v_y, v_y / cos(theta) ** 2, None]
    assert result.stages[-1].formulas[W].has(1 + 2 * cos(theta) ** (1 + 2 / n))
    assert conditions(result) == {"n > 1", "cos(theta) > 0"}
    assert not any(stage.throughout or stage.growing for stage in result.stages)
    assert_verified(result, points=2)


def test_a_symmetric_cycle_of_three_bars_closes_and_needs_no_root():
    truss = fan(material=POWER, sample={n: 5, W_1: 78_000})
    result = derive(truss, [Leg({W: W_1}), Leg({W: -W_1}), Leg({W: W_1})])
    tip = v_y * (W_1 / (N_y * (1 + sqrt(2) * 2 ** (-1 / n)))) ** n
    assert all(same(result, result.ends[leg]["v"], (-1) ** (leg + 1) * tip) for leg in (1, 2, 3))
    assert all(isinstance(entry, Abbreviation) for entry in result.where)
    assert events(result)[-1] == "bar_B, bar_C and bar_D rejoin the skeleton curve; end of the leg"
    assert_verified(result)


def test_a_determinate_power_law_truss_is_explicit_when_driven():
    result = derive(fan((-l, 2 * l), POWER, {n: 5, v_1: 9}), [Leg({"v": v_1}, by=W)])
    assert result.stages[-1].variable.name == "v"
    assert not any(isinstance(entry, Root) for entry in result.where)
    assert_verified(result, points=2)


def test_two_hangers_of_a_lever_follow_statics_and_compatibility():
    result = derive(hung_beam(POWER, {W_1: 200_000}, "BC"), [Leg({W: W_1})])
    inner = W_1 / (2 * (1 + 2 * 2 ** (1 / n)))
    assert same(result, result.ends[1].forces["N(B)"], inner)
    assert same(result, result.ends[1]["v"], v_y * (inner / N_y) ** n / 2)


def test_a_bar_may_reverse_while_the_load_rises():
    result = derive(hung_beam(SMOOTH, {W_1: 110_000}, "OBC"), [Leg({W: W_1})])
    assert events(result) == ["C reverses", "C reverses", "C closes a loop", "end of the leg"]
    assert_verified(result)


def test_an_elastic_bar_that_may_turn_is_watched_all_through_its_stage():
    result = derive(hung_beam(POWER, {W_1: 80_000}, "OBC"), [Leg({W: W_1})])
    assert [len(stage.throughout) for stage in result.stages] == [0, 2, 2]
    assert_verified(result)


@pytest.mark.parametrize("exponent", [2, 4])
def test_an_even_exponent_brings_no_false_root(exponent):
    """The shallow side bars carry so little that their stress is zero just past the root."""
    truss = fan((-9 * l, 0, 9 * l), SMOOTH, {n: exponent, r: 2, W_1: 40_000})
    result = derive(truss, [Leg({W: W_1})])
    assert all(e.stop.is_infinite is not True for e in result.where if isinstance(e, Root))
    assert_verified(result)


@laws
def test_a_perfectly_plastic_bar_sets_the_collapse_load(law):
    truss = mixed(STEEL, law, (-l, 2 * l), {W_1: 100_000, v_1: 12})
    limit = 3 * sqrt(2) * N_y / 4
    loaded, driven = derive(truss), derive(truss, [Leg({"v": v_1}, by=W)])
    assert same(loaded, loaded.collapse[W], limit)
    assert same(driven, driven.ends[1][W], limit)
    with pytest.raises(InputError, match="beyond the collapse load"):
        derive(truss, [Leg({W: W_1})])


@pytest.mark.parametrize(
    "middle",
    [STEEL, SMOOTH, RigidPlastic(sigma_y, E / 20), Multilinear(E, ((sigma_y, E / 3), (300, 0)))],
    ids=["perfect", "Ramberg-Osgood", "rigid", "corners"],
)
def test_laws_may_be_mixed(middle):
    truss = mixed(POWER, middle, sample={W_1: 80_000})
    assert_verified(derive(truss, [Leg({W: W_1}), Leg({W: -W_1})]))


@laws
def test_heat_and_dead_load(law):
    loads = [Strain("bar_C", T), Force("tip", Fy=-2 * N_y)]
    truss = fan(
        material=law,
        sample=SAMPLE | {T_1: 0.01},
        loads=loads,
        outputs={"force": N("bar_C")},
        history=[Leg({T: T_1}), Fall(T)],
    )
    assert_verified(derive(truss))


@laws
def test_an_output_is_held_while_a_second_load_rises(law):
    truss = fan(
        material=law,
        sample=SAMPLE | {v_1: 4, H_1: 30_000},
        loads=[Force("tip", Fx=H, Fy=-W)],
        outputs=BOTH,
        history=[Leg({"v": v_1}, by=W), Leg({H: H_1, "v": v_1}, by=W)],
    )
    result = derive(truss)
    assert result.ends[2].forces["N(bar_C)"] == result.ends[1].forces["N(bar_C)"]
    assert_verified(result)


@laws
@settings(max_examples=3, derandomize=True, deadline=None, phases=[Phase.generate])
@given(
    offsets=st.sampled_from([(-l, 2 * l), (-l, 0, l), (-3 * l / 4, 0, 4 * l / 3)]),
    exponent=st.sampled_from([1.5, 3, 4.5, 8]),
    reach=st.integers(2, 12),
)
def test_driving_and_unloading_agree_with_the_solver(law, offsets, exponent, reach):
    truss = fan(offsets, law, SAMPLE | {n: exponent, v_1: reach}, outputs=BOTH)
    assert_verified(derive(truss, [Leg({"v": v_1}, by=W), Leg({W: 0})]), points=1)


def girder(bays):
    """A cantilever of cross-braced bays, each of which is once redundant."""
    nodes = {
        f"{c}{k}": (4 * k * l, y * l) for k in range(bays + 1) for c, y in (("L", 0), ("U", 3))
    }
    ends = [(f"{i}{k}", f"{j}{k + 1}") for k in range(bays) for i in "LU" for j in "LU"]
    ends += [(f"L{k + 1}", f"U{k + 1}") for k in range(bays)]
    return Model(
        nodes=nodes,
        members={first + second: Bar(first, second, A, POWER) for first, second in ends},
        supports={"L0": "pinned", "U0": "pinned"},
        loads=[Force(f"L{bays}", Fy=-W)],
        outputs={"v": -uy(f"L{bays}")},
        sample={l: 1000, A: 100, E: 200_000, sigma_y: 250, n: 5},
        history=[Rise(W)],
    )


@pytest.mark.parametrize(
    ("bays", "reason"), [(2, "no closed or parametric solution"), (3, "stresses of 15 bars")]
)
def test_a_refusal_keeps_the_stages_before_it(bays, reason):
    with pytest.raises(OutOfReach, match=reason) as refusal:
        derive(girder(bays))
    assert refusal.value.partial.first_yield is not None
    assert_verified(refusal.value.partial)


def test_an_output_that_the_load_does_not_move_cannot_be_driven():
    with pytest.raises(OutOfReach, match="no change of W moves u"):
        derive(fan(material=POWER, sample={n: 5}, outputs=BOTH), [Rise("u", by=W)])


def stayed(beam):
    return Model(
        nodes={"O": (0, 0), "B": (a, 0), "C": (a, l)},
        members={"beam": beam, "stay": Bar("B", "C", A, POWER)},
        supports={"O": "fixed", "C": "pinned"},
        loads=[Force("B", Fy=-W)],
        outputs={"v": -uy("B")},
        sample={l: 1000, a: 800, A: 100, E: 200_000, sigma_y: 250, n: 5, EI: 3e11, M_p: 1e7},
        history=[Rise(W)],
    )


def test_a_beam_may_be_elastic_but_may_not_form_hinges():
    result = derive(stayed(Beam("O", "B", EI)))
    assert same(result, result.first_yield[W], N_y + 3 * EI * v_y / a**3)
    with pytest.raises(OutOfReach, match="a beam must be rigid or elastic"):
        derive(stayed(Beam("O", "B", EI, M_p)))
