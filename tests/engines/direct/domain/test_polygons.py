"""The domains of two loads against worked results, and against the solver."""

from dataclasses import replace

import numpy as np
import pytest
from sympy import sqrt, symbols

from symplast import (
    Force,
    InputError,
    OutOfReach,
    RigidPlastic,
    SafeDomain,
    Strain,
    UniformLoad,
    derive,
    value,
    verify,
)
from tests.structures import A, E, H, M_b, M_c, M_p, beam, fan, frame, h, l, sigma_y

V, T = symbols("V T")
N_y, BOTH = A * sigma_y, [SafeDomain((H, V))]


def polygon(derivation, name):
    return derivation.findings["domain"].polygons[f"{name} domain"]


def corners(derivation, name):
    return {tuple(x.expand() for x in corner) for corner in polygon(derivation, name).corners}


def mirrored(*points):
    return {
        ((a * x).expand(), (b * y).expand()) for x, y in points for a in (1, -1) for b in (1, -1)
    }


def two_spans(middle):
    loads = [UniformLoad("AB", qy=-H), UniformLoad("BC", qy=-V)]
    return beam([l, l], {"A": "pinned", "B": middle, "C": "roller"}, loads, [], analyses=BOTH)


def test_a_portal_has_the_octagon_of_sway_beam_and_combined_mechanisms():
    loads = [Force("n1_1", Fy=-V), Force("n1_0", Fx=H)]
    derivation = derive(frame(history=[], loads=loads, analyses=BOTH))
    expected = mirrored((4 * M_c / h, 2 * M_b / l), (2 * M_c / h, 2 * (M_b + M_c) / l))
    assert corners(derivation, "safe") == expected
    mechanisms = derivation.findings["domain"].mechanisms
    assert sorted(len(motion.flows) for motion in mechanisms.values()) == [3, 4, 4, 4]
    names = {edge.partition(":")[0] for edge in polygon(derivation, "safe").edges}
    assert names == {name + way for name in mechanisms for way in ("", " reversed")}


def test_nakamuras_first_yield_lies_on_the_elastic_border(derived):
    derivation = derived("nakamura_eight_bar_limits")
    points = np.array(
        [[float(value(derivation, x)) for x in c] for c in polygon(derivation, "elastic").corners]
    )
    along, to = np.roll(points, -1, axis=0) - points, [-1.5, -0.71174686] - points  # Table 9.
    assert (along[:, 0] * to[:, 1] - along[:, 1] * to[:, 0]).min() == pytest.approx(0, abs=1e-6)


def test_hinges_that_keep_their_place_inside_a_beam_give_straight_edges():
    derivation = derive(two_spans("fixed"))
    load = (6 + 4 * sqrt(2)) * M_p / l**2
    assert len(polygon(derivation, "safe").corners) == 4
    assert corners(derivation, "safe") == mirrored((load, load))
    assert corners(derivation, "elastic") == mirrored((8 * M_p / l**2, 8 * M_p / l**2))


def test_a_hinge_that_moves_bends_the_border():
    with pytest.raises(OutOfReach, match="curved border, where the hinge inside"):
        derive(two_spans("roller"))


def test_heat_has_no_safe_domain_but_a_shakedown_domain():
    loads = [Force("tip", Fy=-V), Strain("bar_C", T)]
    with pytest.raises(OutOfReach, match="no bound, as T can grow without end") as caught:
        derive(fan(history=[], loads=loads, analyses=[SafeDomain((V, T))]))
    derivation, zero = caught.value.partial, 0 * l
    assert corners(derivation, "shakedown") == mirrored(
        ((1 + sqrt(2)) * N_y, zero),
        (N_y, (2 + sqrt(2)) * sigma_y / E),
        (zero, 2 * (1 + sqrt(2)) * sigma_y / E),
    )
    kinds = {edge.partition(":")[0] for edge in polygon(derivation, "shakedown").edges}
    assert kinds == {"ratcheting", "alternating yield"}
    assert verify(derivation, points=0).ok


def test_dead_load_shifts_the_safe_domain_of_rigid_plastic_bars():
    loads = [Force("tip", Fx=H, Fy=-V - 5 * N_y)]
    derivation = derive(fan(material=RigidPlastic(sigma_y), history=[], loads=loads, analyses=BOTH))
    expected = mirrored((sqrt(2) * N_y, N_y), (0 * l, (1 + sqrt(2)) * N_y))
    assert corners(derivation, "safe") == {(x, y - 5 * N_y) for x, y in expected}
    assert list(derivation.findings["domain"].polygons) == ["safe domain"]
    assert "No shakedown domain or elastic domain is given" in derivation.notes[0]
    assert verify(derivation, points=0).ok


def test_a_domain_without_bound_or_without_points_says_so():
    supports, loads = {"A": "pinned", "C": "roller"}, [Force("B", Fx=H, Fy=-V)]
    model = beam([l, l], supports, loads, [], analyses=BOTH)
    with pytest.raises(InputError, match="no bound, as H can grow without end"):
        derive(model)
    loads = [Force("B", Fx=H + V, Fy=-3 * M_p / l)]
    with pytest.raises(InputError, match="is empty, as the dead load is too much"):
        derive(replace(model, loads=loads))
