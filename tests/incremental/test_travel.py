"""Hinges that move with the peak of the moment."""

from math import sqrt

import pytest
from scipy.integrate import quad

from symplast.incremental import simulate
from symplast.model import Force, Leg, Rise, UniformLoad, rz, uy
from tests.incremental.textbook import EI, MP, W, beam, l, one_span_of_two_loaded, w

UNIT, THETA = MP / l**2, MP * l / EI
COLLAPSE = 6 + 4 * sqrt(2)
TWO_SPANS = {"A": "pinned", "C": "roller", "D": "roller"}


def rotation(load):
    """The plastic rotation in the loaded span of two, at w = load Mp / l^2.

    The hinge is at xi = sqrt(2 / load), so M_B = (sqrt(2 load) - load / 2) Mp. Continuity at B asks
    that the integral of xi d(theta) be -(load / 24 + 2 M_B / (3 Mp)) Mp l / EI.
    """
    rate = lambda q: (7 / 24 - sqrt(2 / q) / 3) / sqrt(2 / q)  # noqa: E731
    return quad(rate, 512 / 49, load)[0] * THETA


def test_the_hinge_follows_the_peak():
    run = simulate(one_span_of_two_loaded(), [Rise(w)], at={1: [11 * UNIT]})
    assert run.first_yield[w] == pytest.approx(512 / 49 * UNIT, rel=1e-12)
    assert run.at[1][0]["M_B"] == pytest.approx((sqrt(22) - 5.5) * MP, rel=1e-12)
    assert run.collapse[w] == pytest.approx(COLLAPSE * UNIT, rel=1e-11)
    assert run.collapse.plastic["theta_p(AB)"] == pytest.approx(rotation(COLLAPSE), rel=1e-8)


def test_more_steps_converge_further():
    runs = [simulate(one_span_of_two_loaded(), [Rise(w)], steps=steps) for steps in (2, 500)]
    coarse, fine = (abs(r.collapse.plastic["theta_p(AB)"] / rotation(COLLAPSE) - 1) for r in runs)
    assert fine < 1e-11
    assert fine < coarse < 1e-7


@pytest.mark.parametrize("driven", [False, True])
def test_a_hinge_passes_through_a_node(driven):
    loads = [UniformLoad(name, qy=-w) for name in ("AB", "BC")]
    model = beam([0, 0.425, 1, 2], TWO_SPANS, loads, {"v": -uy("B")})
    plastic = simulate(model, [Rise("v", by=w) if driven else Rise(w)]).collapse.plastic
    before = rotation(2 / 0.425**2)
    assert plastic["theta_p(BC)"] == pytest.approx(before, rel=1e-8)
    assert plastic["theta_p(AB)"] == pytest.approx(rotation(COLLAPSE) - before, rel=1e-8)
    assert plastic["theta_p(AB, B, BC)"] == pytest.approx(0, abs=1e-9 * before)


def test_a_hinge_arrives_at_a_node_and_leaves_it_again():
    # With the load on BC alone the peak cannot pass B, which it reaches when the shear there is 0.
    loads = [UniformLoad("BC", qy=-w), Force("B", Fy=-W)]
    model = beam([0, 0.4, 1, 2], TWO_SPANS, loads, strengths={"CD": None})
    run = simulate(model, [Leg({w: 16 * UNIT}), Leg({w: 0, W: 5.7 * MP / l}), Rise(w)])
    finer = simulate(model, [Leg({w: 16 * UNIT}), Leg({w: 0, W: 5.7 * MP / l}), Rise(w)], steps=90)
    plastic = run.ends[2].plastic
    assert plastic["theta_p(BC)"] > 0
    assert plastic["theta_p(AB, B)"] == pytest.approx(plastic["theta_p(BC, B)"], rel=1e-9)
    assert plastic["theta_p(AB, B)"] > 0
    assert run.collapse.plastic == pytest.approx(finer.collapse.plastic, rel=1e-7, abs=1e-12)


def test_a_peak_rises_from_a_member_that_is_at_the_plastic_moment_throughout():
    # Strong fixed ends carry all further load as cantilevers, and BC keeps Mp at its middle.
    loads = [Force("B", Fy=-W), Force("C", Fy=-W), UniformLoad("BC", qy=-w)]
    supports, strengths = {"A": "fixed", "D": "fixed"}, {"AB": 9 * MP, "CD": 9 * MP}
    model = beam([0, 1, 2, 3], supports, loads, strengths=strengths)
    run = simulate(model, [Leg({W: 7 * MP / l}), Rise(w)])
    assert run.ends[1].forces["M(BC, B)"] == pytest.approx(MP, rel=1e-12)
    # The peak is given a place once it stands 1e-9 Mp above the ends.
    assert run.collapse[w] == pytest.approx(3 / (1 / 2 + 1 / 8) * UNIT, rel=1e-9)
    assert run.collapse.plastic["theta_p(BC)"] == pytest.approx(
        2 * 4.8 * (1 / 4 + 1 / 8 + 1 / 48) * THETA, rel=1e-7
    )


def test_a_collapse_load_that_is_only_approached():
    # The couple at A cannot exceed Mp. The peak nears A as it tends to that, and never gets there.
    loads = [UniformLoad("AB", qy=-3.5 * UNIT), Force("A", Mz=-W)]
    model = beam(
        [0, 1, 2], {"A": "pinned", "B": "roller", "C": "roller"}, loads, {"turn": -rz("A")}
    )
    run = simulate(model, [Rise(W)])
    assert run.asymptotic
    assert run.collapse[W] == pytest.approx(MP, rel=1e-9)
    driven = simulate(model, [Leg({"turn": 20 * THETA}, by=W)])
    assert driven.asymptotic
    assert driven.ends[1][W] == pytest.approx(MP, rel=1e-9)
